//! The kinds of fault, and what the model says of each.

use fr_core::Node;

use crate::model::{Distribution, Model};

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

pub(super) const KINDS: [FaultKind; 10] = {
    use FaultKind::*;
    [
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
    ]
};

/// A kind of fault, and the index of the node or rack that it strikes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault(pub(crate) FaultKind, pub(crate) usize);

impl Fault {
    pub(crate) fn of(kind: FaultKind, node: Node) -> Self {
        Self(kind, node.index())
    }
}

impl FaultKind {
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

    /// An index into [`STREAMS`].
    #[inline]
    pub(super) fn stream(self) -> usize {
        match self {
            Self::Failure => 0,
            Self::OutageBegins | Self::OutageEnds | Self::Timeout => 1,
            Self::RackFailure | Self::RackOutageBegins | Self::RackOutageEnds => 2,
            Self::Corruption | Self::Scrub => 3,
            Self::Burst => 4,
        }
    }
}

/// The names of the random streams. Seeded results depend on them.
pub(super) const STREAMS: [&str; 5] = ["lifetime", "outage", "rack", "corruption", "burst"];
