//! Circulant graphs: the regular graphs that searches and random switching start from.

use super::graph::Graph;
use crate::draws::Draws;

/// Joins each vertex to those at d fixed distances, for d up to n/2. The distances are scattered,
/// since a run of them would make large complete bipartite subgraphs.
pub(super) fn circulant(n: usize, d: usize) -> Graph {
    let reduced = |sum: usize, modulus: usize| sum.checked_sub(modulus).unwrap_or(sum);
    if n.is_multiple_of(2) {
        let half = n / 2;
        let steps = Draws::fixed().subset(d, half);
        return Graph::new(n, 4, move |vertex| match vertex.checked_sub(half) {
            None => steps.iter().map(|step| half + reduced(vertex + step, half)).collect(),
            Some(_) => steps.iter().rev().map(|step| reduced(vertex - step, half)).collect(),
        });
    }
    // Three odd steps close a triangle only if they add up to n.
    let short = (n - 1) / 3;
    let choices = short.div_ceil(2).max(d / 2);
    let forward: Vec<usize> =
        Draws::fixed().subset(d / 2, choices).iter().map(|i| 2 * i + 1).collect();
    let girth = if forward.iter().all(|&step| step <= short) { 4 } else { 3 };
    let backward = forward.iter().rev().map(|step| n - step);
    let steps: Vec<usize> = forward.iter().copied().chain(backward).collect();
    Graph::new(n, girth, move |vertex| steps.iter().map(|step| reduced(vertex + step, n)).collect())
}
