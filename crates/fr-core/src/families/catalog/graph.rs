//! Graphs as placements: each vertex is a node, and each edge a packet with two copies.

use super::blocks::Blocks;
use crate::Placement;
use crate::families::check::{self, Flaw};

/// A simple graph, given by a rule so that a dense one is written out only once.
pub(super) struct Graph {
    pub(super) n: usize,
    /// The construction promises no shorter cycle, and [`placement`](Self::placement) checks that.
    pub(super) girth: usize,
    neighbours: Box<dyn Fn(usize) -> Vec<usize>>,
}

impl Graph {
    pub(super) fn new(
        n: usize,
        girth: usize,
        neighbours: impl Fn(usize) -> Vec<usize> + 'static,
    ) -> Self {
        Self { n, girth, neighbours: Box::new(neighbours) }
    }

    pub(super) fn from_edges(
        n: usize,
        girth: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let mut neighbours = vec![Vec::new(); n];
        for (a, b) in edges {
            neighbours[a].push(b as u32);
            neighbours[b].push(a as u32);
        }
        Self::new(n, girth, move |vertex| neighbours[vertex].iter().map(|&v| v as usize).collect())
    }

    pub(super) fn neighbours(&self, vertex: usize) -> Vec<usize> {
        (self.neighbours)(vertex)
    }

    /// The edges in sorted order, each with its lower end first.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.n).flat_map(|vertex| {
            let mut above = self.neighbours(vertex);
            above.retain(|&other| other > vertex);
            // The stable sort merges the few sorted runs that most rules give.
            above.sort();
            above.into_iter().map(move |other| (vertex, other))
        })
    }

    /// The placement whose packets are the [`edges`](Self::edges), with its girth checked.
    pub(super) fn placement(&self) -> Result<Placement, Flaw> {
        let mut edges = Blocks::new(self.n, 2, self.n * self.neighbours(0).len() / 2);
        self.edges().for_each(|(a, b)| edges.push([a, b]));
        let placement = edges.into_packets()?;
        check::girth(&placement, self.girth)?;
        Ok(placement)
    }
}

/// The Moore bound: a d-regular graph of this girth has at least so many vertices, because those
/// close to a vertex or an edge form a tree. A bound too large for `usize` is `usize::MAX`.
pub(super) fn moore_bound(d: usize, girth: usize) -> usize {
    let branch =
        (0..girth / 2).fold(0_usize, |size, _| size.saturating_mul(d - 1).saturating_add(1));
    if girth % 2 == 1 {
        branch.saturating_mul(d).saturating_add(1)
    } else {
        branch.saturating_mul(2)
    }
}
