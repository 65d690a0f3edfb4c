//! The fewest helpers that repair a node by copying, which is a set cover.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::offers::{self, distinct_nodes};
use super::regeneration::Regeneration;
use crate::Budget;
use crate::analysis::Finding;
use crate::analysis::incidence::{Side, View};

/// The search recurses once for each helper that sends several packets.
const DEEPEST: usize = 2_000;

/// The least and the most, over the nodes. Undefined if some packet has no second copy.
pub(in crate::analysis) fn helpers(
    view: View<'_>,
    overlap: usize,
    regeneration: Option<Regeneration>,
    budget: &mut Budget<'_>,
) -> Finding<RangeInclusive<usize>> {
    if view.holders.lengths().any(|copies| copies < 2) {
        return Finding::Undefined;
    }
    match regeneration {
        // No helper can send more than these do.
        Some(Regeneration { d, beta }) if beta == overlap => Finding::Known(d..=d),
        _ if overlap == 1 => {
            Finding::Known(view.stored.lengths().min().unwrap_or(0)..=view.stored.longest())
        }
        _ => Finding::from_search(by_search(view, budget).map(Some)),
    }
}

/// A node's exact number is worked out only if it lies outside the range so far.
fn by_search(view: View<'_>, budget: &mut Budget<'_>) -> Option<RangeInclusive<usize>> {
    let (mut least, mut most) = (usize::MAX, 1);
    for node in distinct_nodes(view) {
        let distinct = offers::tallied(offers::offers(view, node, budget)?);
        let offers = offers::incidence(distinct.iter().map(|(_, offer)| offer));
        let view = offers.view(Side::Primal);
        let mut suffice = |count| {
            let (times_sent, is_barred) = (vec![0; view.theta()], vec![false; view.n()]);
            SetCover { view, times_sent, is_barred }.is_possible(count, 0, budget)
        };
        while !suffice(most)? {
            most += 1;
        }
        least = least.min(most);
        while suffice(least - 1)? {
            least -= 1;
        }
    }
    Some(least..=most)
}

/// A branch and bound over the offers to one node.
struct SetCover<'a> {
    view: View<'a>,
    times_sent: Vec<u32>,
    /// The helpers that an earlier branch has tried.
    is_barred: Vec<bool>,
}

impl SetCover<'_> {
    /// Whether `count` more helpers can send the packets that are still missing.
    fn is_possible(&mut self, count: usize, depth: usize, budget: &mut Budget<'_>) -> Option<bool> {
        (budget.spend(100 + 2 * self.view.pass_steps()) && depth < DEEPEST).then_some(())?;
        let view = self.view;
        let is_missing = |packet: usize| self.times_sent[packet] == 0;
        let gain = |helper: usize| {
            view.stored.row(helper).iter().filter(|&&packet| is_missing(packet as usize)).count()
        };
        let gains: Vec<usize> = (0..view.n())
            .map(|helper| if self.is_barred[helper] { 0 } else { gain(helper) })
            .collect();
        let senders =
            |packet: usize| view.holders.row(packet).iter().map(|&helper| helper as usize);

        // A lower bound: a packet whose best helper sends g missing packets needs 1/g of a helper.
        let mut needed = 0.0;
        let mut scarcest: Option<(usize, usize)> = None;
        for packet in (0..view.theta()).filter(|&packet| is_missing(packet)) {
            needed += 1.0 / senders(packet).map(|helper| gains[helper]).max().unwrap_or(0) as f64;
            let choices = senders(packet).filter(|&helper| gains[helper] > 1).count();
            if choices > 0 && scarcest.is_none_or(|(fewest, _)| choices < fewest) {
                scarcest = Some((choices, packet));
            }
        }
        // The margin is far above the rounding errors, and weakens the bound.
        if needed > count as f64 + 1e-3 {
            return Some(false);
        }
        // If no helper has two missing packets, the bound is exact.
        let Some((_, packet)) = scarcest else { return Some(true) };

        // A helper that sends only this packet does no better than one that also sends another.
        let mut choices: Vec<usize> = senders(packet).filter(|&helper| gains[helper] > 1).collect();
        choices.sort_by_key(|&helper| Reverse(gains[helper]));
        for &helper in &choices {
            let offer = view.stored.row(helper);
            offer.iter().for_each(|&packet| self.times_sent[packet as usize] += 1);
            if self.is_possible(count - 1, depth + 1, budget)? {
                return Some(true);
            }
            offer.iter().for_each(|&packet| self.times_sent[packet as usize] -= 1);
            self.is_barred[helper] = true;
        }
        choices.into_iter().for_each(|helper| self.is_barred[helper] = false);
        Some(false)
    }
}
