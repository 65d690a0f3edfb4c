//! What each fault does to the cluster, and how damage is found.

use fr_core::{Node, Packet};
use itertools::Itertools;

use super::holdings::Slot;
use super::orders::Failure;
use super::timing::Occasion;
use super::{Bug, CopyState, Corruption, Engine, EventKind, MachineEvent, Need, Sink, Status};
use crate::model::{GroupId, Portion, Returning};
use crate::units::Time;

impl<S: Sink> Engine<'_, S> {
    /// Whether there is no machine that a fault could strike.
    pub(crate) fn is_down(&self, node: Node) -> bool {
        self.holdings.get(node).is_some_and(|it| it.status == Status::Failed && it.old.is_none())
    }

    /// The node goes down and its data is gone. A node that is down already cannot fail.
    #[inline]
    pub(crate) fn fail(&mut self, node: Node) {
        self.fail_with(node, self.model.policy.delay, None);
    }

    /// As [`Self::fail`], noticed after `delay`, and with `repair_time` in place of a drawn duration.
    #[inline]
    pub(crate) fn fail_with(&mut self, node: Node, delay: Time, repair_time: Option<Time>) {
        if self.is_down(node) {
            return;
        }
        self.counts.failures += 1;
        if self.is_set_aside(node) {
            return self.retire(node, true);
        }
        self.emit(self.step, || EventKind::Failed { node });
        self.machine_events.push(MachineEvent::Gone(node));
        self.take_down(node, Failure { noticed: self.now + delay, repair_time });
        self.assess_groups_of(node);
    }

    /// The node has been offline for too long, and is replaced without delay.
    pub(crate) fn time_out(&mut self, node: Node) {
        if self.model.policy.returning == Returning::Wiped || Bug::TimeoutAlwaysWipes.is_planted() {
            return self.fail_with(node, Time::ZERO, None);
        }
        self.emit(self.step, || EventKind::SetAside { node });
        let held = self.take_down(node, Failure { noticed: self.now, repair_time: None });
        self.holdings.edit(node, |it| it.old = Some(Box::new(held)));
    }

    #[inline]
    fn take_down(&mut self, node: Node, failure: Failure) -> super::holdings::Gaps {
        self.interrupt(node);
        let held = self.holdings.wipe(node, self.now);
        self.announce(node);
        self.failures.insert(node, failure);
        self.needs.push(Need::Node(node));
        held
    }

    /// The data of a node that was set aside goes, and its replacement is the node from now on.
    pub(super) fn retire(&mut self, node: Node, failed: bool) {
        self.emit(self.step, || EventKind::Retired { node, failed });
        self.holdings.edit(node, |it| it.old = None);
        self.machine_events.push(MachineEvent::Gone(node));
        if self.status(node) != Status::Failed {
            self.machine_events.push(MachineEvent::Installed(node, self.now));
        }
        self.assess_groups_of(node);
    }

    pub(crate) fn go_offline(&mut self, node: Node) {
        if self.status(node).in_reach() && !self.is_set_aside(node) {
            self.emit(self.step, || EventKind::Offline { node });
            self.machine_events.push(MachineEvent::Offline(node));
            self.interrupt(node);
            self.holdings.set_status(node, Status::Offline);
            self.announce(node);
            self.assess_groups_of(node);
        }
    }

    /// The node is back in reach. If it was set aside, its replacement is called off.
    pub(crate) fn come_online(&mut self, node: Node) {
        if self.status(node) != Status::Offline && !self.is_set_aside(node) {
            return;
        }
        self.interrupt(node);
        self.emit(self.step, || EventKind::Online { node });
        self.machine_events.push(MachineEvent::Online(node));
        self.failures.remove(node);
        if Bug::OldNodeReturnsEmpty.is_planted() {
            self.holdings.edit(node, |it| it.old = None);
        }
        self.holdings.bring_back(node);
        self.holdings.set_status(node, Status::Live);
        self.announce(node);
        self.needs.push(Need::Node(node));
        self.reassess_all();
        if self.rebuilds.is_busy() {
            self.retry_stalled(Occasion::Step);
            self.retime_rebuilds();
        }
    }

    /// Damages a copy, which must be present.
    pub(crate) fn corrupt(&mut self, group: GroupId, node: Node, packet: Packet, mode: Corruption) {
        self.emit_in(
            self.step,
            group,
            (EventKind::Corrupted { node, packet, mode }, Portion::Whole),
        );
        if self.copy(group, node, packet) == CopyState::Intact {
            self.holdings.set_copy(
                node,
                self.holdings.slot(node, group),
                packet,
                CopyState::Damaged,
            );
            self.tell_planner_of_copy(node, packet, CopyState::Damaged);
            self.assess(group);
        }
    }

    /// The number of copies on the node, over all its groups.
    pub(crate) fn count_copies(&self, node: Node) -> usize {
        (0..self.model.layout.shares(node).len()).map(|slot| self.count_in(node, slot)).sum()
    }

    /// One of those copies, by its index.
    pub(crate) fn nth_copy(&self, node: Node, mut index: usize) -> Option<(GroupId, Packet)> {
        for (slot, share) in self.model.layout.shares(node).iter().enumerate() {
            match index.checked_sub(self.count_in(node, slot)) {
                Some(later) => index = later,
                None => return Some((share.group, self.present_in(node, slot).nth(index)?)),
            }
        }
        None
    }

    fn count_in(&self, node: Node, slot: Slot) -> usize {
        let stored =
            self.model.code.placement().stored(self.model.layout.shares(node)[slot].position);
        match self.holdings.get(node).map(|it| &it.gaps) {
            None => stored.len(),
            Some(gaps) if gaps.is_empty(slot) => 0,
            Some(gaps) => {
                stored.len() - gaps.flaws_in(slot).filter(|it| it.1 == CopyState::Absent).count()
            }
        }
    }

    fn present_in(&self, node: Node, slot: Slot) -> impl Iterator<Item = Packet> {
        let stored =
            self.model.code.placement().stored(self.model.layout.shares(node)[slot].position);
        let gaps = self.holdings.get(node).map(|it| &it.gaps);
        stored
            .iter()
            .copied()
            .filter(move |&it| gaps.is_none_or(|gaps| gaps.copy(slot, it) != CopyState::Absent))
    }

    /// Holds a copy against its checksum, and tells whether it passes. With checksums off, all do.
    pub(crate) fn check(&mut self, group: GroupId, node: Node, packet: Packet) -> bool {
        if !self.model.checksums {
            return true;
        }
        let intact = self.copy(group, node, packet) == CopyState::Intact;
        self.emit_in(
            self.step,
            group,
            (EventKind::Checked { node, packet, intact }, Portion::Whole),
        );
        if !intact {
            self.mark_bad(group, node, packet);
            self.tell_planner_of_copy(node, packet, CopyState::KnownBad);
        }
        intact
    }

    /// The node's copies whose bytes are wrong, noticed or not, or those of its old self.
    pub(crate) fn bad_copies(&self, node: Node, set_aside: bool) -> Vec<(GroupId, Packet)> {
        let shares = self.model.layout.shares(node);
        let state = self.holdings.get(node);
        let gaps = state.and_then(|it| if set_aside { it.old.as_deref() } else { Some(&it.gaps) });
        let flaws = gaps.into_iter().flat_map(|gaps| gaps.flaws());
        let bad = flaws.filter(|&(.., state)| state != CopyState::Absent);
        bad.map(|(slot, packet, _)| (shares[slot].group, packet)).collect()
    }

    /// Finds the node's bad copies, and counts them. The intact ones give no events.
    pub(crate) fn scrub(&mut self, node: Node) -> usize {
        let bad = self.bad_copies(node, false);
        bad.into_iter().filter(|&(group, packet)| !self.check(group, node, packet)).count()
    }

    /// Finds the damage on the live nodes. Checking the intact copies too would only fill the log.
    pub(crate) fn scrub_for_damage(&mut self) {
        let live = self.holdings.degraded().iter().filter(|it| it.status == Status::Live);
        let damaged = live.flat_map(|it| {
            let damaged = it.gaps.flaws().filter(|&(.., state)| state == CopyState::Damaged);
            damaged.map(|(slot, packet, _)| (it.node, slot, packet))
        });
        let found = damaged.filter(|_| !Bug::ScrubFindsNothing.is_planted());
        for (node, slot, packet) in found.sorted_unstable() {
            self.check(self.model.layout.shares(node)[slot].group, node, packet);
        }
    }

    pub(super) fn mark_bad(&mut self, group: GroupId, node: Node, packet: Packet) {
        if self.copy(group, node, packet) == CopyState::KnownBad {
            return;
        }
        if !self.lacks_copies(node) {
            self.holdings.edit(node, |it| it.hurt_at = self.now);
        }
        self.holdings.set_copy(node, self.holdings.slot(node, group), packet, CopyState::KnownBad);
        if let Some(order) = self.orders.get_mut(node) {
            order.postponed.push((group, packet));
        }
        self.needs.push(Need::Group(group));
    }
}
