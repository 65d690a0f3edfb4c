//! Complete search, with isomorph rejection, over all placements of one shape.
//!
//! A placement is a multiset of blocks, so packets with the same holders and nodes that share
//! several packets are covered. Blocks are placed one at a time. A partial placement is dead if no
//! placement that keeps the rules contains it. That does not depend on how the search came to it,
//! so it holds for all isomorphic ones, and a search cut short loses little by starting again.

use std::collections::HashSet;

use super::canonical;
use super::layout::from_holders;
use super::rules::{Rules, State};
use super::subsets::ones;
use crate::analysis::bounds::Shape;
use crate::{Budget, Placement};

/// About 40 MB of dead partial placements.
const MOST_REMEMBERED: usize = 400_000;

pub(super) enum Verdict {
    /// This placement keeps the rules.
    Exists(Placement),
    Impossible,
}

pub(super) struct CompleteSearch {
    shape: Shape,
    rules: Rules,
    /// Nothing depends on the order of this set.
    dead: HashSet<Box<[u32]>>,
    placed: Vec<u32>,
}

impl CompleteSearch {
    pub(super) fn new(rules: Rules) -> Self {
        Self { shape: rules.shape(), rules, dead: HashSet::new(), placed: Vec::new() }
    }

    pub(super) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// `None` if the budget runs out.
    pub(super) fn run(&mut self, budget: &mut Budget<'_>) -> Option<Verdict> {
        let mut states = vec![self.rules.start(); self.shape.theta + 1];
        self.placed.clear();
        Some(if self.extend(&mut states, budget)? {
            Verdict::Exists(from_holders(self.shape, self.placed.iter().map(|&block| ones(block))))
        } else {
            Verdict::Impossible
        })
    }

    /// Whether the blocks placed, whose state is the first of `states`, can be completed.
    fn extend(&mut self, states: &mut [State], budget: &mut Budget<'_>) -> Option<bool> {
        let [state, deeper @ ..] = states else { unreachable!("there is a state for each depth") };
        if deeper.is_empty() {
            return Some(true);
        }
        while let Some(node) = self.rules.neediest_node(state, budget) {
            let block = self.rules.open_through(state, node).next().expect("the node has room");
            self.placed.push(block);
            let form = canonical::form(self.shape.n, &self.placed, budget);
            if budget.is_spent() {
                return None;
            }
            if !self.dead.contains(&form) && !self.fills_a_dead_node(block, state, budget) {
                budget.spend(self.rules.place(block, state, &mut deeper[0]));
                if self.extend(deeper, budget)? {
                    return Some(true);
                }
                self.remember(form);
            }
            self.placed.pop();
            self.rules.close(state, block);
        }
        Some(false)
    }

    /// Whether `block` fills a node whose α blocks are dead by themselves. The search begins by
    /// filling one node, so it has met such sets before.
    fn fills_a_dead_node(&self, block: u32, before: &State, budget: &mut Budget<'_>) -> bool {
        ones(block).filter(|&node| before.lacks(node) == 1).any(|node| {
            let stored: Vec<u32> =
                self.placed.iter().copied().filter(|block| block >> node & 1 == 1).collect();
            self.dead.contains(&canonical::form(self.shape.n, &stored, budget))
        })
    }

    fn remember(&mut self, form: Box<[u32]>) {
        // The smallest stand for the most work, so the largest are forgotten.
        if self.dead.len() == MOST_REMEMBERED {
            let mut sizes: Vec<usize> = self.dead.iter().map(|form| form.len()).collect();
            let (_, &mut cut, _) = sizes.select_nth_unstable(MOST_REMEMBERED * 3 / 4);
            self.dead.retain(|form| form.len() < cut);
        }
        self.dead.insert(form);
    }
}
