//! The `failures.trace` table.

use itertools::Itertools;

use super::document::{Item, Value};
use crate::Error;
use crate::trace::{Column, DateOrder, Machines, TraceSpec};
use crate::units::Time;

pub(super) const KEYS: &[&str] =
    &["path", "time", "node", "event", "unit", "fail", "offline", "online", "machines", "dates"];

pub(super) fn read(item: &Item) -> Result<TraceSpec, Error> {
    if let Value::Text(_) = item.value {
        return Ok(TraceSpec { path: item.path()?, ..TraceSpec::default() });
    }
    let table = item.table(KEYS)?;
    let orders = [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];
    Ok(TraceSpec {
        path: table.require("path", "the file, as in path = \"outages.csv\"")?.path()?,
        time: table.read("time", read_column)?,
        node: table.read("node", read_column)?,
        event: table.read("event", read_column)?,
        unit: table.read("unit", |unit| unit.blame(Time::unit(unit.text()?)))?,
        fail: table.read("fail", read_words)?,
        offline: table.read("offline", read_words)?,
        online: table.read("online", read_words)?,
        machines: table.read("machines", read_machines)?.unwrap_or_default(),
        dates: table.read("dates", |dates| dates.choice(&orders))?,
    })
}

fn read_column(item: &Item) -> Result<Column, Error> {
    match &item.value {
        Value::Text(name) => Ok(Column::Name(name.clone())),
        _ => item.whole(1..=100_000).map(Column::Number),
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
