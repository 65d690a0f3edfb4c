//! When repairs are done. The three ways to time them share their plans and their effects.

mod queue;
mod rebuild_cost;
mod rebuilds;
mod transfers;

use smallvec::SmallVec;

pub(super) use queue::Occasion;
pub(super) use rebuild_cost::Cost;
pub(super) use rebuilds::Rebuilds;
pub(super) use transfers::Transfers;

use super::holdings::MANY_SLOTS;
use super::{Engine, Sink};

impl<S: Sink> Engine<'_, S> {
    /// With drawn durations, all of a node's groups are repaired at the moment that its time ends.
    #[inline]
    pub(super) fn run_drawn(&mut self) {
        let due = self.due_orders();
        due.iter().for_each(|&node| self.begin(node));
        for &node in &due {
            let slots = self.model.layout.shares(node).len();
            if slots >= MANY_SLOTS {
                self.repair_lone_groups(node, &mut self.holdings.empty_set(node));
            }
            if self.holdings.get(node).is_some_and(|it| it.gaps.empty_slots() == slots) {
                (0..slots).for_each(|slot| _ = self.repair_group(node, slot));
            } else {
                let lacking: SmallVec<[_; 4]> = self.holdings.lacking_slots(node).collect();
                lacking.into_iter().for_each(|slot| _ = self.repair_group(node, slot));
            }
        }
        due.iter().for_each(|&node| self.conclude(node));
    }
}
