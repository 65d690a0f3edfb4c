//! Regular graphs on any number of vertices.
//!
//! El Rouayheb and Ramchandran, "Fractional repetition codes for repair in distributed storage
//! systems" (2010). Any k vertices hold kd packets less the edges among them, so the graph is
//! chosen to have small cliques if it is dense, and no short cycles if it is sparse.

use super::circulant::circulant;
use super::graph::{Graph, moore_bound};
use super::known_graphs::Recipe;
use super::{lift, random_graph};
use crate::Budget;
use crate::draws::Draws;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

pub(super) const REGULAR: Family = Family {
    name: "regular",
    summary: "A d-regular graph: each node shares one packet with each of d others",
    good_for: "Two copies, for any n and d whose product is even",
    example: "regular:n=6,d=3",
    parameters: &[
        Parameter::size("n", 2, "nodes"),
        Parameter::size("d", 1, "packets on a node"),
        Parameter::seed("chooses a random graph").or("a graph with few short cycles"),
    ],
    plan,
    guesses: |shape| vec![vec![shape.n, shape.alpha]],
};

/// The work of the search for a higher girth for each edge, and the most in all.
const STEPS_PER_EDGE: u64 = 400_000;
const MOST_STEPS: u64 = 200_000_000;

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let ([n, d], seed) = (values.required(), values.seed());
    require_enough_nodes(n, d)?;
    let shape = Shape::new(n, d, 2)?;
    if n * d % 2 == 1 {
        let reason = format!("{n} × {d} is an odd number of copies, and each packet has two");
        return Err(Refusal::cannot_exist("d", reason).or_try("partial-regular", &[n, d]));
    }
    Ok(Plan::new(shape, move || {
        Ok(seed.map_or_else(|| graph(n, d), |seed| random_graph::graph(n, d, seed)).placement()?)
    }))
}

pub(super) fn require_enough_nodes(n: usize, d: usize) -> Result<(), Refusal> {
    if d < n {
        return Ok(());
    }
    Err(Refusal::cannot_exist("d", format!("each of {n} nodes has only {} others", n - 1)))
}

/// A d-regular graph on n vertices that stores much. The product nd must be even.
pub(super) fn graph(n: usize, d: usize) -> Graph {
    match d {
        2 => Recipe::cage(2, n).expect("cycles are built in").graph(),
        _ if 2 * d > n => nearly_turan(n, d),
        ..=1 => circulant(n, d),
        // Here a circulant has triangles, and they can be avoided. Once d is above 2n/5 they
        // cannot, if n is odd (Andrásfai, Erdős and Sós).
        _ if n % 2 == 1 && (5 * d / 2..3 * d).contains(&n) => pentagon_blow_up(n, d),
        _ => {
            let known = Recipe::all(d, 5).filter(|recipe| recipe.n == n).last();
            raise_girth(known.map_or_else(|| circulant(n, d), Recipe::graph), d)
        }
    }
}

/// Independent sets of n − d vertices, each joined to all else. The vertices left over go with the
/// last set, and get the rest of their degree from a sparse graph there.
fn nearly_turan(n: usize, d: usize) -> Graph {
    let part = n - d;
    let last = (n / part - 1) * part;
    let inner = graph(n - last, d - last);
    Graph::new(n, 3, move |vertex| match vertex.checked_sub(last) {
        None => {
            let start = vertex - vertex % part;
            (0..start).chain(start + part..n).collect()
        }
        Some(inside) => {
            (0..last).chain(inner.neighbours(inside).into_iter().map(|v| last + v)).collect()
        }
    })
}

/// Five independent sets round a cycle, for n = 5x + y and d = 2x with y below x. Each is joined to
/// all of the next, except that the two large ones are joined only in part.
fn pentagon_blow_up(n: usize, d: usize) -> Graph {
    let (x, y) = (d / 2, n - 5 * d / 2);
    let large = x + y;
    let starts = [0, large, 2 * large, 3 * x + 2 * y, 4 * x + y, n];
    Graph::new(n, 4, move |vertex| {
        let set = |index: usize| starts[index % 5]..starts[index % 5 + 1];
        match starts.partition_point(|&start| start <= vertex) - 1 {
            0 => (0..x).map(|step| large + (vertex + step) % large).chain(set(4)).collect(),
            1 => (0..x).map(|step| (vertex - step) % large).chain(set(2)).collect(),
            index => set(index - 1).chain(set(index + 1)).collect(),
        }
    })
}

/// Searches for a graph of the same order and degree with a higher girth, again and again.
fn raise_girth(mut best: Graph, d: usize) -> Graph {
    let n = best.n;
    let mut budget = Budget::steps(MOST_STEPS.min(STEPS_PER_EDGE * (n * d / 2) as u64));
    let mut draws = Draws::fixed();
    while n >= moore_bound(d, best.girth.max(4) + 1) && !budget.is_spent() {
        best = lift::attempt(n, d, best.girth + 1, &mut draws, &mut budget).unwrap_or(best);
    }
    best
}
