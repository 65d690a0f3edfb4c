//! Could a placement with the same parameters store more than this one?

use super::capacity::{self, CapacitySearch};
use super::turns::turns;
use crate::Budget;
use crate::analysis::{Analysis, RateRow};

/// Building the rivals of a larger placement would take longer than analyzing it.
const MOST_COPIES: usize = 20_000;

/// The least that is worth spending on one k.
const LEAST_SHARE: u64 = 20_000_000;

/// For each rate of an analysis: `true` if M(k) meets one of its upper bounds, `false` if a
/// placement with the same n, α and ρ is found to store more, and otherwise `None`.
///
/// ```
/// use fr_core::analysis::Analysis;
/// use fr_core::{Budget, design};
///
/// // The prism has triangles, and the complete bipartite graph has none.
/// let prism = fr_core::Placement::new([[1, 2, 7], [2, 3, 8], [1, 3, 9], [4, 5, 7], [5, 6, 8], [4, 6, 9]])?;
/// let analysis = Analysis::new(&prism, None, &mut Budget::unlimited(), &|_| {})?;
/// let optimal = design::optimality(&analysis, &mut Budget::steps(100_000_000));
/// assert_eq!(optimal, [Some(true), Some(true), Some(false)]);
/// # Ok::<(), fr_core::Error>(())
/// ```
pub fn optimality(analysis: &Analysis, budget: &mut Budget<'_>) -> Vec<Option<bool>> {
    let bound = |row: &RateRow| row.upper_bounds.map_or(0, |bounds| bounds.least());
    let meets_bound = |row: &RateRow| (row.rate.at_least == bound(row)).then_some(true);
    let mut verdicts: Vec<Option<bool>> = analysis.rates.iter().map(meets_bound).collect();
    let open: Vec<&RateRow> =
        analysis.rates.iter().filter(|row| row.rate.at_most < bound(row)).collect();
    let shape = analysis.shape().filter(|shape| !open.is_empty() && shape.copies() <= MOST_COPIES);
    let Some(shape) = shape else { return verdicts };

    let named = capacity::named(shape, budget);
    for (index, row) in open.iter().enumerate() {
        if budget.is_spent() {
            break;
        }
        let share = LEAST_SHARE.max(budget.steps_left() / (open.len() - index) as u64);
        let is_beaten = budget.portion(share, |budget| {
            let (mut search, own) =
                (CapacitySearch::new(shape, row.k, named.clone(), 1, budget), row.rate.at_most);
            for turn in turns() {
                if budget.is_spent() || search.best() > own || search.upper_bound <= own {
                    break;
                }
                search.round(turn, budget);
            }
            search.best() > own
        });
        verdicts[row.k - 1] = is_beaten.then_some(false);
    }
    verdicts
}
