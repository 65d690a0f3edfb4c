//! Graphs as placements: each vertex is a node, and each edge a packet with two copies.

use super::blocks::Blocks;
use super::check::{self, Flaw};
use crate::Placement;

/// Each vertex's neighbours.
pub(super) type Adjacency = Vec<Vec<usize>>;

pub(super) fn adjacency(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Adjacency {
    let mut neighbours = vec![Vec::new(); n];
    for (a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    neighbours
}

/// The graph on `n` vertices, with its edges numbered in sorted order, checked to have at least
/// this `girth`. A vertex need only list the neighbours above it; others are ignored.
pub(super) fn placement<N: IntoIterator<Item = usize>>(
    n: usize,
    girth: usize,
    neighbours: impl Fn(usize) -> N,
) -> Result<Placement, Flaw> {
    let mut edges = Blocks::new(n, 2, 0);
    let mut above = Vec::new();
    for vertex in 0..n {
        above.clear();
        above.extend(neighbours(vertex).into_iter().filter(|&other| other > vertex));
        above.sort_unstable();
        above.iter().for_each(|&other| edges.push([vertex, other]));
    }
    let placement = edges.into_packets()?;
    check::girth(&placement, girth)?;
    Ok(placement)
}

/// As [`placement`], for a graph that is already written out.
pub(super) fn listed(graph: &Adjacency, girth: usize) -> Result<Placement, Flaw> {
    placement(graph.len(), girth, |vertex| graph[vertex].iter().copied())
}
