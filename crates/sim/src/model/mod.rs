//! The world that a scenario describes: its links, its repair rules and its faults.

mod distribution;
#[allow(dead_code)]
mod layout;
mod span;
mod topology;
mod trace;

use fr_core::repair::Policy;

pub(crate) use distribution::Distribution;
#[allow(unused_imports)]
pub(crate) use layout::{Dimensions, GroupId, Layout, Share};
pub(crate) use span::Span;
pub(crate) use topology::Topology;
pub(crate) use trace::{TraceEvent, TraceKind};

use crate::units::{Size, Time};

/// How the cluster behaves: the `[cluster]` and `[repair]` sections.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub(crate) checksums: bool,
    pub(crate) topology: Topology,
    /// The size that times and traffic are figured with.
    pub(crate) packet_size: Size,
    pub(crate) helpers: Policy,
    /// Whether a packet with no copy in reach may be decoded.
    pub(crate) decodes: bool,
    pub(crate) delay: Time,
    pub(crate) timeout: Option<Time>,
    /// The time of a repair, in place of the network model.
    pub(crate) duration: Option<Distribution>,
    pub(crate) scrub_interval: Option<Time>,
}

/// What goes wrong by itself during `simulate`: the `[failures]` section.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    pub(crate) lifetime: Option<Distribution>,
    pub(crate) outage: Option<Outage>,
    pub(crate) rack_lifetime: Option<Distribution>,
    pub(crate) rack_outage: Option<Outage>,
    /// The time between two silently damaged copies on one node.
    pub(crate) corruption: Option<Distribution>,
    pub(crate) trace: Option<std::sync::Arc<[TraceEvent]>>,
}

/// Spells out of reach, with the data kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outage {
    /// From the end of one to the start of the next.
    pub(crate) every: Distribution,
    pub(crate) lasts: Distribution,
}

impl Faults {
    pub(crate) fn is_empty(&self) -> bool {
        self.trace.is_none() && self.per_second(1, 1) == 0.0
    }

    /// The long-run rate of random faults among this many nodes and racks.
    pub(crate) fn per_second(&self, nodes: usize, racks: usize) -> f64 {
        let rate = |gap: Option<Distribution>| gap.map_or(0.0, |gap| 1.0 / gap.mean_seconds());
        let outage_rate = |outage: Option<Outage>| {
            outage.map_or(0.0, |outage| {
                1.0 / (outage.every.mean_seconds() + outage.lasts.mean_seconds())
            })
        };
        nodes as f64 * (rate(self.lifetime) + rate(self.corruption) + outage_rate(self.outage))
            + racks as f64 * (rate(self.rack_lifetime) + outage_rate(self.rack_outage))
    }
}
