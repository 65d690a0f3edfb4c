//! The `failures.trace` table.

use itertools::Itertools;

use super::document::{Item, Table, Value};
use crate::Error;
use crate::model::TraceKind;
use crate::trace::{Column, DateOrder, Dates, Filter, Machines, TraceSpec};
use crate::units::Time;

pub(super) const KEYS: &[&str] = &[
    "path", "time", "node", "event", "unit", "fail", "offline", "online", "machines", "dates",
    "end", "kind", "samples", "where", "date",
];

const DATES: [(&str, Dates); 4] = [
    ("day-first", Dates::Ordered(DateOrder::DayFirst)),
    ("month-first", Dates::Ordered(DateOrder::MonthFirst)),
    ("unix", Dates::Unix),
    ("yyyymmdd", Dates::Compact),
];

const KINDS: [(&str, TraceKind); 3] =
    [("fail", TraceKind::Fail), ("offline", TraceKind::Offline), ("online", TraceKind::Online)];

const MAX_COLUMN: usize = 100_000;

pub(super) fn read(item: &Item) -> Result<TraceSpec, Error> {
    if let Value::Text(_) = item.value {
        return Ok(TraceSpec { path: item.path()?, ..TraceSpec::default() });
    }
    let table = item.table(KEYS)?;
    let spec = TraceSpec {
        path: table.require("path", "the file, as in path = \"outages.csv\"")?.path()?,
        time: table.read("time", read_column)?,
        date: table.read("date", read_column)?,
        node: table.read("node", read_columns)?.unwrap_or_default(),
        event: table.read("event", read_column)?,
        end: table.read("end", read_column)?,
        kind: table.read("kind", |kind| kind.choice(&KINDS))?,
        samples: table.read("samples", Item::flag)?,
        filters: table.read("where", read_filters)?.unwrap_or_default(),
        unit: table.read("unit", |unit| unit.blame(Time::unit(unit.text()?)))?,
        fail: table.read("fail", read_words)?,
        offline: table.read("offline", read_words)?,
        online: table.read("online", read_words)?,
        machines: table.read("machines", read_machines)?.unwrap_or_default(),
        dates: table.read("dates", |dates| dates.choice(&DATES))?,
    };
    check_agreement(table, &spec).map(|()| spec)
}

/// Refuses a key that another would leave without effect.
fn check_agreement(table: Table<'_>, spec: &TraceSpec) -> Result<(), Error> {
    let about_events = ["event", "fail", "offline", "online"].iter().find_map(|key| table.get(key));
    let against_outages = [
        table.get("kind").filter(|_| spec.kind != Some(TraceKind::Offline)),
        table.get("samples").filter(|_| spec.samples == Some(true)),
    ];
    let (item, reason) = match (about_events, against_outages.into_iter().flatten().next()) {
        (Some(item), _) if spec.kind.is_some() => (item, "`kind`, which gives every row its event"),
        (_, Some(item)) if spec.end.is_some() => (item, "`end`, which makes every row an outage"),
        _ => return Ok(()),
    };
    Err(item
        .error(format!("`{} = {item}` does not go with {reason}", item.key), "keep one of the two"))
}

fn read_columns(item: &Item) -> Result<Vec<Column>, Error> {
    not_empty(item)?.one_or_more().iter().map(read_column).try_collect()
}

fn read_filters(item: &Item) -> Result<Vec<Filter>, Error> {
    let Value::Table(entries) = &item.value else {
        return Err(item.wrong_type("columns with their values, as in { system = \"18\" }"));
    };
    let filter = |entry: &Item| {
        // A TOML key is always text, so digits stand for a column's number.
        let number = entry.key.parse().ok().filter(|number| (1..=MAX_COLUMN).contains(number));
        let column = number.map_or_else(|| Column::Name(entry.key.clone()), Column::Number);
        Ok(Filter { column, values: read_words(not_empty(entry)?)? })
    };
    entries.iter().map(filter).collect()
}

fn not_empty(item: &Item) -> Result<&Item, Error> {
    match item.one_or_more() {
        [] => Err(item.error(format!("`{}` is an empty list", item.key), "list at least one")),
        _ => Ok(item),
    }
}

fn read_column(item: &Item) -> Result<Column, Error> {
    match &item.value {
        Value::Text(name) => Ok(Column::Name(name.clone())),
        _ => item.whole(1..=MAX_COLUMN).map(Column::Number),
    }
}

fn read_machines(item: &Item) -> Result<Machines, Error> {
    match item.value {
        Value::List(_) => read_words(item).map(Machines::Listed),
        _ => item.choice(&[("busiest", Machines::Busiest)]),
    }
}

/// Names and event codes, which may be numbers.
fn read_words(item: &Item) -> Result<Vec<String>, Error> {
    let word = |item: &Item| match &item.value {
        Value::Integer(_) | Value::Boolean(_) => Ok(item.to_string()),
        _ => item.text().map(str::to_owned),
    };
    item.one_or_more().iter().map(word).try_collect()
}
