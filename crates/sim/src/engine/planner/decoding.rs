//! The fallback: decoding the *orphans*, which are the packets that have no good copy in reach.
//!
//! The node that wants the most of them downloads what the code asks for, and decodes its own. The
//! others copy those from it, and the rule repeats for the rest. A decoder waits only for decoders
//! chosen before it, so none can wait for ever.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use fr_core::{Node, Packet};
use itertools::Itertools;

use super::{Bug, CopyState, Download, Note, Planner};
use crate::model::{Portion, Recipe};

impl Planner<'_> {
    /// Every wanted packet that has a copy in reach must be on its way already.
    pub(super) fn plan_decoding(&mut self) {
        let mut earlier = std::mem::take(&mut self.decoders).into_iter();
        if !self.model.policy.decodes || self.repairs.iter().all(|(_, it)| it.unsourced.is_empty())
        {
            return;
        }
        let mut promised = FixedBitSet::with_capacity(self.placement().theta());
        loop {
            let orphans = |node: Node| {
                self.repairs[node]
                    .unsourced
                    .iter()
                    .copied()
                    .filter(|it| !promised.contains(it.index()))
            };
            let with_recipe = |node: Node| Some((node, self.recipe(node, orphans(node).next()?)?));
            let neediest = || {
                let needs =
                    self.repairs.iter().map(|(node, _)| (Reverse(orphans(node).count()), node));
                needs
                    .filter(|(count, _)| count.0 > 0)
                    .sorted_unstable()
                    .find_map(|(_, node)| with_recipe(node))
            };
            let Some((node, recipe)) = earlier.find_map(with_recipe).or_else(neediest) else {
                return;
            };
            let packets = orphans(node).collect_vec();
            self.decoders.push(node);
            if self.finds_own_gaps(node) {
                // They may have copies in reach, so copying gets its turn first.
                self.decoders.extend(earlier);
                self.is_stale = true;
                return;
            }
            promised.extend(packets.iter().map(|packet| packet.index()));
            match recipe {
                Recipe::Any(needed) => self.gather_any(node, needed, packets),
                Recipe::These(sources, portion) => {
                    self.gather_these(node, sources, portion, packets);
                }
            }
        }
    }

    /// How the node can restore `lost`, from what is in reach and what it has fetched.
    fn recipe(&self, node: Node, lost: Packet) -> Option<Recipe> {
        let (repair, placement) = (&self.repairs[node], self.placement());
        let is_fetched = |packet: Packet| {
            matches!(
                repair.downloads[packet.index()],
                Download::Fetched { portion: Portion::Whole, .. }
            )
        };
        let mut distinct = self.on_offer;
        if distinct <= self.model.code.m() && repair.fetched > 0 {
            distinct +=
                placement.packets().filter(|&it| is_fetched(it) && !self.is_on_offer(it)).count();
        }
        let offered = |wanted: Portion| {
            // A node that has fallen back on whole packets does not start again with fragments.
            let is_whole = |it: &Download| it.portion() == Some(Portion::Whole);
            if wanted == Portion::Fragment
                && (repair.downloads.iter().any(is_whole)
                    || Bug::FragmentsAreNeverSent.is_planted())
            {
                return Vec::new();
            }
            let effort = |packet: Packet| match repair.downloads[packet.index()] {
                Download::Fetched { portion, .. } if portion == wanted => Some((0, 0)),
                Download::Incoming { portion, .. } if portion == wanted => Some((1, 0)),
                _ => self.least_loaded_holder(packet).map(|holder| (2, self.loads[holder.index()])),
            };
            let efforts = placement.packets().filter_map(|packet| Some((effort(packet)?, packet)));
            efforts.sorted_unstable().map(|(_, packet)| packet).collect()
        };
        let spare = usize::from(Bug::DecodingNeedsSpare.is_planted());
        let recipe = self.model.code.recipe(lost, distinct.saturating_sub(spare), offered)?;

        // An LRC's local repair can open up during a decode, which may be nearer its end by then.
        let to_fetch = |sources: &[Packet]| {
            sources.iter().filter(|it| repair.downloads[it.index()] == Download::None).count()
        };
        if let Recipe::These(sources, Portion::Whole) = &recipe
            && repair.fetched + repair.incoming > 0
            && to_fetch(sources) > 0
            && let Some(basis) = self.model.code.basis(offered(Portion::Whole).into_iter())
            && to_fetch(&basis) < to_fetch(sources)
        {
            return Some(Recipe::These(basis, Portion::Whole));
        }
        Some(recipe)
    }

    /// A decoder checks its own copies, and wants back any that it turns out to lack.
    fn finds_own_gaps(&mut self, node: Node) -> bool {
        if !Bug::DecoderTrustsItself.is_planted() {
            let damaged = self.copies_on(node).filter(|&(_, state)| state == CopyState::Damaged);
            for (packet, _) in damaged.collect_vec() {
                self.check(node, node, packet);
            }
        }
        let repair = &self.repairs[node];
        let lacking = || {
            let lacking = self.copies_on(node).filter(|(_, state)| !state.seems_good());
            lacking
                .map(|(packet, _)| packet)
                .filter(|it| repair.downloads[it.index()] == Download::None)
        };
        let has_found = lacking().count() > repair.unsourced.len();
        if has_found {
            self.repairs[node].unsourced = lacking().collect();
        }
        has_found
    }

    fn gather_any(&mut self, node: Node, needed: usize, packets: Vec<Packet>) {
        let repair = &self.repairs[node];
        let own = || self.copies_on(node).filter(|(_, state)| state.seems_good()).map(|(it, _)| it);
        let in_hand = own().count() + repair.fetched;
        let on_the_way = repair.incoming + repair.unsourced.len() - packets.len();
        if in_hand >= needed {
            let is_fetched =
                |it: &Packet| matches!(repair.downloads[it.index()], Download::Fetched { .. });
            let sources = own().merge(self.placement().packets().filter(is_fetched)).take(needed);
            self.decode(node, sources.collect(), Portion::Whole, packets);
        } else if in_hand + on_the_way < needed {
            let transfers = self.choose_fetches(node, needed - in_hand - on_the_way);
            self.fetch(node, &transfers, Portion::Whole, packets.len());
        }
    }

    fn gather_these(
        &mut self,
        node: Node,
        sources: Vec<Packet>,
        portion: Portion,
        packets: Vec<Packet>,
    ) {
        let (mut missing, mut in_hand) = (Vec::new(), 0);
        for packet in self.placement().packets() {
            let is_source = sources.binary_search(&packet).is_ok();
            let download = self.repairs[node].downloads[packet.index()];
            let serves = is_source && download.portion() == Some(portion);
            match download {
                Download::Fetched { .. } if serves => in_hand += 1,
                Download::Fetched { .. } if is_source => self.repairs[node].fetched -= 1,
                Download::Incoming { .. } if !serves => self.cut(node, packet),
                _ => {}
            }
            if is_source && !serves {
                missing.push(self.fetch_of(node, packet));
            }
        }
        if in_hand == sources.len() {
            self.decode(node, sources, portion, packets);
        } else {
            self.fetch(node, &missing, portion, packets.len());
        }
    }

    fn decode(&mut self, node: Node, sources: Vec<Packet>, portion: Portion, packets: Vec<Packet>) {
        let mut state = CopyState::Intact;
        for &source in &sources {
            let is_intact = match self.repairs[node].downloads[source.index()] {
                Download::Fetched { is_intact, .. } => is_intact,
                _ => self.copy(node, source) == CopyState::Intact && self.check(node, node, source),
            };
            if !is_intact {
                state = CopyState::Damaged;
            }
        }
        packets.iter().for_each(|&packet| self.set_copy(node, packet, state));
        let repair = &mut self.repairs[node];
        repair.unsourced.retain(|packet| packets.binary_search(packet).is_err());
        (repair.written, repair.has_decoded) = (0.0, true);
        self.notes.push(Note::Decoded { node, sources, portion, packets, state });
    }
}

impl Download {
    fn portion(self) -> Option<Portion> {
        match self {
            Self::None => None,
            Self::Incoming { portion, .. } | Self::Fetched { portion, .. } => Some(portion),
        }
    }
}
