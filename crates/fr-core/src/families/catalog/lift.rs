//! A randomized search for a graph of given degrees and girth, among graphs with symmetry.
//!
//! A group acts freely on the vertices, so the graph is a lift of a small voltage graph and edges
//! come in whole orbits. Far fewer choices then have to turn out well than in a search edge by
//! edge, and one breadth-first search tests an orbit.
//!
//! The names `girth:…` and `regular:…` depend on every draw and every step counted here.

use num_integer::gcd;

use super::graph::Graph;
use super::metacyclic::{Group, STEPS_PER_PRODUCT, Vertex};
use crate::Budget;
use crate::draws::Draws;
use crate::families::shape::Shape;

/// The dead ends after which a group is given up.
const PATIENCE: usize = 12;

/// Looks for a d-regular graph on `n` vertices with no cycle shorter than `girth`, under one
/// randomly chosen group.
pub(super) fn attempt(
    n: usize,
    d: usize,
    girth: usize,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Graph> {
    let group = Group::choose(n, draws, budget);
    let orbits = n / group.order();
    // A bipartite graph has no odd cycles to avoid.
    let is_bipartite = girth.is_multiple_of(2) && orbits.is_multiple_of(2);
    let may_join = |a: usize, b: usize| !is_bipartite || a % 2 != b % 2;
    Lift::new(group, vec![d; orbits], girth).complete(may_join, draws, budget)
}

/// The same for the incidence graph of a placement, whose nodes come before its packets.
pub(super) fn attempt_bipartite(
    shape: Shape,
    girth: usize,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Graph> {
    let group = Group::choose(gcd(shape.n, shape.theta()), draws, budget);
    let (of_nodes, of_packets) = (shape.n / group.order(), shape.theta() / group.order());
    let degrees = [vec![shape.alpha; of_nodes], vec![shape.rho; of_packets]].concat();
    let may_join = |a: usize, b: usize| (a < of_nodes) != (b < of_nodes);
    Lift::new(group, degrees, girth).complete(may_join, draws, budget)
}

const UNREACHED: u8 = u8::MAX;

struct Lift {
    group: Group,
    /// The degree that the vertices of each orbit are to have.
    degrees: Vec<usize>,
    girth: usize,
    /// The darts of the voltage graph: for each orbit, the neighbours of its first vertex.
    darts: Vec<Vec<Vertex>>,
    /// How far each vertex is from the root of the last search.
    depths: Vec<u8>,
    /// The vertices that it reached, each with the index of the one before.
    reached: Vec<(Vertex, usize)>,
}

impl Lift {
    fn new(group: Group, degrees: Vec<usize>, girth: usize) -> Self {
        let darts = vec![Vec::new(); degrees.len()];
        let depths = vec![UNREACHED; degrees.len() * group.order()];
        Self { group, degrees, girth, darts, depths, reached: Vec::new() }
    }

    /// Adds orbits of edges until every vertex has its degree. At a dead end it takes one away.
    fn complete(
        mut self,
        may_join: impl Fn(usize, usize) -> bool,
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> Option<Graph> {
        let mut open: Vec<usize> = (0..self.darts.len()).collect();
        let mut dead_ends = 0;
        while !open.is_empty() {
            let from = draws.choose(&open);
            if !budget.spend(100 + 2 * open.len() as u64) || dead_ends > PATIENCE {
                return None;
            }
            let mut ends = open.clone();
            ends.retain(|&orbit| may_join(orbit, from));
            if !self.extend(from, &ends, draws, budget) {
                dead_ends += 1;
                let orbit = draws.below(self.darts.len());
                if !self.darts[orbit].is_empty() {
                    let to = draws.choose(&self.darts[orbit]);
                    self.remove(orbit, to);
                    for end in [orbit, to.orbit] {
                        if !open.contains(&end) {
                            open.push(end);
                        }
                    }
                }
            }
            open.retain(|&orbit| self.darts[orbit].len() < self.degrees[orbit]);
        }
        Some(Graph::new(self.depths.len(), self.girth, move |index| {
            self.neighbours(self.group.vertex(index))
                .map(|vertex| self.group.index(vertex))
                .collect()
        }))
    }

    fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.darts[vertex.orbit].iter().map(move |&dart| self.group.shift(vertex, dart))
    }

    fn add(&mut self, from: usize, to: Vertex) {
        let back = self.group.reverse(from, to);
        self.darts[from].push(to);
        if back != to {
            self.darts[to.orbit].push(back);
        }
    }

    fn remove(&mut self, from: usize, to: Vertex) {
        let back = self.group.reverse(from, to);
        self.darts[from].retain(|&dart| dart != to);
        self.darts[to.orbit].retain(|&dart| dart != back);
    }

    /// Adds an orbit of edges from `from` to one of the orbits `ends`, if one keeps the girth.
    fn extend(
        &mut self,
        from: usize,
        ends: &[usize],
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> bool {
        let (order, root) = (self.group.order(), Vertex::first_of(from));
        let (d, girth) = (self.degrees[from], self.girth);
        self.explore(root, girth - 2, 0, budget);
        let far = |&index: &usize| self.depths[index] == UNREACHED;
        let vertices = ends.iter().flat_map(|orbit| orbit * order..(orbit + 1) * order);
        let mut candidates: Vec<usize> = vertices.filter(far).collect();
        budget.spend((ends.len() * order) as u64);
        while !candidates.is_empty() && budget.spend(100) {
            let to = self.group.vertex(candidates.swap_remove(draws.below(candidates.len())));
            self.add(from, to);
            // A new cycle may use several edges of the orbit, but some shift of it meets the root.
            if self.darts[from].len() <= d && self.explore(root, girth / 2, girth, budget) {
                return true;
            }
            self.remove(from, to);
        }
        false
    }

    /// Searches breadth first from `root` out to `radius`. It stops and returns false on closing a
    /// cycle shorter than `girth`.
    fn explore(
        &mut self,
        root: Vertex,
        radius: usize,
        girth: usize,
        budget: &mut Budget<'_>,
    ) -> bool {
        for (vertex, _) in self.reached.drain(..) {
            self.depths[self.group.index(vertex)] = UNREACHED;
        }
        self.depths[self.group.index(root)] = 0;
        self.reached.push((root, usize::MAX));
        let mut next = 0;
        while let Some(&(vertex, parent)) = self.reached.get(next) {
            let index = self.group.index(vertex);
            let depth = self.depths[index];
            if usize::from(depth) == radius {
                break;
            }
            budget.spend(STEPS_PER_PRODUCT * self.darts[vertex.orbit].len() as u64);
            for &dart in &self.darts[vertex.orbit] {
                let other = self.group.shift(vertex, dart);
                let other_index = self.group.index(other);
                match self.depths[other_index] {
                    UNREACHED => {
                        self.depths[other_index] = depth + 1;
                        self.reached.push((other, index));
                    }
                    met if other_index != parent && usize::from(depth + met) + 1 < girth => {
                        return false;
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        true
    }
}
