//! The Markov chain over sets of failed nodes.
//!
//! Two reductions keep it small, and neither changes a figure. Nodes that can be exchanged are
//! only counted, and states that behave alike are lumped. Whether a set is fatal, when a repair
//! starts and what it moves are asked of the code, the policy and the planner.

mod lump;
mod sets;
mod solve;
mod subsystem;

use std::collections::BTreeMap;

use itertools::Itertools;
use subsystem::Subsystem;

use super::Method;
use super::estimate::Findings;
use super::meter::Meter;
use super::study::Study;
use crate::limits::{MAX_CHAIN_SETS, MAX_CHAIN_STATES};
use crate::model::{Distribution, FaultKind, GroupId, Model};
use crate::{Error, Monitor};

/// With several groups no nodes are exchanged, so more of them than this could never fit.
const MOST_CLUSTER_NODES: usize = 64;

/// The states in which no group is lost. State 0 is the healthy cluster.
#[derive(Debug)]
struct Chain {
    states: Vec<State>,
    /// Per second, by [`Trigger`].
    rates: [f64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Trigger {
    NodeFailure,
    RackFailure,
    Repair,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    /// For a trigger and the state that it leads to (`None` is a loss), how many nodes or racks
    /// lead there.
    moves: Vec<((Trigger, Option<usize>), usize)>,
    rewards: Rewards,
}

/// What a state's moves add to the figures, summed over them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Rewards {
    /// The groups that are lost, by a node's failure and by a rack's.
    lost: [u64; 2],
    sent: u64,
    read: u64,
    repairs: u64,
    uncoded: u64,
}

#[derive(Debug)]
pub(super) struct Exact {
    cluster: Chain,
    /// Where there are several groups, a chain for each way that one lies in the racks, with the
    /// number that do. Repairs with drawn times do not interfere, so each group is on its own.
    groups: Vec<(Chain, usize)>,
}

impl Exact {
    /// The chains, or what stands in their way.
    pub(super) fn of(study: &Study<'_>, meter: &mut Meter<'_>) -> Result<Self, String> {
        let model = &*study.model;
        let rates = rates(study)?;
        let chain = |groups: &[GroupId], meter: &mut Meter<'_>| {
            let subsystem = Subsystem::of(model, groups);
            let too_many = || {
                format!(
                    "the data survives more than {MAX_CHAIN_SETS} sets of failed nodes, or too many to list in time"
                )
            };
            let too_large = || format!("the chain has more than {MAX_CHAIN_STATES} states");
            let mut sets = sets::list(&subsystem, meter).ok_or_else(too_many)?;
            // Plans are slow to make, so they wait until the chain is known to be small without them.
            lump::lumped(&sets.states, meter).ok_or_else(too_large)?;
            sets.add_traffic(&subsystem, meter).ok_or_else(too_many)?;
            Ok::<_, String>(Chain {
                states: lump::lumped(&sets.states, meter).ok_or_else(too_large)?,
                rates,
            })
        };
        let cluster = chain(&model.layout.group_ids().collect_vec(), meter)?;
        let mut alike: BTreeMap<Vec<usize>, (GroupId, usize)> = BTreeMap::new();
        for group in model.layout.group_ids().filter(|_| model.layout.groups() > 1) {
            let racks =
                model.layout.members(group).iter().map(|node| model.topology.rack_of[node.index()]);
            let racks = racks.filter(|_| model.faults.rack_lifetime.is_some()).collect_vec();
            let first_in_rack =
                racks.iter().filter_map(|rack| racks.iter().position(|it| it == rack));
            alike.entry(first_in_rack.collect()).or_insert((group, 0)).1 += 1;
        }
        let groups = alike
            .into_values()
            .map(|(group, count)| Ok::<_, String>((chain(&[group], meter)?, count)));
        Ok(Self { cluster, groups: groups.try_collect()? })
    }

    pub(super) fn states(&self) -> usize {
        self.cluster.states.len()
    }

    pub(super) fn solve(&self, horizon: f64, monitor: &dyn Monitor) -> Result<Findings, Error> {
        let (mut losses, activity) = self.cluster.solve(horizon, monitor)?;
        losses.groups = if self.groups.is_empty() { losses.any } else { 0.0 };
        for (chain, count) in &self.groups {
            losses.groups += *count as f64 * chain.solve(horizon, monitor)?.0.any;
        }
        Ok(Findings {
            method: Method::Exact,
            losses,
            activity,
            interval: [losses.any, losses.any.max(f64::MIN_POSITIVE)],
            mttdl_seconds: Some(self.cluster.mean_time_to_loss()),
            lifetimes: 0,
            failures: 0,
            cut_short: None,
            notices: Vec::new(),
        })
    }
}

/// The rate of each [`Trigger`], if the model is a Markov chain over sets of failed nodes.
fn rates(study: &Study<'_>) -> Result<[f64; 3], String> {
    let Model { faults, policy, layout, .. } = &*study.model;
    let refuse = |obstacles: &[(bool, &str)]| {
        obstacles.iter().find(|it| it.0).map_or(Ok(()), |it| Err(it.1.to_owned()))
    };
    let rate = |span: Option<Distribution>, what: &str| {
        span.map_or(Ok(0.0), |it| it.rate().ok_or(format!("{what} are not exponential")))
    };
    // Timeouts and scrubs have nothing to act on where nodes and racks only fail.
    let is_taken = |kind| {
        matches!(
            kind,
            FaultKind::Failure | FaultKind::RackFailure | FaultKind::Timeout | FaultKind::Scrub
        )
    };
    if let Some((kind, _)) = FaultKind::all_in(&study.model).find(|&(kind, _)| !is_taken(kind)) {
        return Err(format!("the model has {}", kind.traits().plural));
    }
    refuse(&[
        (study.burst.is_some(), "the model has bursts"),
        (faults.trace.is_some(), "the model has a trace"),
    ])?;
    let rates = [
        rate(faults.lifetime, "lifetimes")?,
        rate(faults.rack_lifetime, "rack lifetimes")?,
        rate(policy.duration, "repair times")?,
    ];
    refuse(&[
        (policy.duration.is_none(), "repair times come from the network"),
        (policy.delay.seconds() > 0.0, "a fixed delay is not exponential"),
        (!policy.decodes, "repairs without decoding can leave a node incomplete"),
        (
            layout.groups() > 1 && layout.nodes() > MOST_CLUSTER_NODES,
            "the cluster has too many nodes for a chain",
        ),
    ])?;
    Ok(rates)
}
