//! The state of a group, apart from where it lies. Groups with equal patterns share a plan.

use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::{CopyState, Planner};
use crate::engine::holdings::{GroupView, Member, Status};
use crate::model::Model;

/// How a group differs from a healthy one, and which of its nodes are to be repaired.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pattern(SmallVec<[(Node, Mark); 6]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mark {
    Offline,
    Empty,
    Flaw(Packet, CopyState),
    Repair,
    /// The copy was found bad after the repair was ordered, so it is left to the next.
    Postponed(Packet),
}

impl Pattern {
    /// The group as it is, with no repair.
    pub(in crate::engine) fn of(view: &GroupView<'_>) -> Self {
        let mut marks = SmallVec::new();
        for member @ &Member { position, state, .. } in view.members() {
            if state.status == Status::Offline {
                marks.push((position, Mark::Offline));
            }
            if member.is_empty() {
                marks.push((position, Mark::Empty));
            } else {
                marks.extend(
                    member.flaws().map(|(packet, state)| (position, Mark::Flaw(packet, state))),
                );
            }
        }
        Self(marks)
    }

    pub(in crate::engine) fn add_repair(
        &mut self,
        position: Node,
        postponed: impl Iterator<Item = Packet>,
    ) {
        self.0.push((position, Mark::Repair));
        self.0.extend(postponed.map(|packet| (position, Mark::Postponed(packet))));
    }

    /// A group that is healthy but for these nodes of the code, which have failed and wait.
    #[inline]
    pub(crate) fn with_failed(positions: impl Iterator<Item = Node>) -> Self {
        Self(positions.map(|position| (position, Mark::Empty)).collect())
    }

    /// The same, after these nodes of the code have failed and are to be repaired.
    #[inline]
    pub(crate) fn after_failure_of(mut self, positions: &[Node]) -> Self {
        self.0.retain(|(position, _)| !positions.contains(position));
        for &position in positions {
            self.0.push((position, Mark::Empty));
            self.0.push((position, Mark::Repair));
        }
        self
    }
}

impl<'a> Planner<'a> {
    pub(in crate::engine) fn of(model: &'a Model, Pattern(marks): &Pattern) -> Self {
        let mut planner = Self::new(model);
        for &(node, mark) in marks {
            match mark {
                Mark::Offline => planner.set_reach(node, false),
                Mark::Empty => planner.wipe(node),
                Mark::Flaw(packet, state) => planner.set_copy(node, packet, state),
                Mark::Repair | Mark::Postponed(_) => {}
            }
        }
        for &(node, _) in marks.iter().filter(|(_, mark)| *mark == Mark::Repair) {
            planner.begin(node, |packet| marks.contains(&(node, Mark::Postponed(packet))));
        }
        planner
    }

    fn wipe(&mut self, node: Node) {
        for &packet in self.placement().stored(node) {
            self.set_copy(node, packet, CopyState::Absent);
        }
    }
}
