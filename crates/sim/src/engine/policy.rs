//! When repairs start by themselves: as soon as they can, or lazily at a threshold.

use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::holdings::{Degraded, GroupView};
use super::timing::Occasion;
use super::{Bug, Engine, Sink, Status};
use crate::model::{GroupId, Timing};

/// Something that may call for a repair.
#[derive(Clone, Copy, Debug)]
pub(super) enum Need {
    /// The node has failed or come back, or its repair has ended.
    Node(Node),
    /// A bad copy was found in the group.
    Group(GroupId),
}

impl<S: Sink> Engine<'_, S> {
    /// Orders the repairs that the policy calls for, and tells whether there was any to consider.
    #[inline]
    pub(crate) fn order_due_repairs(&mut self) -> bool {
        if self.needs.is_empty() {
            return false;
        }
        if self.model.timing() == Timing::Rebuilds {
            self.order_due_rebuilds();
            return true;
        }
        self.needs.clear();
        let due = self.holdings.degraded().iter().filter(|it| self.is_due(it));
        let mut due: SmallVec<[Node; 4]> = due.map(|it| it.node).collect();
        due.sort_unstable();
        due.iter().for_each(|&node| self.place_order(node, true));
        !due.is_empty()
    }

    /// Lazy repair: whether enough nodes of the group have failed and are not yet whole.
    pub(super) fn meets_threshold(&self, view: &GroupView<'_>) -> bool {
        let missing = view.members().iter().filter(|it| it.is_missing()).count()
            + usize::from(Bug::ThresholdIsTooLow.is_planted());
        let overlooked = usize::from(Bug::ThresholdIsTooHigh.is_planted());
        self.model.policy.starts_repairs(missing.saturating_sub(overlooked))
    }

    #[inline]
    fn is_due(&self, &Degraded { node, status, .. }: &Degraded) -> bool {
        let shares = self.model.layout.shares(node);
        self.orders.get(node).is_none()
            && match status {
                Status::Failed => {
                    self.model.policy.starts_repairs(1)
                        || shares.iter().all(|share| self.meets_threshold(&self.view(share.group)))
                }
                // A repair that can restore nothing would end at once, and be ordered for ever.
                Status::Live => (self.holdings.lacking_slots(node))
                    .any(|slot| self.could_restore(shares[slot].group, shares[slot].position)),
                Status::Offline | Status::Replacing => false,
            }
    }

    fn could_restore(&self, group: GroupId, position: Node) -> bool {
        let (view, code) = (self.view(group), &self.model.code);
        let (erased, placement) = (view.not_on_offer(), code.placement());
        let offered = |_| placement.packets().filter(|packet| !erased.contains(packet)).collect();
        let can_be_had = |&packet: &Packet| {
            !erased.contains(&packet)
                || self.model.policy.decodes
                    && code.recipe(packet, placement.theta() - erased.len(), offered).is_some()
        };
        let is_lacking =
            |it: &&Packet| view.member(position).is_some_and(|own| !own.copy(**it).seems_good());
        placement.stored(position).iter().filter(is_lacking).any(can_be_had)
    }

    /// Rebuilds are ordered group by group, and a node's repair starts with the first of its groups.
    fn order_due_rebuilds(&mut self) {
        // Queueing one group begins the repair of its other members too. So all nodes are looked at
        // first, or else such a member would seem to be in hand, and its other groups be left out.
        let mut needs = std::mem::take(&mut self.needs);
        needs.retain(|&need| match need {
            Need::Node(node) if self.status(node) == Status::Failed => {
                if self.orders.get(node).is_none() {
                    self.place_order(node, true);
                }
                false
            }
            _ => true,
        });
        let has_work = |need: &Need| match *need {
            // A step repairs only its own nodes, and others may have been waiting for this failure.
            Need::Node(node) if self.is_repaired_by_step(node) => {
                !self.model.policy.starts_repairs(1)
            }
            Need::Node(node) => self.lacks_copies(node) && !self.is_being_repaired(node),
            Need::Group(_) => false,
        };
        let have_work: SmallVec<[bool; 8]> = needs.iter().map(has_work).collect();
        for (need, has_work) in needs.into_iter().zip(have_work) {
            match need {
                Need::Group(group) => self.queue(group, Occasion::Policy),
                Need::Node(node) => {
                    if has_work {
                        self.queue_groups_of(node, Occasion::Policy);
                    }
                    self.retry_stalled(Occasion::Policy);
                }
            }
        }
        self.retime_rebuilds();
    }
}
