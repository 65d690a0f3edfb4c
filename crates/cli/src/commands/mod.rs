//! The commands. Each has one file or folder, with its options, its help, its work and its views.
//!
//! To add one, write its module, and list it here: as a `mod`, as a variant of [`Command`], and in
//! [`Command::execute`].

mod analyze;
mod design;
mod durability;
mod explore;
mod families;
mod generate;
mod merge;
mod new;
mod placement;
mod repair_table;
mod run;
mod slurm;

use std::env;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use sim::Error;

use crate::options::Global;
use crate::status::Status;
use crate::terminal::Terminal;

/// Simulates DRESS and other storage codes, and checks each repair and read on real bytes
#[derive(Debug, Parser)]
#[command(
    name = "dress",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  dress new first.toml && dress run first.toml

Exit status:
  0    success
  1    a step or a check failed
  2    bad input
  3    the machine failed, as with a full disk
  130  interrupted"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) global: Global,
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

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    New(new::New),
    Run(run::Run),
    Explore(explore::Explore),
    Durability(durability::Durability),
    Families(families::Families),
    Placement(placement::ShowPlacement),
    RepairTable(repair_table::RepairTable),
    Analyze(analyze::Analyze),
    Design(design::Design),
    Merge(merge::Merge),
    Slurm(slurm::Slurm),
    Schema(generate::Schema),
    Completions(generate::Completions),
    Man(generate::Man),
}

impl Command {
    pub(crate) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        match self {
            Self::New(command) => command.execute(terminal),
            Self::Run(command) => command.execute(terminal),
            Self::Explore(command) => command.execute(terminal),
            Self::Durability(command) => command.execute(terminal),
            Self::Families(command) => command.execute(),
            Self::Placement(command) => command.execute(terminal),
            Self::RepairTable(command) => command.execute(terminal),
            Self::Analyze(command) => command.execute(terminal),
            Self::Design(command) => command.execute(terminal),
            Self::Merge(command) => command.execute(terminal),
            Self::Slurm(command) => command.execute(terminal),
            Self::Schema(command) => command.execute(),
            Self::Completions(command) => command.execute(Cli::command()),
            Self::Man(command) => command.execute(&Cli::command()),
        }
    }
}
