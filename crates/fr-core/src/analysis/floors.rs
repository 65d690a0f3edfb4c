//! Lower bounds on M(k) that need no search. Each `by_` function gives one for every k = 0…n.

use super::incidence::View;
use super::matching::Matching;
use crate::Budget;

/// Entry k is the sum of the first k values.
fn running_sums(values: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let sums = values.into_iter().scan(0, |sum, value| {
        *sum += value;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}

fn ascending(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values
}

/// Entry k is the fewest copies that k nodes store.
fn fewest_copies(view: View<'_>) -> Vec<usize> {
    running_sums(ascending(view.stored.lengths()))
}

/// Entry k is the most copies that k nodes store.
pub(super) fn most_copies(view: View<'_>) -> Vec<usize> {
    running_sums(ascending(view.stored.lengths()).into_iter().rev())
}

/// k nodes hold at least as many packets as the largest of them. They also hold enough packets to
/// account for all their copies, even if those are the packets with the most copies.
pub(super) fn by_degrees(view: View<'_>) -> Vec<usize> {
    let sizes = ascending(view.stored.lengths());
    let room = most_copies(view.dual());
    let floor = |(k, copies): (usize, usize)| {
        let largest = k.checked_sub(1).map_or(0, |last| sizes[last]);
        largest.max(room.partition_point(|&room| room < copies))
    };
    running_sums(sizes.iter().copied()).into_iter().enumerate().map(floor).collect()
}

/// No two nodes share more than `overlap` packets, so k of them cannot crowd onto few.
pub(super) fn by_overlap(view: View<'_>, overlap: usize) -> Vec<usize> {
    by_pairs(view, |k| overlap * k * k.saturating_sub(1))
}

/// For when the overlaps of the ordered pairs among any k nodes add up to at most `pairs(k)`.
pub(super) fn by_pairs(view: View<'_>, pairs: impl Fn(usize) -> usize) -> Vec<usize> {
    fewest_copies(view)
        .into_iter()
        .enumerate()
        .map(|(k, copies)| fewest_packets(copies, pairs(k)))
        .collect()
}

/// The fewest packets that can have `copies` copies between them, if at most `pairs` ordered pairs
/// of those are copies of one packet.
///
/// A packet with d copies has (d − t)(d − t − 1) ≥ 0 for every whole t. Summing over the packets
/// gives kα − β·C(k,2) at t = 1, and Corrádi's lemma, rounded in our favour, at the best t.
#[inline]
pub(super) fn fewest_packets(copies: usize, pairs: usize) -> usize {
    if copies == 0 {
        return 0;
    }
    let t = (pairs / copies + 1).min(copies);
    (2 * t * copies).saturating_sub(pairs).div_ceil(t * (t + 1))
}

/// Fewer than `girth` nodes form a forest with their packets, so k of them repeat at most k − 1
/// copies. Exactly `girth` nodes, if that is 3 or more, close at most one cycle, since two would
/// make a shorter one.
pub(super) fn by_girth(view: View<'_>, girth: Option<usize>) -> Vec<usize> {
    let floor = |(k, copies): (usize, usize)| match girth {
        Some(girth) if k == girth && girth > 2 => copies.saturating_sub(k),
        Some(girth) if k >= girth => 0,
        _ => copies.saturating_sub(k.saturating_sub(1)),
    };
    fewest_copies(view).into_iter().enumerate().map(floor).collect()
}

/// Raises the floor of each k above `proven`, by [`from_subsets`] with subsets of k − 1 and of
/// `proven` nodes.
pub(super) fn by_averaging(view: View<'_>, mut floors: Vec<usize>, proven: usize) -> Vec<usize> {
    let copies = most_copies(view);
    for k in proven + 1..floors.len() {
        let from = |j: usize| from_subsets(j, floors[j], k, copies[k]);
        floors[k] = floors[k].max(from(proven)).max(from(k - 1));
    }
    floors
}

/// The fewest packets on k nodes with at most `copies` copies, if any j of them hold `held`.
///
/// A packet with d copies reaches a random j of the nodes with a probability f(d) that is concave,
/// and so lies below the line through f(t) and f(t + 1). The sum of f is at least `held`.
pub(crate) fn from_subsets(j: usize, held: usize, k: usize, copies: usize) -> usize {
    const MOST_LINES: usize = 64;
    let mut missed = (k - j) as f64 / k as f64;
    let mut best = 0;
    for t in 1..k.min(MOST_LINES) {
        let slope = missed * j as f64 / (k - t) as f64;
        let intercept = 1.0 - missed - t as f64 * slope;
        // The two margins are far above the rounding errors, and both weaken the bound.
        let floor = ((held as f64 - copies as f64 * slope - 1e-5) / (intercept + 1e-11)).ceil();
        if slope <= 0.0 || (floor as usize) < best {
            return best.max(floor as usize);
        }
        best = floor as usize;
        missed -= slope;
    }
    best
}

/// By Hall's theorem, if a matching leaves out d nodes then any k nodes hold k − d packets.
pub(super) fn by_matching(view: View<'_>, budget: &mut Budget<'_>) -> Option<Vec<usize>> {
    let (mut matching, mut left_out) = (Matching::empty(view), 0);
    for node in 0..view.n() {
        left_out += usize::from(!matching.augment(node, budget)?);
    }
    Some((0..=view.n()).map(|k| k.saturating_sub(left_out)).collect())
}
