//! The `[repair]` section.

use super::document::{Item, Table};
use super::{Action, Step};
use crate::Error;
use crate::model::{Destination, Faults, Layout, Policy, Priority, Returning, TraceKind};

pub(super) fn read(
    table: Table<'_>,
    layout: &Layout,
    notices: &mut Vec<String>,
) -> Result<Policy, Error> {
    fn choice<T: Clone + Default>(
        table: Table<'_>,
        key: &str,
        choices: &[(&str, T)],
    ) -> Result<T, Error> {
        Ok(table.read(key, |item| item.choice(choices))?.unwrap_or_default())
    }
    let policy = Policy {
        helpers: table.read("helpers", Item::parse)?.unwrap_or_default(),
        decodes: !choice(table, "fallback", &[("decode", false), ("none", true)])?,
        delay: table.read("delay", Item::parse)?.unwrap_or_default(),
        timeout: table.limit("timeout", Item::parse)?,
        returning: choice(
            table,
            "returning",
            &[("wiped", Returning::Wiped), ("kept", Returning::Kept)],
        )?,
        duration: table.read("duration", Item::parse)?,
        scrub_interval: table.limit("scrub", Item::positive_time)?,
        threshold: table.read("threshold", |item| item.whole(1..=layout.n()))?.unwrap_or(1),
        destination: choice(
            table,
            "to",
            &[("replacement", Destination::Replacement), ("spares", Destination::Spares)],
        )?,
        order: choice(
            table,
            "order",
            &[("riskiest", Priority::Riskiest), ("fifo", Priority::Fifo)],
        )?,
    };
    if let Some(item) = table.get("threshold")
        && policy.threshold > 1
        && policy.duration.is_some()
        && layout.groups() > 1
    {
        return Err(item.error(
            "lazy repair goes group by group, but `repair.duration` brings all of a node's groups back together",
            "remove `threshold`, or remove `duration` and set `data.per_node` to time repairs on the network",
        ));
    }
    if let Some(item) = table.get("to")
        && policy.destination == Destination::Spares
        && layout.nodes() == layout.n()
    {
        return Err(item.error(
            format!("each group lies on all {} nodes, so no node is left for spares", layout.n()),
            "raise `cluster.nodes`, or repair to = \"replacement\"",
        ));
    }
    for key in ["to", "order", "budget"] {
        if table.get(key).is_some() && policy.duration.is_some() {
            notices.push(format!(
                "`repair.{key}` has no effect, since `repair.duration` times the repairs"
            ));
        }
    }
    Ok(policy)
}

/// Wiping is the default only because it was released so, and it can make reboots look fatal.
pub(super) fn wiping_notice(policy: &Policy, faults: &Faults, steps: &[Step]) -> Option<String> {
    let timeout = policy.timeout.filter(|_| policy.returning == Returning::Wiped)?;
    let has_step = |is_it: fn(&Action) -> bool| steps.iter().any(|step| is_it(&step.action));
    let can_fire = [faults.outage, faults.rack_outage]
        .into_iter()
        .flatten()
        .any(|it| it.can_outlast(timeout))
        || faults.outage.is_some() && faults.rack_outage.is_some()
        || faults.trace.iter().flat_map(|trace| &**trace).any(|it| it.kind == TraceKind::Offline)
        || has_step(|it| matches!(it, Action::Offline(_)))
            && has_step(|it| matches!(it, Action::Simulate(_)));
    can_fire.then(|| {
        format!(
            "a node that is offline for {timeout} is wiped, so outages alone can lose data; with \
             `repair.returning = \"kept\"` it keeps its data until its replacement is whole"
        )
    })
}
