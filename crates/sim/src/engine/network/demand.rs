//! What a flow asks of each link and disk.

use fr_core::Node;
use smallvec::SmallVec;

use crate::model::{Resource, Topology};

/// A rebuild that needs less than this part of a resource at full speed never waits for it.
const MINOR_SHARE: f64 = 1.0 / 20.0;

/// Under this part it is not even charged, so that a demand does not grow with the cluster.
const NEGLIGIBLE_SHARE: f64 = 1.0 / 200.0;

/// The bytes that each resource handles for one byte that a flow sends.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Demand {
    uses: SmallVec<[(Resource, f64); 2]>,
    /// The first so many uses compete by rank. The others are minor, and are served first.
    major: usize,
    /// The most bytes a second that the flow takes.
    pub(super) ceiling: f64,
}

impl Demand {
    pub(super) fn all(&self) -> &[(Resource, f64)] {
        &self.uses
    }

    pub(super) fn resources(&self) -> impl Iterator<Item = Resource> {
        self.uses.iter().map(|&(resource, _)| resource)
    }

    pub(super) fn major(&self) -> &[(Resource, f64)] {
        &self.uses[..self.major]
    }

    pub(super) fn minor(&self) -> &[(Resource, f64)] {
        &self.uses[self.major..]
    }
}

/// The work of sending something from a helper to a receiver.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Load {
    pub(in crate::engine) sent: f64,
    /// From the helper's disk.
    pub(in crate::engine) read: f64,
    /// To the receiver's disk.
    pub(in crate::engine) written: f64,
}

/// Adds loads up into a demand. It is kept for reuse, since it has a slot for every resource.
#[derive(Debug)]
pub(in crate::engine) struct Ledger<'a> {
    topology: &'a Topology,
    sums: Vec<f64>,
    used: Vec<Resource>,
    sent: f64,
}

impl<'a> Ledger<'a> {
    pub(in crate::engine) fn new(topology: &'a Topology) -> Self {
        Self { topology, sums: vec![0.0; topology.resources()], used: Vec::new(), sent: 0.0 }
    }

    /// The sum of what was sent since the last demand was taken.
    pub(in crate::engine) fn sent(&self) -> f64 {
        self.sent
    }

    #[inline]
    pub(in crate::engine) fn add(&mut self, resource: Resource, amount: f64) {
        if self.topology.capacity(resource).is_finite() && amount > 0.0 {
            let sum = &mut self.sums[resource.index()];
            if *sum == 0.0 {
                self.used.push(resource);
            }
            *sum += amount;
        }
    }

    /// The helper's half of [`Ledger::charge`].
    #[inline]
    pub(in crate::engine) fn charge_helper(&mut self, from: Node, load: Load) {
        self.sent += load.sent;
        self.add(Resource::link_out(from), load.sent);
        self.add(Resource::disk(from), load.read);
    }

    #[inline]
    pub(in crate::engine) fn charge(&mut self, from: Node, to: Node, load: Load) {
        self.charge_helper(from, load);
        self.add(Resource::link_in(to), load.sent);
        self.add(Resource::disk(to), load.written);
        if self.topology.limits_uplinks()
            && let Some((leaves, enters)) = self.topology.crossing(from, to)
        {
            self.add(self.topology.uplink_out(leaves), load.sent);
            self.add(self.topology.uplink_in(enters), load.sent);
        }
    }

    /// Empties the ledger, and returns the time that its busiest resource needs for each unit.
    pub(in crate::engine) fn take_time(&mut self) -> f64 {
        let topology = self.topology;
        let sent = self.sent;
        sent * self.drain().map(|(it, used)| used / topology.capacity(it)).fold(0.0, f64::max)
    }

    /// Empties the ledger into the demand of one transfer.
    pub(in crate::engine) fn take_transfer(&mut self) -> Demand {
        let uses: SmallVec<_> = self.drain().collect();
        Demand { major: uses.len(), uses, ceiling: f64::INFINITY }
    }

    /// Empties the ledger into the demand of a rebuild that sends at most `ceiling` bytes a second.
    pub(in crate::engine) fn take_rebuild(&mut self, ceiling: f64) -> Demand {
        let topology = self.topology;
        let mut uses: Vec<_> = self.drain().collect();
        let top_speed = |&(resource, used): &(Resource, f64)| topology.capacity(resource) / used;
        let ceiling = uses.iter().map(top_speed).fold(ceiling, f64::min);
        uses.retain(|it| ceiling / top_speed(it) >= NEGLIGIBLE_SHARE);
        let major = itertools::partition(&mut uses, |it| ceiling / top_speed(it) >= MINOR_SHARE);
        Demand { uses: SmallVec::from_slice(&uses), major, ceiling }
    }

    fn drain(&mut self) -> impl Iterator<Item = (Resource, f64)> {
        self.add(Resource::BUDGET, self.sent);
        let (sent, sums) = (std::mem::take(&mut self.sent), &mut self.sums);
        self.used.drain(..).map(move |it| (it, std::mem::take(&mut sums[it.index()]) / sent))
    }
}
