//! Random regular graphs, by switching the edges of a circulant.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;

use super::circulant::circulant;
use super::graph::Graph;
use super::random::sweeps;
use crate::draws::Draws;

/// A random d-regular graph on n vertices, by switching edges ab and cd for ac and bd.
pub(super) fn graph(n: usize, d: usize, seed: u64) -> Graph {
    // Most switches would fail in a dense graph, so its complement is drawn.
    if 2 * d > n {
        let absent = graph(n, n - 1 - d, seed);
        return Graph::new(n, 3, move |vertex| {
            let mut joined = vec![true; n];
            absent.neighbours(vertex).into_iter().chain([vertex]).for_each(|v| joined[v] = false);
            (0..n).filter(|&other| joined[other]).collect()
        });
    }
    let mut draws = Draws::new(seed);
    let mut labels: Vec<u32> = (0..n as u32).collect();
    draws.shuffle(&mut labels);
    let mut edges: Vec<[u32; 2]> =
        circulant(n, d).edges().map(|(a, b)| [labels[a], labels[b]]).collect();
    let mut present = EdgeSet::new(n);
    edges.iter().for_each(|&edge| present.set(edge, true));
    for first in (0..edges.len()).cycle().take(sweeps(n * d) * edges.len()) {
        let (second, turn) = (draws.below(edges.len()), draws.below(2));
        let ([a, b], [c, d]) = (edges[first], [edges[second][turn], edges[second][1 - turn]]);
        if a != c && b != d && !present.contains([a, c]) && !present.contains([b, d]) {
            for (index, edge) in [(first, [a, c]), (second, [b, d])] {
                present.set(std::mem::replace(&mut edges[index], edge), false);
                present.set(edge, true);
            }
        }
    }
    Graph::from_edges(n, 3, edges.into_iter().map(|[a, b]| (a as usize, b as usize)))
}

/// Which pairs are joined. It is never iterated, so the order of hashing cannot affect the graph.
enum EdgeSet {
    Table(FixedBitSet),
    Hashed(HashSet<u64>),
}

impl EdgeSet {
    fn new(n: usize) -> Self {
        const MOST_VERTICES_IN_TABLE: usize = 1 << 15;
        if n <= MOST_VERTICES_IN_TABLE {
            Self::Table(FixedBitSet::with_capacity(n * (n + 1) / 2))
        } else {
            Self::Hashed(HashSet::new())
        }
    }

    fn key([a, b]: [u32; 2]) -> u64 {
        let (low, high) = (u64::from(a.min(b)), u64::from(a.max(b)));
        high * (high + 1) / 2 + low
    }

    fn contains(&self, edge: [u32; 2]) -> bool {
        match self {
            Self::Table(bits) => bits.contains(Self::key(edge) as usize),
            Self::Hashed(keys) => keys.contains(&Self::key(edge)),
        }
    }

    fn set(&mut self, edge: [u32; 2], present: bool) {
        match self {
            Self::Table(bits) => bits.set(Self::key(edge) as usize, present),
            Self::Hashed(keys) if present => _ = keys.insert(Self::key(edge)),
            Self::Hashed(keys) => _ = keys.remove(&Self::key(edge)),
        }
    }
}
