//! The smallest covers of a replacement's packets by what its helpers can send.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Budget;

/// The most covers that are listed. It is enough to find one with an even load among them.
const MAX_COVERS: usize = 256;
/// The search recurses once per set, and could not finish on larger covers anyway.
const MAX_SEARCHED_SIZE: usize = 200;

/// Covers of `0..elements`, as indices into `sets`, all of the smallest size found.
///
/// The work allowed for each size grows with the input, and is enough to find a partition among
/// the blocks of an affine resolvable design.
pub(super) fn smallest(sets: &[Vec<usize>], elements: usize) -> Vec<Vec<usize>> {
    let fallback = greedy(sets, elements);
    if fallback.len() > MAX_SEARCHED_SIZE {
        return vec![fallback];
    }
    let mut containing = vec![Vec::new(); elements];
    for (index, set) in sets.iter().enumerate() {
        for &element in set {
            containing[element].push(index);
        }
    }
    let mut scarcest_first: Vec<usize> = (0..elements).collect();
    scarcest_first.sort_by_key(|&element| containing[element].len());
    let largest = sets.iter().map(Vec::len).max().unwrap_or(1);
    let steps = 1_000_000 + 64 * sets.iter().map(|set| set.len() as u64).sum::<u64>();

    for size in elements.div_ceil(largest)..=fallback.len() {
        let mut search = Search {
            sets,
            containing: &containing,
            largest,
            times_covered: vec![0; elements],
            banned: vec![false; sets.len()],
            taken: Vec::new(),
            covers: Vec::new(),
            budget: Budget::steps(steps),
        };
        search.extend(&scarcest_first, size * largest - elements);
        if !search.covers.is_empty() {
            return search.covers;
        }
    }
    vec![fallback]
}

/// Always takes the set that covers the most. A set's gain can only fall, so it is counted again
/// only when it comes to the top of the heap.
fn greedy(sets: &[Vec<usize>], elements: usize) -> Vec<usize> {
    let mut covered = vec![false; elements];
    let mut gains: BinaryHeap<_> =
        sets.iter().enumerate().map(|(index, set)| (set.len(), Reverse(index))).collect();
    let mut cover = Vec::new();
    while let Some((stale_gain, Reverse(index))) = gains.pop() {
        match sets[index].iter().filter(|&&element| !covered[element]).count() {
            0 => {}
            gain if gain < stale_gain => gains.push((gain, Reverse(index))),
            _ => {
                sets[index].iter().for_each(|&element| covered[element] = true);
                cover.push(index);
            }
        }
    }
    cover
}

struct Search<'a> {
    sets: &'a [Vec<usize>],
    containing: &'a [Vec<usize>],
    largest: usize,
    times_covered: Vec<u32>,
    /// Sets whose covers an earlier branch has listed.
    banned: Vec<bool>,
    taken: Vec<usize>,
    covers: Vec<Vec<usize>>,
    budget: Budget<'static>,
}

impl Search<'_> {
    /// A set that adds less than the largest set could wastes the difference. A cover of the size
    /// sought may waste `slack` more.
    fn extend(&mut self, elements: &[usize], slack: usize) {
        let Some(position) = elements.iter().position(|&element| self.times_covered[element] == 0)
        else {
            self.covers.push(self.taken.clone());
            return;
        };
        let mut tried = Vec::new();
        for &index in &self.containing[elements[position]] {
            if self.covers.len() == MAX_COVERS || self.budget.is_spent() {
                break;
            }
            let Some(waste) = self.waste_within(index, slack) else { continue };
            self.sets[index].iter().for_each(|&element| self.times_covered[element] += 1);
            self.taken.push(index);
            self.extend(&elements[position..], slack - waste);
            self.taken.pop();
            self.sets[index].iter().for_each(|&element| self.times_covered[element] -= 1);
            self.banned[index] = true;
            tried.push(index);
        }
        tried.into_iter().for_each(|index| self.banned[index] = false);
    }

    fn waste_within(&mut self, index: usize, slack: usize) -> Option<usize> {
        let mut waste = self.largest - self.sets[index].len();
        let mut looked_at = 0;
        let fits = !self.banned[index]
            && self.sets[index].iter().all(|&element| {
                looked_at += 1;
                waste += usize::from(self.times_covered[element] > 0);
                waste <= slack
            });
        self.budget.spend(1 + looked_at);
        fits.then_some(waste)
    }
}
