//! How long a search may take, and what ended it.

use std::cell::RefCell;
use std::time::Duration;

use clap::Args;
use fr_core::Budget;

use super::time_limit::time_limit;
use crate::interrupt::is_interrupted;
use crate::status::Status;
use crate::terminal::Terminal;

/// The default limit is an amount of work, so that every machine gives the same result.
const DEFAULT_STEPS: u64 = 4_000_000_000;
/// A list of placements is of little use until it is complete, so it gets more.
const LISTING_STEPS: u64 = 14_000_000_000;
/// On a slow machine, the clock ends a search that has not used up its work.
const BACKSTOP: Duration = Duration::from_secs(20);

#[derive(Debug, Args)]
pub(crate) struct SearchLimit {
    /// How long to search, as in 30s or 10min [default: a fixed amount of work, which takes a few seconds]
    #[arg(long, value_name = "T", value_parser = time_limit)]
    time_limit: Option<Duration>,
}

/// What a search found, and what ended it if it was not done.
pub(crate) struct Searched<T> {
    pub(crate) found: T,
    pub(crate) cut_short: Option<&'static str>,
    pub(crate) status: Status,
}

/// How much work a search gets by default.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Usual,
    /// For a search that lists every optimal placement.
    Listing,
}

/// How far a search came, judged by what it found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Complete,
    /// More time might settle more.
    Open,
    /// The placements are too large or too many, so more time would not help.
    PastALimit,
}

impl Ending {
    pub(crate) fn of(is_complete: bool) -> Self {
        if is_complete { Self::Complete } else { Self::Open }
    }
}

impl SearchLimit {
    /// Runs `search` with its budget, and with a way to say how far it has come.
    pub(crate) fn run<T, E>(
        &self,
        terminal: &Terminal,
        effort: Effort,
        search: impl FnOnce(&mut Budget<'_>, &dyn Fn(String)) -> Result<T, E>,
        ending: impl FnOnce(&T) -> Ending,
    ) -> Result<Searched<T>, E> {
        let (progress, message) = (terminal.progress(""), RefCell::new(String::new()));
        let limit = self.time_limit.unwrap_or(BACKSTOP);
        let must_stop = || {
            let elapsed = progress.elapsed();
            progress.show(elapsed.div_duration_f64(limit), || message.borrow().clone());
            elapsed >= limit || is_interrupted()
        };
        let steps = match (self.time_limit, effort) {
            (Some(_), _) => u64::MAX,
            (None, Effort::Usual) => DEFAULT_STEPS,
            (None, Effort::Listing) => LISTING_STEPS,
        };
        let mut budget = Budget::steps(steps).stop_when(&must_stop);
        let found = search(&mut budget, &|news| *message.borrow_mut() = news)?;
        let was_stopped = budget.was_stopped();
        drop(progress);

        let ending = ending(&found);
        let cut_short = match ending {
            Ending::Complete => None,
            _ if is_interrupted() => Some("interrupted"),
            Ending::PastALimit => Some("size_limit"),
            Ending::Open if was_stopped => Some("time_limit"),
            Ending::Open => Some("work_limit"),
        };
        if ending == Ending::Open {
            terminal.notice(
                "the search stopped before all was proven; a longer --time-limit may settle more",
            );
        }
        let status = if is_interrupted() { Status::Interrupted } else { Status::Success };
        Ok(Searched { found, cut_short, status })
    }
}
