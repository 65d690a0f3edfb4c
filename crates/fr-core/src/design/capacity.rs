//! The search for one FR capacity, which is to say for one shape and one k. Each better placement
//! raises the lower bound, and each complete search that finds none lowers the upper bound.

use itertools::Itertools;

use super::anneal::Annealer;
use super::candidate::{Candidate, Entry, Origin, Proof, rate_above};
use super::complete::Step;
use super::needs::Goal;
use super::short_cycles::CycleBreaker;
use super::slots::Slots;
use super::target::Target;
use super::turns::FIRST_TURN;
use crate::analysis::Rate;
use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::families::{self, CodeName};
use crate::{Budget, Placement};

/// The steps that the solver gets for each placement that the search starts with.
const FIRST_LOOK: u64 = 16 * FIRST_TURN;

/// On a small shape, a better placement nearly always turns up in a turn of at most this many steps.
const LONG_TURN: u64 = 256 * FIRST_TURN;

/// How the search for one α stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The α being worked on.
    pub alpha: usize,
    /// The k being worked on.
    pub k: usize,
    /// The largest M(k) proven of a placement so far.
    pub best: usize,
    /// The least upper bound so far.
    pub upper_bound: usize,
    /// The optimal placements that a [`survey`](super::survey()) has listed, once it knows the
    /// capacities.
    pub listed: Option<usize>,
}

pub(super) struct CapacitySearch {
    pub(super) shape: Shape,
    pub(super) k: usize,
    pub(super) upper_bound: usize,
    pub(super) proof: Proof,
    /// The families, and the best that a search has found.
    entries: Vec<Entry>,
    state: MethodState,
    draws: Draws,
}

/// One way to bring the two bounds closer, for a number of steps.
type Method = fn(&mut CapacitySearch, u64, &mut Budget<'_>);

/// What the methods keep between their turns. Each is built when first needed, since it can be
/// large.
#[derive(Default)]
struct MethodState {
    annealer: Option<Annealer>,
    /// The cyclic search tries to reach one more than the best so far.
    next: Option<Target>,
    /// The complete search tries to refute the upper bound.
    top: Option<Target>,
}

/// The distinct placements of this shape that have names, as many as the budget allows.
pub(super) fn named(shape: Shape, budget: &Budget<'_>) -> Vec<(CodeName, Placement)> {
    let mut named: Vec<(CodeName, Placement)> = Vec::new();
    let names = match shape.weakness() {
        0 => families::fitting(shape.n, shape.alpha, shape.rho),
        _ => families::fitting_weakly(shape.n, shape.theta, shape.rho),
    };
    for name in names {
        if !budget.is_spent()
            && let Ok(placement) = name.build()
            && named.iter().all(|(_, other)| *other != placement)
        {
            named.push((name, placement));
        }
    }
    named
}

impl CapacitySearch {
    pub(super) fn new(
        shape: Shape,
        k: usize,
        named: Vec<(CodeName, Placement)>,
        seed: u64,
        budget: &mut Budget<'_>,
    ) -> Self {
        let enter = |(name, placement)| {
            let rate = budget.portion(FIRST_LOOK, |budget| rate_above(&placement, k, 0, budget));
            Entry { placement, origin: Origin::Family(name), rate }
        };
        let mut search = Self {
            shape,
            k,
            upper_bound: shape.upper_bounds(k)[k - 1].least(),
            proof: Proof::Formula,
            entries: named.into_iter().map(enter).collect(),
            state: MethodState::default(),
            draws: Draws::new(seed),
        };
        if !search.is_settled() {
            let dealt = Slots::dealt(shape).placement();
            search.enter(dealt, Origin::LocalSearch, FIRST_LOOK, budget);
        }
        search
    }

    /// The largest M(k) that is proven of a placement.
    pub(super) fn best(&self) -> usize {
        self.entries.iter().map(|entry| entry.rate.at_least).max().unwrap_or(0)
    }

    /// The entries with the best M(k), families first.
    pub(super) fn best_entries(&self) -> impl Iterator<Item = &Entry> {
        let best = self.best();
        self.entries.iter().filter(move |entry| entry.rate.at_least == best)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.best() == self.upper_bound
    }

    pub(super) fn progress(&self) -> Progress {
        let (alpha, upper_bound) = (self.shape.alpha, self.upper_bound);
        Progress { alpha, k: self.k, best: self.best(), upper_bound, listed: None }
    }

    /// Gives each method its share of a few times `steps`.
    pub(super) fn round(&mut self, steps: u64, budget: &mut Budget<'_>) {
        // On small shapes the cyclic search finds more than local search, and soon what is left is
        // mostly proof.
        let cyclic = steps.min(LONG_TURN).max(steps / 16);
        let local = if Target::suits(self.shape) { cyclic / 4 } else { steps };
        let methods: [(Method, u64); 4] = [
            (Self::prove, steps),
            (Self::search_locally, local),
            (Self::search_cyclically, cyclic),
            (Self::search_completely, 4 * steps),
        ];
        for (method, steps) in methods {
            if !self.is_settled() && !budget.is_spent() {
                method(self, steps, budget);
            }
        }
        if self.is_settled() {
            self.state = MethodState::default();
        }
    }

    /// Gives the solver more time on each entry whose M(k) may be above the best that is proven.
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
            let found =
                budget.portion(steps, |b| CycleBreaker::new(shape, k).run(&mut self.draws, b));
            self.enter(found, Origin::LocalSearch, steps, budget);
            return;
        }
        let mut target = self.best() + 1;
        while target <= self.upper_bound {
            let draws = &mut self.draws;
            let annealer =
                self.state.annealer.get_or_insert_with(|| Annealer::new(shape, k, draws, budget));
            let Some(found) = annealer.reach(target, steps, draws, budget) else { return };
            self.enter(found, Origin::LocalSearch, steps, budget);
            target = target.max(self.best()) + 1;
        }
    }

    fn search_cyclically(&mut self, steps: u64, budget: &mut Budget<'_>) {
        let mut rate = self.best() + 1;
        while Target::suits(self.shape) && rate <= self.upper_bound {
            let target =
                target_for(&mut self.state.next, self.shape, Goal { k: self.k, rate }, budget);
            let Some(found) = target.search_cyclically(steps, &mut self.draws, budget) else {
                return;
            };
            self.enter(found, Origin::CyclicSearch, FIRST_LOOK.max(steps), budget);
            rate = rate.max(self.best()) + 1;
        }
    }

    /// It works down from the upper bound, since each rate is much easier to refute than the next.
    fn search_completely(&mut self, steps: u64, budget: &mut Budget<'_>) {
        while Target::suits(self.shape) && !self.is_settled() {
            let goal = Goal { k: self.k, rate: self.upper_bound };
            match target_for(&mut self.state.top, self.shape, goal, budget)
                .search_completely(steps, budget)
            {
                Step::Exhausted => {
                    self.upper_bound -= 1;
                    self.proof = Proof::CompleteSearch;
                }
                Step::Found(found) => {
                    self.enter(found, Origin::CompleteSearch, FIRST_LOOK.max(steps), budget);
                    // The solver may not have confirmed it yet. If this search went on and ran out
                    // of further placements, that would be taken for a refutation.
                    self.state.top = None;
                    return;
                }
                Step::Paused | Step::Abandoned => return,
            }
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

    /// Best first. Of those whose figures are all equal only the first is kept, and that is a
    /// family if any is.
    pub(super) fn candidates(mut self) -> impl Iterator<Item = Candidate> {
        self.entries.sort_by_key(|entry| std::cmp::Reverse(rank(&entry.rate)));
        let Self { upper_bound, proof, .. } = self;
        let candidates =
            self.entries.into_iter().map(move |it| it.into_candidate(upper_bound, proof));
        candidates.unique_by(|it| (rank(&it.rate), it.regeneration, it.helpers.clone()))
    }
}

fn rank(rate: &Rate) -> (usize, usize) {
    (rate.at_least, rate.at_most)
}

/// The target in `slot`, made anew if it was for another goal.
fn target_for<'t>(
    slot: &'t mut Option<Target>,
    shape: Shape,
    goal: Goal,
    budget: &mut Budget<'_>,
) -> &'t mut Target {
    slot.take_if(|target| target.goals != [goal]);
    slot.get_or_insert_with(|| Target::new(shape, vec![goal], budget))
}
