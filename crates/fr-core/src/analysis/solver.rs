//! Decides what to try next, cheapest first, until M(k) is proven or the budget is spent.

use super::incidence::{Incidence, Side};
use super::search::{Outcome, search};
use super::staircase::Staircase;
use super::{Rate, floors, greedy};
use crate::{Budget, Node};

pub(super) struct Solver {
    incidence: Incidence,
    known: Staircase,
}

impl Solver {
    pub(super) fn new(incidence: Incidence, budget: &mut Budget<'_>) -> Self {
        let mut known = Staircase::new(&incidence);
        for side in Side::BOTH {
            let view = incidence.view(side);
            known.raise_all(side, &floors::by_degrees(view));
            if budget.spend(4 * view.pass_steps()) {
                known.offer(&incidence, side, &greedy::grow(view, &[]));
            }
        }
        Self { incidence, known }
    }

    pub(super) fn rate(&mut self, k: usize, budget: &mut Budget<'_>) -> Rate {
        for side in Side::BOTH {
            let view = self.incidence.view(side);
            if !self.known.is_proven(Side::Primal, k)
                && let Some(overlap) = floors::largest_overlap(view, budget)
            {
                self.known.raise_all(side, &floors::by_overlap(view, overlap));
            }
        }
        let primal = self.incidence.view(Side::Primal);
        let missed = primal.theta() - self.known.ceiling(Side::Primal, k) + 1;
        let side = if k <= missed.min(primal.n() - k) { Side::Primal } else { Side::Dual };
        let view = self.incidence.view(side);
        let mut size = 1;
        while !self.known.is_proven(Side::Primal, k) && !budget.is_spent() {
            if self.known.is_proven(side, size) {
                size += 1;
                continue;
            }
            let floor: Vec<usize> = (0..=size).map(|r| self.known.floor(side, r)).collect();
            let ceiling = self.known.ceiling(side, size);
            match search(view, size, ceiling - 1, &floor, budget) {
                Outcome::Found(nodes) => {
                    self.known.offer(&self.incidence, side, &greedy::grow(view, &nodes));
                }
                Outcome::Impossible => self.known.raise(side, size, ceiling),
                Outcome::Unfinished => {}
            }
        }
        let mut witness: Vec<Node> =
            self.known.witness(k).iter().map(|&node| Node::from_index(node as usize)).collect();
        witness.sort_unstable();
        Rate {
            at_least: self.known.floor(Side::Primal, k),
            at_most: self.known.ceiling(Side::Primal, k),
            witness,
        }
    }
}
