//! What the other nodes can send to one that has failed. A helper's *offer* is the set of packets
//! that it shares with the failed node.

use crate::Budget;
use crate::analysis::exact_cover;
use crate::analysis::incidence::{Incidence, Side, View};
use crate::rows::Rows;

/// One node for each run of identical ones, since those are all repaired alike.
pub(super) fn distinct_nodes(view: View<'_>) -> impl Iterator<Item = usize> {
    (0..view.n())
        .filter(move |&node| node == 0 || view.stored.row(node - 1) != view.stored.row(node))
}

/// For each helper of `node`, the packets that the two share, numbered as positions on `node`.
pub(super) fn offers(
    view: View<'_>,
    node: usize,
    budget: &mut Budget<'_>,
) -> Option<Vec<Vec<usize>>> {
    let mut copies: Vec<(u32, usize)> = Vec::new();
    for (position, &packet) in view.stored.row(node).iter().enumerate() {
        let helpers =
            view.holders.row(packet as usize).iter().filter(|&&other| other as usize != node);
        copies.extend(helpers.map(|&helper| (helper, position)));
    }
    budget.spend(200 + 40 * copies.len() as u64).then_some(())?;
    copies.sort_by_key(|&(helper, _)| helper);
    let offer = |copies: &[(u32, usize)]| copies.iter().map(|&(_, position)| position).collect();
    Some(copies.chunk_by(|a, b| a.0 == b.0).map(offer).collect())
}

/// The distinct offers, each with the number of helpers that make it.
pub(super) fn tallied(mut offers: Vec<Vec<usize>>) -> Vec<(usize, Vec<usize>)> {
    offers.sort_unstable();
    itertools::Itertools::dedup_with_count(offers.into_iter()).collect()
}

/// The offers as a placement of their own: helpers are its nodes.
pub(super) fn incidence<'o>(offers: impl IntoIterator<Item = &'o Vec<usize>>) -> Incidence {
    Incidence::new(Rows::of_indices(offers.into_iter().map(|offer| offer.iter().copied())))
}

/// Some offers that have each of `alpha` packets exactly once, by their places in the list.
/// `Some(None)` if there are none, and `None` if the budget ran out.
pub(super) fn partition<'o>(
    offers: impl IntoIterator<Item = &'o Vec<usize>>,
    alpha: usize,
    budget: &mut Budget<'_>,
) -> Option<Option<Vec<u32>>> {
    let incidence = incidence(offers);
    let view = incidence.view(Side::Primal);
    budget.spend(200 + 2 * view.pass_steps()).then_some(())?;
    if view.theta() < alpha { Some(None) } else { exact_cover::one_class(view, budget) }
}
