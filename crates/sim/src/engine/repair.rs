//! Repair by copying, as the repair table says.
//!
//! Planning looks only at the present state and the transfers in flight, so one routine serves the
//! first plan and every new one after a helper dies or a copy is rejected.

use std::collections::{BTreeMap, BTreeSet};

use fr_core::repair::{self, Transfer};
use fr_core::{Node, Packet};
use itertools::Itertools;

use super::{Bug, CopyState, Engine, EventKind, Status};
use crate::units::Time;

/// The repair of one node.
#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub(super) step: usize,
    /// `None` once it has begun.
    pub(super) waits_until: Option<Time>,
    /// The copies still to restore.
    pub(super) wanted: BTreeSet<Packet>,
    pub(super) incoming: BTreeSet<Packet>,
    /// Packets that do not belong on the node, downloaded for decoding.
    pub(super) fetched: BTreeMap<Packet, CopyState>,
}

impl Repair {
    /// The wanted packets that are not on their way.
    pub(super) fn unsourced(&self) -> impl Iterator<Item = Packet> + '_ {
        self.wanted.difference(&self.incoming).copied()
    }
}

impl Engine<'_> {
    pub(crate) fn is_under_repair(&self, node: Node) -> bool {
        self.repairs.contains_key(&node)
    }

    /// Whether a repair begun now could restore something on this live node.
    pub(crate) fn could_restore(&self, node: Node) -> bool {
        let in_reach = self.cluster.seemingly_good_in_reach();
        self.cluster.lacking(node).any(|packet| in_reach.has(packet) || self.can_decode())
    }

    /// Orders the repair of a node that is failed, or live and known to lack a copy. Tells whether
    /// there was such a need with no repair under way.
    pub(crate) fn order_repair(&mut self, node: Node) -> bool {
        if self.is_under_repair(node)
            || matches!(self.cluster.status(node), Status::Offline | Status::Replacing)
        {
            return false;
        }
        let wanted: BTreeSet<Packet> = self.cluster.lacking(node).collect();
        if wanted.is_empty() {
            return false;
        }
        let (noticed, repair_time) = self.failures.remove(&node).unwrap_or_default();
        let duration = self
            .rules
            .duration
            .map(|model| repair_time.unwrap_or_else(|| model.draw(&mut self.durations)));
        let waits_until = Some(noticed.max(self.now) + duration.unwrap_or_default());
        let (incoming, fetched) = Default::default();
        self.repairs
            .insert(node, Repair { step: self.step, waits_until, wanted, incoming, fetched });
        true
    }

    pub(super) fn begin_due_repairs(&mut self) {
        let is_due = |repair: &Repair| repair.waits_until.is_some_and(|start| start <= self.now);
        for node in self
            .repairs
            .iter()
            .filter(|(_, repair)| is_due(repair))
            .map(|(&node, _)| node)
            .collect_vec()
        {
            self.repair_mut(node).waits_until = None;
            if self.cluster.status(node) == Status::Failed {
                self.cluster.set_status(node, Status::Replacing);
                self.emit_for(self.repairs[&node].step, EventKind::Replaced { node });
            }
        }
    }

    pub(super) fn running_repairs(&self) -> impl Iterator<Item = (Node, &Repair)> {
        self.repairs
            .iter()
            .filter(|(_, repair)| repair.waits_until.is_none())
            .map(|(&node, repair)| (node, repair))
    }

    pub(super) fn repair_mut(&mut self, node: Node) -> &mut Repair {
        self.repairs.get_mut(&node).expect("the node is under repair")
    }

    /// Starts every transfer and decoding that is now possible, and ends the repairs that have
    /// nothing left to wait for.
    pub(super) fn plan(&mut self) {
        loop {
            self.needs_planning = false;
            self.request_copies();
            self.plan_decoding();
            if !self.needs_planning {
                break;
            }
        }
        let can_go_on = |repair: &Repair| {
            !repair.wanted.is_empty()
                && (self.can_decode() || !repair.wanted.is_disjoint(&repair.incoming))
        };
        for node in self
            .running_repairs()
            .filter(|(_, repair)| !can_go_on(repair))
            .map(|(node, _)| node)
            .collect_vec()
        {
            self.end_repair(node);
        }
    }

    fn request_copies(&mut self) {
        let in_reach = self.cluster.seemingly_good_in_reach();
        let wanted = self
            .running_repairs()
            .flat_map(|(node, repair)| repair.unsourced().map(move |packet| (node, packet)))
            .filter(|&(_, packet)| in_reach.has(packet))
            .collect_vec();
        if wanted.is_empty() {
            return;
        }
        let placement = self.cluster.placement();
        let can_send = |node, packet| {
            self.cluster.can_send(node, packet)
                && !(Bug::OnlyFirstHolderSends.is_planted() && node != placement.holders(packet)[0])
        };
        let loads = self.loads();
        let load = |node| loads.get(&node).copied().unwrap_or(0);
        for transfer in repair::assign(placement, &wanted, self.rules.helpers, can_send, load) {
            self.start_transfer(transfer);
        }
    }

    /// How many packets each helper is sending.
    pub(super) fn loads(&self) -> BTreeMap<Node, usize> {
        let mut loads = BTreeMap::new();
        self.network.in_flight().for_each(|transfer| *loads.entry(transfer.from).or_default() += 1);
        loads
    }

    pub(super) fn start_transfer(&mut self, transfer: Transfer) {
        self.repair_mut(transfer.to).incoming.insert(transfer.packet);
        self.network.start(transfer, self.now);
        self.emit_for(self.repairs[&transfer.to].step, EventKind::Started(transfer));
    }

    pub(super) fn cut_transfers(&mut self, affected: impl Fn(Transfer) -> bool) {
        for transfer in self.network.cut(self.now, affected) {
            self.repair_mut(transfer.to).incoming.remove(&transfer.packet);
            self.emit_for(self.repairs[&transfer.to].step, EventKind::CutShort(transfer));
        }
    }

    pub(super) fn deliver(&mut self, transfer: Transfer) {
        let Transfer { packet, from, to } = transfer;
        let step = self.repairs[&to].step;
        let accepted = Bug::TransfersGoUnchecked.is_planted() || self.check_for(step, from, packet);
        let state = self.cluster.copy(from, packet);
        let repair = self.repair_mut(to);
        repair.incoming.remove(&packet);
        let arrival = if !accepted {
            EventKind::Rejected(transfer)
        } else if repair.wanted.remove(&packet) {
            self.cluster.set_copy(to, packet, state);
            EventKind::Copied(transfer)
        } else {
            repair.fetched.insert(packet, state);
            EventKind::Fetched(transfer)
        };
        self.emit_for(step, arrival);
    }

    /// Ends the node's repair, if it has one. A replacement is live with what it got.
    pub(super) fn end_repair(&mut self, node: Node) {
        if self.repairs.get(&node).is_some_and(|repair| !repair.incoming.is_empty()) {
            self.cut_transfers(|transfer| transfer.to == node);
        }
        let Some(repair) = self.repairs.remove(&node) else { return };
        self.decoders.retain(|&decoder| decoder != node);
        if self.cluster.status(node) == Status::Replacing {
            self.cluster.set_status(node, Status::Live);
        }
        self.emit_for(
            repair.step,
            EventKind::RepairEnded { node, complete: repair.wanted.is_empty() },
        );
    }
}
