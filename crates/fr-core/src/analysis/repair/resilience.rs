//! The resilience ρ_res of Olmez and Ramamoorthy (2012, Definition 2): the most failures after
//! which each failed node still has d helpers that send β packets each.
//!
//! The smallest failure that breaks this is one node together with enough of its helpers. So ρ_res
//! equals the fewest helpers whose loss blocks the repair of some node. It is at most ρ − 1, since
//! losing the other holders of one packet blocks it.

use super::offers::{self, distinct_nodes};
use super::regeneration::Regeneration;
use super::regeneration::one_helper_each;
use crate::Budget;
use crate::analysis::Finding;
use crate::analysis::incidence::{Side, View};
use crate::analysis::overlaps::Overlaps;

pub(in crate::analysis) fn resilience(
    view: View<'_>,
    overlap: usize,
    Regeneration { beta, .. }: Regeneration,
    is_resolvable: bool,
    budget: &mut Budget<'_>,
) -> Finding<usize> {
    let mut fewest = view.holders.longest() - 1;
    let mut search = || {
        let mut overlaps = Overlaps::new(view);
        for node in distinct_nodes(view).filter(|_| overlap > 1) {
            // A repair is possible, so it takes at least one more failure to block it.
            if fewest == 1 {
                break;
            }
            // If every helper shares exactly β packets, ρ − 1 stands in two cases: with β = 1 any
            // holder of each packet will do, and in a resolvable placement any other parallel class
            // will.
            let is_even = overlaps.of(node, budget).all(|(_, shared)| shared == beta);
            budget.spend(0).then_some(())?;
            if is_even && (beta == 1 || is_resolvable) {
                continue;
            }
            let offers = offers::offers(view, node, budget)?;
            fewest = match beta {
                1 => fewest_to_block_matching(&offers, fewest, budget)?,
                _ => Blocking::new(offers, view.stored.longest(), beta, fewest).fewest(budget)?,
            };
        }
        Some(Some(fewest))
    };
    Finding::from_search(search())
}

/// By Hall's theorem, a repair with β = 1 is blocked once some packets have fewer helpers than
/// their number. The fewest losses that do it equal the least, over the packets, of the helpers
/// that one of them can have to itself while each other keeps one. The result is at most `limit`.
fn fewest_to_block_matching(
    offers: &[Vec<usize>],
    mut limit: usize,
    budget: &mut Budget<'_>,
) -> Option<usize> {
    let offers = offers::incidence(offers);
    let wants = offers.view(Side::Dual);
    let matching = one_helper_each(wants, budget)?.expect("β = 1 repairs every node");
    for packet in 0..wants.n() {
        let (mut matching, mut helpers) = (matching.clone(), 1);
        budget.spend(100 + 2 * (wants.n() + wants.theta()) as u64);
        while helpers < limit && matching.augment(packet, budget)? {
            helpers += 1;
        }
        limit = helpers;
    }
    Some(limit)
}

/// The cost of an offer that this branch does not take away.
const KEPT: usize = usize::MAX;

/// For β above 1: a branch and bound for the cheapest offers to take away, so that no partition
/// of the node into offers is left.
struct Blocking {
    alpha: usize,
    offers: Vec<Vec<usize>>,
    /// For each offer, the helpers that make it: 0 once they are lost, or [`KEPT`].
    costs: Vec<usize>,
    best: usize,
}

impl Blocking {
    fn new(mut offers: Vec<Vec<usize>>, alpha: usize, beta: usize, limit: usize) -> Self {
        offers.retain(|offer| offer.len() == beta);
        let mut senders = vec![0; alpha];
        offers.iter().flatten().for_each(|&packet| senders[packet] += 1);
        let (costs, offers) = offers::tallied(offers).into_iter().unzip();
        Self { alpha, offers, costs, best: senders.into_iter().fold(limit, usize::min) }
    }

    fn fewest(mut self, budget: &mut Budget<'_>) -> Option<usize> {
        self.extend(0, budget)?;
        Some(self.best)
    }

    fn extend(&mut self, lost: usize, budget: &mut Budget<'_>) -> Option<()> {
        // Repairs that have no helper in common each take a loss of their own.
        let (mut left, mut bound) = (self.costs.clone(), lost);
        let mut narrowest: Option<Vec<usize>> = None;
        while bound < self.best
            && let Some(mut repair) = self.repair(&left, budget)?
        {
            repair.retain(|&offer| left[offer] != KEPT);
            let Some(times) = repair.iter().map(|&offer| left[offer]).min() else {
                return Some(());
            };
            repair.iter().for_each(|&offer| left[offer] -= times);
            bound += times;
            narrowest = narrowest.filter(|other| other.len() <= repair.len()).or(Some(repair));
        }
        if bound >= self.best {
            return Some(());
        }
        let Some(mut repair) = narrowest else {
            self.best = lost;
            return Some(());
        };
        repair.sort_by_key(|&offer| self.costs[offer]);
        let costs = self.costs.clone();
        for offer in repair {
            self.costs[offer] = 0;
            self.extend(lost + costs[offer], budget)?;
            self.costs[offer] = KEPT;
        }
        self.costs = costs;
        Some(())
    }

    /// A partition of the node into offers that still have a helper.
    fn repair(&self, helpers: &[usize], budget: &mut Budget<'_>) -> Option<Option<Vec<usize>>> {
        let made: Vec<usize> = (0..helpers.len()).filter(|&offer| helpers[offer] > 0).collect();
        let found =
            offers::partition(made.iter().map(|&offer| &self.offers[offer]), self.alpha, budget)?;
        Some(found.map(|places| places.into_iter().map(|place| made[place as usize]).collect()))
    }
}
