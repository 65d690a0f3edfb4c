//! `dress durability`: estimates the probability of data loss.

mod figures;
mod page;
mod table;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use sim::durability::{Estimate, Method, Options};
use sim::{Error, Monitor, Scenario};

use crate::batch::comparison::Results;
use crate::batch::{Batch, Inputs, Job, Part};
use crate::files::SaveFolder;
use crate::options::{FileArgs, Format, Presentation, time_limit};
use crate::render::json;
use crate::status::Status;
use crate::terminal::Terminal;

pub(super) const NAME: &str = "durability";

/// Estimate the probability of data loss
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress durability scenarios/compare.toml --report compare.html
  dress durability scenarios/copysets.toml --set durability.burst=100
  dress durability first.toml --method rare --save losses")]
pub(crate) struct Durability {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// How to compute the probability
    #[arg(long, default_value = "auto", ignore_case = true)]
    method: MethodChoice,
    /// How long to sample for each result, as in 30s [default: a fixed amount of work, of 15 s to 2 min on one core]
    #[arg(long, value_name = "T", value_parser = time_limit)]
    time_limit: Option<Duration>,
    /// Save one history that loses data, for each result, as a scenario in this folder
    #[arg(long, value_name = "DIR")]
    pub(super) save: Option<PathBuf>,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv]))]
    format: Format,
    #[command(flatten)]
    pub(super) files: FileArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodChoice {
    /// Choose the method that suits the scenario
    Auto,
    /// Plain Monte Carlo, which takes any scenario but cannot see a rare loss
    Plain,
    /// Importance sampling, for rare losses
    Rare,
    /// Solve the Markov chain, if all times are exponential and the chain is small
    Exact,
}

impl Durability {
    pub(super) fn batch(&self, terminal: &Terminal) -> Result<Batch, Error> {
        self.inputs.load(NAME, &format!("{:?} {:?}", self.method, self.time_limit), None, terminal)
    }

    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let batch = self.batch(terminal)?;
        let presentation = self.files.prepare(self.format, batch.inputs())?;
        let folder = self.save.as_deref().map(SaveFolder::new).transpose()?;
        batch.check(self, terminal)?;
        if self.inputs.check {
            return batch.confirm(terminal);
        }
        batch.perform(self, terminal, |estimates| {
            let status = present(estimates, batch.part().as_ref(), &presentation, terminal)?;
            if let Some(folder) = &folder {
                for point in batch.points() {
                    self.save_loss(point, folder, terminal)?;
                }
            }
            Ok(status)
        })
    }

    fn save_loss(
        &self,
        point: &Scenario,
        folder: &SaveFolder<'_>,
        terminal: &Terminal,
    ) -> Result<(), Error> {
        let found =
            point.fatal_lifetime(self.options(&terminal.progress("looking for a loss to save")))?;
        let news = match found {
            Some(text) => format!("a loss is saved in {}", folder.save("loss", &text)?.display()),
            None => "no loss was met, so none is saved".into(),
        };
        terminal.notice(format_args!("{}: {news}", point.name()));
        Ok(())
    }

    fn options<'a>(&self, monitor: &'a dyn Monitor) -> Options<'a> {
        let options =
            self.time_limit.into_iter().fold(Options::new().monitor(monitor), Options::time_limit);
        match self.method {
            MethodChoice::Auto => options,
            MethodChoice::Plain => options.method(Method::Plain),
            MethodChoice::Rare => options.method(Method::Rare),
            MethodChoice::Exact => options.method(Method::Exact),
        }
    }
}

impl Job for Durability {
    type Output = Estimate;

    fn check(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<(), Error> {
        scenario.check_durability(self.options(monitor))
    }

    fn perform(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<Estimate, Error> {
        scenario.durability(self.options(monitor))
    }

    fn notices(estimate: &Estimate) -> &[String] {
        &estimate.notices
    }

    fn is_resumable(&self) -> bool {
        true
    }

    /// With a time limit, a point that shared the cores would get less work done.
    fn is_serial(&self) -> bool {
        self.time_limit.is_some()
    }
}

/// Writes the estimates in the form that was asked for. `merge` uses it too.
pub(super) fn present(
    estimates: &[Estimate],
    shard: Option<&Part>,
    presentation: &Presentation,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let write = |out: &mut dyn Write| match (presentation.format, estimates) {
        (Format::Json, _) => {
            json::write(out, &Results { passed: None, shard, results: estimates }, 3)
        }
        (Format::Csv, _) => table::table(estimates).write_csv(out),
        (_, [estimate]) => text::write_figures(out, estimate),
        _ => text::write_comparison(out, estimates),
    };
    presentation.deliver(terminal, write, || page::page(estimates))?;
    Ok(Status::Success)
}
