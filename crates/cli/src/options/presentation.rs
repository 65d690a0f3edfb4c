//! The options that say in which form a result goes where.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use maud::Markup;
use sim::Error;

use super::format::Format;
use crate::files::{OutputFile, write_to};
use crate::terminal::Terminal;

#[derive(Debug, Args)]
pub(crate) struct FileArgs {
    /// Write the result to this file, whole or not at all; `-` is stdout
    #[arg(long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Also write an HTML page with charts, which works offline
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
}

impl FileArgs {
    /// Checks the paths now, so that a bad one is not found only after hours of work.
    pub(crate) fn prepare<P: AsRef<Path>>(
        &self,
        format: Format,
        inputs: impl IntoIterator<Item = P> + Clone,
    ) -> Result<Presentation, Error> {
        let output = OutputFile::optional(self.output.as_ref(), inputs.clone())?;
        let report = OutputFile::optional(self.report.as_ref(), inputs)?;
        if output.as_ref().zip(report.as_ref()).is_some_and(|(a, b)| a.would_replace(b.path())) {
            return Err(Error::input("--output and --report name one file", "give each its own"));
        }
        Ok(Presentation { format, output, report })
    }
}

/// The form of a result, and the checked places that it goes to.
#[derive(Debug)]
pub(crate) struct Presentation {
    pub(crate) format: Format,
    output: Option<OutputFile>,
    report: Option<OutputFile>,
}

impl Presentation {
    /// Whether the result or the page would replace the file at `path`.
    pub(crate) fn would_replace(&self, path: &Path) -> bool {
        self.output.iter().chain(&self.report).any(|file| file.would_replace(path))
    }

    /// Writes the result, and then the page if one was asked for.
    pub(crate) fn deliver(
        &self,
        terminal: &Terminal,
        result: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        page: impl FnOnce() -> Markup,
    ) -> Result<(), Error> {
        write_to(self.output.as_ref(), result)?;
        if let Some(report) = &self.report {
            report.replace(page().0.as_bytes())?;
            if !report.is_stdout() {
                terminal.notice(format_args!("the report is in {}", report.path().display()));
            }
        }
        Ok(())
    }
}
