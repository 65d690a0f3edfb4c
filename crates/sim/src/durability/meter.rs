//! Limits on work. A unit is about a nanosecond, but is counted and not timed, so that a seed gives
//! the same estimate on every machine.

use std::time::Instant;

use crate::Monitor;

/// About a millisecond.
const WORK_BETWEEN_LOOKS: u64 = 1_000_000;

/// The work in hand was given up, for lack of time or at the caller's wish.
#[derive(Clone, Copy, Debug)]
pub(super) struct Abandoned;

/// Counts a batch's work, and looks at the clock and the monitor every so often.
#[derive(Clone, Copy)]
pub(super) struct Meter<'a> {
    pub(super) work: u64,
    next_look: u64,
    most_work: u64,
    deadline: Option<Instant>,
    monitor: &'a dyn Monitor,
}

impl<'a> Meter<'a> {
    pub(super) fn new(most_work: u64, deadline: Option<Instant>, monitor: &'a dyn Monitor) -> Self {
        Self { work: 0, next_look: WORK_BETWEEN_LOOKS, most_work, deadline, monitor }
    }

    #[inline]
    pub(super) fn spend(&mut self, work: u64) -> Result<(), Abandoned> {
        self.work += work;
        if self.work < self.next_look { Ok(()) } else { self.look() }
    }

    #[cold]
    pub(super) fn look(&mut self) -> Result<(), Abandoned> {
        self.next_look = self.work + WORK_BETWEEN_LOOKS;
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late || self.work > self.most_work || self.monitor.should_stop() {
            Err(Abandoned)
        } else {
            Ok(())
        }
    }
}
