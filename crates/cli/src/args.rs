//! The command line, and the arguments that several commands share.

use std::env;
use std::path::Path;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum};
use sim::Error;
use sim::input::{LoadedPlacement, load_placement};
use sim::units::Time;

use crate::commands::Command;
use crate::terminal::Terminal;

const MAX_THREADS: i64 = 1024;

/// Simulates DRESS storage codes, and checks each repair and read on real bytes
#[derive(Debug, Parser)]
#[command(
    name = "dress",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  dress new first.toml && dress run first.toml

Exit status:
  0 all held; 1 a step or check failed; 2 bad input; 3 the machine failed; 130 interrupted"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) global: Global,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Global {
    /// Threads to use; results do not depend on it [default: one per core, or per CPU of a Slurm job]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub(crate) threads: Option<u16>,
    /// Trace every event on stderr
    #[arg(short, long, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    pub(crate) verbose: u8,
    /// Leave out notices and progress, and from `run` all that passed
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// When to colour the output; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "always")]
    pub(crate) color: ColorChoice,
}

impl Cli {
    /// Parses the process's arguments, or exits with a message.
    pub(crate) fn from_environment() -> Self {
        // Help and usage errors are printed while parsing, so `--color` is needed beforehand.
        let words: Vec<String> = env::args_os().map(|word| word.to_string_lossy().into()).collect();
        let mut parts =
            words.iter().flat_map(|word| word.splitn(2, '=')).skip_while(|part| *part != "--color");
        let color = parts.nth(1).and_then(|when| ColorChoice::from_str(when, true).ok());
        let matches = Self::command().color(color.unwrap_or_default()).get_matches();
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

/// The forms of output. Each command takes those that fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
    Junit,
    Latex,
    #[value(alias = "graphviz")]
    Dot,
}

impl Format {
    pub(crate) fn among(formats: &[Self]) -> impl TypedValueParser<Value = Self> + use<> {
        PossibleValuesParser::new(formats.iter().filter_map(Self::to_possible_value))
            .try_map(|name| Self::from_str(&name, true))
    }
}

#[derive(Debug, Args)]
pub(crate) struct CodeArg {
    /// A code name such as `fano` or `projective:q=3` (see `dress families`), or `file:PATH`
    #[arg(value_name = "CODE")]
    pub(crate) code: String,
}

impl CodeArg {
    pub(crate) fn load(&self, terminal: &Terminal) -> Result<LoadedPlacement, Error> {
        let loaded = load_placement(&self.code, Path::new(""))?;
        loaded.notices.iter().for_each(|notice| terminal.notice(notice));
        Ok(loaded)
    }
}

/// Reads a `--time-limit`, where a bare number is seconds.
pub(crate) fn time_limit(text: &str) -> Result<Duration, String> {
    let with_unit = if text.parse::<f64>().is_ok() { format!("{text}s") } else { text.into() };
    let time: Time = with_unit.parse().map_err(|error: Error| error.to_string())?;
    Ok(Duration::try_from_secs_f64(time.seconds()).unwrap_or(Duration::MAX))
}
