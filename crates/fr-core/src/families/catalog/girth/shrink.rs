//! Which numbers of nodes the search for a small placement of given girth tries.
//!
//! The names `girth:…` depend on every draw and every step counted here.

use crate::Budget;
use crate::draws::Draws;
use crate::families::refusal::Refusal;
use crate::limits::{MAX_COPIES, MAX_NODES};

/// The work of the search for each node of the Moore bound, and the most in all.
const STEPS_PER_NODE: u64 = 4_000_000;
const MOST_STEPS: u64 = 1_000_000_000;

/// The most nodes of d packets that the limits allow.
pub(super) fn most_nodes(d: usize) -> usize {
    MAX_NODES.min(MAX_COPIES / d)
}

/// The smallest that `attempt` finds, if it has fewer nodes than one that is `known`.
///
/// It tries ever more nodes until it has one, and then somewhat fewer than in the best so far. An
/// attempt gets a number of nodes, and returns what it found with the number that it has.
pub(super) fn shrink<T>(
    least: usize,
    most: usize,
    known: Option<usize>,
    mut attempt: impl FnMut(usize, &mut Draws, &mut Budget<'_>) -> Option<(usize, T)>,
) -> Option<T> {
    let mut budget = Budget::steps(MOST_STEPS.min(STEPS_PER_NODE * least as u64));
    let mut draws = Draws::fixed();
    let (mut fewest, mut best) = (known, None);
    let mut ceiling = least;
    // Drawing a size is work too, so the loop ends even if no size is worth a try.
    while fewest != Some(least) && budget.spend(1000) {
        ceiling = fewest.map_or(most.min(ceiling + ceiling / 16), |n| n - 1);
        // Small sizes cost little to try, and make up for a first success that came late.
        let top = ceiling >> draws.below((ceiling / least / 2).max(1).ilog2() as usize + 1);
        let n = top - draws.below(top / 4);
        if n >= least
            && let Some((n, found)) = attempt(n, &mut draws, &mut budget)
        {
            (fewest, best) = (Some(n), Some(found));
        }
    }
    best
}

pub(super) fn found_none() -> Refusal {
    Refusal::not_known("g", "the search found none within its work limit")
}
