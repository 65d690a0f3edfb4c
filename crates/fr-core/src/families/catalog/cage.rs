//! Cages: the smallest regular graphs of each degree and girth.
//!
//! Fewer than g vertices of a graph of girth g span no cycle, so k of them hold kd − (k − 1)
//! packets, which is the most possible. Silberstein and Etzion, "Optimal fractional repetition
//! codes" (2014).

use super::known_graphs::{LARGEST_GIRTH, Recipe, require_room_for_graph};
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

pub(super) const CAGE: Family = Family {
    name: "cage",
    summary: "A smallest d-regular graph of girth g",
    good_for: "Two copies, with the largest possible file for every k below g, on the fewest nodes",
    example: "cage:d=3,g=5",
    parameters: &[
        Parameter::size("d", 2, "packets on a node"),
        Parameter::size("g", 3, "the girth: nodes in a shortest cycle"),
    ],
    plan,
    guesses: |Shape { n, alpha, .. }| match alpha {
        2 => vec![vec![2, n]],
        _ => (3..=LARGEST_GIRTH).map(|girth| vec![alpha, girth]).collect(),
    },
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [d, g] = values.required();
    require_room_for_graph(d, g)?;
    let Some(cage) = Recipe::cage(d, g) else {
        let reason = "one exists, but it is not among the cages that are built in";
        return Err(Refusal::not_known("g", reason).or_try("girth", &[d, g]));
    };
    cage.plan()
}
