//! What a rebuild asks of each link and disk: the sum of its groups' plans.

use fixedbitset::FixedBitSet;
use fr_core::Node;

use super::rebuilds::{Rebuild, TOLERATED};
use crate::engine::holdings::{MANY_SLOTS, Member, Slot};
use crate::engine::network::{Demand, Ledger};
use crate::engine::{Engine, Plan, Sink, Status};
use crate::model::{Destination, Resource, Share};
use crate::units::Time;

/// The time that a group needs by itself is taken from so many of them.
const TIMED_ALONE: usize = 16;

/// What each live node receives and writes for the groups that it does not belong to.
struct Spread {
    /// As if every live node were outside every group.
    each: (f64, f64),
    /// By node, the part of that which is for its own groups.
    inside: Vec<(f64, f64)>,
    live: usize,
}

/// What a rebuild takes.
#[derive(Clone, Debug)]
pub(in crate::engine) struct Cost {
    demand: Demand,
    /// The mean bytes sent for one group.
    bytes_each: f64,
    /// The seconds that one group needs by itself.
    alone: f64,
}

impl<S: Sink> Engine<'_, S> {
    pub(super) fn cost_rebuild(&mut self, index: usize) {
        let Rebuild { ref key, ref slots, groups, .. } =
            self.rebuilds.network.flows()[index].payload;
        let lead = key[0];
        let (cost, work) = if self.is_nearly_lone(lead, slots) {
            let whole = || self.cost_of(lead, || 0..slots.len(), |_| true);
            (self.workspace.lone_repairs.cost_of(lead).get_or_init(whole).clone(), 3 * groups)
        } else {
            (self.cost_of(lead, || slots.ones(), |slot| self.is_lone(lead, slot)), 60 * groups)
        };
        self.counts.work += 2000 + work as u64;
        self.rebuilds.network.set_demand(index, cost.demand);
        let flow = self.rebuilds.network.flow_mut(index);
        let (groups_left, rebuild) = (flow.left / flow.payload.bytes_each, &mut flow.payload);
        flow.left = groups_left * cost.bytes_each;
        (rebuild.bytes_each, rebuild.changed) = (cost.bytes_each, 0);
        let part_left = (groups_left / groups as f64).min(1.0);
        rebuild.not_before = self.now + Time::from_seconds(cost.alone * part_left);
    }

    /// Whether the rebuild is so like that of the node in a healthy cluster that it has that cost.
    /// Spare space is left out, since each cost would be as large as the cluster.
    fn is_nearly_lone(&self, lead: Node, slots: &FixedBitSet) -> bool {
        let is_nearly_all = |count: usize| (slots.len() - count) * TOLERATED <= slots.len();
        let lone = || self.holdings.lone_slots(lead, &self.holdings.overlaps(lead));
        self.model.policy.destination == Destination::Replacement
            && slots.len() >= MANY_SLOTS
            && is_nearly_all(slots.count_ones(..))
            && is_nearly_all(lone().intersection_count(slots))
    }

    fn cost_of<I: Iterator<Item = Slot>>(
        &self,
        lead: Node,
        slots: impl Fn() -> I,
        is_lone: impl Fn(Slot) -> bool,
    ) -> Cost {
        let (mut ledger, scale) =
            (self.workspace.ledger.borrow_mut(), self.model.scale.bytes_each());
        // The groups lie far apart in memory. So short a loop has the processor fetch many at once.
        let members =
            |slot: Slot| self.model.layout.members(self.model.layout.shares(lead)[slot].group);
        let ends = slots().map(members).map(|it| it[0].index() ^ it[it.len() - 1].index());
        std::hint::black_box(ends.fold(0, usize::wrapping_add));

        let (mut alone, mut groups) = (0.0_f64, 0.0);
        for slot in slots().take(TIMED_ALONE) {
            self.with_plan(lead, slot, is_lone(slot), |plan, members| {
                charge(&mut ledger, plan, members);
            });
            alone = alone.max(ledger.take_time() * scale);
        }

        let mut spread =
            (self.model.policy.destination == Destination::Spares).then(|| self.no_spread());
        for slot in slots() {
            groups += 1.0;
            self.with_plan(lead, slot, is_lone(slot), |plan, members| match &mut spread {
                Some(spread) => self.charge_to_spares(&mut ledger, spread, plan, members),
                None => charge(&mut ledger, plan, members),
            });
        }
        spread.inspect(|spread| self.charge_spread(&mut ledger, spread));
        // Groups that nothing can be done for any more still have to take their turn.
        let bytes = (ledger.sent() * scale).max(f64::MIN_POSITIVE.sqrt());
        let demand = ledger.take_rebuild((bytes / alone).min(f64::MAX.sqrt()));
        Cost { demand, bytes_each: bytes / groups, alone }
    }

    #[inline]
    fn with_plan(&self, lead: Node, slot: Slot, is_lone: bool, then: impl FnOnce(&Plan, &[Node])) {
        let Share { group, position } = self.model.layout.shares(lead)[slot];
        let members = self.model.layout.members(group);
        if is_lone {
            return then(self.workspace.lone_plan(position), members);
        }
        let joins = |member: &Member<'_>| self.is_being_repaired(member.node());
        let pattern = self.pattern_with_repairs(group, &self.view(group), joins);
        then(&self.workspace.plan(pattern), members);
    }

    fn no_spread(&self) -> Spread {
        let nodes = self.model.layout.nodes();
        let away = self.holdings.degraded().iter().filter(|it| it.status != Status::Live).count();
        Spread { each: (0.0, 0.0), inside: vec![(0.0, 0.0); nodes], live: nodes - away }
    }

    fn charge_to_spares(
        &self,
        ledger: &mut Ledger<'_>,
        spread: &mut Spread,
        plan: &Plan,
        members: &[Node],
    ) {
        let outside =
            spread.live - members.iter().filter(|&&it| self.status(it) == Status::Live).count();
        if outside == 0 {
            return charge(ledger, plan, members);
        }
        let (mut received, mut written) = (0.0, 0.0);
        for &(from, _, load) in &plan.legs {
            let helper = members[from.index()];
            ledger.charge_helper(helper, load);
            self.charge_uplink(ledger, helper, load.sent, |rack| {
                self.model.topology.uplink_out(rack)
            });
            (received, written) = (received + load.sent, written + load.written);
        }
        let add = |sum: &mut (f64, f64)| {
            *sum = (sum.0 + received / outside as f64, sum.1 + written / outside as f64);
        };
        add(&mut spread.each);
        members.iter().for_each(|member| add(&mut spread.inside[member.index()]));
    }

    fn charge_spread(&self, ledger: &mut Ledger<'_>, Spread { each, inside, .. }: &Spread) {
        for (index, inside) in inside.iter().enumerate() {
            let (node, received) = (Node::from_index(index), each.0 - inside.0);
            if self.status(node) == Status::Live {
                ledger.add(Resource::link_in(node), received);
                ledger.add(Resource::disk(node), each.1 - inside.1);
                self.charge_uplink(ledger, node, received, |rack| {
                    self.model.topology.uplink_in(rack)
                });
            }
        }
    }

    /// The other end of a transfer to spare space lies in any rack, by the share of its nodes.
    fn charge_uplink(
        &self,
        ledger: &mut Ledger<'_>,
        node: Node,
        bytes: f64,
        uplink: impl Fn(usize) -> Resource,
    ) {
        let topology = &self.model.topology;
        if topology.limits_uplinks() {
            let rack = topology.rack_of[node.index()];
            let elsewhere = 1.0 - topology.racks[rack].len() as f64 / topology.rack_of.len() as f64;
            ledger.add(uplink(rack), bytes * elsewhere);
        }
    }
}

#[inline]
fn charge(ledger: &mut Ledger<'_>, plan: &Plan, members: &[Node]) {
    for &(from, to, load) in &plan.legs {
        ledger.charge(members[from.index()], members[to.index()], load);
    }
}
