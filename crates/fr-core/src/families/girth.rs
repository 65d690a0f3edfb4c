//! Small regular graphs of a given girth, where no cage is known.

use super::cage::{Recipe, require_room};
use super::graph::{Graph, moore_bound};
use super::plan::{Failure, Plan, Refusal, Shape, Values};
use super::{Family, Parameter, check, lift};
use crate::Budget;
use crate::draws::Draws;
use crate::limits::{MAX_COPIES, MAX_NODES};

pub(super) const GIRTH: Family = Family {
    name: "girth",
    summary: "A d-regular graph of girth at least g: a cage, or the smallest that a search finds",
    good_for: "What `cage` is good for, where no cage is known",
    example: "girth:d=4,g=7",
    parameters: &[
        Parameter::size("d", 2, "packets on a node"),
        Parameter::size("g", 3, "the least girth"),
    ],
    plan,
    // Where the size is known beforehand, `cage` names the same graph.
    guesses: |_| Vec::new(),
};

/// The work of the search for each vertex of the Moore bound, and the most in all.
const STEPS_PER_VERTEX: u64 = 4_000_000;
const MOST_STEPS: u64 = 1_000_000_000;

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [d, g] = values.required();
    require_room(d, g)?;
    if let Some(cage) = Recipe::cage(d, g) {
        return cage.plan();
    }
    let known = Recipe::all(d, g).min_by_key(|recipe| recipe.n);
    let plan = Plan::without_shape(move || {
        let graph = shrink(d, g, known.map(Recipe::graph)).ok_or_else(|| {
            Failure::Refused(Refusal::not_known("g", "the search found none within its work limit"))
        })?;
        let placement = graph.placement()?;
        check::shape(&placement, Shape { n: graph.n, alpha: d, rho: 2 })?;
        Ok(placement)
    });
    Ok(if known.is_some() { plan } else { plan.unsure() })
}

/// Tries ever more vertices until it has a graph, and then somewhat fewer than in the best so far.
fn shrink(d: usize, girth: usize, mut best: Option<Graph>) -> Option<Graph> {
    let (least, most) = (moore_bound(d, girth), MAX_NODES.min(MAX_COPIES / d));
    let mut budget = Budget::steps(MOST_STEPS.min(STEPS_PER_VERTEX * least as u64));
    let mut draws = Draws::fixed();
    let mut ceiling = least;
    // Drawing a size is work too, so the loop ends even if no size is worth a try.
    while budget.spend(1000) {
        ceiling = best.as_ref().map_or(most.min(ceiling + ceiling / 16), |graph| graph.n - 1);
        // Small sizes cost little to try, and make up for a first success that came late.
        let top = ceiling >> draws.below((ceiling / least / 2).max(1).ilog2() as usize + 1);
        let n = top - draws.below(top / 4);
        if n >= least && (n * d).is_multiple_of(2) {
            best = lift::attempt(n, d, girth, &mut draws, &mut budget).or(best);
        }
    }
    best
}
