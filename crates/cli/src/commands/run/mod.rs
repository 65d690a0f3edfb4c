//! `dress run`: carries out the steps of scenarios on real bytes.

mod junit;
mod page;
mod setting;
mod story;
mod table;
mod text;

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use sim::result::RunResult;
use sim::{Error, Monitor, RunOptions, Scenario};

use crate::batch::comparison::Results;
use crate::batch::{Batch, Inputs, Job, Part};
use crate::files::Watched;
use crate::options::{FileArgs, Format, Presentation};
use crate::render::json;
use crate::status::Status;
use crate::terminal::Terminal;

pub(super) const NAME: &str = "run";

/// Run the steps of scenarios, and check each repair and read on real bytes
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress run scenarios/fano.toml --data photo.jpg
  dress run scenarios --format junit --output results.xml")]
pub(crate) struct Run {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// Test with this file in place of each scenario's own data; `-` is standard input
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
    pub(super) fn batch(&self, terminal: &Terminal) -> Result<Batch, Error> {
        self.inputs.load(NAME, "", self.data.as_deref(), terminal)
    }

    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let batch = self.batch(terminal)?;
        let points = batch.points();
        if self.out.is_some() && points.len() != 1 {
            return Err(Error::input(
                format!("--out takes one result, and there would be {}", points.len()),
                "name one scenario, and pin each swept key with --set",
            ));
        }
        let presentation = self.files.prepare(self.format, batch.inputs())?;
        let recovered = self.out.as_ref().map(|out| out.join("recovered"));
        if let Some(file) = recovered.filter(|file| presentation.would_replace(file)) {
            return Err(Error::input(
                format!("--out writes the recovered data to {}", file.display()),
                "choose another path for the result",
            ));
        }
        batch.check(self, terminal)?;
        if self.inputs.check {
            return batch.confirm(terminal);
        }
        let _watched = self.out.as_deref().map(Watched::folder);
        batch.perform(self, terminal, |results| {
            present(results, &points, batch.part().as_ref(), &presentation, terminal)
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
        // Keeping one event more than a page shows lets the page tell that there were more.
        let events = if self.files.report.is_some() { page::MOST_EVENTS + 1 } else { 0 };
        let options = RunOptions::new().monitor(monitor).keep_events(events);
        scenario.run_with(self.out.as_deref().into_iter().fold(options, RunOptions::out))
    }

    fn notices(result: &RunResult) -> &[String] {
        &result.notices
    }

    /// A report needs the events, which a checkpoint does not keep.
    fn is_resumable(&self) -> bool {
        self.files.report.is_none()
    }

    fn is_serial(&self) -> bool {
        false
    }
}

/// Writes the results in the form that was asked for. `merge` uses it too.
///
/// `scenarios` has the one behind each result, or none if the results were merged.
pub(super) fn present(
    results: &[RunResult],
    scenarios: &[&Scenario],
    shard: Option<&Part>,
    presentation: &Presentation,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let passed = results.iter().all(|result| result.passed);
    let write = |out: &mut dyn Write| match (presentation.format, results) {
        (Format::Json, _) => json::write(out, &Results { passed: Some(passed), shard, results }, 5),
        (Format::Csv, _) => table::table(results).write_csv(out),
        (Format::Junit, _) => junit::write(out, results),
        _ if terminal.is_quiet => text::write_failures(out, results),
        (_, [result]) => text::write_story(out, result, scenarios.first().copied()),
        _ => text::write_comparison(out, results),
    };
    presentation.deliver(terminal, write, || page::page(results, scenarios))?;
    Ok(Status::of_check(passed))
}
