//! Everything that `dress analyze` shows, worked out on one budget.

use std::ops::RangeInclusive;

use super::bounds::{Shape, UpperBounds};
use super::incidence::{Incidence, Side, View};
use super::solver::Solver;
use super::staircase::Staircase;
use super::{Bracket, Finding, Girth, RateRow, Regeneration, Resolution, Typo};
use super::{batch, floors, overlaps, repair, repair_traffic};
use crate::limits::check_k;
use crate::{Budget, Error, ErrorKind, Placement};

/// The largest `max_k` of an [`Analysis`], whose witnesses grow with its square.
pub const MAX_RATES: usize = 10_000;

/// The steps for each property other than M(k), in two passes. The first is short, so that a hard
/// property cannot starve the rates. The second may use all that they leave.
const PROPERTY_STEPS: [u64; 2] = [200_000_000, u64::MAX];

/// How far an analysis has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rates proven so far.
    pub proven: usize,
    /// The rates asked for.
    pub rates: usize,
}

/// The parameters and rates of a placement. It claims only what is proven: the rest is a range,
/// `None` or `Unknown`.
///
/// ```
/// use fr_core::analysis::{Analysis, Girth};
/// use fr_core::{Budget, Placement};
///
/// let k4 = Placement::new([[1, 2, 3], [1, 4, 5], [2, 4, 6], [3, 5, 6]])?;
/// let analysis = Analysis::new(&k4, None, &mut Budget::unlimited(), &|_| {})?;
/// let rates: Vec<usize> = analysis.rates.iter().map(|row| row.rate.at_least).collect();
/// assert_eq!(rates, [3, 5, 6]);
/// assert_eq!((analysis.girth, analysis.batch.value()), (Girth::Cycle(3), Some(4)));
/// # Ok::<(), fr_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The number of nodes.
    pub n: usize,
    /// The number of distinct packets.
    pub theta: usize,
    /// The number of stored copies.
    pub copies: usize,
    /// The fewest and the most packets on a node.
    pub alpha: RangeInclusive<usize>,
    /// The fewest and the most copies of a packet.
    pub rho: RangeInclusive<usize>,
    /// The fewest and the most packets that two nodes share.
    pub overlap: Option<RangeInclusive<usize>>,
    /// d and β, if every node can be repaired so. They need equal α and equal ρ.
    pub regeneration: Option<Regeneration>,
    /// The fewest helpers that repair a node by copying, from the easiest node to the hardest. It
    /// is undefined if some packet has no second copy.
    pub helpers: Finding<RangeInclusive<usize>>,
    /// The most failures after which each failed node still has d helpers that send β packets
    /// each. It is undefined exactly if d and β are.
    pub resilience: Finding<usize>,
    /// Whether M(k) reaches the MBR capacity for all k ≤ d. It needs d and β.
    pub universally_good: Option<bool>,
    /// The parallel classes.
    pub resolution: Resolution,
    /// The girth, for a graph code.
    pub girth: Girth,
    /// The largest t such that any t packets can be read from t different nodes.
    pub batch: Bracket,
    /// A likely typing error in the placement.
    pub typo: Option<Typo>,
    /// The rates for k = 1, 2, …
    pub rates: Vec<RateRow>,
}

impl Analysis {
    /// Analyzes `placement` for k = 1…`max_k`, by default the largest α or n if that is less.
    ///
    /// # Errors
    /// Unless 1 ≤ `max_k` ≤ n, and `max_k` ≤ [`MAX_RATES`].
    pub fn new(
        placement: &Placement,
        max_k: Option<usize>,
        budget: &mut Budget<'_>,
        progress: &dyn Fn(Progress),
    ) -> Result<Self, Error> {
        let max_k = checked_max_k(placement, max_k)?;
        let incidence = Incidence::of(placement);
        let mut solver = Solver::new(&incidence, budget);
        let mut analysis = Self {
            n: placement.n(),
            theta: placement.theta(),
            copies: placement.copies(),
            alpha: placement.alpha(),
            rho: placement.rho(),
            overlap: None,
            regeneration: None,
            helpers: if *placement.rho().start() < 2 {
                Finding::Undefined
            } else {
                Finding::Unknown
            },
            resilience: Finding::Unknown,
            universally_good: None,
            resolution: Resolution::Unknown,
            girth: if placement.rho() == (2..=2) { Girth::Unknown } else { Girth::NotAGraph },
            batch: batch::size(solver.known()),
            typo: Typo::of(placement),
            rates: Vec::new(),
        };
        if !analysis.is_regular() || analysis.helpers == Finding::Undefined {
            analysis.resilience = Finding::Undefined;
        }
        let goal = |known: &Staircase| {
            let mut open = known.unproven(1..=max_k);
            progress(Progress { proven: max_k - open.len(), rates: max_k });
            open.extend(known.unproven(batch::questions(known)));
            open
        };
        for steps in PROPERTY_STEPS {
            analysis.find_properties(placement, &incidence, &mut solver, steps, budget);
            analysis.find_repair(incidence.view(Side::Primal), steps, budget);
            solver.settle(&goal, budget);
        }
        analysis.batch = batch::size(solver.known());
        let bounds = analysis.shape().map(|shape| shape.upper_bounds(max_k));
        let row = |k: usize| analysis.row(k, solver.known(), bounds.as_ref().map(|all| all[k - 1]));
        analysis.rates = (1..=max_k).map(row).collect();
        Ok(analysis)
    }

    /// Whether nodes differ in size.
    pub fn is_weak(&self) -> bool {
        self.alpha.start() != self.alpha.end()
    }

    /// The weakness δ of Gupta et al.: the sum over the nodes of the largest α less their own.
    pub fn weakness(&self) -> u64 {
        self.n as u64 * *self.alpha.end() as u64 - self.copies as u64
    }

    /// Whether α and ρ are the same throughout, as d, β and the bounds require.
    pub fn is_regular(&self) -> bool {
        !self.is_weak() && self.rho.start() == self.rho.end()
    }

    /// Copying alone repairs any failure of this many nodes.
    pub fn failures_repaired_by_copying(&self) -> usize {
        self.rho.start() - 1
    }

    /// Whether the budget sufficed for every figure.
    pub fn is_complete(&self) -> bool {
        self.rates.iter().all(|row| row.rate.is_proven())
            && self.batch.value().is_some()
            && self.overlap.is_some()
            && self.helpers != Finding::Unknown
            && self.resilience != Finding::Unknown
            && self.resolution != Resolution::Unknown
            && self.girth != Girth::Unknown
    }

    pub(crate) fn shape(&self) -> Option<Shape> {
        let (alpha, rho) = (*self.alpha.end(), *self.rho.end());
        self.is_regular().then_some(Shape { n: self.n, alpha, rho, theta: self.theta })
    }

    /// Gives each property that is still unknown `steps`, and tells the solver what comes of it.
    fn find_properties(
        &mut self,
        placement: &Placement,
        incidence: &Incidence,
        solver: &mut Solver<'_>,
        steps: u64,
        budget: &mut Budget<'_>,
    ) {
        let view = incidence.view(Side::Primal);
        if self.overlap.is_none()
            && let Some(overlap) = budget.portion(steps, |budget| overlaps::range(view, budget))
        {
            solver.learn_overlap(Side::Primal, *overlap.end());
            self.overlap = Some(overlap);
        }
        if self.girth == Girth::Unknown
            && let Some(girth) = budget.portion(steps, |budget| overlaps::girth(view, budget))
        {
            solver.learn_girth(girth);
            self.girth = girth.map_or(Girth::Acyclic, Girth::Cycle);
        }
        if batch::size(solver.known()).at_most == self.theta
            && let Some(floors) = budget.portion(steps, |b| floors::by_matching(view.dual(), b))
        {
            solver.learn_floors(Side::Dual, &floors);
        }
        if self.resolution == Resolution::Unknown {
            self.resolution = budget.portion(steps, |b| Resolution::of(placement, view, b));
        }
    }

    /// The same for the figures of repair, which all start from the largest overlap.
    fn find_repair(&mut self, view: View<'_>, steps: u64, budget: &mut Budget<'_>) {
        let Some(overlap) = self.overlap.as_ref().map(|overlap| *overlap.end()) else { return };
        if self.regeneration.is_none() && self.resilience == Finding::Unknown {
            match budget.portion(steps, |budget| Regeneration::of(view, overlap, budget)) {
                Finding::Undefined => self.resilience = Finding::Undefined,
                found => self.regeneration = found.known(),
            }
            // If no overlap exceeds β, the overlap bound is the MBR capacity. If one does, then
            // β = 1 and M(2) falls short.
            self.universally_good = self.regeneration.map(|repair| overlap <= repair.beta);
        }
        if self.helpers == Finding::Unknown {
            self.helpers =
                budget.portion(steps, |b| repair::helpers(view, overlap, self.regeneration, b));
        }
        if let (Some(regeneration), Finding::Unknown) = (self.regeneration, self.resilience) {
            let is_resolvable = self.resolution.exists() == Some(true);
            self.resilience = budget.portion(steps, |budget| {
                repair::resilience(view, overlap, regeneration, is_resolvable, budget)
            });
        }
    }

    fn row(&self, k: usize, known: &Staircase, upper_bounds: Option<UpperBounds>) -> RateRow {
        let rate = known.rate(k);
        let size = rate.at_least;
        let fatal = self.theta - size + 1;
        RateRow {
            k,
            rate,
            mbr: self.regeneration.map(|repair| repair.mbr_capacity(k)),
            upper_bounds,
            storage_overhead: self.copies as f64 / size as f64,
            repair_traffic: repair_traffic(*self.alpha.end(), *self.rho.start(), size),
            failures_to_lose: Bracket {
                at_least: known.floor(Side::Dual, fatal),
                at_most: known.ceiling(Side::Dual, fatal),
            },
        }
    }
}

fn checked_max_k(placement: &Placement, max_k: Option<usize>) -> Result<usize, Error> {
    let max_k = max_k.unwrap_or(placement.n().min(*placement.alpha().end()).min(MAX_RATES));
    check_k(max_k, placement.n())?;
    if max_k > MAX_RATES {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format!("the table would have {max_k} rates, and the limit is {MAX_RATES}"),
            "choose a smaller k",
        ));
    }
    Ok(max_k)
}
