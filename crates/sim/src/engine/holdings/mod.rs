//! Who holds what. State is kept only for the nodes that differ from a healthy one, so its size
//! does not depend on the number of groups.

mod gaps;
mod overlap;
mod view;

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use fr_core::{Node, Packet};

pub(crate) use gaps::CopyState;
pub(super) use gaps::{Gaps, Slot};
pub(super) use overlap::MANY_SLOTS;
use overlap::SharedGroups;
pub(crate) use view::{GroupView, Member};

use crate::model::{GroupId, Model};
use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Live,
    Offline,
    /// Down, with no replacement yet.
    Failed,
    /// A replacement that is being filled. It can pass on what it has, but serves no reads.
    Replacing,
}

impl Status {
    pub(crate) fn in_reach(self) -> bool {
        matches!(self, Self::Live | Self::Replacing)
    }
}

/// A node that is not simply live with every copy intact.
#[derive(Clone, Debug)]
pub(super) struct Degraded {
    pub(super) node: Node,
    pub(super) status: Status,
    pub(super) gaps: Gaps,
    /// The copies on the old node, if that timed out and was set aside.
    pub(super) old: Option<Box<Gaps>>,
    /// When it last failed, or else when a bad copy was last found on it.
    pub(super) hurt_at: Time,
}

/// Stands in `index` for a healthy node.
const HEALTHY: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Holdings<'a> {
    model: &'a Model,
    degraded: Vec<Degraded>,
    /// Each node's place in `degraded`.
    index: Vec<u32>,
    /// The number of flaws in each group that has any.
    flawed: HashMap<GroupId, isize>,
    /// It depends on the layout alone, so clones share it.
    shared: Rc<RefCell<SharedGroups>>,
}

impl<'a> Holdings<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let index = vec![HEALTHY; model.layout.nodes()];
        Self {
            model,
            degraded: Vec::new(),
            index,
            flawed: HashMap::default(),
            shared: Rc::default(),
        }
    }

    /// In no order.
    pub(super) fn degraded(&self) -> &[Degraded] {
        &self.degraded
    }

    #[inline]
    pub(super) fn get(&self, node: Node) -> Option<&Degraded> {
        self.degraded.get(self.index[node.index()] as usize)
    }

    #[inline]
    pub(super) fn status(&self, node: Node) -> Status {
        self.get(node).map_or(Status::Live, |it| it.status)
    }

    pub(super) fn copy(&self, group: GroupId, node: Node, packet: Packet) -> CopyState {
        self.get(node).map_or(CopyState::Intact, |it| it.gaps.copy(self.slot(node, group), packet))
    }

    pub(super) fn slot(&self, node: Node, group: GroupId) -> Slot {
        self.model.layout.slot(node, group).expect("the node belongs to the group")
    }

    /// The slots in which the node holds nothing.
    pub(super) fn empty_set(&self, node: Node) -> FixedBitSet {
        let slots = self.model.layout.shares(node).len();
        self.get(node).map_or(&Gaps::default(), |it| &it.gaps).empty_set(slots)
    }

    /// The slots in which the node is known to lack a copy, in order.
    pub(super) fn lacking_slots(&self, node: Node) -> impl Iterator<Item = Slot> {
        self.get(node).into_iter().flat_map(move |Degraded { gaps, .. }| {
            let slots =
                if gaps.empty_slots() > 0 { self.model.layout.shares(node).len() } else { 0 };
            let bad = gaps.flaws().filter(|(.., state)| !state.seems_good()).map(|(slot, ..)| slot);
            let all = itertools::merge((0..slots).filter(|&slot| gaps.is_empty(slot)), bad);
            itertools::Itertools::dedup(all)
        })
    }

    /// Applies a change to the node, and forgets it if it is healthy afterwards.
    #[inline]
    pub(super) fn edit<T>(&mut self, node: Node, change: impl FnOnce(&mut Degraded) -> T) -> T {
        let place = &mut self.index[node.index()];
        if *place == HEALTHY {
            *place = self.degraded.len() as u32;
            let (status, gaps) = (Status::Live, Gaps::default());
            self.degraded.push(Degraded { node, status, gaps, old: None, hurt_at: Time::ZERO });
        }
        let place = *place as usize;
        let entry = &mut self.degraded[place];
        let result = change(entry);
        if entry.status == Status::Live && entry.gaps.is_clean() && entry.old.is_none() {
            self.degraded.swap_remove(place);
            self.index[node.index()] = HEALTHY;
            if let Some(moved) = self.degraded.get(place) {
                self.index[moved.node.index()] = place as u32;
            }
        }
        result
    }

    #[inline]
    pub(super) fn set_status(&mut self, node: Node, status: Status) {
        self.edit(node, |it| it.status = status);
    }

    /// Takes the node down and empties it. Returns what it held.
    #[inline]
    pub(super) fn wipe(&mut self, node: Node, now: Time) -> Gaps {
        let shares = self.model.layout.shares(node);
        let held = self.edit(node, |it| {
            (it.status, it.hurt_at) = (Status::Failed, now);
            std::mem::replace(&mut it.gaps, Gaps::wiped(shares.len()))
        });
        if !self.flawed.is_empty() {
            held.flaws().for_each(|(slot, ..)| self.count_flaws(shares[slot].group, -1));
        }
        held
    }

    /// Makes every copy in an empty slot intact.
    #[inline]
    pub(super) fn fill(&mut self, node: Node, slot: Slot) {
        let slots = self.model.layout.shares(node).len();
        self.edit(node, |it| it.gaps.fill(slot, slots));
    }

    /// The same for several empty slots.
    pub(super) fn fill_all(&mut self, node: Node, filled: &FixedBitSet) {
        let slots = self.model.layout.shares(node).len();
        self.edit(node, |it| it.gaps.fill_all(filled, slots));
    }

    pub(super) fn set_copy(&mut self, node: Node, slot: Slot, packet: Packet, state: CopyState) {
        let shares = self.model.layout.shares(node);
        let stored = self.model.code.placement().stored(shares[slot].position);
        let change = self.edit(node, |Degraded { gaps, .. }| {
            let mut change = 0;
            if gaps.is_empty(slot) {
                gaps.fill(slot, shares.len());
                for &other in stored.iter().filter(|&&other| other != packet) {
                    change += gaps.set(slot, other, CopyState::Absent);
                }
            }
            change + gaps.set(slot, packet, state)
        });
        self.count_flaws(shares[slot].group, change);
    }

    /// The old node is back, and supplies each copy that its replacement has not got.
    pub(super) fn bring_back(&mut self, node: Node) {
        let Some(old) = self.edit(node, |it| it.old.take()) else { return };
        for (slot, share) in self.model.layout.shares(node).iter().enumerate() {
            let is_empty = self.get(node).is_some_and(|it| it.gaps.is_empty(slot));
            if is_empty && !old.is_empty(slot) && old.flaws_in(slot).next().is_none() {
                self.fill(node, slot);
                continue;
            }
            for &packet in self.model.code.placement().stored(share.position) {
                let is_absent = self
                    .get(node)
                    .is_some_and(|it| it.gaps.copy(slot, packet) == CopyState::Absent);
                if is_absent && old.copy(slot, packet) != CopyState::Absent {
                    self.set_copy(node, slot, packet, old.copy(slot, packet));
                }
            }
        }
    }

    fn count_flaws(&mut self, group: GroupId, change: isize) {
        if change != 0 {
            let count = self.flawed.entry(group).or_default();
            *count += change;
            if *count == 0 {
                self.flawed.remove(&group);
            }
        }
    }
}
