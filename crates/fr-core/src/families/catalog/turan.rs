//! Turán graphs: r independent sets of nearly equal size, with every edge between two sets.
//!
//! Silberstein and Etzion, "Optimal fractional repetition codes" (2014). The complete graph, with
//! one vertex in each set, is the repair-by-transfer code of Rashmi, Shah, Kumar and Ramchandran.

use super::graph::Graph;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::Plan;
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;
use crate::limits::check_size;

pub(super) const COMPLETE: Family = Family {
    name: "complete",
    summary: "The complete graph: every two nodes share one packet",
    good_for: "Two copies, with every other node helping in a repair; meets the MBR capacity",
    example: "complete:n=5",
    parameters: &[Parameter::size("n", 2, "nodes")],
    plan: |values| {
        let [n] = values.required();
        plan(n, n)
    },
    guesses: |shape| vec![vec![shape.n]],
};

pub(in crate::families) const TURAN: Family = Family {
    name: "turan",
    summary: "The complete r-partite graph: two nodes share a packet unless they are in one part",
    good_for: "Two copies on few nodes with many packets each; optimal when r divides n",
    example: "turan:n=12,r=3",
    parameters: &[Parameter::size("n", 2, "nodes"), Parameter::size("r", 2, "parts")],
    plan: |values| {
        let [n, r] = values.required();
        plan(n, r)
    },
    guesses: |Shape { n, alpha, .. }| vec![vec![n, n / n.saturating_sub(alpha).max(1)]],
};

/// Twice the number of edges. Each vertex is joined to all but those of its own part.
pub(in crate::families) fn copies(n: usize, r: usize) -> u128 {
    let in_large_parts = n % r * n.div_ceil(r);
    n as u128 * (n - n / r) as u128 - in_large_parts as u128
}

fn plan(n: usize, r: usize) -> Result<Plan, Refusal> {
    if r > n {
        return Err(Refusal::cannot_exist("r", format!("{n} nodes cannot fill {r} parts")));
    }
    // The first n mod r parts have one vertex more.
    let (small, large) = (n / r, n.div_ceil(r));
    let in_large = n % r * large;
    let copies = copies(n, r);
    check_size(n as u128, copies)?;
    let outside_part = move |vertex: usize| {
        let (first, size) = if vertex < in_large { (0, large) } else { (in_large, small) };
        let start = vertex - (vertex - first) % size;
        (0..start).chain(start + size..n).collect()
    };
    let construct = move || {
        let placement = Graph::new(n, 3, outside_part).placement()?;
        check::sizes(&placement, n, copies as usize / 2, n - large..=n - small, 2)?;
        Ok(placement)
    };
    Ok(match Shape::exactly(n, n - small, 2).filter(|_| small == large) {
        Some(shape) => Plan::new(shape, construct),
        None => Plan::without_shape(construct),
    })
}
