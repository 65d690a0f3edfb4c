//! Why the complete search stops in the middle of a step.

use crate::Budget;

/// The search gives up where one level of it would list more sets or nodes than this.
const MOST_LISTED: usize = 1 << 21;

/// What keeps a level of the search from being set up.
pub(super) enum Halt {
    OutOfBudget,
    OutOfMemory,
}

impl Halt {
    /// Records work, and halts if the budget is spent or `listed` items are too many.
    pub(super) fn check(budget: &mut Budget<'_>, steps: usize, listed: usize) -> Result<(), Self> {
        if listed > MOST_LISTED {
            return Err(Self::OutOfMemory);
        }
        budget.spend(steps as u64).then_some(()).ok_or(Self::OutOfBudget)
    }
}
