//! What goes wrong by itself during `simulate`: the `[failures]` section, and the table of the
//! kinds of fault, from which the fault process and the durability methods learn what a model has.

use std::sync::Arc;

use super::{Distribution, Model, TraceEvent};
use crate::units::Time;

#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    pub(crate) lifetime: Option<Distribution>,
    pub(crate) outage: Option<Outage>,
    pub(crate) rack_lifetime: Option<Distribution>,
    pub(crate) rack_outage: Option<Outage>,
    /// The time between two silently damaged copies on one node.
    pub(crate) corruption: Option<Distribution>,
    pub(crate) burst: Option<Burst>,
    pub(crate) trace: Option<Arc<[TraceEvent]>>,
}

/// Spells out of reach, with the data kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outage {
    /// From the end of one to the start of the next.
    pub(crate) every: Distribution,
    pub(crate) lasts: Distribution,
}

/// Random nodes that fail at once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    pub(crate) every: Distribution,
    pub(crate) nodes: usize,
}

impl Outage {
    /// Whether one can still be open when a timeout of this length fires.
    pub(crate) fn can_outlast(self, timeout: Time) -> bool {
        !matches!(self.lasts, Distribution::Fixed(length) if length <= timeout)
    }

    pub(crate) fn per_second(self) -> f64 {
        1.0 / (self.every.mean_seconds() + self.lasts.mean_seconds())
    }
}

impl Faults {
    pub(crate) fn is_empty(&self) -> bool {
        self.trace.is_none() && self.per_second(1, 1) == 0.0
    }

    /// The long-run rate of random faults among this many nodes and racks.
    pub(crate) fn per_second(&self, nodes: usize, racks: usize) -> f64 {
        let rate = |wait: Option<Distribution>| wait.map_or(0.0, |wait| 1.0 / wait.mean_seconds());
        let outages = |outage: Option<Outage>| outage.map_or(0.0, Outage::per_second);
        nodes as f64 * (rate(self.lifetime) + rate(self.corruption) + outages(self.outage))
            + racks as f64 * (rate(self.rack_lifetime) + outages(self.rack_outage))
            + self.burst.map_or(0.0, |burst| burst.nodes as f64 / burst.every.mean_seconds())
    }
}

/// What a clock can bring. Faults that are due together strike in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    Failure,
    Corruption,
    OutageBegins,
    OutageEnds,
    Timeout,
    RackFailure,
    RackOutageBegins,
    RackOutageEnds,
    Scrub,
    Burst,
}

/// What has a clock of its own for a kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Node,
    Rack,
    Cluster,
}

/// What sets a fault's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Onset {
    /// It runs from the start, or from when its node is installed.
    Always,
    /// The kind before it does, and the two take turns on one clock.
    Alternating,
    /// Its node goes offline.
    Offline,
}

/// What a fault does to the stored data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Harm {
    /// None by itself. What a timeout does is up to the policy.
    None,
    /// It destroys all that is in its domain.
    Total,
    /// It destroys a part that is drawn at random.
    Partial,
}

/// A row of the table of faults.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaultTraits {
    pub(crate) domain: Domain,
    pub(crate) onset: Onset,
    pub(crate) harm: Harm,
    /// An index into [`FaultKind::STREAMS`].
    pub(crate) stream: usize,
    /// What messages call such faults.
    pub(crate) plural: &'static str,
}

impl FaultKind {
    /// In the order of the variants.
    pub(crate) const ALL: [Self; 10] = [
        Self::Failure,
        Self::Corruption,
        Self::OutageBegins,
        Self::OutageEnds,
        Self::Timeout,
        Self::RackFailure,
        Self::RackOutageBegins,
        Self::RackOutageEnds,
        Self::Scrub,
        Self::Burst,
    ];

    /// The names of the random streams. Seeded results depend on them.
    pub(crate) const STREAMS: [&str; 5] = ["lifetime", "outage", "rack", "corruption", "burst"];

    #[inline]
    pub(crate) const fn traits(self) -> FaultTraits {
        use {Domain::*, Onset::*};
        let (domain, onset, harm, stream, plural) = match self {
            Self::Failure => (Node, Always, Harm::Total, 0, "node failures"),
            Self::Corruption => (Node, Always, Harm::Partial, 3, "corruption"),
            Self::OutageBegins => (Node, Always, Harm::None, 1, "outages"),
            Self::OutageEnds => (Node, Alternating, Harm::None, 1, "outages"),
            Self::Timeout => (Node, Offline, Harm::None, 1, "timeouts"),
            Self::RackFailure => (Rack, Always, Harm::Total, 2, "rack failures"),
            Self::RackOutageBegins => (Rack, Always, Harm::None, 2, "outages"),
            Self::RackOutageEnds => (Rack, Alternating, Harm::None, 2, "outages"),
            Self::Scrub => (Cluster, Always, Harm::None, 3, "scrubs"),
            Self::Burst => (Cluster, Always, Harm::Partial, 4, "bursts"),
        };
        FaultTraits { domain, onset, harm, stream, plural }
    }

    /// The time from the setting of its clock to the fault, if the model has such faults.
    #[inline]
    pub(crate) fn wait(self, Model { faults, policy, .. }: &Model) -> Option<Distribution> {
        match self {
            Self::Failure => faults.lifetime,
            Self::Corruption => faults.corruption,
            Self::OutageBegins => faults.outage.map(|outage| outage.every),
            Self::OutageEnds => faults.outage.map(|outage| outage.lasts),
            Self::Timeout => policy.timeout.map(Distribution::Fixed),
            Self::RackFailure => faults.rack_lifetime,
            Self::RackOutageBegins => faults.rack_outage.map(|outage| outage.every),
            Self::RackOutageEnds => faults.rack_outage.map(|outage| outage.lasts),
            Self::Scrub => policy.scrub_interval.map(Distribution::Fixed),
            Self::Burst => faults.burst.map(|burst| burst.every),
        }
    }

    /// The kinds that the model has, in order, each with its wait.
    pub(crate) fn all_in(model: &Model) -> impl Iterator<Item = (Self, Distribution)> {
        Self::ALL.into_iter().filter_map(|kind| Some((kind, kind.wait(model)?)))
    }
}
