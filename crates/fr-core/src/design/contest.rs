//! The search for one α: placements push M(k) up, refutations push the bound down, until they meet.

use super::anneal::Annealer;
use super::complete::Verdict;
use super::layout::Layout;
use super::target::Target;
use super::untangle::Untangler;
use super::{Candidate, Origin, Progress, Proof};
use crate::analysis::bounds::Shape;
use crate::analysis::incidence::{Incidence, Side};
use crate::analysis::solver::Solver;
use crate::analysis::{Rate, Regeneration};
use crate::draws::Draws;
use crate::{Budget, Placement, families};

/// What d and β get, apart from the budget, so that an interrupted search still reports them.
const REGENERATION_STEPS: u64 = 20_000_000;

pub(super) struct Contest {
    shape: Shape,
    k: usize,
    upper_bound: usize,
    proof: Proof,
    /// The families, and the best that a search has found.
    entries: Vec<Entry>,
    tools: Tools,
    draws: Draws,
}

struct Entry {
    placement: Placement,
    origin: Origin,
    rate: Rate,
}

/// Built when first needed, since they can be large.
#[derive(Default)]
struct Tools {
    annealer: Option<Annealer>,
    /// One more than the best so far, and the upper bound.
    next: Option<Target>,
    top: Option<Target>,
    /// Whether the complete search has found all it can: a placement that keeps its rules.
    is_top_passed: bool,
}

impl Contest {
    /// Enters the families that fit, and gives the solver `steps` for each.
    pub(super) fn new(
        shape: Shape,
        k: usize,
        seed: u64,
        steps: u64,
        budget: &mut Budget<'_>,
    ) -> Self {
        let mut contest = Self {
            shape,
            k,
            upper_bound: shape.upper_bounds(k)[k - 1].least(),
            proof: Proof::Formula,
            entries: Vec::new(),
            tools: Tools::default(),
            draws: Draws::new(seed),
        };
        for name in families::fitting(shape.n, shape.alpha, shape.rho) {
            if !budget.is_spent()
                && let Ok(placement) = name.build()
                && contest.entries.iter().all(|entry| entry.placement != placement)
            {
                let rate = budget.portion(steps, |budget| rate_above(&placement, k, 0, budget));
                contest.entries.push(Entry { placement, origin: Origin::Family(name), rate });
            }
        }
        if !contest.is_settled() {
            contest.enter(Layout::dealt(shape).placement(), Origin::LocalSearch, steps, budget);
        }
        contest
    }

    fn best(&self) -> usize {
        self.entries.iter().map(|entry| entry.rate.at_least).max().unwrap_or(0)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.best() == self.upper_bound
    }

    pub(super) fn progress(&self) -> Progress {
        Progress { alpha: self.shape.alpha, best: self.best(), upper_bound: self.upper_bound }
    }

    /// Gives each method about `steps`.
    pub(super) fn round(&mut self, steps: u64, budget: &mut Budget<'_>) {
        let methods =
            [Self::prove, Self::search_locally, Self::search_completely, Self::search_cyclically];
        for method in methods {
            if !self.is_settled() && !budget.is_spent() {
                method(self, steps, budget);
            }
        }
        if self.is_settled() {
            self.tools = Tools::default();
        }
    }

    /// Goes back to the entries that may hold more than has been proven of any.
    fn prove(&mut self, steps: u64, budget: &mut Budget<'_>) {
        let (k, best) = (self.k, self.best());
        for entry in self.entries.iter_mut().filter(|entry| entry.rate.at_most > best) {
            let again = budget.portion(steps, |budget| rate_above(&entry.placement, k, 0, budget));
            let at_least = entry.rate.at_least.max(again.at_least);
            if again.at_most < entry.rate.at_most {
                entry.rate = again;
            }
            entry.rate.at_least = at_least;
        }
    }

    fn search_locally(&mut self, steps: u64, budget: &mut Budget<'_>) {
        let (shape, k) = (self.shape, self.k);
        if Annealer::steps_to_start(shape, k) > steps {
            let found = budget.portion(steps, |b| Untangler::new(shape, k).run(&mut self.draws, b));
            self.enter(found, Origin::LocalSearch, steps, budget);
            return;
        }
        let mut target = self.best() + 1;
        while target <= self.upper_bound {
            let draws = &mut self.draws;
            let annealer =
                self.tools.annealer.get_or_insert_with(|| Annealer::new(shape, k, draws, budget));
            let Some(found) = annealer.reach(target, steps, draws, budget) else { return };
            self.enter(found, Origin::LocalSearch, steps, budget);
            target = target.max(self.best()) + 1;
        }
    }

    /// It gets a double share: once the others have had a few rounds, what is left is mostly proof.
    fn search_completely(&mut self, steps: u64, budget: &mut Budget<'_>) {
        while Target::suits(self.shape) && !self.is_settled() && !self.tools.is_top_passed {
            let top = aim(&mut self.tools.top, self.shape, self.k, self.upper_bound, budget);
            match budget.portion(2 * steps, |budget| top.decide(budget)) {
                Some(Verdict::Impossible) => {
                    self.upper_bound -= 1;
                    self.proof = Proof::CompleteSearch;
                }
                Some(Verdict::Exists(found)) => {
                    self.tools.is_top_passed = true;
                    self.enter(found, Origin::CompleteSearch, steps, budget);
                }
                None => return,
            }
        }
    }

    fn search_cyclically(&mut self, steps: u64, budget: &mut Budget<'_>) {
        if !Target::suits(self.shape) {
            return;
        }
        let rate = self.best() + 1;
        let slot =
            if rate == self.upper_bound { &mut self.tools.top } else { &mut self.tools.next };
        let target = aim(slot, self.shape, self.k, rate, budget);
        if let Some(found) = target.find_symmetric(steps / 2, &mut self.draws, budget) {
            self.enter(found, Origin::CyclicSearch, steps, budget);
        }
    }

    /// Keeps a placement from a search if the solver, given `steps`, ranks it above all so far.
    fn enter(&mut self, placement: Placement, origin: Origin, steps: u64, budget: &mut Budget<'_>) {
        let rate =
            budget.portion(steps, |budget| rate_above(&placement, self.k, self.best(), budget));
        if self.entries.iter().all(|entry| rank(&entry.rate) < rank(&rate)) {
            self.entries.retain(|entry| matches!(entry.origin, Origin::Family(_)));
            self.entries.push(Entry { placement, origin, rate });
        }
    }

    /// Best first. Among equals a family comes first, since it has a name.
    pub(super) fn candidates(mut self) -> impl Iterator<Item = Candidate> {
        self.entries.sort_by_key(|entry| std::cmp::Reverse(rank(&entry.rate)));
        let Self { upper_bound, proof, .. } = self;
        self.entries.into_iter().map(move |Entry { placement, origin, rate }| Candidate {
            regeneration: Regeneration::find(&placement, &mut Budget::steps(REGENERATION_STEPS)),
            placement,
            origin,
            rate,
            upper_bound,
            proof,
        })
    }
}

fn rank(rate: &Rate) -> (usize, usize) {
    (rate.at_least, rate.at_most)
}

/// M(k), unless it turns out to be no more than `rival`, which ends the work.
fn rate_above(placement: &Placement, k: usize, rival: usize, budget: &mut Budget<'_>) -> Rate {
    let incidence = Incidence::of(placement);
    let mut solver = Solver::new(&incidence, budget);
    solver.settle(
        &|known| known.unproven((known.ceiling(Side::Primal, k) > rival).then_some(k)),
        budget,
    );
    solver.known().rate(k)
}

/// The target in `slot`, made anew if it was for another rate.
fn aim<'t>(
    slot: &'t mut Option<Target>,
    shape: Shape,
    k: usize,
    rate: usize,
    budget: &mut Budget<'_>,
) -> &'t mut Target {
    slot.take_if(|target| target.rate != rate);
    slot.get_or_insert_with(|| Target::new(shape, k, rate, budget))
}
