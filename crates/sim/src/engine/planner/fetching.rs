//! The downloads that serve only to decode, and the choice of their helpers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fr_core::repair::{Policy, Transfer};
use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::{Download, Planner};
use crate::model::Portion;

/// A node that could send to the decoder.
#[derive(Clone, Copy, Default)]
struct Helper {
    /// The packets that it has and the decoder still lacks.
    offers: usize,
    /// How many of its packets have been passed over or taken.
    cursor: usize,
    is_sending: bool,
    load: usize,
}

impl Planner<'_> {
    /// Starts these fetches. They never touch the receiver's disk, but the packets that it will
    /// decode are written as they arrive, so each carries a part of that writing.
    pub(super) fn fetch(
        &mut self,
        to: Node,
        transfers: &[Transfer],
        portion: Portion,
        decoded: usize,
    ) {
        let repair = &mut self.repairs[to];
        let unwritten = (decoded as f64 - repair.written).max(0.0);
        if !transfers.is_empty() {
            repair.written += unwritten;
        }
        transfers
            .iter()
            .for_each(|&it| self.start(it, portion, unwritten / transfers.len() as f64));
    }

    pub(super) fn least_loaded_holder(&self, packet: Packet) -> Option<Node> {
        let holders = self.placement().holders(packet).iter().copied();
        holders.filter(|&it| self.can_send(it, packet)).min_by_key(|it| self.loads[it.index()])
    }

    /// The transfer of a packet that is on offer.
    pub(super) fn fetch_of(&self, to: Node, packet: Packet) -> Transfer {
        Transfer { packet, from: self.least_loaded_holder(packet).expect("it is on offer"), to }
    }

    /// Transfers of `count` more packets, whichever they are, from helpers chosen greedily.
    pub(super) fn choose_fetches(&self, to: Node, count: usize) -> Vec<Transfer> {
        let (placement, downloads) = (self.placement(), &self.repairs[to].downloads);
        let mut is_taken: SmallVec<[bool; 32]> =
            downloads.iter().map(|&it| it != Download::None).collect();
        placement.stored(to).iter().for_each(|packet| is_taken[packet.index()] = true);
        let helper = |node: Node| {
            let is_offered =
                |&(it, _): &(Packet, _)| !is_taken[it.index()] && self.in_reach[node.index()];
            let offers = self.copies_on(node).filter(is_offered).filter(|(_, it)| it.seems_good());
            Helper { offers: offers.count(), load: self.loads[node.index()], ..Helper::default() }
        };
        let mut helpers: SmallVec<[Helper; 20]> = placement.nodes().map(helper).collect();
        for download in downloads {
            if let Download::Incoming { from, .. } = download {
                helpers[from.index()].is_sending = true;
            }
        }

        // A rank only falls, except as the node starts to send, so stale ranks in the heap are safe.
        let rank = |from: Node, helper: &Helper| {
            let saves_helpers = match self.model.policy.helpers {
                Policy::Spread => 0,
                _ if helper.is_sending => usize::MAX,
                _ => helper.offers,
            };
            (helper.offers > 0).then_some((saves_helpers, Reverse(helper.load), Reverse(from)))
        };
        let mut candidates = BinaryHeap::with_capacity(placement.n());
        candidates.extend(placement.nodes().filter_map(|from| rank(from, &helpers[from.index()])));
        let mut transfers = Vec::with_capacity(count);
        while transfers.len() < count
            && let Some(stale @ (.., Reverse(from))) = candidates.pop()
        {
            let helper = &mut helpers[from.index()];
            if rank(from, helper) == Some(stale) {
                let rest = &placement.stored(from)[helper.cursor..];
                let passed = rest
                    .iter()
                    .take_while(|&&it| is_taken[it.index()] || !self.can_send(from, it))
                    .count();
                let packet = rest[passed];
                (helper.cursor, helper.is_sending) = (helper.cursor + passed + 1, true);
                helper.load += 1;
                is_taken[packet.index()] = true;
                for holder in
                    placement.holders(packet).iter().filter(|&&it| self.can_send(it, packet))
                {
                    helpers[holder.index()].offers -= 1;
                }
                transfers.push(Transfer { packet, from, to });
            }
            candidates.extend(rank(from, &helpers[from.index()]));
        }
        transfers
    }
}
