//! How long a search may go on, without a clock.

use std::fmt;

/// A limit on a search: an amount of work, a signal to stop, or both.
///
/// Work is counted in steps of roughly a nanosecond. The count depends on the input alone, so a
/// search that runs out of steps gives the same answer on every machine. One that is stopped by
/// the signal does not.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// let deadline = Instant::now() + Duration::from_secs(5);
/// let late = || Instant::now() > deadline;
/// let budget = fr_core::Budget::unlimited().stop_when(&late);
/// assert!(!budget.was_stopped());
/// ```
pub struct Budget<'a> {
    steps_left: u64,
    steps_to_next_poll: u64,
    signal: Option<&'a dyn Fn() -> bool>,
    stopped: bool,
}

/// About a millisecond, so that a signal may read a clock or draw a progress bar.
const STEPS_BETWEEN_POLLS: u64 = 1 << 20;

impl<'a> Budget<'a> {
    /// No limit on the work.
    pub fn unlimited() -> Self {
        Self::steps(u64::MAX)
    }

    /// At most about this much work.
    pub fn steps(steps: u64) -> Self {
        Self { steps_left: steps, steps_to_next_poll: 0, signal: None, stopped: false }
    }

    /// Also ends the search once `signal` returns true.
    #[must_use]
    pub fn stop_when(self, signal: &'a dyn Fn() -> bool) -> Self {
        Self { signal: Some(signal), ..self }
    }

    /// Whether the signal ended the search.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// Whether no more work may be done.
    pub fn is_spent(&self) -> bool {
        self.stopped || self.steps_left == 0
    }

    /// Records work, and tells whether the search may go on.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_to_next_poll = self.steps_to_next_poll.saturating_sub(steps);
        if self.steps_to_next_poll == 0 {
            self.steps_to_next_poll = STEPS_BETWEEN_POLLS;
            self.stopped = self.stopped || self.signal.is_some_and(|signal| signal());
        }
        !self.is_spent()
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.steps_left
    }

    /// Whether a job of this size, which is of no use half done, could be finished.
    pub(crate) fn affords(&self, steps: u64) -> bool {
        !self.stopped && steps < self.steps_left
    }

    /// Runs `search` on at most `steps` of this budget.
    pub(crate) fn portion<T>(&mut self, steps: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.steps_left.saturating_sub(steps);
        self.steps_left -= reserve;
        let found = search(self);
        self.steps_left += reserve;
        found
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("steps_left", &self.steps_left)
            .field("stopped", &self.stopped)
            .finish_non_exhaustive()
    }
}
