//! How a node is repaired by copying: from how many helpers, and despite how many other failures.
//!
//! Each function takes `overlap`, the most packets that two nodes share, and returns
//! [`Finding::Unknown`](super::Finding::Unknown) if the budget runs out.

mod helpers;
mod offers;
mod regeneration;
mod resilience;

use std::ops::RangeInclusive;

pub(super) use self::helpers::helpers;
pub use self::regeneration::Regeneration;
pub(super) use self::resilience::resilience;
use super::incidence::{Incidence, Side};
use super::overlaps;
use crate::{Budget, Placement};

/// d and β, and the fewest helpers, as far as `steps` suffice for each.
pub(crate) fn outline(
    placement: &Placement,
    steps: u64,
) -> (Option<Regeneration>, Option<RangeInclusive<usize>>) {
    let incidence = Incidence::of(placement);
    let view = incidence.view(Side::Primal);
    let Some(overlap) = overlaps::range(view, &mut Budget::steps(steps)) else {
        return (None, None);
    };
    let regeneration = Regeneration::of(view, *overlap.end(), &mut Budget::steps(steps)).known();
    (regeneration, helpers(view, *overlap.end(), regeneration, &mut Budget::steps(steps)).known())
}
