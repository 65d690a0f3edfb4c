//! How long `analyze` and `design` may search, and what ended them.

use std::cell::RefCell;
use std::time::Duration;

use clap::Args;
use fr_core::Budget;

use crate::Status;
use crate::args::time_limit;
use crate::terminal::{Terminal, is_interrupted};

/// The default is an amount of work, so that every machine gives the same result. The clock is
/// only a backstop for a slow one.
const DEFAULT_STEPS: u64 = 4_000_000_000;
const BACKSTOP: Duration = Duration::from_secs(20);

#[derive(Debug, Args)]
pub(super) struct SearchLimit {
    /// How long to search, as in 30s or 10min [default: a fixed amount of work, of a few seconds]
    #[arg(long, value_name = "T", value_parser = time_limit)]
    time_limit: Option<Duration>,
}

/// What a search found, and what ended it if it was not done.
pub(super) struct Searched<T> {
    pub(super) found: T,
    pub(super) cut_short: Option<&'static str>,
    pub(super) status: Status,
}

impl SearchLimit {
    /// Runs `search` with its budget, and with a way to say how far it has come.
    pub(super) fn run<T, E>(
        &self,
        terminal: &Terminal,
        search: impl FnOnce(&mut Budget<'_>, &dyn Fn(String)) -> Result<T, E>,
        is_complete: impl FnOnce(&T) -> bool,
    ) -> Result<Searched<T>, E> {
        let (progress, message) = (terminal.progress(), RefCell::new(String::new()));
        let limit = self.time_limit.unwrap_or(BACKSTOP);
        let must_stop = || {
            let elapsed = progress.elapsed();
            progress.show(elapsed.div_duration_f64(limit), || message.borrow().clone());
            elapsed >= limit || is_interrupted()
        };
        let steps = if self.time_limit.is_some() { u64::MAX } else { DEFAULT_STEPS };
        let mut budget = Budget::steps(steps).stop_when(&must_stop);
        let found = search(&mut budget, &|news| *message.borrow_mut() = news)?;
        let was_stopped = budget.was_stopped();
        drop(progress);

        let (cause, status) = match (is_interrupted(), was_stopped) {
            (true, _) => ("interrupted", Status::Interrupted),
            (false, true) => ("time_limit", Status::Held),
            (false, false) => ("work_limit", Status::Held),
        };
        let cut_short = (!is_complete(&found)).then_some(cause);
        if cut_short.is_some() {
            terminal.notice(
                "the search stopped before all was proven; a longer --time-limit may settle more",
            );
        }
        Ok(Searched { found, cut_short, status })
    }
}
