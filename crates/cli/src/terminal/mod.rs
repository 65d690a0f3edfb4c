//! What goes to stderr: notices, errors, traces and progress.

mod progress;

use std::fmt::Display;
use std::io::{self, Write};

use anstream::ColorChoice;
use sim::{Error, ErrorKind};

pub(crate) use progress::Progress;

use crate::render::style::{BAD, NOTE, paint, printable};

/// Stderr, with as much on it as the user asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal {
    pub(crate) is_quiet: bool,
    pub(crate) is_verbose: bool,
}

impl Terminal {
    pub(crate) fn new(color: clap::ColorChoice, is_quiet: bool, is_verbose: bool) -> Self {
        match color {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        }
        .write_global();
        if is_verbose {
            tracing_subscriber::fmt()
                .with_max_level(tracing::Level::DEBUG)
                .with_writer(io::stderr)
                .without_time()
                .with_target(false)
                .log_internal_errors(false)
                .init();
        }
        Self { is_quiet, is_verbose }
    }

    /// Tells something that the user should know, though nothing is wrong.
    pub(crate) fn notice(&self, text: impl Display) {
        if !self.is_quiet {
            say(&paint(NOTE, "note:"), text);
        }
    }

    pub(crate) fn error(&self, error: &Error) {
        let label = if error.kind() == ErrorKind::Interrupted { "dress:" } else { "error:" };
        say(&paint(BAD, label), error);
    }

    /// Starts to show the progress of work that may be long. `activity` names it, or is empty.
    pub(crate) fn progress(&self, activity: &'static str) -> Progress {
        Progress::new(!self.is_quiet && !self.is_verbose, activity)
    }
}

fn say(label: &str, text: impl Display) {
    let lines: Vec<String> = text.to_string().lines().map(printable).collect();
    // With stderr gone, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{label} {}", lines.join("\n"));
}
