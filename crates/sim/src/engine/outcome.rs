//! Enters what the planner did in the holdings, the counts and the events.

use std::ops::AddAssign;

use fixedbitset::FixedBitSet;
use fr_core::Node;
use smallvec::SmallVec;

use super::holdings::{MANY_SLOTS, Member, Slot};
use super::planner::{Fate, Note};
use super::{Engine, EventKind, Sink};
use crate::model::{Code, GroupId, Portion};

/// What an engine has done so far. These are kept even when nobody listens to its events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) failures: u64,
    /// Completed repairs of one node's part of one group, and those that decoded nothing.
    pub(crate) repairs: u64,
    pub(crate) uncoded: u64,
    /// The sub-packets that helpers sent, and those that they read.
    pub(crate) sent: u64,
    pub(crate) read: u64,
    /// Roughly the nanoseconds that it took, counted so that every machine agrees.
    pub(crate) work: u64,
}

impl Counts {
    pub(super) fn note(&mut self, note: &Note, code: &Code) {
        match *note {
            Note::Arrived { portion, .. } => {
                self.sent += code.sent(portion);
                self.read += code.read(portion);
            }
            Note::Ended { complete: true, has_decoded, .. } => {
                self.repairs += 1;
                self.uncoded += u64::from(!has_decoded);
            }
            _ => {}
        }
    }

    fn times(self, factor: u64) -> Self {
        let Self { failures, repairs, uncoded, sent, read, work } = self;
        let [failures, repairs, uncoded, sent, read, work] =
            [failures, repairs, uncoded, sent, read, work].map(|count| count * factor);
        Self { failures, repairs, uncoded, sent, read, work }
    }
}

impl AddAssign for Counts {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.failures += other.failures;
        self.repairs += other.repairs;
        self.uncoded += other.uncoded;
        self.sent += other.sent;
        self.read += other.read;
        self.work += other.work;
    }
}

impl<S: Sink> Engine<'_, S> {
    /// Whether the slot is empty, in a group that is healthy otherwise.
    #[inline]
    pub(super) fn is_lone(&self, node: Node, slot: Slot) -> bool {
        self.holdings.get(node).is_some_and(|it| it.gaps.is_empty(slot))
            && self.holdings.is_healthy_but_for(node, self.model.layout.shares(node)[slot].group)
    }

    /// If nobody listens, repairs in bulk those of these slots that are lone, and takes them out of the set.
    pub(super) fn repair_lone_groups(&mut self, node: Node, slots: &mut FixedBitSet) {
        if S::LISTENS
            || slots.count_ones(..) < MANY_SLOTS
            || !self.is_being_repaired(node)
            || !self.workspace.are_lone_plans_clean()
        {
            return;
        }
        let mut lone = self.holdings.lone_slots(node, &self.holdings.overlaps(node));
        lone.intersect_with(slots);
        let (shares, mut groups) = (self.model.layout.shares(node), vec![0; self.model.layout.n()]);
        lone.ones().for_each(|slot| groups[shares[slot].position.index()] += 1);
        for (position, groups) in self.model.code.placement().nodes().zip(groups) {
            self.counts += self.workspace.lone_plan(position).counts.times(groups);
        }
        self.counts.work += 500 + 4 * shares.len() as u64;
        self.holdings.fill_all(node, &lone);
        slots.difference_with(&lone);
    }

    /// Repairs the group in this slot at once, on every member whose repair has begun, and tells
    /// whether those are complete.
    ///
    /// If nobody listens and nothing goes amiss, only the plan's totals are entered.
    #[inline]
    pub(super) fn repair_group(&mut self, node: Node, slot: Slot) -> bool {
        let share = self.model.layout.shares(node)[slot];
        if !S::LISTENS && self.is_lone(node, slot) && self.is_being_repaired(node) {
            let plan = self.workspace.lone_plan(share.position);
            if plan.is_clean {
                self.counts += plan.counts;
                self.counts.work += 30;
                self.holdings.fill(node, slot);
                return true;
            }
        }
        self.carry_out_plan(share.group)
    }

    fn carry_out_plan(&mut self, group: GroupId) -> bool {
        let view = self.view(group);
        let joins = |member: &Member<'_>| self.is_being_repaired(member.node());
        let plan = self.workspace.plan(self.pattern_with_repairs(group, &view, joins));
        let repaired = view.members().iter().filter(|it| it.is_lacking() && joins(it));
        let slots: Option<SmallVec<[_; 8]>> =
            repaired.map(|it| it.is_empty().then_some((it.node(), it.slot))).collect();
        drop(view);
        self.is_stuck |= plan.is_stuck;
        self.counts.work += 400;
        match slots {
            Some(slots) if !S::LISTENS && plan.is_clean => {
                self.counts += plan.counts;
                slots.into_iter().for_each(|(node, slot)| self.holdings.fill(node, slot));
            }
            _ => plan.notes.iter().for_each(|note| self.enter(group, note)),
        }
        self.reassess(group);
        plan.is_clean || plan.is_complete()
    }

    pub(super) fn enter(&mut self, group: GroupId, note: &Note) {
        let members = self.model.layout.members(group);
        let name = |position: Node| members[position.index()];
        let receiver = name(note.receiver());
        self.counts.note(note, &self.model.code);
        self.counts.work += 100;
        match *note {
            Note::Ended { complete, .. } if self.model.layout.groups() == 1 => {
                return self.end(receiver, complete);
            }
            Note::Checked { node, packet, intact: false, .. } => {
                self.mark_bad(group, name(node), packet);
            }
            Note::Arrived { transfer, fate: Fate::Stored(state), .. } => {
                self.holdings.set_copy(
                    receiver,
                    self.holdings.slot(receiver, group),
                    transfer.packet,
                    state,
                );
            }
            Note::Decoded { ref packets, state, .. } => {
                let slot = self.holdings.slot(receiver, group);
                packets
                    .iter()
                    .for_each(|&packet| self.holdings.set_copy(receiver, slot, packet, state));
            }
            _ => {}
        }
        if S::LISTENS {
            let event = match *note {
                Note::Ended { complete, .. } => {
                    (EventKind::GroupRepaired { node: receiver, complete }, Portion::Whole)
                }
                _ => note.event(name),
            };
            self.emit_in(self.orders[receiver].step, group, event);
        }
    }
}
