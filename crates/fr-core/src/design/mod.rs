//! Could another placement store more?
//!
//! [`search`] tries the families that fit, improves on them by local search, and on small cases
//! lowers the upper bound by complete search. Where the two meet, M(k) is the FR capacity.
//! [`survey()`] goes on to list the placements that have it, and [`optimality()`] asks the question
//! of a placement that has been analyzed.

mod anneal;
mod candidate;
mod canonical;
mod capacity;
mod complete;
mod cyclic;
mod enumeration;
mod needs;
mod optimality;
mod request;
mod short_cycles;
mod slots;
mod subsets;
mod survey;
mod target;
#[cfg(test)]
mod tests;
mod turns;

pub use self::candidate::{Candidate, Origin, Proof};
use self::capacity::CapacitySearch;
pub use self::capacity::Progress;
pub use self::enumeration::{Capacity, MAX_LISTED, Selection};
pub use self::optimality::optimality;
pub use self::request::{MAX_ALPHAS, Request};
pub use self::survey::{Survey, survey};
use self::turns::turns;
use crate::{Budget, Error};

/// The best placements found, by falling M(k): never none. For one α they are the families that
/// fit and anything found to beat them, and otherwise the best for each α. Of placements whose
/// figures are all equal, one is listed.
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
    let open = |shape| {
        CapacitySearch::new(shape, request.k, capacity::named(shape, budget), request.seed, budget)
    };
    let mut searches: Vec<CapacitySearch> = request.shapes()?.into_iter().map(open).collect();
    for turn in turns() {
        if budget.is_spent() || searches.iter().all(CapacitySearch::is_settled) {
            break;
        }
        for search in searches.iter_mut().filter(|search| !search.is_settled()) {
            progress(search.progress());
            search.round(turn, budget);
        }
    }
    let each = if request.alpha.or(request.theta).is_some() { usize::MAX } else { 1 };
    let mut candidates: Vec<Candidate> =
        searches.into_iter().flat_map(|search| search.candidates().take(each)).collect();
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.rate.at_least));
    Ok(candidates)
}
