//! What a rebuild asks of each link and disk: the sum of its groups' plans.

use fr_core::Node;

use crate::engine::holdings::{Member, Slot};
use crate::engine::network::Ledger;
use crate::engine::{Engine, Plan, Sink, Status};
use crate::model::{Destination, Resource};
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

impl<S: Sink> Engine<'_, S> {
    pub(super) fn cost_rebuild(&mut self, index: usize) {
        let rebuild = &self.rebuilds.network.flows()[index].cargo;
        let (lead, groups, mut ledger) =
            (rebuild.key[0], rebuild.groups, self.shop.ledger.borrow_mut());
        let (scale, mut alone) = (self.model.scale.bytes_each(), 0.0_f64);
        for slot in rebuild.slots.ones().take(TIMED_ALONE) {
            self.with_plan(lead, slot, |plan, members| charge(&mut ledger, plan, members));
            alone = alone.max(ledger.take_time() * scale);
        }

        let mut spread =
            (self.model.policy.destination == Destination::Spares).then(|| self.no_spread());
        for slot in rebuild.slots.ones() {
            self.with_plan(lead, slot, |plan, members| match &mut spread {
                Some(spread) => self.charge_to_spares(&mut ledger, spread, plan, members),
                None => charge(&mut ledger, plan, members),
            });
        }
        spread.inspect(|spread| self.charge_spread(&mut ledger, spread));
        // Groups that nothing can be done for any more still have to take their turn.
        let bytes = (ledger.sent() * scale).max(f64::MIN_POSITIVE.sqrt());
        let demand = ledger.take_rebuild((bytes / alone).min(f64::MAX.sqrt()));
        drop(ledger);

        self.counts.work += 2000 + 40 * groups as u64;
        self.rebuilds.network.set_demand(index, demand);
        let flow = self.rebuilds.network.flow_mut(index);
        let (rebuild, bytes_each) = (&mut flow.cargo, bytes / groups as f64);
        flow.left = flow.left / rebuild.bytes_each * bytes_each;
        (rebuild.bytes_each, rebuild.changed) = (bytes_each, 0);
        rebuild.not_before = self.now + Time::from_seconds(alone * (flow.left / bytes).min(1.0));
    }

    #[inline]
    fn with_plan(&self, lead: Node, slot: Slot, then: impl FnOnce(&Plan, &[Node])) {
        let share = self.model.layout.shares(lead)[slot];
        let members = self.model.layout.members(share.group);
        if self.is_lone(lead, slot) {
            return then(self.shop.lone_plan(share.position), members);
        }
        let joins = |member: &Member<'_>| self.is_being_repaired(member.node());
        then(
            &self.shop.plan(self.pattern_with_repairs(share.group, &self.view(share.group), joins)),
            members,
        );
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
