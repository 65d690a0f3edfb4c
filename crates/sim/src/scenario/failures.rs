//! The `[failures]` section.

use std::path::PathBuf;

use super::document::{Item, Table, Value};
use super::{keys, trace_spec};
use crate::Error;
use crate::model::{Burst, Distribution, Faults, Outage, Topology};
use crate::trace;
use crate::units::Time;

pub(super) fn read(
    table: Table<'_>,
    topology: &Topology,
    seed: u64,
    notices: &mut Vec<String>,
    inputs: &mut Vec<PathBuf>,
) -> Result<Faults, Error> {
    if let Some(item) = table.get("rack_lifetime").or(table.get("rack_outage"))
        && topology.racks.is_empty()
    {
        return Err(item.needs_racks());
    }
    let mut faults = Faults {
        lifetime: table.read("lifetime", read_wait)?,
        outage: table.read("outage", read_outage)?,
        rack_lifetime: table.read("rack_lifetime", read_wait)?,
        rack_outage: table.read("rack_outage", read_outage)?,
        corruption: table.read("corruption", read_wait)?,
        burst: table.read("burst", |item| read_burst(item, topology.rack_of.len()))?,
        trace: None,
    };
    if let Some(item) = table.get("trace") {
        let spec = trace_spec::read(item)?;
        let trace = item.blame(trace::load(&spec, topology.rack_of.len(), seed))?;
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

fn read_burst(item: &Item, nodes: usize) -> Result<Burst, Error> {
    let table = item.table(keys::BURST)?;
    let every =
        table.require("every", "the time between bursts, as in every = \"exponential:mean=1y\"")?;
    let size =
        table.require("nodes", "how many fail at once, as in nodes = 10 or nodes = \"1%\"")?;
    Ok(Burst { every: read_wait(every)?, nodes: read_burst_size(size, nodes)? })
}

/// A number of nodes, or a share of the cluster's, which is rounded to the nearest.
pub(super) fn read_burst_size(item: &Item, nodes: usize) -> Result<usize, Error> {
    let Value::Text(text) = &item.value else { return item.whole(1..=nodes) };
    let percent =
        text.trim().strip_suffix('%').and_then(|number| number.trim().parse::<f64>().ok());
    let wanted = "a number of nodes, or a share of up to 100%, as in \"1%\"";
    let percent =
        percent.filter(|it| (0.0..=100.0).contains(it)).ok_or_else(|| item.wrong_type(wanted))?;
    match (percent / 100.0 * nodes as f64).round() as usize {
        0 => Err(item.error(
            format!("{text} of {nodes} nodes is no node"),
            "choose a larger share, or write 1",
        )),
        count => Ok(count),
    }
}
