//! `dress new`: writes a first scenario.

use std::path::PathBuf;

use clap::Args;
use sim::Error;

use crate::files::OutputFile;
use crate::status::Status;
use crate::terminal::Terminal;

const SCENARIO: &str = include_str!("../../assets/new.toml");

/// Write a commented scenario to start from
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dress new first.toml")]
pub(crate) struct New {
    /// Where to write it, or `-` for stdout; a file that exists is never overwritten
    file: PathBuf,
}

impl New {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let file = OutputFile::unused(&self.file)?;
        file.create(SCENARIO.as_bytes())?;
        if !file.is_stdout() {
            terminal.notice(format_args!("wrote {}; run it with `dress run`", self.file.display()));
        }
        Ok(Status::Success)
    }
}
