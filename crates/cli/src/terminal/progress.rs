//! The progress bar.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sim::Monitor;

use crate::interrupt::is_interrupted;

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const TICKS: u64 = 1000;

/// A bar on stderr, if that is a terminal. It is gone once dropped.
#[derive(Debug)]
pub(crate) struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    pub(super) fn new(is_wanted: bool) -> Self {
        let bar = if is_wanted { ProgressBar::new(TICKS) } else { ProgressBar::hidden() };
        let style =
            ProgressStyle::with_template("[{bar:30}] {percent:>3}% {elapsed:>4} {wide_msg}");
        let style = style.expect("the template is valid").progress_chars("=> ");
        Self { bar: bar.with_style(style), started: Instant::now() }
    }

    /// Shows the part that is `done`, from 0 to 1, beside a message.
    pub(crate) fn show(&self, done: f64, message: impl FnOnce() -> String) {
        if !self.bar.is_hidden() && self.elapsed() > DELAY {
            self.bar.set_position((done * TICKS as f64) as u64);
            self.bar.set_message(message());
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}

impl Monitor for Progress {
    fn progress(&self, done: f64) {
        self.show(done, String::new);
    }

    fn should_stop(&self) -> bool {
        is_interrupted()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
