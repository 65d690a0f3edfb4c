//! The fallback: decoding the packets that have no good copy in reach.
//!
//! The node that wants the most of them downloads what it lacks to have M, and decodes its own.
//! The others copy those from it, and the rule repeats for the rest. A decoder waits only for
//! decoders chosen before it, so none can wait for ever.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fr_core::repair::{Policy, Transfer};
use fr_core::{Node, Packet};
use itertools::Itertools;

use super::{Bug, CopyState, Engine, EventKind};

impl Engine<'_> {
    pub(super) fn can_decode(&self) -> bool {
        let needed = self.m + usize::from(Bug::DecodingNeedsSpare.is_planted());
        self.rules.decodes && self.cluster.seemingly_good_in_reach().distinct() >= needed
    }

    /// Every wanted packet that has a copy in reach must be on its way already.
    pub(super) fn plan_decoding(&mut self) {
        let mut earlier = std::mem::take(&mut self.decoders).into_iter();
        let mut promised = BTreeSet::new();
        while self.can_decode() {
            let orphans = |node: Node| {
                self.repairs[&node].unsourced().filter(|packet| !promised.contains(packet))
            };
            let neediest = || {
                let needs =
                    self.running_repairs().map(|(node, _)| (orphans(node).count(), Reverse(node)));
                needs.max().filter(|&(count, _)| count > 0).map(|(_, Reverse(node))| node)
            };
            let Some(node) = earlier.find(|&node| orphans(node).next().is_some()).or_else(neediest)
            else {
                return;
            };
            let packets = orphans(node).collect_vec();
            self.decoders.push(node);

            if self.finds_own_gaps(node) {
                // They may have copies in reach, so copying gets its turn first.
                self.decoders.extend(earlier);
                self.needs_planning = true;
                return;
            }
            let repair = &self.repairs[&node];
            let in_hand = self.cluster.seemingly_good(node).count() + repair.fetched.len();
            let on_the_way = repair.incoming.len() + repair.unsourced().count() - packets.len();
            if in_hand >= self.m {
                self.decode(node, &packets);
            } else if in_hand + on_the_way < self.m {
                self.fetch(node, self.m - in_hand - on_the_way);
            }
            promised.extend(packets);
        }
    }

    /// A decoder checks its own copies, and wants back any that it turns out to lack.
    fn finds_own_gaps(&mut self, node: Node) -> bool {
        if !Bug::DecoderTrustsItself.is_planted() {
            let damaged =
                self.cluster.copies(node).filter(|&(_, state)| state == CopyState::Damaged);
            for (packet, _) in damaged.collect_vec() {
                self.check_for(self.repairs[&node].step, node, packet);
            }
        }
        let lacking = self.cluster.lacking(node).collect_vec();
        let wanted = &mut self.repair_mut(node).wanted;
        let known = wanted.len();
        wanted.extend(lacking);
        wanted.len() > known
    }

    fn decode(&mut self, node: Node, packets: &[Packet]) {
        let repair = &self.repairs[&node];
        let step = repair.step;
        let own = self.cluster.copies(node).filter(|(_, state)| state.seems_good());
        let fetched = repair.fetched.iter().map(|(&packet, &state)| (packet, state));
        let (sources, states): (Vec<_>, Vec<_>) =
            own.merge_by(fetched, |a, b| a.0 < b.0).take(self.m).unzip();
        for (&packet, _) in
            sources.iter().zip(&states).filter(|(_, state)| **state == CopyState::Intact)
        {
            if self.cluster.copy(node, packet) != CopyState::Absent {
                self.check_for(step, node, packet);
            }
        }
        let state = if states.contains(&CopyState::Damaged) {
            CopyState::Damaged
        } else {
            CopyState::Intact
        };
        for &packet in packets {
            self.repair_mut(node).wanted.remove(&packet);
            self.cluster.set_copy(node, packet, state);
        }
        self.emit_for(step, EventKind::Decoded { node, sources, packets: packets.to_vec() });
        self.needs_planning = true;
    }

    /// Starts the download of `count` more packets, from helpers chosen greedily by the policy.
    fn fetch(&mut self, to: Node, count: usize) {
        let placement = self.cluster.placement();
        let repair = &self.repairs[&to];
        let mut taken = vec![false; placement.theta()];
        for packet in
            placement.stored(to).iter().chain(&repair.incoming).chain(repair.fetched.keys())
        {
            taken[packet.index()] = true;
        }
        let mut loads: BTreeMap<Node, usize> = self.loads();
        let mut team: BTreeSet<Node> = self
            .network
            .in_flight()
            .filter(|transfer| transfer.to == to)
            .map(|transfer| transfer.from)
            .collect();

        // A node's rank only falls, except as it joins the team, so stale ranks are safe.
        let rank =
            |from: Node, taken: &[bool], team: &BTreeSet<Node>, loads: &BTreeMap<Node, usize>| {
                let mut offer =
                    self.cluster.seemingly_good(from).filter(|packet| !taken[packet.index()]);
                let packet = offer.next()?;
                let saves_helpers = match self.rules.helpers {
                    Policy::Spread => 0,
                    _ if team.contains(&from) => usize::MAX,
                    _ => 1 + offer.count(),
                };
                Some((
                    saves_helpers,
                    Reverse(loads.get(&from).copied().unwrap_or(0)),
                    Reverse(from),
                    packet,
                ))
            };
        let in_reach = placement.nodes().filter(|&node| self.cluster.status(node).in_reach());
        let mut candidates: BinaryHeap<_> =
            in_reach.filter_map(|from| rank(from, &taken, &team, &loads)).collect();
        let mut transfers = Vec::with_capacity(count);
        while transfers.len() < count
            && let Some(stale @ (_, _, Reverse(from), packet)) = candidates.pop()
        {
            if rank(from, &taken, &team, &loads) == Some(stale) {
                transfers.push(Transfer { packet, from, to });
                taken[packet.index()] = true;
                team.insert(from);
                *loads.entry(from).or_default() += 1;
            }
            candidates.extend(rank(from, &taken, &team, &loads));
        }
        transfers.into_iter().for_each(|transfer| self.start_transfer(transfer));
    }
}
