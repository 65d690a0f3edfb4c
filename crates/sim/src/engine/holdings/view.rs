//! One group's part of the holdings.

use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::{CopyState, Degraded, Holdings, Slot, Status};
use crate::model::{Code, GroupId};

/// The members of a group that are out of reach, or lack an intact copy of one of its packets.
#[derive(Debug)]
pub(crate) struct GroupView<'h> {
    code: &'h Code,
    /// In order of position.
    members: SmallVec<[Member<'h>; 8]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member<'h> {
    /// Which of the code's nodes it is.
    pub(crate) position: Node,
    pub(in crate::engine) slot: Slot,
    pub(in crate::engine) state: &'h Degraded,
}

/// Packets of which no copy is of use.
pub(crate) type Erasures = SmallVec<[Packet; 16]>;

impl Holdings<'_> {
    pub(in crate::engine) fn view(&self, group: GroupId) -> GroupView<'_> {
        let layout = &self.model.layout;
        let mut members: SmallVec<[Member<'_>; 8]> = SmallVec::new();
        let mut consider = |state| {
            let &Degraded { node, status, ref gaps, .. } = state;
            let Some(slot) = layout.slot(node, group) else { return };
            if gaps.is_empty(slot)
                || status == Status::Offline
                || gaps.flaws_in(slot).next().is_some()
            {
                members.push(Member { position: layout.shares(node)[slot].position, slot, state });
            }
        };
        // A large code has few degraded nodes, and a large cluster has few nodes in each group.
        if layout.groups() == 1 {
            self.degraded.iter().for_each(consider);
            members.sort_unstable_by_key(|member| member.position);
        } else {
            layout.members(group).iter().filter_map(|&node| self.get(node)).for_each(&mut consider);
        }
        GroupView { code: &self.model.code, members }
    }
}

impl Member<'_> {
    pub(crate) fn node(&self) -> Node {
        self.state.node
    }

    pub(crate) fn copy(&self, packet: Packet) -> CopyState {
        self.state.gaps.copy(self.slot, packet)
    }

    /// The copy on the node or, if that has none, on the old node that was set aside.
    pub(crate) fn copy_anywhere(&self, packet: Packet) -> CopyState {
        match (self.copy(packet), &self.state.old) {
            (CopyState::Intact, _) => CopyState::Intact,
            (_, Some(old)) if old.copy(self.slot, packet) == CopyState::Intact => CopyState::Intact,
            (CopyState::Absent, Some(old)) => old.copy(self.slot, packet),
            (state, _) => state,
        }
    }

    /// Whether it has no copy of this group at all, even on an old node.
    pub(crate) fn is_void(&self) -> bool {
        self.is_empty() && self.state.old.is_none()
    }

    pub(in crate::engine) fn is_empty(&self) -> bool {
        self.state.gaps.is_empty(self.slot)
    }

    pub(in crate::engine) fn flaws(&self) -> impl Iterator<Item = (Packet, CopyState)> {
        self.state.gaps.flaws_in(self.slot)
    }

    /// Whether it has failed, and does not have all its copies of this group back yet.
    pub(in crate::engine) fn is_missing(&self) -> bool {
        self.is_empty() || self.flaws().any(|(_, state)| state == CopyState::Absent)
    }

    /// Whether it is known to need a repair.
    pub(in crate::engine) fn is_lacking(&self) -> bool {
        self.is_empty() || self.flaws().any(|(_, state)| !state.seems_good())
    }
}

impl<'h> GroupView<'h> {
    pub(crate) fn members(&self) -> &[Member<'h>] {
        &self.members
    }

    /// The member at this position, unless it is healthy.
    pub(crate) fn member(&self, position: Node) -> Option<&Member<'h>> {
        self.members.iter().find(|member| member.position == position)
    }

    /// The packets with no intact copy anywhere.
    pub(crate) fn destroyed(&self) -> Erasures {
        self.erasures(|member, packet| member.copy_anywhere(packet) == CopyState::Intact)
    }

    /// The packets with no intact copy in reach.
    pub(crate) fn out_of_reach(&self) -> Erasures {
        self.erasures(|it, packet| {
            it.state.status.in_reach() && it.copy(packet) == CopyState::Intact
        })
    }

    /// The packets that a repair would find no copy of.
    pub(in crate::engine) fn not_on_offer(&self) -> Erasures {
        self.erasures(|it, packet| it.state.status.in_reach() && it.copy(packet).seems_good())
    }

    fn erasures(&self, is_of_use: impl Fn(&Member<'_>, Packet) -> bool) -> Erasures {
        let placement = self.code.placement();
        let mut erased = Erasures::new();
        for member in &self.members {
            for &packet in placement.stored(member.position) {
                let is_useless = |holder: &Node| {
                    let found = self.members.binary_search_by_key(holder, |it| it.position);
                    found.is_ok_and(|index| !is_of_use(&self.members[index], packet))
                };
                // Each packet is looked at once, for the first of its holders.
                let holders = placement.holders(packet);
                if holders[0] == member.position && holders.iter().all(is_useless) {
                    erased.push(packet);
                }
            }
        }
        erased
    }
}
