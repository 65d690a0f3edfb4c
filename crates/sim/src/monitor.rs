//! How a caller follows long work, and stops it.

/// Receives progress, and may ask for a stop. It is called often, and from any thread.
///
/// ```
/// use std::time::Instant;
///
/// struct Deadline(Instant);
///
/// impl sim::Monitor for Deadline {
///     fn should_stop(&self) -> bool {
///         Instant::now() > self.0
///     }
/// }
/// ```
pub trait Monitor: Sync {
    /// The part of the work in hand that is done, from 0 to 1.
    fn progress(&self, _done: f64) {}

    /// Whether to stop as soon as possible.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Nobody is watching.
impl Monitor for () {}

/// Passes on the request to stop, but not the progress of what is only a part of the work.
pub(crate) struct StopOnly<'a>(pub(crate) &'a dyn Monitor);

impl Monitor for StopOnly<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
