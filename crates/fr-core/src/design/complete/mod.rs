//! Complete search: it meets every placement that has some [`Needs`], up to isomorphism.
//!
//! Nodes are added one at a time. Two packets may lie on the same nodes, and two nodes may share
//! several packets. These rules keep the tree small, and none of them can lose a placement:
//!
//! - **The most crowded nodes come first**, since that is where the needs fail. A placement's
//!   *opening* is the lexicographically least list of the packets on its first 1, 2 and 3
//!   nodes, over all orders of its nodes. It is only sought in orders that have that list.
//! - **Counting.** Each node to come must bring a set of placed nodes some new packets, so the
//!   packets outside that set must have enough copies left. See [`tally`].
//! - **One of several is enough.** Past the opening, any node to come may be the next. So the
//!   search tries a short list that is sure to have one of them. See [`branches`].
//! - **Nothing is searched twice.** A partial placement past the opening is *finished* once every
//!   placement that contains it, and has the same opening, has been met. That is as true of an
//!   isomorphic one, which is skipped, and no node to come may make a finished one again.

mod branches;
mod chooser;
mod halt;
mod level;
mod limits;
mod next_node;
mod partial;
mod tally;

use foldhash::HashSet;

use self::halt::Halt;
use self::level::Level;
use super::canonical::Form;
use super::needs::Needs;
use super::subsets::{MOST_NODES, Mask};
use crate::Budget;
use crate::analysis::bounds::Shape;

/// Up to this α, a count of one node's packets fits in one byte, and a count of all copies in two.
const LARGEST_ALPHA: usize = 127;

/// About 50 MB of finished partial placements. Forgetting one costs time, and never an answer.
const MOST_REMEMBERED: usize = 250_000;

/// Why [`CompleteSearch::resume`] returned.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Step<P> {
    /// This placement meets the needs. An isomorphic one may have come before.
    Found(P),
    /// There is no further placement.
    Exhausted,
    /// The budget ran out.
    Paused,
    /// Going on would take too much memory, so nothing is proven.
    Abandoned,
}

pub(super) struct CompleteSearch {
    needs: Needs,
    /// Level m has m nodes. Those from `depth` on are kept only for their memory.
    levels: Vec<Level>,
    /// `None` until the first level is set up.
    depth: Option<usize>,
    /// The canonical forms of finished partial placements. No result depends on their order.
    finished: HashSet<Form>,
}

impl CompleteSearch {
    pub(super) fn suits(shape: Shape) -> bool {
        shape.n <= MOST_NODES && shape.alpha <= LARGEST_ALPHA
    }

    pub(super) fn new(needs: Needs) -> Self {
        let levels = (0..=needs.shape.n).map(|_| Level::new(needs.shape)).collect();
        Self { needs, levels, depth: None, finished: HashSet::default() }
    }

    /// Goes on from where the last call stopped. A placement is the holders of each packet.
    pub(super) fn resume(&mut self, budget: &mut Budget<'_>) -> Step<Vec<Mask>> {
        match self.next_placement(budget) {
            Ok(Some(packets)) => Step::Found(packets),
            Ok(None) => Step::Exhausted,
            Err(Halt::OutOfBudget) => Step::Paused,
            Err(Halt::OutOfMemory) => Step::Abandoned,
        }
    }

    /// A halt leaves the current node untried, so the next call starts on it again.
    fn next_placement(&mut self, budget: &mut Budget<'_>) -> Result<Option<Vec<Mask>>, Halt> {
        if self.depth.is_none() {
            self.levels[0].branch(&[], &self.needs, budget)?;
            self.depth = Some(1);
        }
        while let Some(depth @ 1..) = self.depth {
            let (above, below) = self.levels.split_at_mut(depth);
            let (parent, child) = (&above[depth - 1], &mut below[0]);
            let Some(node) = parent.current() else {
                self.leave(depth - 1);
                continue;
            };
            let is_viable = child.partial.grow_from(&parent.partial, node, &self.needs, budget)?;
            if is_viable && depth == self.needs.shape.n {
                above[depth - 1].finish_current();
                return Ok(Some(child.partial.packets().to_vec()));
            }
            // Most children have no branch, and those need no canonical form.
            if is_viable && child.branch(above, &self.needs, budget)? {
                child.form = child.partial.form(budget).ok_or(Halt::OutOfBudget)?;
                if !self.finished.contains(&child.form) {
                    self.depth = Some(depth + 1);
                    continue;
                }
            }
            above[depth - 1].finish_current();
        }
        Ok(None)
    }

    /// Goes back up from a level that has no branch left.
    fn leave(&mut self, level: usize) {
        // A small partial placement stands for a large subtree, so the largest are forgotten.
        if self.finished.len() == MOST_REMEMBERED {
            let mut sizes: Vec<usize> = self.finished.iter().map(|form| form.len()).collect();
            let (_, &mut cut, _) = sizes.select_nth_unstable(MOST_REMEMBERED * 3 / 4);
            self.finished.retain(|form| form.len() < cut);
        }
        self.finished.insert(std::mem::take(&mut self.levels[level].form));
        self.depth = Some(level);
        if let Some(parent) = level.checked_sub(1) {
            self.levels[parent].finish_current();
        }
    }
}
