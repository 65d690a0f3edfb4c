//! Repair by copying, as the repair table says, and the life of a transfer.

use fr_core::repair::{self, Transfer};
use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::{Bug, CopyState, Download, Fate, Note, Planner};
use crate::model::Portion;

impl Planner<'_> {
    /// Starts every transfer and decoding that is now possible, and ends the repairs that have
    /// nothing left to wait for.
    pub(in crate::engine) fn plan(&mut self) {
        if !self.is_stale {
            return;
        }
        while self.is_stale {
            (self.is_stale, self.plans) = (false, self.plans + 1);
            if self.is_stuck() {
                return;
            }
            self.request_copies();
            self.plan_decoding();
        }
        // What a decoder restores can be copied from it, or lets others decode.
        let is_decoding = self.decoders.iter().any(|&it| !self.repairs[it].unsourced.is_empty());
        let ended: SmallVec<[Node; 4]> = (self.repairs.iter())
            .filter(|(_, it)| it.copying == 0 && (it.unsourced.is_empty() || !is_decoding))
            .map(|(node, _)| node)
            .collect();
        ended.into_iter().for_each(|node| self.end(node));
    }

    fn request_copies(&mut self) {
        let unsourced = (self.repairs.iter())
            .flat_map(|(node, repair)| repair.unsourced.iter().map(move |&packet| (node, packet)));
        let wanted: Vec<_> = unsourced.filter(|&(_, packet)| self.is_on_offer(packet)).collect();
        if wanted.is_empty() {
            return;
        }
        let placement = self.placement();
        let can_send = |node, packet| {
            self.can_send(node, packet)
                && !(Bug::OnlyFirstHolderSends.is_planted() && node != placement.holders(packet)[0])
        };
        let load = |node: Node| self.loads[node.index()];
        for transfer in
            repair::assign(placement, &wanted, self.model.policy.helpers, can_send, load)
        {
            let repair = &mut self.repairs[transfer.to];
            repair.unsourced.retain(|&packet| packet != transfer.packet);
            repair.copying += 1;
            self.start(transfer, Portion::Whole, 1.0);
        }
    }

    pub(super) fn start(&mut self, transfer: Transfer, portion: Portion, written: f64) {
        let Transfer { packet, from, to } = transfer;
        let repair = &mut self.repairs[to];
        repair.downloads[packet.index()] =
            Download::Incoming { from, portion, written: written as f32 };
        repair.incoming += 1;
        self.loads[from.index()] += 1;
        self.notes.push(Note::Started { transfer, portion, written });
    }

    /// Takes the transfer of `packet` to a node off the books. Unless it `has_arrived`, what it
    /// was to restore or write is still to do.
    fn close(&mut self, to: Node, packet: Packet, has_arrived: bool) -> (Transfer, Portion) {
        let is_copy = self.placement().copy_index(to, packet).is_some();
        let repair = &mut self.repairs[to];
        let Download::Incoming { from, portion, written } =
            std::mem::take(&mut repair.downloads[packet.index()])
        else {
            unreachable!("the packet is on its way")
        };
        repair.incoming -= 1;
        repair.copying -= usize::from(is_copy);
        self.loads[from.index()] -= 1;
        match (has_arrived, is_copy) {
            (true, _) => {}
            (false, true) => {
                repair
                    .unsourced
                    .insert(repair.unsourced.partition_point(|&it| it < packet), packet);
            }
            (false, false) => repair.written -= f64::from(written),
        }
        (Transfer { packet, from, to }, portion)
    }

    pub(in crate::engine) fn deliver(&mut self, Transfer { packet, from, to }: Transfer) {
        let accepted = Bug::TransfersGoUnchecked.is_planted() || self.check(to, from, packet);
        let (transfer, portion) = self.close(to, packet, accepted);
        let state = self.copy(from, packet);
        let fate = if !accepted {
            Fate::Rejected
        } else if self.placement().copy_index(to, packet).is_some() {
            self.set_copy(to, packet, state);
            Fate::Stored(state)
        } else {
            let (stored, repair) = (self.placement().stored(to).len(), &mut self.repairs[to]);
            let is_intact = state == CopyState::Intact;
            repair.downloads[packet.index()] = Download::Fetched { portion, is_intact };
            repair.fetched += 1;
            // No plan changes before the node could have enough to decode.
            self.is_stale |= repair.incoming == 0 || repair.fetched + stored >= self.model.code.m();
            Fate::Fetched
        };
        self.notes.push(Note::Arrived { transfer, portion, fate });
    }

    pub(super) fn cut(&mut self, to: Node, packet: Packet) {
        let (transfer, portion) = self.close(to, packet, false);
        self.notes.push(Note::CutShort { transfer, portion });
    }

    pub(super) fn cut_transfers_from(&mut self, helper: Node) {
        let receivers: SmallVec<[Node; 4]> = self.repairs.iter().map(|(node, _)| node).collect();
        for to in receivers {
            for &packet in self.placement().stored(helper) {
                if matches!(self.repairs[to].downloads[packet.index()], Download::Incoming { from, .. } if from == helper)
                {
                    self.cut(to, packet);
                }
                let repair = &mut self.repairs[to];
                if Bug::FetchedPacketsAreDropped.is_planted()
                    && let download @ Download::Fetched { .. } =
                        &mut repair.downloads[packet.index()]
                {
                    (*download, repair.fetched) = (Download::None, repair.fetched - 1);
                }
            }
        }
    }

    /// Ends the node's repair, if it has one.
    pub(in crate::engine) fn end(&mut self, node: Node) {
        let Some(repair) = self.repairs.get(node) else { return };
        if repair.incoming > 0 {
            for packet in self.placement().packets() {
                if let Download::Incoming { .. } = self.repairs[node].downloads[packet.index()] {
                    self.cut(node, packet);
                }
            }
        }
        let Some(repair) = self.repairs.remove(node) else { return };
        self.decoders.retain(|&mut decoder| decoder != node);
        let (complete, has_decoded) = (repair.unsourced.is_empty(), repair.has_decoded);
        self.notes.push(Note::Ended { node, complete, has_decoded });
    }
}
