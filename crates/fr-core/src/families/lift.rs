//! A randomized search for a regular graph of given order and girth, among graphs with symmetry.
//!
//! A group acts freely on the vertices, so the graph is a lift of a small voltage graph and edges
//! come in whole orbits. Far fewer choices then have to turn out well than in a search edge by
//! edge, and one breadth-first search tests an orbit.
//!
//! The names `girth:…` and `regular:…` depend on every draw and every step counted here.

use super::graph::Graph;
use crate::Budget;
use crate::draws::Draws;

/// The cost of following one edge, in the steps of a [`Budget`].
const STEPS_PER_EDGE: u64 = 4;

/// The dead ends after which a group is given up.
const PATIENCE: usize = 12;

/// The most groups that are drawn in order to keep the least commutative.
const MOST_GROUPS: usize = 8;

/// Looks for a d-regular graph on `n` vertices with no cycle shorter than `girth`, under one
/// randomly chosen group.
pub(super) fn attempt(
    n: usize,
    d: usize,
    girth: usize,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Graph> {
    // Elements that commute close short cycles.
    let groups = (0..=draws.below(MOST_GROUPS)).map(|_| Group::random(n, draws, budget));
    let group = groups.max_by_key(Group::affine_maps)?;
    let orbits = n / group.order();
    let darts = vec![Vec::new(); orbits];
    let mut lift = Lift { group, darts, depths: vec![UNREACHED; n], reached: Vec::new() };
    let mut open: Vec<usize> = (0..orbits).collect();
    let mut dead_ends = 0;
    // A bipartite graph has no odd cycles to avoid.
    let bipartite = girth.is_multiple_of(2) && orbits.is_multiple_of(2);
    while !open.is_empty() {
        let from = draws.choose(&open);
        if !budget.spend(100 + 2 * open.len() as u64) || dead_ends > PATIENCE {
            return None;
        }
        let mut ends = open.clone();
        ends.retain(|orbit| !bipartite || orbit % 2 != from % 2);
        if !lift.extend(from, &ends, d, girth, draws, budget) {
            dead_ends += 1;
            let orbit = draws.below(orbits);
            if !lift.darts[orbit].is_empty() {
                let to = draws.choose(&lift.darts[orbit]);
                lift.remove(orbit, to);
                for end in [orbit, to.orbit] {
                    if !open.contains(&end) {
                        open.push(end);
                    }
                }
            }
        }
        open.retain(|&orbit| lift.darts[orbit].len() < d);
    }
    Some(Graph::new(n, girth, move |index| {
        lift.neighbours(lift.group.vertex(index)).map(|vertex| lift.group.index(vertex)).collect()
    }))
}

/// The semidirect product of Z_m by Z_k, in which (a, i)(b, j) = (a + rⁱb, i + j).
struct Group {
    m: usize,
    /// rⁱ mod m, for i below k.
    twists: Vec<usize>,
}

/// The image of an orbit's first vertex under the group element (a, i).
#[derive(Clone, Copy, PartialEq)]
struct Vertex {
    orbit: usize,
    a: usize,
    i: usize,
}

impl Group {
    /// A group whose order divides `n`, most often leaving few orbits.
    fn random(n: usize, draws: &mut Draws, budget: &mut Budget<'_>) -> Self {
        let divisors = |n: usize| (1..=n).filter(|&x| n.is_multiple_of(x)).collect::<Vec<_>>();
        let counts = divisors(n);
        let order = n / counts[draws.below(counts.len()).min(draws.below(counts.len()))];
        let sizes = divisors(order);
        let m = sizes[draws.below(sizes.len()).max(draws.below(sizes.len()))];
        let k = order / m;
        let times = |r: usize| move |&x: &usize| Some((x as u64 * r as u64 % m as u64) as usize);
        let powers = |r| std::iter::successors(Some(1 % m), times(r));
        let roots: Vec<usize> = (2..m).filter(|&r| powers(r).nth(k) == Some(1)).collect();
        let r = if roots.is_empty() { 1 } else { draws.choose(&roots) };
        budget.spend(STEPS_PER_EDGE * (n + 2 * order) as u64);
        Self { m, twists: powers(r).take(k).collect() }
    }

    fn order(&self) -> usize {
        self.m * self.twists.len()
    }

    /// How many different maps b ↦ a + rⁱb its elements are.
    fn affine_maps(&self) -> usize {
        self.m * (1 + self.twists[1..].iter().take_while(|&&twist| twist != 1).count())
    }

    fn twist(&self, i: usize, b: usize) -> usize {
        (self.twists[i] as u64 * b as u64 % self.m as u64) as usize
    }

    /// The image of `vertex` under the element that `by` stands for.
    fn shift(&self, by: Vertex, vertex: Vertex) -> Vertex {
        let reduced = |sum: usize, modulus: usize| sum.checked_sub(modulus).unwrap_or(sum);
        let a = reduced(by.a + self.twist(by.i, vertex.a), self.m);
        Vertex { orbit: vertex.orbit, a, i: reduced(by.i + vertex.i, self.twists.len()) }
    }

    /// If the first vertex of orbit `from` is joined to `to`, the first of its orbit is joined to
    /// this one.
    fn reverse(&self, from: usize, to: Vertex) -> Vertex {
        let i = (self.twists.len() - to.i) % self.twists.len();
        Vertex { orbit: from, a: self.twist(i, self.m - to.a), i }
    }

    fn index(&self, Vertex { orbit, a, i }: Vertex) -> usize {
        (orbit * self.twists.len() + i) * self.m + a
    }

    fn vertex(&self, index: usize) -> Vertex {
        let (rest, k) = (index / self.m, self.twists.len());
        Vertex { orbit: rest / k, a: index % self.m, i: rest % k }
    }
}

const UNREACHED: u8 = u8::MAX;

struct Lift {
    group: Group,
    /// The neighbours of each orbit's first vertex.
    darts: Vec<Vec<Vertex>>,
    /// How far each vertex is from the root of the last search.
    depths: Vec<u8>,
    /// The vertices that it reached, each with the index of the one before.
    reached: Vec<(Vertex, usize)>,
}

impl Lift {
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
        d: usize,
        girth: usize,
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> bool {
        let (order, root) = (self.group.order(), Vertex { orbit: from, a: 0, i: 0 });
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
            budget.spend(STEPS_PER_EDGE * self.darts[vertex.orbit].len() as u64);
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
