//! `dress explore`: random schedules of faults, checked against the rules.

use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use sim::Error;
use sim::explore::{Exploration, Options};

use crate::batch::{Overrides, tell_notices};
use crate::files::{SaveFolder, print};
use crate::options::Format;
use crate::render::json;
use crate::render::style::{BAD, GOOD, HEADING, paint, printable};
use crate::render::words::{capitalized, count};
use crate::status::Status;
use crate::terminal::Terminal;

/// Try random sequences of faults and repairs, to find one that loses or damages data
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress explore scenarios/fano.toml --runs 10000
  dress explore scenarios/fano.toml --runs 10000 --faults 5 --save found")]
pub(crate) struct Explore {
    /// The scenario whose code, cluster and repair settings are tried; its steps are ignored
    scenario: PathBuf,
    /// How many random sequences, or schedules, to try
    #[arg(long, value_name = "N", default_value = "1000")]
    runs: NonZeroU64,
    /// The most nodes that are failed, offline or hold a bad copy at a time [default: n − k]
    #[arg(long, value_name = "F")]
    faults: Option<usize>,
    /// Save a schedule that fails, with its needless steps removed, as a scenario in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json]))]
    format: Format,
}

#[derive(Serialize)]
struct Document<'a> {
    passed: bool,
    results: &'a [Explored],
}

#[derive(Serialize)]
struct Explored {
    #[serde(flatten)]
    exploration: Exploration,
    saved: Option<String>,
}

impl Explore {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let points = {
            let _progress = terminal.progress("reading the scenario");
            self.overrides.loader()?.load(&self.scenario)?
        };
        let folder = self.save.as_deref().map(SaveFolder::new).transpose()?;
        tell_notices(points.iter().map(|point| (point, point.notices())), terminal);
        let mut results = Vec::new();
        for point in &points {
            let progress = terminal.progress("");
            let options = Options::new(self.runs.get()).monitor(&progress);
            let exploration =
                point.explore(self.faults.into_iter().fold(options, Options::faults))?;
            let found = folder.as_ref().zip(exploration.violation.as_ref());
            let saved = found
                .map(|(folder, violation)| folder.save("violation", &violation.scenario))
                .transpose()?;
            results.push(Explored {
                exploration,
                saved: saved.map(|path| path.display().to_string()),
            });
        }
        let passed = results.iter().all(|result| result.exploration.passed);
        print(|out| match self.format {
            Format::Json => json::write(out, &Document { passed, results: &results }, 5),
            _ => results.iter().try_for_each(|result| write_text(out, result)),
        })?;
        Ok(Status::of_check(passed))
    }
}

fn write_text(out: &mut dyn Write, Explored { exploration, saved }: &Explored) -> io::Result<()> {
    let Exploration { name, runs, events, faults, seed, .. } = exploration;
    writeln!(out, "{}", paint(HEADING, name))?;
    let faulty = format!("at most {} at a time (seed {seed})", count(*faults, "faulty node"));
    let Some(violation) = &exploration.violation else {
        writeln!(
            out,
            "{} {} with {faulty}.",
            paint(GOOD, "passed:"),
            count(*runs, "random schedule")
        )?;
        return writeln!(
            out,
            "{} broke no rule. This is a sample, not a proof.",
            count(*events, "event")
        );
    };
    writeln!(out, "{} schedule {runs}, with {faulty}. Shrunk, it is:", paint(BAD, "FAILED:"))?;
    for (number, step) in (1..).zip(&violation.steps) {
        writeln!(out, "  {number}. {step}")?;
    }
    writeln!(out, "{}.", capitalized(&violation.cause))?;
    match saved {
        Some(path) => writeln!(out, "To see it again: dress run {}", printable(path)),
        None => writeln!(out, "--save DIR keeps it as a scenario."),
    }
}
