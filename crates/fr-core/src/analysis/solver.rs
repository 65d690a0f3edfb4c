//! Decides what to try next, until the rates in question are proven or the budget is spent.
//!
//! No one method is best on all placements, and none knows its cost in advance. So they take
//! turns, in rounds whose length doubles, and each leaves what it learns in one [`Staircase`].
//!
//! A *floor* is a lower bound on this placement's M(k), from a theorem or a search. A *ceiling* is
//! an upper bound on it, from a *witness*: k nodes that hold that many packets. M(k) is proven when
//! the two meet. The words "upper bound" are kept for bounds on every placement of one shape.

use super::incidence::{Incidence, Side};
use super::search::{Answer, Question, Search};
use super::staircase::Staircase;
use super::symmetry::Automorphisms;
use super::{floors, overlaps, spectrum, witnesses};
use crate::Budget;
use crate::draws::Draws;

/// Lists the values of k whose M(k) a caller still wants narrowed. An empty list ends the work.
pub(crate) type Wanted<'g> = &'g dyn Fn(&Staircase) -> Vec<usize>;

pub(crate) struct Solver<'a> {
    incidence: &'a Incidence,
    known: Staircase,
    /// Indexed by [`Side`].
    sides: [SideState<'a>; 2],
    automorphisms: Automorphisms,
    has_girth: bool,
    draws: Draws,
    /// The steps that the search on the more promising side gets in the next round.
    turn: u64,
}

/// The work on one side. It proves M(1), M(2), … in order, since each gives a floor for the next.
#[derive(Default)]
struct SideState<'a> {
    /// Every M(k) up to this k is proven.
    proven: usize,
    paused: Option<Search<'a>>,
    overlap: Option<usize>,
    has_spectrum: bool,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(incidence: &'a Incidence, budget: &mut Budget<'_>) -> Self {
        let pass = incidence.view(Side::Primal).pass_steps();
        let mut solver = Self {
            incidence,
            known: Staircase::new(incidence),
            sides: Default::default(),
            automorphisms: Automorphisms::default(),
            has_girth: false,
            draws: Draws::fixed(),
            turn: 20_000 + 16 * pass,
        };
        for side in Side::BOTH {
            solver.known.raise_all(side, &floors::by_degrees(incidence.view(side)));
            if budget.spend(4 * pass) {
                solver.try_witness(side, &[], budget);
            }
        }
        solver
    }

    pub(crate) fn known(&self) -> &Staircase {
        &self.known
    }

    /// Takes note of the most packets that two nodes of this side share.
    pub(super) fn learn_overlap(&mut self, side: Side, overlap: usize) {
        // Two nodes share two packets exactly when two packets share two nodes.
        let sides = if overlap <= 1 { &Side::BOTH[..] } else { &[side] };
        for &each in sides {
            let overlap = if each == side { overlap } else { 1 };
            self.sides[each as usize].overlap = Some(overlap);
            self.learn_floors(each, &floors::by_overlap(self.incidence.view(each), overlap));
        }
    }

    pub(super) fn learn_girth(&mut self, girth: Option<usize>) {
        self.has_girth = true;
        for side in Side::BOTH {
            self.learn_floors(side, &floors::by_girth(self.incidence.view(side), girth));
        }
    }

    pub(super) fn learn_floors(&mut self, side: Side, floors: &[usize]) {
        self.known.raise_all(side, floors);
    }

    /// Works until `wanted` names no k, or the budget is spent.
    pub(crate) fn settle(&mut self, wanted: Wanted<'_>, budget: &mut Budget<'_>) {
        while self.round(wanted, budget).is_some() {
            self.turn = self.turn.saturating_mul(2).min(1 << 40);
        }
    }

    /// Gives each method one turn. `None` once nothing more is wanted, or the budget is spent.
    fn round(&mut self, wanted: Wanted<'_>, budget: &mut Budget<'_>) -> Option<()> {
        let turn = self.turn;
        let open = |solver: &Self, budget: &Budget<'_>| {
            Some(wanted(&solver.known)).filter(|open| !open.is_empty() && !budget.is_spent())
        };
        let mut sides = Side::BOTH;
        sides.sort_by_key(|&side| overlaps::range_steps(self.incidence.view(side)));
        for side in sides {
            open(self, budget)?;
            self.find_overlap(side, budget);
            self.find_spectrum(side, budget);
        }
        let sizes = open(self, budget)?;
        for &k in &sizes {
            let share = turn / 16 / sizes.len() as u64;
            budget.portion(share, |budget| self.find_witness(k, budget));
        }
        for side in Side::BOTH {
            let is_promising = open(self, budget)?.iter().any(|&k| self.easier_side(k) == side);
            let share = if is_promising { turn } else { turn / 16 };
            budget.portion(share, |budget| self.search(side, wanted, budget));
        }
        open(self, budget)?;
        if !self.has_girth {
            let view = self.incidence.view(Side::Primal);
            if let Some(girth) = budget.portion(turn, |budget| overlaps::girth(view, budget)) {
                self.learn_girth(girth);
            }
        }
        open(self, budget)?;
        budget.portion(turn / 2, |budget| self.find_symmetry(budget));
        for side in Side::BOTH {
            open(self, budget)?;
            budget.portion(turn / 64, |budget| self.find_symmetric_witness(side, budget));
        }
        Some(())
    }

    /// The side with the smaller search tree. `size` estimates the logarithm of C(width, depth).
    fn easier_side(&self, k: usize) -> Side {
        let (n, theta) = (self.known.n(), self.known.theta());
        let held = self.known.ceiling(Side::Primal, k);
        let size = |depth: usize, width: usize| {
            depth as f64 * (1.0 + libm::log(width as f64 / depth.max(1) as f64))
        };
        let (primal, dual) = (size(k.min(held), n), size((theta + 1 - held).min(n - k), theta));
        if primal <= dual { Side::Primal } else { Side::Dual }
    }

    /// Takes `start`, and the nodes that greedily follow it, as a witness.
    fn try_witness(&mut self, side: Side, start: &[u32], budget: &mut Budget<'_>) {
        let view = self.incidence.view(side);
        budget.spend(500 + 6 * view.pass_steps());
        self.known.add_witnesses(self.incidence, side, &witnesses::greedy(view, start));
    }

    fn find_overlap(&mut self, side: Side, budget: &mut Budget<'_>) {
        let view = self.incidence.view(side);
        let steps = overlaps::range_steps(view);
        if self.sides[side as usize].overlap.is_none()
            && steps / 32 <= self.turn
            && budget.affords(steps)
            && let Some(range) = overlaps::range(view, budget)
        {
            self.learn_overlap(side, *range.end());
        }
    }

    fn find_spectrum(&mut self, side: Side, budget: &mut Budget<'_>) {
        let view = self.incidence.view(side);
        let steps = spectrum::steps(view);
        if steps <= self.turn
            && budget.affords(steps)
            && !std::mem::replace(&mut self.sides[side as usize].has_spectrum, true)
            && let Some(floors) = spectrum::floors(view, &mut self.draws, budget)
        {
            self.learn_floors(side, &floors);
        }
    }

    fn find_symmetry(&mut self, budget: &mut Budget<'_>) {
        if self.automorphisms.is_final {
            return;
        }
        let found = Automorphisms::find(self.incidence.view(Side::Primal), budget);
        if found.len() > self.automorphisms.len() {
            self.sides.iter_mut().for_each(|state| state.paused = None);
        }
        if found.len() >= self.automorphisms.len() {
            self.automorphisms = found;
        }
    }

    fn find_witness(&mut self, k: usize, budget: &mut Budget<'_>) {
        let view = self.incidence.view(Side::Primal);
        if self.known.is_proven(Side::Primal, k) || !budget.affords(view.pass_steps()) {
            return;
        }
        let (start, floor) = (self.known.witness(k), self.known.floor(Side::Primal, k));
        let best = witnesses::tabu_search(view, start, floor, &mut self.draws, budget);
        if best != start {
            self.try_witness(Side::Primal, &best, budget);
        }
    }

    fn find_symmetric_witness(&mut self, side: Side, budget: &mut Budget<'_>) {
        let group = self.automorphisms.on(side, self.known.n());
        while !group.is_trivial() && budget.affords(self.incidence.view(side).pass_steps()) {
            let cycle = group.random_cycle(&mut self.draws, budget);
            self.try_witness(side, &cycle, budget);
        }
    }

    fn search(&mut self, side: Side, wanted: Wanted<'_>, budget: &mut Budget<'_>) {
        let view = self.incidence.view(side);
        while !budget.is_spent() && !wanted(&self.known).is_empty() {
            let state = &mut self.sides[side as usize];
            let unproven = (state.proven + 1..=view.n()).find(|&k| !self.known.is_proven(side, k));
            let Some(k) = unproven else { return };
            if std::mem::replace(&mut state.proven, k - 1) < k - 1 {
                let floors = (0..=view.n()).map(|k| self.known.floor(side, k)).collect();
                budget.spend(100 * view.n() as u64);
                self.learn_floors(side, &floors::by_averaging(view, floors, k - 1));
                continue;
            }
            let question = Question { k, limit: self.known.ceiling(side, k) - 1 };
            let paused = state.paused.take().filter(|search| search.question() == question);
            let mut search = paused.unwrap_or_else(|| {
                let overlap = state.overlap.unwrap_or(view.stored.longest());
                let group = self.automorphisms.on(side, self.known.n());
                Search::new(view, question, |r| self.known.floor(side, r), overlap, group)
            });
            match search.resume(&mut self.draws, budget) {
                Some(Answer::Yes(nodes)) => self.try_witness(side, &nodes, budget),
                Some(Answer::No) => self.known.raise(side, k, question.limit + 1),
                None => state.paused = Some(search),
            }
        }
    }
}
