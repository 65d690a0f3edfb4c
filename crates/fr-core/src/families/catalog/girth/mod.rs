//! Small placements of a given girth, where no cage or polygon is known.
//!
//! Silberstein and Etzion, "Optimal fractional repetition codes" (2014), sections III and IV.

mod hypergraph;
mod shrink;

use self::shrink::{found_none, most_nodes, shrink};
use super::graph::moore_bound;
use super::known_graphs::{Recipe, require_room_for_graph};
use super::lift;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Failure, Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::{power, require_room};

pub(super) const GIRTH: Family = Family {
    name: "girth",
    summary: "No cycle through fewer than g nodes: a cage, a polygon, or the smallest found",
    good_for: "What `cage` and `polygon` are good for, where neither is known",
    example: "girth:d=4,g=7",
    parameters: &[
        Parameter::size("d", 2, "packets on a node"),
        Parameter::size("g", 3, "the least girth"),
        Parameter::size("rho", 2, "copies of a packet").or("2"),
    ],
    plan,
    // Where the size is known beforehand, another family names the same placement.
    guesses: |_| Vec::new(),
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let ([d, g], rho) = (values.required(), values.optional(2).unwrap_or(2));
    if rho == 2 {
        return graph(d, g);
    }
    power((d - 1) * (rho - 1), g / 2)?;
    if d > 2 {
        return hypergraph::plan(d, g, rho);
    }
    // Nodes of two packets are the edges of a graph whose vertices are the packets.
    require_room(hypergraph::moore_bound(d, g, rho), d)?;
    graph(rho, g)?.dual()
}

fn graph(d: usize, girth: usize) -> Result<Plan, Refusal> {
    require_room_for_graph(d, girth)?;
    if let Some(cage) = Recipe::cage(d, girth) {
        return cage.plan();
    }
    let known = Recipe::all(d, girth).min_by_key(|recipe| recipe.n);
    let plan = Plan::without_shape(move || {
        let (least, known_n) = (moore_bound(d, girth), known.map(|recipe| recipe.n));
        let found = shrink(least, most_nodes(d), known_n, |n, draws, budget| {
            Some((
                n,
                (n * d).is_multiple_of(2).then(|| lift::attempt(n, d, girth, draws, budget))??,
            ))
        });
        let graph = found.or_else(|| known.map(Recipe::graph));
        let graph = graph.ok_or_else(|| Failure::Refused(found_none()))?;
        let placement = graph.placement()?;
        check::shape(&placement, graph.n, d, 2)?;
        Ok(placement)
    });
    Ok(if known.is_some() { plan } else { plan.unsure() })
}
