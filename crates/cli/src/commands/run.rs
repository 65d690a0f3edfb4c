use std::path::PathBuf;

use clap::Args;
use sim::result::RunResult;
use sim::{Error, Monitor, RunOptions, Scenario};

use crate::args::Format;
use crate::batch::{Batch, Inputs, Job};
use crate::output::{FileArgs, Watched};
use crate::terminal::Terminal;
use crate::{Status, report, views};

pub(super) const NAME: &str = "run";

/// Run scenarios on real bytes
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress run scenarios/fano.toml --data photo.jpg
  dress run scenarios --format junit --output results.xml")]
pub(crate) struct Run {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// Store this file in place of each scenario's own data; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub(super) data: Option<PathBuf>,
    /// Write the recovered file and each node's copies into this new or empty folder
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv, Format::Junit]))]
    format: Format,
    #[command(flatten)]
    pub(super) files: FileArgs,
}

impl Run {
    pub(super) fn batch(&self) -> Result<Batch, Error> {
        self.inputs.load(NAME, "", self.data.as_deref())
    }

    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let batch = self.batch()?;
        let points = batch.points();
        if self.out.is_some() && points.len() != 1 {
            return Err(Error::input(
                format!("--out takes one result, and there would be {}", points.len()),
                "name one scenario, and pin each swept key with --set",
            ));
        }
        let presentation = self.files.prepare(self.format, batch.inputs())?;
        batch.check(self, terminal)?;
        if self.inputs.check {
            return batch.confirm(terminal);
        }
        let _watched = self.out.as_deref().map(Watched::folder);
        batch.perform(self, terminal, |results| {
            views::run::present(results, &points, batch.part().as_ref(), &presentation, terminal)
        })
    }
}

impl Job for Run {
    type Output = RunResult;

    fn check(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<(), Error> {
        scenario.check(monitor)
    }

    fn perform(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<RunResult, Error> {
        let _span = tracing::debug_span!("run", scenario = scenario.name()).entered();
        // One more than a page shows, so that it can tell when there were more.
        let events = if self.files.report.is_some() { report::run::MOST_EVENTS + 1 } else { 0 };
        let options = RunOptions::new().monitor(monitor).keep_events(events);
        scenario.run_with(self.out.as_deref().into_iter().fold(options, RunOptions::out))
    }

    fn notices(result: &RunResult) -> &[String] {
        &result.notices
    }

    /// Events are not stored, and a report needs them.
    fn is_resumable(&self) -> bool {
        self.files.report.is_none()
    }

    fn is_serial(&self) -> bool {
        false
    }
}
