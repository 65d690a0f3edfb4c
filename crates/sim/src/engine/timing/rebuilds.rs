//! Several groups on the network, timed in rebuilds.
//!
//! A rebuild is one flow for many waiting groups, which come back whole, at even steps through its
//! time. Each group is planned at its turn, so it meets the faults that have struck meanwhile.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use fr_core::Node;
use smallvec::SmallVec;

use super::Occasion;
use crate::engine::network::{Flow, Network};
use crate::engine::orders::{Failure, Order};
use crate::engine::{Engine, Need, Sink};
use crate::model::GroupId;
use crate::units::Time;

/// The nodes that a rebuild's groups lack, or under `fifo` the one that hurt them first. Its
/// groups are known by their slots on the first of these, the *lead*.
pub(super) type Key = SmallVec<[Node; 4]>;

/// A rebuild's demand serves until one in so many of its groups has changed.
pub(super) const TOLERATED: usize = 50;

#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Rebuilds {
    /// In order of key.
    pub(super) network: Network<Rebuild>,
    pub(super) stalled: BTreeSet<GroupId>,
    /// A group whose return is a moment of the engine, even if nobody listens.
    watched: Option<GroupId>,
}

#[derive(Clone, Debug)]
pub(super) struct Rebuild {
    pub(super) key: Key,
    /// The nodes whose repairs wait for it.
    pub(super) nodes: Vec<Node>,
    /// The groups still to come back, which they do in this order.
    pub(super) slots: FixedBitSet,
    pub(super) groups: usize,
    pub(super) bytes_each: f64,
    /// No group is back sooner than it could be by itself.
    pub(super) not_before: Time,
    /// The groups that have joined or left since its demand was worked out.
    pub(super) changed: usize,
}

impl Rebuilds {
    #[inline]
    pub(in crate::engine) fn is_busy(&self) -> bool {
        !self.network.flows().is_empty()
    }
}

impl<S: Sink> Engine<'_, S> {
    /// Makes the engine stop at the moment that this group comes back.
    pub(crate) fn watch(&mut self, group: GroupId) {
        self.rebuilds.watched = Some(group);
    }

    /// When the next group comes back. If nobody listens, most groups are no reason to stop.
    pub(in crate::engine) fn next_return(&self) -> Option<Time> {
        let Rebuilds { network, watched, .. } = &self.rebuilds;
        let time = |flow: &Flow<Rebuild>| {
            let Rebuild { key, slots, groups, bytes_each, not_before, .. } = &flow.payload;
            let watched = watched.and_then(|group| self.model.layout.slot(key[0], group));
            let watched = watched.filter(|&slot| slots.contains(slot));
            // A repair that meets a bad copy calls for another, and that must not start late.
            let flawed = self.holdings.first_flawed(key[0], slots);
            let after_it = match watched.into_iter().chain(flawed).min() {
                _ if S::LISTENS => groups - 1,
                Some(slot) => slots.count_ones(slot + 1..),
                None => 0,
            };
            Some(network.time_until(flow, after_it as f64 * bytes_each)?.max(*not_before))
        };
        network.flows().iter().filter_map(time).min()
    }

    pub(in crate::engine) fn run_rebuilds(&mut self) {
        self.rebuilds.network.progress(self.now);
        for index in 0..self.rebuilds.network.flows().len() {
            self.return_due_groups(index);
        }
        self.retime_rebuilds();
        let due = self.due_orders();
        let mut occasions: SmallVec<[(usize, Occasion); 4]> = SmallVec::new();
        for &node in &due {
            let Order { step, is_automatic, .. } = self.orders[node];
            let is_lazy =
                !self.model.policy.starts_repairs(1) && !self.model.layout.shares(node).is_empty();
            if is_automatic && is_lazy {
                // The failure is noticed, and its repair starts only with a group that is due.
                self.orders.remove(node);
                self.failures.insert(node, Failure { noticed: self.now, repair_time: None });
                occasions.push((step, Occasion::Policy));
            } else {
                // It draws no other node in. The policy may have stopped since it gave this order,
                // and would then never see to the rest of that node's groups.
                occasions.push((step, Occasion::Step));
                self.begin(node);
                // The policy has yet to see whether this failure makes other repairs due.
                self.needs.extend(is_lazy.then_some(Need::Node(node)));
            }
        }
        for (&node, (step, occasion)) in due.iter().zip(occasions) {
            // The repairs that this starts count in the step that ordered it, which may be over.
            let current = std::mem::replace(&mut self.step, step);
            self.queue_groups_of(node, occasion);
            self.step = current;
        }
        if !due.is_empty() {
            self.retime_rebuilds();
            self.conclude_idle(&due);
        }
    }

    fn return_due_groups(&mut self, index: usize) {
        let flow = self.rebuilds.network.flow_mut(index);
        let Rebuild { groups, bytes_each, not_before, .. } = flow.payload;
        // A generous margin, since sums over many groups have gone into the flow.
        let still_out = (flow.surely_left(1e3 * groups as f64 * bytes_each) / bytes_each).ceil();
        let due = groups.saturating_sub(still_out as usize);
        if due == 0 || self.now < not_before {
            return;
        }
        let rebuild = &mut flow.payload;
        let (lead, mut slots) = (rebuild.key[0], rebuild.slots.clone());
        slots.remove_range(nth_one(&slots, due)..);
        rebuild.slots.difference_with(&slots);
        rebuild.groups -= due;
        self.repair_lone_groups(lead, &mut slots);
        for slot in slots.ones() {
            if !self.repair_group(lead, slot) {
                self.stall(self.model.layout.shares(lead)[slot].group);
            }
        }
    }

    /// Drops the rebuilds that are done, costs those that have changed, and shares the network out.
    pub(in crate::engine) fn retime_rebuilds(&mut self) {
        let mut released = Vec::new();
        self.rebuilds.network.thin_out(|flow| {
            if flow.payload.groups == 0 {
                released.append(&mut flow.payload.nodes);
                flow.count = 0;
            }
        });
        for index in 0..self.rebuilds.network.flows().len() {
            let rebuild = &self.rebuilds.network.flows()[index].payload;
            if rebuild.changed * TOLERATED > rebuild.groups {
                self.cost_rebuild(index);
            }
        }
        let visited = self
            .rebuilds
            .network
            .share(&self.model.topology, &mut self.workspace.solver.borrow_mut());
        self.counts.work += 100 + 10 * (visited + self.rebuilds.network.flows().len()) as u64;
        self.conclude_idle(&released);
    }

    /// Ends the repairs of those among these nodes that wait for no rebuild.
    fn conclude_idle(&mut self, nodes: &[Node]) {
        for &node in nodes {
            let mut flows = self.rebuilds.network.flows().iter();
            if self.is_being_repaired(node) && !flows.any(|flow| flow.payload.nodes.contains(&node))
            {
                self.conclude(node);
            }
        }
    }

    /// The node has left or been called off, so the groups that waited with it are sorted anew.
    pub(in crate::engine) fn dissolve_rebuilds_of(&mut self, node: Node) {
        let mut groups = Vec::new();
        for index in 0..self.rebuilds.network.flows().len() {
            let rebuild = &mut self.rebuilds.network.flow_mut(index).payload;
            if rebuild.key.contains(&node) || rebuild.nodes.contains(&node) {
                let shares = self.model.layout.shares(rebuild.key[0]);
                groups.extend(rebuild.slots.ones().map(|slot| shares[slot].group));
                rebuild.slots.clear();
                rebuild.groups = 0;
                self.rebuilds.network.flow_mut(index).left = 0.0;
            }
        }
        groups.into_iter().for_each(|group| self.queue(group, Occasion::Requeue));
        self.retime_rebuilds();
    }
}

/// The place of the set's member that has `n` others before it, or else the set's end.
fn nth_one(set: &FixedBitSet, mut n: usize) -> usize {
    for (index, &block) in set.as_slice().iter().enumerate() {
        match n.checked_sub(block.count_ones() as usize) {
            Some(later) => n = later,
            None => {
                let rest = (0..n).fold(block, |bits, _| bits & (bits - 1));
                return index * usize::BITS as usize + rest.trailing_zeros() as usize;
            }
        }
    }
    set.len()
}
