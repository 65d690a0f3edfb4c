//! Could another placement store more?
//!
//! [`search`] tries the families that fit, improves on them by local search, and on small cases
//! lowers the upper bound by complete search. Where the two meet, M(k) is the FR capacity.

mod anneal;
mod canonical;
mod complete;
mod contest;
mod cyclic;
mod layout;
mod needs;
mod request;
mod rules;
mod subsets;
mod target;
#[cfg(test)]
mod tests;
mod untangle;

use self::contest::Contest;
pub use self::request::{MAX_ALPHAS, Request};
use crate::analysis::{Rate, Regeneration, repair_traffic};
use crate::families::CodeName;
use crate::{Budget, Error, Placement};

/// The steps that each method gets in the first round, and at most. They double each round.
const FIRST_TURN: u64 = 1 << 20;
const LONGEST_TURN: u64 = 1 << 34;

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
    /// Its d and β, unless they were too much work to find.
    pub regeneration: Option<Regeneration>,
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

/// How the search for one α stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The α being worked on.
    pub alpha: usize,
    /// The largest M(k) proven of a placement so far.
    pub best: usize,
    /// The least upper bound so far.
    pub upper_bound: usize,
}

/// The best placements found, by falling M(k): never none. For one α they are the families that
/// fit and anything found to beat them, and otherwise the best for each α.
///
/// It ends when each α has an optimal placement, or when the budget does. Only small cases are
/// sure to reach the first.
///
/// ```
/// use fr_core::Budget;
/// use fr_core::design::{self, Proof, Request};
///
/// // The formulas allow M(3) = 10, but a 4-regular graph on 9 vertices has a triangle.
/// let request = Request::new(9, 3, 2, Some(4));
/// let best = &design::search(&request, &mut Budget::steps(1_000_000_000), &|_| {})?[0];
/// assert!(best.is_optimal());
/// assert_eq!((best.upper_bound, best.proof), (9, Proof::CompleteSearch));
/// # Ok::<(), fr_core::Error>(())
/// ```
///
/// # Errors
/// If no placement has these parameters, or it would be past the [`limits`](crate::limits).
pub fn search(
    request: &Request,
    budget: &mut Budget<'_>,
    progress: &dyn Fn(Progress),
) -> Result<Vec<Candidate>, Error> {
    let open = |shape| Contest::new(shape, request.k, request.seed, 16 * FIRST_TURN, budget);
    let mut contests: Vec<Contest> = request.shapes()?.into_iter().map(open).collect();
    let mut turn = FIRST_TURN;
    while !budget.is_spent() && !contests.iter().all(Contest::is_settled) {
        for contest in contests.iter_mut().filter(|contest| !contest.is_settled()) {
            progress(contest.progress());
            contest.round(turn, budget);
        }
        turn = LONGEST_TURN.min(2 * turn);
    }
    let each = if request.alpha.is_some() { usize::MAX } else { 1 };
    let mut candidates: Vec<Candidate> =
        contests.into_iter().flat_map(|contest| contest.candidates().take(each)).collect();
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.rate.at_least));
    Ok(candidates)
}
