//! Flows of bytes that share links and disks.
//!
//! The network knows no packets. A flow is an amount of work and its demand on each resource, so
//! one mechanism times a copy, a helper that reads more than it sends, and a whole rebuild.

mod demand;
mod share;

pub(super) use demand::{Demand, Ledger, Load};
pub(super) use share::Sharer;

use crate::model::Topology;
use crate::units::Time;

/// Flows that would end together but for rounding do end together.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(super) struct Flow<T> {
    pub(super) cargo: T,
    pub(super) demand: Demand,
    /// The bytes still to send.
    pub(super) left: f64,
    /// How many equal flows it stands for. `left` and the rate are those of each one.
    pub(super) count: usize,
    /// Where flows compete, the lowest rank goes first, and equals share max-min fairly.
    pub(super) rank: u128,
    /// Bytes a second.
    rate: f64,
}

impl<T> Flow<T> {
    pub(super) fn new(cargo: T, demand: Demand, bytes: f64, count: usize, rank: u128) -> Self {
        Self { cargo, demand, left: bytes, count, rank, rate: 0.0 }
    }

    /// The seconds until only `bytes` are left, unless the flow stands still.
    fn seconds_until(&self, bytes: f64) -> Option<f64> {
        match self.left - bytes {
            ..=0.0 => Some(0.0),
            ahead => (self.rate > 0.0).then(|| ahead / self.rate),
        }
    }

    /// What is left of `size` bytes, without what the rounding of times and rates may have added.
    pub(super) fn surely_left(&self, size: f64) -> f64 {
        self.left - (size * ROUNDING).max(self.rate * 0.5e-9)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Network<T> {
    flows: Vec<Flow<T>>,
    /// The moment for which each flow's `left` holds.
    as_of: Time,
    /// The demands that have come or gone since the rates were shared out.
    changes: Vec<Demand>,
}

impl<T> Default for Network<T> {
    fn default() -> Self {
        Self { flows: Vec::new(), as_of: Time::ZERO, changes: Vec::new() }
    }
}

impl<T> Network<T> {
    pub(super) fn flows(&self) -> &[Flow<T>] {
        &self.flows
    }

    /// For changes that leave the flow's demand and count as they are.
    pub(super) fn flow_mut(&mut self, index: usize) -> &mut Flow<T> {
        &mut self.flows[index]
    }

    pub(super) fn insert(&mut self, index: usize, flow: Flow<T>) {
        self.changes.push(flow.demand.clone());
        self.flows.insert(index, flow);
    }

    pub(super) fn set_demand(&mut self, index: usize, demand: Demand) {
        self.changes.push(demand.clone());
        self.changes.push(std::mem::replace(&mut self.flows[index].demand, demand));
    }

    /// Lets `edit` lower each flow's count, and removes those for which it reaches zero.
    pub(super) fn thin_out(&mut self, mut edit: impl FnMut(&mut Flow<T>)) {
        self.flows.retain_mut(|flow| {
            let before = flow.count;
            edit(flow);
            if flow.count != before {
                self.changes.push(flow.demand.clone());
            }
            flow.count > 0
        });
    }

    /// Brings the rates up to date. It must come between a change and the next passing of time.
    /// Returns how many uses of resources it had to look at.
    pub(super) fn share(&mut self, topology: &Topology, sharer: &mut Sharer) -> usize {
        let has_work = !self.changes.is_empty() && !self.flows.is_empty();
        let uses =
            if has_work { sharer.share(topology, &mut self.flows, &self.changes) } else { 0 };
        self.changes.clear();
        uses
    }

    /// When the flow will have only `bytes` left, at the present rates.
    pub(super) fn time_until(&self, flow: &Flow<T>, bytes: f64) -> Option<Time> {
        flow.seconds_until(bytes).map(|seconds| self.as_of + Time::from_seconds(seconds))
    }

    /// When the first flow ends, at the present rates.
    pub(super) fn next_end(&self) -> Option<Time> {
        let seconds = self.flows.iter().filter_map(|flow| flow.seconds_until(0.0)).reduce(f64::min);
        seconds.map(|seconds| self.as_of + Time::from_seconds(seconds))
    }

    pub(super) fn progress(&mut self, now: Time) {
        if now > self.as_of {
            debug_assert!(self.changes.is_empty() || self.flows.is_empty(), "the rates are stale");
            let seconds = (now - self.as_of).seconds();
            for flow in &mut self.flows {
                flow.left = (flow.left - flow.rate * seconds).max(0.0);
            }
            self.as_of = now;
        }
    }
}
