//! The optimal placements of one shape: first the capacities, and then the placements that have
//! them.

use std::collections::HashSet;

use super::candidate::{Candidate, Entry, Origin, rate_above};
use super::canonical::{self, Form};
use super::capacity::{self, CapacitySearch, Progress};
use super::complete::Step;
use super::needs::Goal;
use super::request::Request;
use super::target::Target;
use crate::analysis::Bracket;
use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// The most placements that a [`Survey`](super::Survey) lists for one α.
pub const MAX_LISTED: usize = 100_000;

/// The placements that a [`survey`](super::survey()) lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Each that is optimal for the request's k, once up to renumbering nodes and packets.
    All,
    /// One that is optimal for every k up to the request's, at once.
    OneForEveryK,
    /// Each of those, once up to renumbering.
    AllForEveryK,
}

/// What is proven of an FR capacity: the largest M(k) of any placement with given n, α and ρ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// The packets on a node; in a weak code, on the larger ones.
    pub alpha: usize,
    /// The number of nodes that a reader contacts.
    pub k: usize,
    /// Some placement has the lower end, and none has more than the upper one.
    pub rate: Bracket,
}

pub(super) struct Enumeration {
    shape: Shape,
    selection: Selection,
    /// One for each k at which a placement must be optimal, in rising order.
    searches: Vec<CapacitySearch>,
    /// Placements that may be optimal, and have yet to be looked at.
    waiting: Vec<(Placement, Origin)>,
    /// `None` until the capacities are known.
    target: Option<Target>,
    listed: Vec<Candidate>,
    /// The canonical forms of those listed. It is never iterated, so hashing affects no result.
    forms: HashSet<Form>,
    outcome: Option<Outcome>,
    draws: Draws,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Complete,
    /// More time would not help.
    PastALimit,
}

impl Enumeration {
    pub(super) fn new(
        shape: Shape,
        request: &Request,
        selection: Selection,
        budget: &mut Budget<'_>,
    ) -> Self {
        let named = capacity::named(shape, budget);
        let first = if selection == Selection::All { request.k } else { 1 };
        let open = |k| CapacitySearch::new(shape, k, named.clone(), request.seed, budget);
        let searches = (first..=request.k).map(open).collect();
        let (waiting, target, listed, forms, outcome) = Default::default();
        let draws = Draws::new(request.seed);
        Self { shape, selection, searches, waiting, target, listed, forms, outcome, draws }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.outcome.is_some()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.outcome == Some(Outcome::Complete)
    }

    pub(super) fn progress(&self) -> Progress {
        match self.searches.iter().find(|search| !search.is_settled()) {
            Some(search) => search.progress(),
            None => Progress { listed: Some(self.listed.len()), ..self.last().progress() },
        }
    }

    fn last(&self) -> &CapacitySearch {
        self.searches.last().expect("k is at least 1")
    }

    /// Works for a few times `steps`.
    pub(super) fn round(&mut self, steps: u64, budget: &mut Budget<'_>) {
        for search in self.searches.iter_mut().filter(|search| !search.is_settled()) {
            search.round(steps, budget);
        }
        if !self.searches.iter().all(CapacitySearch::is_settled) {
            return;
        }
        let mut target = self.target.take().unwrap_or_else(|| self.start(budget));
        if self.selection == Selection::OneForEveryK && self.waiting.is_empty() {
            let found = target.search_cyclically(steps, &mut self.draws, budget);
            self.waiting.extend(found.map(|placement| (placement, Origin::CyclicSearch)));
        }
        budget.portion(4 * steps, |budget| self.list(&mut target, 4 * steps, budget));
        self.target = Some(target);
    }

    /// The best placements found so far are looked at first, so that families keep their names.
    fn start(&mut self, budget: &mut Budget<'_>) -> Target {
        let best_entries =
            self.last().best_entries().map(|it| (it.placement.clone(), it.origin.clone()));
        self.waiting = best_entries.collect();
        self.waiting.reverse();
        let goal = |search: &CapacitySearch| Goal { k: search.k, rate: search.upper_bound };
        Target::new(self.shape, self.searches.iter().map(goal).collect(), budget)
    }

    fn list(&mut self, target: &mut Target, steps: u64, budget: &mut Budget<'_>) {
        while !self.has_ended() && !budget.is_spent() {
            if let Some((placement, origin)) = self.waiting.pop() {
                if self.admit(&placement, &origin, budget).is_none() {
                    self.waiting.push((placement, origin));
                }
                continue;
            }
            match target.search_completely(steps, budget) {
                Step::Found(placement) => self.waiting.push((placement, Origin::CompleteSearch)),
                Step::Exhausted => self.outcome = Some(Outcome::Complete),
                Step::Abandoned => self.outcome = Some(Outcome::PastALimit),
                Step::Paused => return,
            }
        }
    }

    /// Lists a placement if it is new, and the solver proves it optimal. `None` if the budget ran
    /// out before that was decided.
    fn admit(
        &mut self,
        placement: &Placement,
        origin: &Origin,
        budget: &mut Budget<'_>,
    ) -> Option<()> {
        // A placement too large for a canonical form is too large for the complete search. All such
        // placements get the same form, so the first one ends the list.
        let form = if Target::suits(self.shape) {
            canonical::of(placement, budget)?
        } else {
            Form::default()
        };
        if self.forms.contains(&form) {
            return Some(());
        }
        let mut last_rate = None;
        for &CapacitySearch { k, upper_bound, .. } in &self.searches {
            let rate = rate_above(placement, k, upper_bound - 1, budget);
            if rate.at_most < upper_bound {
                return Some(());
            }
            last_rate = Some(Some(rate).filter(|rate| rate.at_least == upper_bound)?);
        }
        if self.listed.len() == MAX_LISTED {
            self.outcome = Some(Outcome::PastALimit);
            return Some(());
        }
        let entry =
            Entry { placement: placement.clone(), origin: origin.clone(), rate: last_rate? };
        self.listed.push(entry.into_candidate(self.last().upper_bound, self.last().proof));
        self.forms.insert(form);
        budget.spend(500 * self.shape.copies() as u64);
        if self.selection == Selection::OneForEveryK {
            self.outcome = Some(Outcome::Complete);
        }
        Some(())
    }

    pub(super) fn capacities(&self) -> impl Iterator<Item = Capacity> {
        self.searches.iter().map(|search| Capacity {
            alpha: self.shape.alpha,
            k: search.k,
            rate: Bracket { at_least: search.best(), at_most: search.upper_bound },
        })
    }

    pub(super) fn candidates(mut self) -> Vec<Candidate> {
        match self.searches.pop() {
            Some(search) if self.listed.is_empty() && self.selection == Selection::All => {
                search.candidates().take(1).collect()
            }
            _ => self.listed,
        }
    }
}
