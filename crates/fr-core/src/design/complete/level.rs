//! One level of the search: a partial placement, and the nodes tried and yet to try after it.

use foldhash::HashSet;

use super::halt::Halt;
use super::next_node::{NextNode, NextNodes};
use super::partial::{OPENING, Partial};
use super::{branches, chooser};
use crate::Budget;
use crate::analysis::bounds::Shape;
use crate::design::canonical::Form;
use crate::design::needs::Needs;
use crate::design::subsets::{self, Mask};

pub(super) struct Level {
    pub(super) partial: Partial,
    pub(super) form: Form,
    next: NextNodes,
    /// Indices into `next`. The last is the current one.
    untried: Vec<usize>,
    /// The nodes that are finished, each as the holders of its packets among the placed nodes.
    finished: HashSet<Vec<Mask>>,
}

impl Level {
    pub(super) fn new(shape: Shape) -> Self {
        let (form, next, untried, finished) = Default::default();
        Self { partial: Partial::empty(shape), form, next, untried, finished }
    }

    /// Lists the nodes to try, and tells whether there are any. `above` are the earlier levels.
    pub(super) fn branch(
        &mut self,
        above: &[Self],
        needs: &Needs,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Halt> {
        chooser::list(&self.partial, needs, &mut self.next, budget)?;
        // Within the opening, a node that did not lead to this opening may still come later.
        let past_opening = above.iter().skip(OPENING - 1);
        for level in past_opening.filter(|level| !level.finished.is_empty()) {
            budget.spend(20 * self.next.len() as u64);
            level.remove_finished(&mut self.next);
        }
        self.untried = branches::to_try(&self.next, &self.partial, needs.shape, budget);
        self.finished.clear();
        Ok(!self.untried.is_empty())
    }

    pub(super) fn current(&self) -> Option<NextNode<'_>> {
        self.untried.last().map(|&index| self.next.get(index))
    }

    pub(super) fn finish_current(&mut self) {
        if let Some(index) = self.untried.pop() {
            self.finished.insert(self.seen_from_here(self.next.get(index)).collect());
        }
    }

    /// Removes, from the nodes of a deeper level, those that would make a finished child of this.
    fn remove_finished(&self, nodes: &mut NextNodes) {
        // Nodes with fewer unshared packets are barred already, and those with more are untried.
        let Some(NextNode { unshared, .. }) = self.current() else { return };
        let mut key = Vec::new();
        nodes.retain(|node| {
            key.clear();
            key.extend(self.seen_from_here(node));
            key.iter().filter(|&&holders| holders == 0).count() != unshared
                || !self.finished.contains(&key)
        });
    }

    /// For each packet of a node, its holders among the nodes of this level.
    fn seen_from_here<'n>(&self, node: NextNode<'n>) -> impl Iterator<Item = Mask> + use<'n> {
        let placed = subsets::first(self.partial.n());
        let shared = node.shared.iter().map(move |holders| holders & placed);
        shared.chain(std::iter::repeat_n(0, node.unshared))
    }
}
