//! The `[failures]` section.

use std::path::PathBuf;

use super::document::{Item, Table};
use super::{keys, trace_spec};
use crate::Error;
use crate::model::{Distribution, Faults, Outage, Rules};
use crate::trace;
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
        let spec = trace_spec::read(item)?;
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
