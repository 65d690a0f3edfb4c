//! Lists the nodes that keep the [`Limits`] of a partial placement, by backtracking over packets.
//!
//! A *cap* is the most packets that the node may share with some set of nodes, and a *quota* the
//! fewest. There can be thousands, so their counters are bit-sliced: word r has one bit for each of
//! 64 limits, which says how its counter compares with r. One operation then updates all 64.

use std::ops::Range;

use super::halt::Halt;
use super::limits::Limits;
use super::next_node::{NextNode, NextNodes};
use super::partial::Partial;
use crate::Budget;
use crate::design::needs::Needs;
use crate::design::subsets::{MOST_NODES, Mask, ones};

/// When looking ahead, a quota that wants more packets than this is taken to want this many.
const COUNTED: usize = 5;

/// Fills `found` with the nodes that may follow `partial`.
pub(super) fn list(
    partial: &Partial,
    needs: &Needs,
    found: &mut NextNodes,
    budget: &mut Budget<'_>,
) -> Result<(), Halt> {
    found.clear();
    let (copies, nodes_left) = (partial.copies_left(), needs.shape.n - partial.n());
    for size in copies / nodes_left..=copies.div_ceil(nodes_left) {
        budget.spend(1000 + 10 * partial.demand_count() as u64);
        let Some(limits) = Limits::new(partial, needs, size) else { continue };
        let mut chooser = Chooser::new(size, &limits);
        chooser.offer(partial.packets(), &limits, needs.shape.rho, nodes_left);
        let offered = chooser.open.len();
        if chooser.keep_those_with_room(0..offered) {
            chooser.choose(offered, found, budget)?;
        }
    }
    Ok(())
}

/// A packet that lacks copies.
#[derive(Clone, Copy)]
struct Open {
    holders: Mask,
    /// It lacks as many copies as there are nodes to come, so each of them holds it.
    is_forced: bool,
    /// Where the caps that it counts towards start in [`Chooser::capped`].
    caps: u32,
    /// The quotas that it counts towards.
    quotas: u64,
}

struct Chooser {
    size: usize,
    most_shared: usize,
    most_overlap: usize,
    chosen: Vec<Mask>,
    /// The packets that may still be chosen: a run for each number of packets chosen.
    open: Vec<Open>,
    /// Whether any packet is forced, which is so only for the last few nodes.
    has_forced: bool,
    /// The words that a bit for each cap takes.
    words: usize,
    /// For each r, the words that hold the caps of at most r. The tightest caps come first.
    words_up_to: Vec<usize>,
    capped: Vec<u64>,
    /// For each number chosen and each r, the caps that have room for at most r more.
    room: Vec<u64>,
    /// For each number chosen and each r, the quotas that want more than r more.
    wanted: Vec<u64>,
}

impl Chooser {
    fn new(size: usize, limits: &Limits) -> Self {
        let (levels, words) = (size + 1, limits.caps.len().div_ceil(64));
        let mut room = vec![0; levels * levels * words];
        for (index, &(_, cap)) in limits.caps.iter().enumerate() {
            room[cap * words + index / 64] |= 1 << (index % 64);
        }
        (words..levels * words).for_each(|word| room[word] |= room[word - words]);
        let mut wanted = vec![0; levels * (levels + 1)];
        for (index, quota) in limits.quotas.iter().enumerate() {
            wanted[..quota.count].iter_mut().for_each(|level| *level |= 1 << index);
        }
        let up_to = |r| limits.caps.partition_point(|&(_, cap)| cap <= r).div_ceil(64);
        let words_up_to = (0..levels).map(up_to).collect();
        let Limits { most_shared, most_overlap, .. } = *limits;
        let (chosen, open, has_forced, capped) = Default::default();
        Self {
            size,
            most_shared,
            most_overlap,
            chosen,
            open,
            has_forced,
            words,
            words_up_to,
            capped,
            room,
            wanted,
        }
    }

    /// Opens those of the packets that lack copies.
    fn offer(&mut self, packets: &[Mask], limits: &Limits, rho: usize, nodes_left: usize) {
        let caps: Vec<_> = limits
            .caps
            .chunks(64)
            .map(|caps| sets_of_each_node(caps.iter().map(|cap| cap.0)))
            .collect();
        let quotas = sets_of_each_node(limits.quotas.iter().map(|quota| quota.set));
        let outside =
            limits.quotas.iter().rfold(0, |bits, quota| bits << 1 | u64::from(quota.is_outside));
        for &holders in packets {
            let met =
                |sets: &[u64; MOST_NODES]| ones(holders).fold(0, |all, node| all | sets[node]);
            let lacking = rho - holders.count_ones() as usize;
            if lacking > 0 {
                let (is_forced, start) = (lacking == nodes_left, self.capped.len() as u32);
                self.open.push(Open {
                    holders,
                    is_forced,
                    caps: start,
                    quotas: met(&quotas) ^ outside,
                });
                self.has_forced |= is_forced;
                self.capped.extend(caps.iter().map(met));
            }
        }
    }

    /// Lists the nodes that hold the chosen packets and some of the open ones from `start` on.
    fn choose(
        &mut self,
        start: usize,
        found: &mut NextNodes,
        budget: &mut Budget<'_>,
    ) -> Result<(), Halt> {
        let (depth, end) = (self.chosen.len(), self.open.len());
        let forced =
            (start..end).take_while(|_| self.has_forced).find(|&index| self.open[index].is_forced);
        if self.wanted()[0] == 0 && forced.is_none() {
            found.push(NextNode { shared: &self.chosen, unshared: self.size - depth });
        }
        // To choose a packet is to pass over those before it, which a forced one must not be.
        let stop = self.end_of_useful(start..end).min(forced.map_or(end, |forced| forced + 1));
        for index in start..stop {
            let packet = self.open[index];
            // Packets with the same holders are interchangeable, so they are taken in order.
            if index > start && self.open[index - 1].holders == packet.holders {
                continue;
            }
            let steps = 45 + (self.most_shared - depth + end - index) * (2 + self.words / 2);
            Halt::check(budget, steps, found.len())?;
            if !self.count_towards_quotas(packet) {
                continue;
            }
            self.take(packet);
            if self.keep_those_with_room(index + 1..end) {
                self.choose(end, found, budget)?;
            }
            self.chosen.pop();
            self.open.truncate(end);
        }
        Ok(())
    }

    fn wanted(&self) -> &[u64] {
        &self.wanted[self.chosen.len() * (self.size + 2)..]
    }

    /// The end of those open packets that can be chosen next with enough after them for the quotas.
    fn end_of_useful(&self, open: Range<usize>) -> usize {
        let (wanted, left) = (self.wanted(), self.most_shared - self.chosen.len());
        if left == 0 || wanted[left] != 0 {
            return open.start;
        }
        // Entry r has the quotas that would want more than r after all the packets seen so far.
        let mut short: [u64; COUNTED + 1] =
            std::array::from_fn(|r| if r < COUNTED { wanted[r.min(left)] } else { 0 });
        // Packets with the same first holder are adjacent, and only so many of them can be chosen.
        let (mut holder, mut run) = (0, 0);
        for index in open.clone().rev() {
            let Open { holders, quotas, .. } = self.open[index];
            let first = holders.trailing_zeros() + 1;
            run = if std::mem::replace(&mut holder, first) == first { run + 1 } else { 1 };
            let quotas = quotas & !u64::from(run > self.most_overlap);
            (0..COUNTED).for_each(|r| short[r] = short[r] & !quotas | short[r + 1]);
            if short[0] == 0 {
                return index + 1;
            }
        }
        open.start
    }

    /// Fills the next table of quotas as if the packet were chosen. False if one is then out of reach.
    fn count_towards_quotas(&mut self, packet: Open) -> bool {
        let (depth, levels) = (self.chosen.len(), self.size + 1);
        let (old, new) = self.wanted[depth * (levels + 1)..].split_at_mut(levels + 1);
        (0..levels).for_each(|r| new[r] = old[r] & !packet.quotas | old[r + 1]);
        new[self.most_shared - depth - 1] == 0
    }

    /// Chooses a packet, and counts it towards its caps in the next table.
    fn take(&mut self, packet: Open) {
        let (depth, words, levels) = (self.chosen.len(), self.words, self.size + 1);
        let capped = &self.capped[packet.caps as usize..][..words];
        let (old, new) = self.room[depth * levels * words..].split_at_mut(levels * words);
        for r in 0..self.most_shared - depth {
            // Larger caps have more room than r whatever was chosen, so their words stay zero.
            let used = self.words_up_to[depth + 1 + r];
            let (same, above) = (&old[r * words..][..used], &old[(r + 1) * words..][..used]);
            let (new, capped) = (&mut new[r * words..][..used], &capped[..used]);
            (0..used).for_each(|word| new[word] = same[word] | above[word] & capped[word]);
        }
        self.chosen.push(packet.holders);
    }

    /// Appends those of these open packets that no full cap bars. False if one bars a forced one.
    fn keep_those_with_room(&mut self, indices: Range<usize>) -> bool {
        let (depth, start) = (self.chosen.len(), self.open.len());
        let full =
            |depth: usize, word: usize| self.room[depth * (self.size + 1) * self.words + word];
        self.open.extend_from_within(indices);
        let (mut open, mut bars_forced) = (&mut self.open[start..], false);
        for word in 0..self.words_up_to[depth] {
            // The caps that were full before have barred their packets already.
            let filled = full(depth, word) & !depth.checked_sub(1).map_or(0, |it| full(it, word));
            if filled == 0 {
                continue;
            }
            // No branch predictor can guess which packets stay, so each is written either way.
            let mut kept = 0;
            for index in 0..open.len() {
                let packet = open[index];
                let is_barred = self.capped[packet.caps as usize + word] & filled != 0;
                open[kept] = packet;
                kept += usize::from(!is_barred);
                bars_forced |= packet.is_forced & is_barred;
            }
            open = &mut open[..kept];
        }
        let end = start + open.len();
        self.open.truncate(end);
        !bars_forced
    }
}

/// For each node, a bit for each of up to 64 limits whose set it is in.
fn sets_of_each_node(limits: impl Iterator<Item = Mask>) -> [u64; MOST_NODES] {
    let mut sets = [0; MOST_NODES];
    for (index, set) in limits.enumerate() {
        ones(set).for_each(|node| sets[node] |= 1 << index);
    }
    sets
}
