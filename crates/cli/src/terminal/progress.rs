//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use sim::Monitor;

use crate::interrupt::is_interrupted;

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const REDRAW_EVERY: Duration = Duration::from_millis(100);
const TICKS: u64 = 1000;

/// Until the work says how far it has come, there is only a sign that it goes on.
const WITHOUT_BAR: &str = "{spinner} {elapsed:>4} {prefix}{wide_msg}";
const WITH_BAR: &str = "[{bar:30}] {percent:>3}% {elapsed:>4} {prefix}{wide_msg}";

/// A bar on stderr, if that is a terminal. It is gone once dropped.
#[derive(Debug)]
pub(crate) struct Progress {
    bar: ProgressBar,
    started: Instant,
    /// The thread that draws the bar, which ends when the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub(super) fn new(is_wanted: bool, activity: &'static str) -> Self {
        let bar = ProgressBar::with_draw_target(Some(TICKS), ProgressDrawTarget::hidden());
        let bar = bar.with_prefix(activity);
        let painter = (is_wanted && io::stderr().is_terminal()).then(|| paint(bar.clone()));
        Self { bar, started: Instant::now(), painter: painter.flatten() }
    }

    /// Shows the part that is `done`, from 0 to 1, beside a message.
    pub(crate) fn show(&self, done: f64, message: impl FnOnce() -> String) {
        if self.painter.is_some() {
            self.bar.set_position((done * TICKS as f64) as u64);
            self.bar.set_message(message());
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}

/// Redraws the bar on a thread of its own, so that its clock runs while the work reports nothing.
fn paint(bar: ProgressBar) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (sender, receiver) = mpsc::channel();
    let goes_on = move |wait| {
        receiver.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) && !is_interrupted()
    };
    let draw = move || {
        let mut wait = DELAY;
        while goes_on(wait) {
            let template = if bar.position() > 0 { WITH_BAR } else { WITHOUT_BAR };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            bar.set_style(style.progress_chars("=> ").tick_chars(r"-\|/ "));
            if wait == DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.tick();
            wait = REDRAW_EVERY;
        }
        bar.finish_and_clear();
    };
    Some((sender, thread::Builder::new().spawn(draw).ok()?))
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
        if let Some((sender, painter)) = self.painter.take() {
            drop(sender);
            // The bar must be gone before anything else is printed.
            let _ = painter.join();
        }
    }
}
