//! Sorts the groups that wait for repair into rebuilds.

use fixedbitset::FixedBitSet;
use fr_core::Node;
use smallvec::{SmallVec, smallvec};

use super::rebuilds::{Key, Rebuild};
use crate::engine::holdings::{GroupView, Member, Slot};
use crate::engine::network::{Demand, Flow};
use crate::engine::orders::Order;
use crate::engine::{CopyState, Engine, Sink, Status};
use crate::model::{GroupId, Priority};
use crate::units::Time;

/// Why a group is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Occasion {
    /// For the repairs that have begun. Those that a step ordered ignore the threshold.
    Step,
    /// Its rebuild was dissolved, and it is still due.
    Requeue,
    /// For the policy, which keeps to the threshold and starts the repairs that the group needs.
    Policy,
}

impl<S: Sink> Engine<'_, S> {
    pub(in crate::engine) fn queue_groups_of(&mut self, node: Node, occasion: Occasion) {
        let is_eager = occasion == Occasion::Step || self.model.policy.starts_repairs(1);
        let (shares, overlaps) = (self.model.layout.shares(node), self.holdings.overlaps(node));
        let lone = self.holdings.lone_slots(node, &overlaps);
        self.counts.work += 500 + 3 * shares.len() as u64;
        overlaps.iter().for_each(|&slot| self.queue(shares[slot].group, occasion));
        if !is_eager || lone.is_clear() {
            return;
        }
        match self.holdings.get(node).map(|it| it.hurt_at) {
            Some(hurt_at)
                if self.is_being_repaired(node) && self.workspace.are_lone_plans_clean() =>
            {
                self.join(smallvec![node], self.rank(1, hurt_at), &[node], |all| {
                    all.union_with(&lone);
                });
            }
            _ => lone.ones().for_each(|slot| self.queue(shares[slot].group, occasion)),
        }
    }

    /// Puts the group into the rebuild that it now belongs to, if it is due and can be helped.
    pub(in crate::engine) fn queue(&mut self, group: GroupId, occasion: Occasion) {
        self.counts.work += 400;
        let view = self.view(group);
        let waits_in = self.find(&view);
        let lacking = || view.members().iter().filter(|member| member.is_lacking());
        let is_due = self.meets_threshold(&view)
            || match occasion {
                Occasion::Step => lacking().any(|it| self.is_repaired_by_step(it.node())),
                Occasion::Requeue => true,
                Occasion::Policy => false,
            };
        let has_bad_copy =
            || lacking().any(|it| it.flaws().any(|(_, state)| state == CopyState::KnownBad));
        let Some(oldest) = lacking().min_by_key(|it| (it.state.hurt_at, it.node())) else { return };
        if waits_in.is_none() && !is_due && !has_bad_copy() {
            return;
        }

        let joins = |member: &Member<'_>| {
            self.is_being_repaired(member.node())
                || (occasion == Occasion::Policy)
                    && (is_due || !member.is_missing())
                    && self.can_begin(member.node())
        };
        let is_of_use =
            !self.workspace.plan(self.pattern_with_repairs(group, &view, joins)).is_futile();
        let nodes: SmallVec<[Node; 4]> =
            lacking().filter(|it| joins(it)).map(Member::node).collect();
        let rank = self.rank(lacking().count(), oldest.state.hurt_at);
        let mut key: Key = match self.model.policy.order {
            Priority::Riskiest => lacking().map(Member::node).collect(),
            Priority::Fifo => smallvec![oldest.node()],
        };
        key.sort_unstable();
        drop(view);

        if let Some((index, slot)) = waits_in {
            self.leave(index, slot);
        }
        if !is_of_use {
            self.stall(group);
        } else {
            for &node in &nodes {
                if !self.is_being_repaired(node) {
                    self.failures.remove(node);
                    self.orders.insert(node, Order::immediate(self.step));
                    self.begin(node);
                }
            }
            let slot = self.holdings.slot(key[0], group);
            self.join(key, rank, &nodes, |all| all.insert(slot));
        }
    }

    /// Notes a group that its repairs can do no more for until a helper is back.
    pub(in crate::engine) fn stall(&mut self, group: GroupId) {
        if !self.lost_groups().contains(&group) {
            self.rebuilds.stalled.insert(group);
        }
    }

    /// A node is back, so the groups that had to do without it get another chance.
    pub(in crate::engine) fn retry_stalled(&mut self, occasion: Occasion) {
        for group in std::mem::take(&mut self.rebuilds.stalled) {
            if self.find(&self.view(group)).is_none() {
                self.queue(group, occasion);
            }
        }
    }

    /// Whether the policy could start to repair the node now.
    fn can_begin(&self, node: Node) -> bool {
        let is_noticed = || self.failures.get(node).is_none_or(|it| it.noticed <= self.now);
        self.orders.get(node).is_none() && self.status(node) != Status::Offline && is_noticed()
    }

    fn rank(&self, lacking: usize, hurt_at: Time) -> u128 {
        match self.model.policy.order {
            Priority::Riskiest => u128::MAX - lacking as u128,
            Priority::Fifo => hurt_at.nanos(),
        }
    }

    /// The rebuild that the group waits in, and its slot there.
    fn find(&self, view: &GroupView<'_>) -> Option<(usize, Slot)> {
        let flows = self.rebuilds.network.flows();
        view.members().iter().find_map(|member| {
            let first = flows.partition_point(|flow| flow.payload.key[0] < member.node());
            let mut led =
                flows[first..].iter().take_while(|flow| flow.payload.key[0] == member.node());
            Some((
                first + led.position(|flow| flow.payload.slots.contains(member.slot))?,
                member.slot,
            ))
        })
    }

    /// Lets `add` put slots into the rebuild of this key, which is made if there is none.
    fn join(&mut self, key: Key, rank: u128, nodes: &[Node], add: impl FnOnce(&mut FixedBitSet)) {
        let network = &mut self.rebuilds.network;
        // The clock of an idle network has stood still.
        network.progress(self.now);
        let index = network
            .flows()
            .binary_search_by(|flow| flow.payload.key.cmp(&key))
            .unwrap_or_else(|index| {
                let slots = FixedBitSet::with_capacity(self.model.layout.shares(key[0]).len());
                let (nodes, not_before) = Default::default();
                let rebuild = Rebuild {
                    key,
                    nodes,
                    slots,
                    groups: 0,
                    bytes_each: 1.0,
                    not_before,
                    changed: 0,
                };
                network.insert(index, Flow::new(rebuild, Demand::default(), 0.0, 1, rank));
                index
            });
        let flow = network.flow_mut(index);
        let rebuild = &mut flow.payload;
        if rebuild.groups == 0 {
            flow.rank = rank;
        }
        add(&mut rebuild.slots);
        let added = rebuild.slots.count_ones(..) - rebuild.groups;
        rebuild.groups += added;
        rebuild.changed += added;
        for node in nodes {
            if !rebuild.nodes.contains(node) {
                rebuild.nodes.push(*node);
            }
        }
        flow.left += added as f64 * rebuild.bytes_each;
    }

    /// What was done for the group at the head of a rebuild is lost when that group leaves.
    fn leave(&mut self, index: usize, slot: Slot) {
        let flow = self.rebuilds.network.flow_mut(index);
        let rebuild = &mut flow.payload;
        let is_head = rebuild.slots.minimum() == Some(slot);
        rebuild.slots.remove(slot);
        rebuild.groups -= 1;
        rebuild.changed += 1;
        let all = rebuild.groups as f64 * rebuild.bytes_each;
        flow.left = if is_head { all } else { (flow.left - rebuild.bytes_each).max(0.0) };
    }
}
