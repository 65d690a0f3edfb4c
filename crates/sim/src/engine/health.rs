//! Which groups are unavailable, and which are lost.

use std::collections::BTreeSet;

use fr_core::{Node, Packet};

use super::{CopyState, Engine, Sink};
use crate::model::GroupId;

#[derive(Clone, Debug, Default)]
pub(super) struct Health {
    /// The groups whose intact packets in reach do not rebuild their data, but for the lost ones.
    unavailable: BTreeSet<GroupId>,
    /// The groups whose intact packets anywhere do not. Nothing brings one back.
    lost: BTreeSet<GroupId>,
}

impl<S: Sink> Engine<'_, S> {
    /// Whether every group can be read now.
    #[inline]
    pub(crate) fn is_available(&self) -> bool {
        self.health.unavailable.is_empty() && self.health.lost.is_empty()
    }

    pub(crate) fn lost_groups(&self) -> &BTreeSet<GroupId> {
        &self.health.lost
    }

    /// The groups that a read of all that is left would not give back: the lost ones and, with
    /// checksums off, those that it would decode from a damaged copy.
    pub(crate) fn unreadable_groups(&self) -> BTreeSet<GroupId> {
        let mut groups = self.health.lost.clone();
        for degraded in self.holdings.degraded().iter().filter(|_| !self.model.checksums) {
            let shares = self.model.layout.shares(degraded.node);
            let old_flaws = degraded.old.iter().flat_map(|old| old.flaws());
            let flawed =
                degraded.gaps.flaws().chain(old_flaws).map(|(slot, ..)| shares[slot].group);
            groups.extend(flawed.filter(|&group| self.would_misread(group)));
        }
        groups
    }

    /// A read takes each packet from the first node that has a copy.
    fn would_misread(&self, group: GroupId) -> bool {
        let (view, placement) = (self.view(group), self.model.code.placement());
        let first_copy = |packet: Packet| {
            let copy = |&it: &Node| {
                view.member(it).map_or(CopyState::Intact, |it| it.copy_anywhere(packet))
            };
            placement.holders(packet).iter().map(copy).find(|state| state.seems_good())
        };
        let basis =
            self.model.code.basis(placement.packets().filter(|&it| first_copy(it).is_some()));
        basis.into_iter().flatten().any(|packet| first_copy(packet) == Some(CopyState::Damaged))
    }

    /// Looks again at each group of a node that has lost copies or left reach.
    #[inline]
    pub(super) fn assess_groups_of(&mut self, node: Node) {
        let fewest = self.model.code.fewest_fatal();
        let shares = self.model.layout.shares(node);
        if fewest == 1 {
            shares.iter().for_each(|share| self.assess(share.group));
        } else if self.holdings.degraded().len() >= fewest {
            self.holdings.overlaps(node).iter().for_each(|&slot| self.assess(shares[slot].group));
        }
    }

    /// Looks again at the unavailable groups, after a node has come back.
    pub(super) fn reassess_all(&mut self) {
        std::mem::take(&mut self.health.unavailable).into_iter().for_each(|it| self.assess(it));
    }

    /// Looks again at a group whose repair has gone on. That can only matter if it is unavailable:
    /// it may have been decoded, or have depended on fetched packets that are now thrown away.
    #[inline]
    pub(super) fn reassess(&mut self, group: GroupId) {
        if !self.health.unavailable.is_empty() && self.health.unavailable.remove(&group) {
            self.assess(group);
        }
    }

    pub(super) fn assess(&mut self, group: GroupId) {
        let (view, code) = (self.holdings.view(group), &self.model.code);
        if view.members().len() < code.fewest_fatal()
            || self.health.lost.contains(&group)
            || code.survives(&view.out_of_reach())
        {
            return;
        }
        let mut destroyed = view.destroyed();
        destroyed.retain(|&mut packet| !self.transfers.has_fetched(packet));
        if code.survives(&destroyed) {
            self.health.unavailable.insert(group);
        } else {
            self.health.unavailable.remove(&group);
            self.health.lost.insert(group);
        }
    }
}
