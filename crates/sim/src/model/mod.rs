//! The world that a scenario describes, as plain checked data. It knows no TOML, files or steps.

mod code;
mod distribution;
mod faults;
mod layout;
mod policy;
mod scale;
mod topology;
mod trace;

use std::sync::Arc;

pub(crate) use code::{Code, Portion, Recipe};
pub(crate) use distribution::{Distribution, Weibull};
pub(crate) use faults::{Burst, Domain, FaultKind, Faults, Harm, Onset, Outage};
pub(crate) use layout::{Dimensions, GroupId, Layout, Share};
pub(crate) use policy::{Destination, Policy, Priority, Returning};
pub(crate) use scale::Scale;
pub(crate) use topology::{Resource, Topology};
pub(crate) use trace::{TraceEvent, TraceKind};

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) code: Code,
    pub(crate) layout: Arc<Layout>,
    pub(crate) topology: Topology,
    pub(crate) checksums: bool,
    pub(crate) policy: Policy,
    pub(crate) faults: Faults,
    pub(crate) scale: Scale,
}

/// How repairs are timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// By a draw from `repair.duration` for each node.
    Drawn,
    /// On the network, transfer by transfer, where there is one group.
    Transfers,
    /// On the network, many groups at a time.
    Rebuilds,
}

impl Model {
    #[inline]
    pub(crate) fn timing(&self) -> Timing {
        match (self.policy.duration.is_some(), self.layout.groups()) {
            (true, _) => Timing::Drawn,
            (false, 1) => Timing::Transfers,
            (false, _) => Timing::Rebuilds,
        }
    }
}

/// The long-run rate of random faults and scrubs.
pub(crate) fn faults_per_second(faults: &Faults, policy: &Policy, topology: &Topology) -> f64 {
    faults.per_second(topology.rack_of.len(), topology.racks.len())
        + policy.scrub_interval.map_or(0.0, |interval| 1.0 / interval.seconds())
}
