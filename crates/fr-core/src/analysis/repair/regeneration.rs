//! The papers' repair parameters d and β.

use serde::Serialize;

use super::offers::{self, distinct_nodes};
use crate::Budget;
use crate::analysis::Finding;
use crate::analysis::incidence::{Side, View};
use crate::analysis::matching::Matching;
use crate::analysis::overlaps::Overlaps;

/// Every node can be repaired from d different helpers that send β packets each, so α = dβ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Regeneration {
    /// The number of helpers.
    pub d: usize,
    /// The packets from each.
    pub beta: usize,
}

impl Regeneration {
    /// The capacity of a minimum-bandwidth regenerating code: kα − β·C(k,2), level beyond k = d.
    pub fn mbr_capacity(&self, k: usize) -> usize {
        (0..k.min(self.d)).map(|earlier| (self.d - earlier) * self.beta).sum()
    }

    /// β is the largest overlap if that repairs every node, or else 1 if that does. No other β is
    /// tried. They are undefined unless α and ρ are the same throughout.
    pub(in crate::analysis) fn of(
        view: View<'_>,
        overlap: usize,
        budget: &mut Budget<'_>,
    ) -> Finding<Self> {
        let (alpha, rho) = (view.stored.longest(), view.holders.longest());
        let copies = view.stored.total();
        if rho < 2 || copies != view.n() * alpha || copies != view.theta() * rho {
            return Finding::Undefined;
        }
        let mut decide = || {
            let beta = if overlap == 1 || repairs_in_overlaps(view, overlap, budget)? {
                Some(overlap)
            } else {
                repairs_singly(view, budget)?.then_some(1)
            };
            Some(beta.map(|beta| Self { d: alpha / beta, beta }))
        };
        Finding::from_search(decide())
    }
}

/// Whether each node is the disjoint union of some of its overlaps of the largest size.
fn repairs_in_overlaps(view: View<'_>, overlap: usize, budget: &mut Budget<'_>) -> Option<bool> {
    let alpha = view.stored.longest();
    if !alpha.is_multiple_of(overlap) {
        return Some(false);
    }
    let mut overlaps = Overlaps::new(view);
    for node in distinct_nodes(view) {
        let lost = view.stored.row(node);
        let offer = |(helper, _)| {
            let held = view.stored.row(helper).iter();
            held.filter_map(|packet| lost.binary_search(packet).ok()).collect()
        };
        let helpers = overlaps.of(node, budget).filter(|&(_, shared)| shared == overlap);
        // One identical node is a whole repair, and under replication there are very many.
        let enough = if overlap == alpha { 1 } else { usize::MAX };
        let offers: Vec<Vec<usize>> = helpers.take(enough).map(offer).collect();
        budget.spend((4 * alpha * offers.len()) as u64);
        if offers::partition(&offers, alpha, budget)?.is_none() {
            return Some(false);
        }
    }
    Some(true)
}

/// Whether each node can get every packet from a different helper.
fn repairs_singly(view: View<'_>, budget: &mut Budget<'_>) -> Option<bool> {
    // Each packet then has as many other holders as the node has packets.
    if view.holders.longest() > view.stored.longest() {
        return Some(true);
    }
    for node in distinct_nodes(view) {
        let offers = offers::incidence(&offers::offers(view, node, budget)?);
        if one_helper_each(offers.view(Side::Dual), budget)?.is_none() {
            return Some(false);
        }
    }
    Some(true)
}

/// A helper for each packet, all different. In `wants`, the packets are nodes that hold helpers.
pub(super) fn one_helper_each<'a>(
    wants: View<'a>,
    budget: &mut Budget<'_>,
) -> Option<Option<Matching<'a>>> {
    let mut matching = Matching::empty(wants);
    for packet in 0..wants.n() {
        if !matching.augment(packet, budget)? {
            return Some(None);
        }
    }
    Some(Some(matching))
}
