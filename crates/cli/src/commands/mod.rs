//! One module for each command: its arguments, its help and what it does.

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
mod search;
mod slurm;

use clap::Subcommand;
use sim::Error;

use crate::Status;
use crate::terminal::Terminal;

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
            Self::Completions(command) => command.execute(),
            Self::Man(command) => command.execute(),
        }
    }
}
