//! When each fault is due, and which is first.

use std::hint::select_unpredictable;

use fr_core::Node;

use crate::model::{Domain, FaultKind, Model, Onset};
use crate::units::Time;

/// A kind of fault, and the index of the node or rack that it strikes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault(pub(crate) FaultKind, pub(crate) usize);

impl Fault {
    pub(crate) fn of(kind: FaultKind, node: Node) -> Self {
        Self(kind, node.index())
    }
}

/// A time, a kind and an index in one number, so that one comparison orders two faults.
type Key = u128;

const INDEX_BITS: u32 = 17;
const KIND_BITS: u32 = 4;
const FAULT_BITS: u32 = INDEX_BITS + KIND_BITS;
const NEVER: Key = Key::MAX;
const _: () = assert!(fr_core::limits::MAX_NODES < 1 << INDEX_BITS);
const _: () = assert!(FaultKind::ALL.len() < 1 << KIND_BITS);

/// A tournament tree: the leaves are the clocks, and each inner slot has the earlier of the two
/// below it. Unlike a heap, it lets a clock be reset in place.
#[derive(Clone, Debug)]
pub(super) struct Clocks {
    slots: Vec<Key>,
    /// When each clock was set.
    since: Vec<Time>,
    /// The first clock of each kind that the model has. An outage begins and ends on one clock.
    first: [Option<usize>; FaultKind::ALL.len()],
}

impl Clocks {
    pub(super) fn new(model: &Model) -> Self {
        let (nodes, racks, mut clocks) = (model.layout.nodes(), model.topology.racks.len(), 0);
        let mut first = [None; FaultKind::ALL.len()];
        for (kind, _) in FaultKind::all_in(model) {
            if kind.traits().onset == Onset::Alternating {
                first[kind as usize] = first[kind as usize - 1];
                continue;
            }
            first[kind as usize] = Some(clocks);
            clocks += match kind.traits().domain {
                Domain::Node => nodes,
                Domain::Rack => racks,
                Domain::Cluster => 1,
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
        unpack(self.slots[1])
    }

    /// The time of the first fault on any other clock than that of this one, which the model must have.
    #[inline]
    pub(super) fn next_but(&self, fault: Fault) -> Time {
        let clock = self.clock(fault).expect("the model has such faults");
        let (mut first, mut slot) = (NEVER, self.slots.len() / 2 + clock);
        while slot > 1 {
            let other = self.slots[slot ^ 1];
            (first, slot) = (select_unpredictable(other < first, other, first), slot / 2);
        }
        Time::from_nanos(first >> FAULT_BITS)
    }

    /// Since when the fault has been awaited, if it is.
    pub(super) fn since(&self, fault: Fault) -> Option<Time> {
        let clock = self.clock(fault)?;
        let (_, awaited) = unpack(self.slots[self.slots.len() / 2 + clock])?;
        (awaited == fault).then(|| self.since[clock])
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

/// The time and the fault, unless the key is [`NEVER`], whose kind is past the last.
#[inline]
fn unpack(key: Key) -> Option<(Time, Fault)> {
    let kind = *FaultKind::ALL.get((key >> INDEX_BITS) as usize % (1 << KIND_BITS))?;
    Some((Time::from_nanos(key >> FAULT_BITS), Fault(kind, key as usize % (1 << INDEX_BITS))))
}
