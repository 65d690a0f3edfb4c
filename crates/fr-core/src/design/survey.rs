//! Which placements are optimal, and is one of them optimal for every k?

use super::candidate::Candidate;
use super::capacity::Progress;
use super::enumeration::{Capacity, Enumeration, Selection};
use super::request::Request;
use super::turns::turns;
use crate::{Budget, Error};

/// What a [`survey`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The placements selected, by falling M(k). Under [`Selection::All`], an α whose capacity is
    /// still open has the best placement found instead, which is not marked optimal.
    pub candidates: Vec<Candidate>,
    /// The capacities that they were held to.
    pub capacities: Vec<Capacity>,
    /// Whether it is proven that nothing selected is missing. An empty list is then a proof.
    pub is_complete: bool,
    /// Whether it ended short of that, and more time would not help: there are over
    /// [`MAX_LISTED`](super::MAX_LISTED) placements, or they are too large to search completely.
    pub is_past_a_limit: bool,
}

/// Lists optimal placements, by complete search. That needs at most 32 nodes or 32 packets.
///
/// ```
/// use fr_core::Budget;
/// use fr_core::design::{self, Request, Selection};
///
/// // Six cubic graphs on ten vertices have no triangle, and only Petersen's has no square either.
/// let count = |k, selection| -> Result<usize, fr_core::Error> {
///     let request = Request::new(10, k, 2, Some(3));
///     let survey = design::survey(&request, selection, &mut Budget::unlimited(), &|_| {})?;
///     assert!(survey.is_complete);
///     Ok(survey.candidates.len())
/// };
/// assert_eq!((count(3, Selection::All)?, count(4, Selection::AllForEveryK)?), (6, 1));
/// # Ok::<(), fr_core::Error>(())
/// ```
///
/// # Errors
/// As [`search`](super::search).
pub fn survey(
    request: &Request,
    selection: Selection,
    budget: &mut Budget<'_>,
    progress: &dyn Fn(Progress),
) -> Result<Survey, Error> {
    let shapes = request.shapes()?;
    if selection != Selection::All {
        request.check_every_k(&shapes)?;
    }
    let open = |shape| Enumeration::new(shape, request, selection, budget);
    let mut enumerations: Vec<Enumeration> = shapes.into_iter().map(open).collect();
    for turn in turns() {
        if budget.is_spent() || enumerations.iter().all(Enumeration::has_ended) {
            break;
        }
        for enumeration in enumerations.iter_mut().filter(|enumeration| !enumeration.has_ended()) {
            progress(enumeration.progress());
            enumeration.round(turn, budget);
        }
    }
    let is_complete = enumerations.iter().all(Enumeration::is_complete);
    let is_past_a_limit = !is_complete && enumerations.iter().all(Enumeration::has_ended);
    let capacities = enumerations.iter().flat_map(Enumeration::capacities).collect();
    let mut candidates: Vec<Candidate> =
        enumerations.into_iter().flat_map(Enumeration::candidates).collect();
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.rate.at_least));
    Ok(Survey { candidates, capacities, is_complete, is_past_a_limit })
}
