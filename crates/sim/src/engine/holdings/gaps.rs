//! How one node's copies differ from those of a healthy node.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use fr_core::Packet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CopyState {
    Absent,
    Intact,
    /// Wrong bytes that nobody has noticed.
    Damaged,
    /// Wrong bytes that failed their checksum.
    KnownBad,
}

impl CopyState {
    /// Whether the cluster, which cannot see unnoticed damage, would use the copy.
    pub(crate) fn seems_good(self) -> bool {
        matches!(self, Self::Intact | Self::Damaged)
    }
}

/// A node has a *slot* for each group that it belongs to: an index into its shares of the layout.
pub(in crate::engine) type Slot = usize;

#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Gaps {
    /// The number of slots that hold nothing at all.
    empty: usize,
    /// Which those are, unless they are all or none. A failure thus costs nothing for each group.
    which: Option<Box<FixedBitSet>>,
    /// The copies in the other slots that are not intact.
    flaws: BTreeMap<(Slot, Packet), CopyState>,
}

impl Gaps {
    pub(super) fn wiped(slots: usize) -> Self {
        Self { empty: slots, ..Self::default() }
    }

    pub(in crate::engine) fn is_clean(&self) -> bool {
        self.empty == 0 && self.flaws.is_empty()
    }

    pub(in crate::engine) fn empty_slots(&self) -> usize {
        self.empty
    }

    #[inline]
    pub(in crate::engine) fn is_empty(&self, slot: Slot) -> bool {
        self.which.as_ref().map_or(self.empty > 0, |which| which.contains(slot))
    }

    /// The empty slots, out of so many.
    pub(super) fn empty_set(&self, slots: usize) -> FixedBitSet {
        self.which.as_deref().cloned().unwrap_or_else(|| {
            let mut set = FixedBitSet::with_capacity(slots);
            set.set_range(.., self.empty > 0);
            set
        })
    }

    /// Whether every copy has been written, though some may have gone bad since.
    pub(in crate::engine) fn is_filled(&self) -> bool {
        self.empty == 0 && self.flaws.values().all(|&state| state != CopyState::Absent)
    }

    pub(in crate::engine) fn flaws(&self) -> impl Iterator<Item = (Slot, Packet, CopyState)> {
        self.flaws.iter().map(|(&(slot, packet), &state)| (slot, packet, state))
    }

    pub(in crate::engine) fn flaws_in(
        &self,
        slot: Slot,
    ) -> impl Iterator<Item = (Packet, CopyState)> {
        let first = Packet::from_index(0);
        let range =
            (!self.flaws.is_empty()).then(|| self.flaws.range((slot, first)..(slot + 1, first)));
        range.into_iter().flatten().map(|(&(_, packet), &state)| (packet, state))
    }

    #[inline]
    pub(in crate::engine) fn copy(&self, slot: Slot, packet: Packet) -> CopyState {
        if self.is_empty(slot) {
            return CopyState::Absent;
        }
        self.flaws.get(&(slot, packet)).copied().unwrap_or(CopyState::Intact)
    }

    /// Makes every copy in an empty slot intact. The node has so many `slots` in all.
    #[inline]
    pub(super) fn fill(&mut self, slot: Slot, slots: usize) {
        match &mut self.which {
            which if self.empty == 1 => *which = None,
            Some(which) => which.remove(slot),
            None => {
                let mut which = Box::new(self.empty_set(slots));
                which.remove(slot);
                self.which = Some(which);
            }
        }
        self.empty -= 1;
    }

    /// The same for several empty slots.
    pub(super) fn fill_all(&mut self, filled: &FixedBitSet, slots: usize) {
        let mut which = self.empty_set(slots);
        which.difference_with(filled);
        self.empty = which.count_ones(..);
        self.which = (self.empty > 0).then(|| Box::new(which));
    }

    /// Sets a copy in a slot that is not empty, and returns the change in the number of flaws.
    pub(super) fn set(&mut self, slot: Slot, packet: Packet, state: CopyState) -> isize {
        match state {
            CopyState::Intact => -isize::from(self.flaws.remove(&(slot, packet)).is_some()),
            _ => isize::from(self.flaws.insert((slot, packet), state).is_none()),
        }
    }
}
