//! Flows of bytes that share links and disks.
//!
//! The network knows no packets. A flow is an amount of work and its demand on each resource, so
//! one mechanism times a copy, a helper that reads more than it sends, and a whole rebuild.

mod demand;
mod share;

use smallvec::SmallVec;

pub(super) use demand::{Demand, Ledger, Load};
pub(super) use share::RateSolver;

use crate::model::{Resource, Topology};
use crate::units::Time;

/// Flows that would end together but for rounding do end together.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(super) struct Flow<T> {
    pub(super) payload: T,
    pub(super) demand: Demand,
    /// The bytes still to send.
    pub(super) left: f64,
    /// How many equal flows it stands for. `left` and the rate are those of each one.
    pub(super) count: usize,
    /// Where flows compete, the lowest rank goes first, and equals share max-min fairly.
    pub(super) rank: u128,
    /// Bytes a second.
    rate: f64,
    /// Whether its demand or its count has changed since it was given that rate.
    is_stale: bool,
}

impl<T> Flow<T> {
    pub(super) fn new(payload: T, demand: Demand, bytes: f64, count: usize, rank: u128) -> Self {
        Self { payload, demand, left: bytes, count, rank, rate: 0.0, is_stale: true }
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
    /// Whether anything has changed since the rates were shared out.
    is_stale: bool,
    /// The resources that flows have let go of since then.
    freed: SmallVec<[Resource; 24]>,
}

impl<T> Default for Network<T> {
    fn default() -> Self {
        Self { flows: Vec::new(), as_of: Time::ZERO, is_stale: false, freed: SmallVec::new() }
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
        self.is_stale = true;
        // A repair starts many flows at once, and growing in small steps would take long.
        self.flows.reserve(16);
        self.flows.insert(index, flow);
    }

    pub(super) fn set_demand(&mut self, index: usize, demand: Demand) {
        let flow = &mut self.flows[index];
        self.freed.extend(std::mem::replace(&mut flow.demand, demand).resources());
        (self.is_stale, flow.is_stale) = (true, true);
    }

    /// Lets `edit` lower each flow's count, and removes those for which it reaches zero.
    pub(super) fn thin_out(&mut self, mut edit: impl FnMut(&mut Flow<T>)) {
        self.flows.retain_mut(|flow| {
            let before = flow.count;
            edit(flow);
            if flow.count != before {
                self.freed.extend(flow.demand.resources());
                (self.is_stale, flow.is_stale) = (true, true);
            }
            flow.count > 0
        });
    }

    /// Brings the rates up to date. It must come between a change and the next passing of time.
    /// Returns how many uses of resources it had to look at.
    pub(super) fn share(&mut self, topology: &Topology, solver: &mut RateSolver) -> usize {
        let has_work = std::mem::take(&mut self.is_stale) && !self.flows.is_empty();
        let uses = if has_work { solver.share(topology, &mut self.flows, &self.freed) } else { 0 };
        self.freed.clear();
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
            debug_assert!(!self.is_stale || self.flows.is_empty(), "the rates are stale");
            let seconds = (now - self.as_of).seconds();
            for flow in &mut self.flows {
                flow.left = (flow.left - flow.rate * seconds).max(0.0);
            }
            self.as_of = now;
        }
    }
}
