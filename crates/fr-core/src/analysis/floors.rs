//! Lower bounds on M(k) that need no search. Each function gives one for every k = 0…n.

use super::incidence::View;
use crate::Budget;

/// Entry k is the sum of the first k values.
pub(super) fn running_sums(values: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let sums = values.into_iter().scan(0, |sum, value| {
        *sum += value;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}

pub(super) fn ascending(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values
}

/// k nodes hold at least as much as the largest of them, and their copies need that many packets
/// to be copies of.
pub(super) fn by_degrees(view: View<'_>) -> Vec<usize> {
    let sizes = ascending(view.stored.lengths());
    let room = running_sums(ascending(view.holders.lengths()).into_iter().rev());
    let floor = |(k, copies): (usize, usize)| {
        let largest = k.checked_sub(1).map_or(0, |last| sizes[last]);
        largest.max(room.partition_point(|&room| room < copies))
    };
    running_sums(sizes.iter().copied()).into_iter().enumerate().map(floor).collect()
}

/// No two nodes share more than `overlap` packets, so k of them cannot crowd onto few.
pub(super) fn by_overlap(view: View<'_>, overlap: usize) -> Vec<usize> {
    let copies = running_sums(ascending(view.stored.lengths()));
    let floor = |(k, copies): (usize, usize)| spread(copies, overlap * k * k.saturating_sub(1));
    copies.into_iter().enumerate().map(floor).collect()
}

/// The fewest packets that can have `copies` copies between them, if at most `pairs` ordered pairs
/// of those are copies of one packet.
///
/// A packet with d copies has (d − t)(d − t − 1) ≥ 0 for every whole t. Summing over the packets
/// gives kα − β·C(k,2) at t = 1, and Corrádi's lemma, rounded in our favour, at the best t.
#[inline]
pub(super) fn spread(copies: usize, pairs: usize) -> usize {
    if copies == 0 {
        return 0;
    }
    let t = (pairs / copies + 1).min(copies);
    (2 * t * copies).saturating_sub(pairs).div_ceil(t * (t + 1))
}

/// The most packets that two nodes share, if the budget allows finding out.
pub(super) fn largest_overlap(view: View<'_>, budget: &mut Budget<'_>) -> Option<usize> {
    let mut shared = vec![0_u32; view.n()];
    let mut largest = 0;
    for node in 0..view.n() {
        let earlier = |&packet: &u32| {
            view.holders.row(packet as usize).iter().take_while(move |&&h| (h as usize) < node)
        };
        let mut steps = 1;
        for &holder in view.stored.row(node).iter().flat_map(earlier) {
            shared[holder as usize] += 1;
            largest = largest.max(shared[holder as usize]);
            steps += 2;
        }
        for &holder in view.stored.row(node).iter().flat_map(earlier) {
            shared[holder as usize] = 0;
        }
        if !budget.spend(steps) {
            return None;
        }
    }
    Some(largest as usize)
}
