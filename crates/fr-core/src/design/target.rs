//! One value of M(k) to reach or refute, posed on whichever side has fewer nodes.

use super::complete::{CompleteSearch, Verdict};
use super::rules::Rules;
use super::{cyclic, needs};
use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

pub(super) struct Target {
    pub(super) rate: usize,
    is_dual: bool,
    /// `None` if the needs of the target contradict each other.
    search: Option<CompleteSearch>,
}

impl Target {
    /// Whether the shape is small enough to place block by block.
    pub(super) fn suits(shape: Shape) -> bool {
        Rules::suits(shape) || Rules::suits(shape.dual())
    }

    pub(super) fn new(shape: Shape, k: usize, rate: usize, budget: &mut Budget<'_>) -> Self {
        let is_dual = !Rules::suits(shape) || (shape.theta < shape.n && Rules::suits(shape.dual()));
        // M(k) ≥ m exactly when Mᵀ(θ − m + 1) ≥ n − k + 1.
        let (side, size, least) = match is_dual {
            true => (shape.dual(), shape.theta - rate + 1, shape.n - k + 1),
            false => (shape, k, rate),
        };
        let rules =
            needs::needs(side, size, least).map(|needs| Rules::new(side, &needs, size, budget));
        Self { rate, is_dual, search: rules.map(CompleteSearch::new) }
    }

    /// Goes on with the complete search. A placement that it finds may still fall short, if some
    /// sizes had too many sets for rules.
    pub(super) fn decide(&mut self, budget: &mut Budget<'_>) -> Option<Verdict> {
        let Some(search) = &mut self.search else { return Some(Verdict::Impossible) };
        Some(match search.run(budget)? {
            Verdict::Exists(placement) => Verdict::Exists(self.turned_back(placement)),
            Verdict::Impossible => Verdict::Impossible,
        })
    }

    pub(super) fn find_symmetric(
        &self,
        steps: u64,
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> Option<Placement> {
        let found = cyclic::search(self.search.as_ref()?.rules(), steps, draws, budget)?;
        Some(self.turned_back(found))
    }

    fn turned_back(&self, placement: Placement) -> Placement {
        if self.is_dual { placement.dual().expect("both sides are small") } else { placement }
    }
}
