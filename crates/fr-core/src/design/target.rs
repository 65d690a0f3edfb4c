//! Is there a placement that meets some goals?
//!
//! The same question can be asked of the dual, where nodes and packets change places, and one of
//! the two is often far easier. So the searches work on either side, or on both by turns.

use super::complete::{CompleteSearch, Step};
use super::cyclic;
use super::needs::{Goal, Needs};
use super::slots::from_holders;
use super::subsets::{Mask, ones};
use crate::analysis::bounds::Shape;
use crate::analysis::incidence::Side;
use crate::draws::Draws;
use crate::{Budget, Placement};

pub(super) struct Target {
    pub(super) goals: Vec<Goal>,
    /// `None` if the needs contradict each other, so that there is nothing to search.
    problems: Option<Vec<Problem>>,
}

/// The goals as they read on one side.
struct Problem {
    side: Side,
    needs: Needs,
    /// `None` once it has been abandoned.
    search: Option<CompleteSearch>,
}

impl Target {
    /// Whether the shape is small enough for the searches here.
    pub(super) fn suits(shape: Shape) -> bool {
        CompleteSearch::suits(shape) || dual_suits(shape)
    }

    pub(super) fn new(shape: Shape, goals: Vec<Goal>, budget: &mut Budget<'_>) -> Self {
        budget.spend(2_000 * (shape.n + shape.theta) as u64);
        let dual_goals: Vec<Goal> = goals.iter().map(|goal| goal.dual(shape)).collect();
        let largest = |goals: &[Goal]| goals.iter().map(|goal| goal.k).max().unwrap_or(0);
        // The dual is worth a try if it has fewer nodes, or if its goals are about smaller sets.
        let dual_may_win = shape.theta < shape.n || largest(&dual_goals) < largest(&goals);
        let is_primal = CompleteSearch::suits(shape);
        let is_dual = dual_suits(shape) && (dual_may_win || !is_primal);
        let sides = [
            is_primal.then(|| (Side::Primal, shape, goals.clone())),
            is_dual.then(|| (Side::Dual, shape.dual(), dual_goals)),
        ];
        let pose = |(side, shape, goals)| {
            let needs = Needs::derive(shape, goals)?;
            Some(Problem { side, search: Some(CompleteSearch::new(needs.clone())), needs })
        };
        Self { goals, problems: sides.into_iter().flatten().map(pose).collect() }
    }

    /// Goes on with the complete search, for about `steps`.
    pub(super) fn search_completely(
        &mut self,
        steps: u64,
        budget: &mut Budget<'_>,
    ) -> Step<Placement> {
        let Some(problems) = &mut self.problems else { return Step::Exhausted };
        let share = steps / problems.len().max(1) as u64;
        for problem in problems.iter_mut() {
            let Some(search) = &mut problem.search else { continue };
            match budget.portion(share, |budget| search.resume(budget)) {
                Step::Found(packets) => {
                    let placement = problem.placement(&packets);
                    // The other side has the next turn, since it may have fewer repeats to list.
                    problems.rotate_left(1);
                    return Step::Found(placement);
                }
                Step::Exhausted => return Step::Exhausted,
                Step::Paused => {}
                Step::Abandoned => problem.search = None,
            }
        }
        let is_open = problems.iter().any(|problem| problem.search.is_some());
        if is_open { Step::Paused } else { Step::Abandoned }
    }

    /// A symmetric placement that meets the goals, if one turns up within `steps`.
    pub(super) fn search_cyclically(
        &self,
        steps: u64,
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> Option<Placement> {
        let problems = self.problems.iter().flatten();
        let problem = problems.min_by_key(|problem| cyclic::sets_to_check(&problem.needs))?;
        let packets =
            budget.portion(steps, |budget| cyclic::search(&problem.needs, draws, budget))?;
        Some(problem.placement(&packets))
    }
}

/// The dual of a weak code has packets with unequal numbers of copies.
fn dual_suits(shape: Shape) -> bool {
    shape.weakness() == 0 && CompleteSearch::suits(shape.dual())
}

impl Problem {
    fn placement(&self, packets: &[Mask]) -> Placement {
        let placement =
            from_holders(self.needs.shape, packets.iter().map(|&holders| ones(holders)));
        match self.side {
            Side::Primal => placement,
            Side::Dual => placement.dual().expect("both sides are small"),
        }
    }
}
