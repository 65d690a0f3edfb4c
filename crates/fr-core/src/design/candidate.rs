//! A placement that a search has to offer, with its figures.

use std::ops::RangeInclusive;

use crate::analysis::incidence::{Incidence, Side};
use crate::analysis::solver::Solver;
use crate::analysis::{Rate, Regeneration, repair, repair_traffic};
use crate::families::CodeName;
use crate::{Budget, Placement};

/// The work allowed for d, β and the helpers. It is not taken from the budget, so that even an
/// interrupted search reports them.
const REPAIR_STEPS: u64 = 20_000_000;

/// A placement, and how it stands against the best possible.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The placement.
    pub placement: Placement,
    /// Where it came from.
    pub origin: Origin,
    /// Its M(k).
    pub rate: Rate,
    /// No placement with the same n, α and ρ has a larger M(k).
    pub upper_bound: usize,
    /// Why that is so.
    pub proof: Proof,
    /// Its d and β, if they hold and were not too much work to find.
    pub regeneration: Option<Regeneration>,
    /// The fewest helpers that repair a node by copying, from the easiest node to the hardest.
    /// `None` if copying cannot repair one, or if it was too much work to find.
    pub helpers: Option<RangeInclusive<usize>>,
}

impl Candidate {
    /// Whether it is proven that no placement with the same n, α and ρ stores more.
    pub fn is_optimal(&self) -> bool {
        self.rate.at_least == self.upper_bound
    }

    /// Stored packets over the proven file size.
    pub fn storage_overhead(&self) -> f64 {
        self.placement.copies() as f64 / self.rate.at_least as f64
    }

    /// What one replacement downloads, over the proven file size.
    pub fn repair_traffic(&self) -> f64 {
        let (alpha, rho) = (*self.placement.alpha().end(), *self.placement.rho().end());
        repair_traffic(alpha, rho, self.rate.at_least)
    }
}

/// Where a [`Candidate`] came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Origin {
    /// A construction with this name.
    Family(CodeName),
    /// Swapping copies between nodes.
    LocalSearch,
    /// A search among placements with a cyclic symmetry.
    CyclicSearch,
    /// The search through all placements.
    CompleteSearch,
}

/// What proves an upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// It is the least of the three [`UpperBounds`](crate::analysis::UpperBounds).
    Formula,
    /// The formulas allow more, and complete search found that no placement has more.
    CompleteSearch,
}

/// A placement while the search is still going.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) placement: Placement,
    pub(super) origin: Origin,
    pub(super) rate: Rate,
}

impl Entry {
    pub(super) fn into_candidate(self, upper_bound: usize, proof: Proof) -> Candidate {
        let Self { placement, origin, rate } = self;
        let (regeneration, helpers) = repair::outline(&placement, REPAIR_STEPS);
        Candidate { placement, origin, rate, upper_bound, proof, regeneration, helpers }
    }
}

/// M(k), unless it turns out to be no more than `rival`, which ends the work.
pub(super) fn rate_above(
    placement: &Placement,
    k: usize,
    rival: usize,
    budget: &mut Budget<'_>,
) -> Rate {
    let incidence = Incidence::of(placement);
    let mut solver = Solver::new(&incidence, budget);
    solver.settle(
        &|known| known.unproven((known.ceiling(Side::Primal, k) > rival).then_some(k)),
        budget,
    );
    solver.known().rate(k)
}
