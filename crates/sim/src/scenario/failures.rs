//! The `[failures]` section.

use std::path::PathBuf;

use itertools::Itertools;

use super::document::{Item, Table, Value};
use super::keys;
use crate::Error;
use crate::model::{Distribution, Faults, Outage, Rules};
use crate::trace::{self, Column, DateOrder, Machines, TraceSpec};
use crate::units::Time;

pub(super) fn read(
    table: Table<'_>,
    rules: &Rules,
    seed: u64,
    notices: &mut Vec<String>,
    inputs: &mut Vec<PathBuf>,
) -> Result<Faults, Error> {
    if let Some(item) = table.get("rack_lifetime").or(table.get("rack_outage"))
        && rules.topology.racks.is_empty()
    {
        return Err(item.needs_racks());
    }
    let mut faults = Faults {
        lifetime: table.read("lifetime", read_wait)?,
        outage: table.read("outage", read_outage)?,
        rack_lifetime: table.read("rack_lifetime", read_wait)?,
        rack_outage: table.read("rack_outage", read_outage)?,
        corruption: table.read("corruption", read_wait)?,
        trace: None,
    };
    if let Some(item) = table.get("trace") {
        let spec = read_trace_spec(item)?;
        let trace = item.blame(trace::load(&spec, rules.topology.rack_of.len(), seed))?;
        faults.trace = Some(trace.events.into());
        notices.extend(trace.notices);
        inputs.push(spec.path);
    }
    Ok(faults)
}

/// The time until a fault. With none at all, the clock could never move on.
fn read_wait(item: &Item) -> Result<Distribution, Error> {
    match item.parse()? {
        Distribution::Fixed(Time::ZERO) => Err(item.wrong_type("a time of more than zero")),
        wait => Ok(wait),
    }
}

fn read_outage(item: &Item) -> Result<Outage, Error> {
    let table = item.table(keys::OUTAGE)?;
    Ok(Outage {
        every: read_wait(table.require(
            "every",
            "the time between outages, as in every = \"exponential:mean=30d\"",
        )?)?,
        lasts: table
            .require("lasts", "their length, as in lasts = \"fixed:time=15min\"")?
            .parse()?,
    })
}

fn read_trace_spec(item: &Item) -> Result<TraceSpec, Error> {
    if let Value::Text(_) = item.value {
        return Ok(TraceSpec { path: item.path()?, ..TraceSpec::default() });
    }
    let table = item.table(keys::TRACE)?;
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
