//! Automorphisms of a placement, found from the placement alone.
//!
//! The method is McKay's individualization and refinement: single out nodes until colour refinement
//! tells all the others apart, then look for other series of choices that refine in the same way.
//! Each permutation is checked before it
//! is kept, so a search cut short yields a subgroup, which costs time but never correctness.

mod group;
mod partition;

pub(super) use self::group::Group;
use self::partition::{Partition, Split};
use super::incidence::{Side, View};
use crate::Budget;

/// The most vertex entries kept, over all partitions or over all generators.
const MOST_ENTRIES: usize = 1 << 22;

/// Automorphisms, as permutations of the vertices of the incidence graph.
#[derive(Default)]
pub(super) struct Automorphisms {
    generators: Vec<Vec<u32>>,
    /// Whether more budget would find no more.
    pub(super) is_final: bool,
}

/// One choice on the first path down.
struct Level {
    before: Partition,
    cell: u32,
    splits: Vec<Split>,
}

impl Automorphisms {
    pub(super) fn find(view: View<'_>, budget: &mut Budget<'_>) -> Self {
        let mut found = Self::default();
        if let Some(finder) = Finder::new(view, budget) {
            finder.collect(&mut found.generators, budget);
        }
        found.is_final = !budget.is_spent();
        found
    }

    pub(super) fn len(&self) -> usize {
        self.generators.len()
    }

    /// How they act on one side's nodes. `n` counts the primal nodes.
    pub(super) fn on(&self, side: Side, n: usize) -> Group {
        Group::new(self.generators.iter().map(|images| match side {
            Side::Primal => images[..n].to_vec(),
            Side::Dual => images[n..].iter().map(|image| image - n as u32).collect(),
        }))
    }
}

struct Finder<'a> {
    view: View<'a>,
    levels: Vec<Level>,
    leaf: Partition,
}

impl<'a> Finder<'a> {
    fn new(view: View<'a>, budget: &mut Budget<'_>) -> Option<Self> {
        // The search recurses once for each level.
        let most_levels = (MOST_ENTRIES / (view.n() + view.theta())).min(500);
        if most_levels < 2 {
            return None;
        }
        let mut leaf = Partition::new(view, budget);
        let mut levels = Vec::new();
        while let Some(cell) = leaf.target(view) {
            if levels.len() == most_levels {
                return None;
            }
            let mut splits = Vec::new();
            let refined = leaf.individualize(view, leaf.vertices(cell)[0], budget, |split| {
                splits.push(split);
                true
            })?;
            levels.push(Level { before: std::mem::replace(&mut leaf, refined), cell, splits });
        }
        Some(Self { view, levels, leaf })
    }

    /// From the deepest level up, so that all generators so far fix the choices above the level.
    fn collect(&self, generators: &mut Vec<Vec<u32>>, budget: &mut Budget<'_>) {
        let mut orbits = Orbits((0..self.view.n() as u32).collect());
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let choices = level.before.vertices(level.cell);
            let mut tried = vec![choices[0]];
            for &node in choices {
                if !budget.spend(4 * tried.len() as u64)
                    || generators.len() * self.leaf.order().len() > MOST_ENTRIES
                {
                    return;
                }
                if tried.iter().any(|&other| orbits.root(other) == orbits.root(node)) {
                    continue;
                }
                match self.follow(depth, &level.before, node, budget) {
                    Some(images) => {
                        orbits.join(&images);
                        generators.push(images);
                    }
                    None => tried.push(node),
                }
            }
        }
    }

    /// An automorphism that takes the first path to one that chooses `node` at this depth.
    fn follow(
        &self,
        depth: usize,
        before: &Partition,
        node: u32,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<u32>> {
        let mut expected = self.levels[depth].splits.iter();
        let after = before
            .individualize(self.view, node, budget, |split| expected.next() == Some(&split))?;
        if expected.next().is_some() {
            return None;
        }
        let Some(next) = self.levels.get(depth + 1) else {
            budget.spend(4 * self.view.pass_steps());
            return self.automorphism_to(&after);
        };
        for &node in after.vertices(next.cell) {
            let found = self.follow(depth + 1, &after, node, budget);
            if found.is_some() || budget.is_spent() {
                return found;
            }
        }
        None
    }

    fn automorphism_to(&self, leaf: &Partition) -> Option<Vec<u32>> {
        let mut images = vec![0; leaf.order().len()];
        for (&from, &to) in self.leaf.order().iter().zip(leaf.order()) {
            images[from as usize] = to;
        }
        let n = self.view.n();
        let keeps_packets = |node: usize| {
            let held = self.view.stored.row(images[node] as usize);
            let is_held = |packet: usize| held.binary_search(&(images[packet] - n as u32)).is_ok();
            self.view.neighbours(node).all(is_held)
        };
        (0..n).all(keeps_packets).then_some(images)
    }
}

/// Disjoint sets of nodes, as a forest of parents.
struct Orbits(Vec<u32>);

impl Orbits {
    fn root(&mut self, mut node: u32) -> u32 {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node
    }

    fn join(&mut self, images: &[u32]) {
        for (node, &image) in (0..self.0.len() as u32).zip(images) {
            let (from, to) = (self.root(node), self.root(image));
            self.0[from as usize] = to;
        }
    }
}
