//! Collecting an iterator on the stack, so that a multiplication allocates nothing.

use std::{mem::MaybeUninit, slice};

use crate::field::ORDER;

/// Room for one item for each packet. It starts uninitialized, because clearing it would take about
/// as long as a small code takes to encode 4 KiB packets.
pub(super) struct StackList<T>([MaybeUninit<T>; ORDER]);

impl<T> StackList<T> {
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; ORDER])
    }

    /// Collects the items, and returns them as a slice. Their destructors never run.
    ///
    /// # Panics
    ///
    /// If there are more items than a code can have packets.
    pub(super) fn fill(&mut self, items: impl Iterator<Item = T>) -> &mut [T] {
        let mut count = 0;
        for item in items {
            self.0[count].write(item);
            count += 1;
        }
        // SAFETY: the first `count` slots have just been written, and stay borrowed.
        unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), count) }
    }
}
