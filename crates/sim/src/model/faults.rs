//! What goes wrong by itself during `simulate`: the `[failures]` section.

use std::sync::Arc;

use super::{Distribution, TraceEvent};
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
