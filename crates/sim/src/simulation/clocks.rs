//! When each fault is due, and which is first.

use std::hint::select_unpredictable;

use super::fault::{Fault, FaultKind, KINDS};
use crate::model::Model;
use crate::units::Time;

/// A time, a kind and an index in one number, so that one comparison orders two faults.
type Key = u128;

const INDEX_BITS: u32 = 17;
const FAULT_BITS: u32 = INDEX_BITS + 4;
const NEVER: Key = Key::MAX;
const _: () = assert!(fr_core::limits::MAX_NODES < 1 << INDEX_BITS);

/// A tournament tree: the leaves are the clocks, and each inner slot has the earlier of the two
/// below it. Unlike a heap, it lets a clock be reset in place.
#[derive(Clone, Debug)]
pub(super) struct Clocks {
    slots: Vec<Key>,
    /// When each clock was set.
    since: Vec<Time>,
    /// The first clock of each kind that the model has. An outage begins and ends on one clock.
    first: [Option<usize>; KINDS.len()],
}

impl Clocks {
    pub(super) fn new(model: &Model) -> Self {
        let (nodes, racks, mut clocks) = (model.layout.nodes(), model.topology.racks.len(), 0);
        let mut first = [None; KINDS.len()];
        for kind in KINDS.into_iter().filter(|&kind| kind.wait(model).is_some()) {
            first[kind as usize] = match kind {
                FaultKind::OutageEnds | FaultKind::RackOutageEnds => first[kind as usize - 1],
                _ => Some(clocks),
            };
            clocks += match kind {
                FaultKind::Failure
                | FaultKind::Corruption
                | FaultKind::OutageBegins
                | FaultKind::Timeout => nodes,
                FaultKind::RackFailure | FaultKind::RackOutageBegins => racks,
                FaultKind::Scrub | FaultKind::Burst => 1,
                FaultKind::OutageEnds | FaultKind::RackOutageEnds => 0,
            };
        }
        // With every leaf at one depth, the loop in `put` is predictable.
        let leaves = clocks.next_power_of_two();
        Self { slots: vec![NEVER; 2 * leaves], since: vec![Time::ZERO; clocks], first }
    }

    pub(super) fn len(&self) -> usize {
        self.since.len()
    }

    #[inline]
    pub(super) fn next(&self) -> Option<(Time, Fault)> {
        Some(self.slots[1]).filter(|&key| key != NEVER).map(unpack)
    }

    /// Since when the fault has been awaited, if it is.
    pub(super) fn since(&self, fault: Fault) -> Option<Time> {
        let clock = self.clock(fault)?;
        let key = self.slots[self.slots.len() / 2 + clock];
        (key != NEVER && unpack(key).1 == fault).then(|| self.since[clock])
    }

    #[inline]
    pub(super) fn set(&mut self, fault @ Fault(kind, index): Fault, since: Time, due: Time) {
        if let Some(clock) = self.clock(fault) {
            let due = due.nanos().min((NEVER >> FAULT_BITS) - 1);
            self.since[clock] = since;
            self.put(clock, due << FAULT_BITS | (kind as Key) << INDEX_BITS | index as Key);
        }
    }

    #[inline]
    pub(super) fn stop(&mut self, fault: Fault) {
        if let Some(clock) = self.clock(fault) {
            self.put(clock, NEVER);
        }
    }

    #[inline]
    fn clock(&self, Fault(kind, index): Fault) -> Option<usize> {
        self.first[kind as usize].map(|first| first + index)
    }

    #[inline]
    fn put(&mut self, clock: usize, mut winner: Key) {
        let mut slot = self.slots.len() / 2 + clock;
        while slot > 1 {
            self.slots[slot] = winner;
            let other = self.slots[slot ^ 1];
            // No branch predictor can guess the outcome.
            winner = select_unpredictable(other < winner, other, winner);
            slot /= 2;
        }
        self.slots[1] = winner;
    }
}

#[inline]
fn unpack(key: Key) -> (Time, Fault) {
    let (kind, index) = ((key >> INDEX_BITS) as usize % 16, key as usize % (1 << INDEX_BITS));
    (Time::from_nanos(key >> FAULT_BITS), Fault(KINDS[kind], index))
}
