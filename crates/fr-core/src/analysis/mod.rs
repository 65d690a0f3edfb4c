//! How many packets do any k nodes hold?
//!
//! [`rate`] answers for one k, and [`Analysis`] for many, along with every other property of a
//! placement. The question is NP-hard, so both take a [`Budget`] and say what they have proven.

pub mod reference;

pub(crate) mod bounds;
pub(crate) mod floors;
pub(crate) mod incidence;
pub(crate) mod repair;
pub(crate) mod solver;
pub(crate) mod staircase;

mod batch;
mod coverage;
mod exact_cover;
mod finding;
mod matching;
mod overlaps;
mod resolution;
mod row;
mod search;
mod spectrum;
mod summary;
mod symmetry;
#[cfg(test)]
mod tests;
mod typo;
mod witnesses;

pub use self::bounds::UpperBounds;
pub use self::finding::{Bracket, Finding, Girth, Rate};
use self::incidence::Incidence;
pub use self::repair::Regeneration;
pub use self::resolution::Resolution;
pub use self::row::RateRow;
pub(crate) use self::row::repair_traffic;
use self::solver::Solver;
pub use self::summary::{Analysis, MAX_RATES, Progress};
pub use self::typo::Typo;
use crate::limits::check_k;
use crate::{Budget, Error, Node, Packet, Placement};

/// M(k) of a placement, or a range for it if the budget runs out first.
///
/// A few passes over the placement are made even on an empty budget, since a witness needs them.
///
/// ```
/// use fr_core::{Budget, Placement, analysis};
///
/// let square = Placement::new([[1, 2], [2, 3], [3, 4], [1, 4]])?;
/// let rate = analysis::rate(&square, 2, &mut Budget::unlimited())?;
/// assert_eq!((rate.at_least, rate.at_most), (3, 3));
/// assert_eq!(square.union(&rate.witness).len(), 3);
/// # Ok::<(), fr_core::Error>(())
/// ```
///
/// # Errors
/// Unless 1 ≤ k ≤ n.
pub fn rate(placement: &Placement, k: usize, budget: &mut Budget<'_>) -> Result<Rate, Error> {
    check_k(k, placement.n())?;
    Ok(solve(&Incidence::of(placement), k, budget))
}

/// As [`rate`], for any lists of packets, empty and equal ones included. In the witness,
/// `Node::from_index(i)` stands for `holdings[i]`.
///
/// # Errors
/// Unless 1 ≤ k ≤ `holdings.len()` and each list is in rising order.
pub fn min_union(
    holdings: &[Vec<Packet>],
    k: usize,
    budget: &mut Budget<'_>,
) -> Result<Rate, Error> {
    check_k(k, holdings.len())?;
    if let Some(index) = holdings.iter().position(|held| !held.is_sorted_by(|a, b| a < b)) {
        return Err(Error::invalid(
            format!("the packets of node {} are not in rising order", Node::from_index(index)),
            "sort them, and list each once",
        ));
    }
    Ok(solve(&Incidence::of_holdings(holdings), k, budget))
}

fn solve(incidence: &Incidence, k: usize, budget: &mut Budget<'_>) -> Rate {
    let mut solver = Solver::new(incidence, budget);
    solver.settle(&|known| known.unproven([k]), budget);
    solver.known().rate(k)
}
