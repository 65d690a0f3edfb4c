//! `dress merge`: joins the results of shards.

use std::path::PathBuf;

use clap::Args;
use sim::durability::Estimate;
use sim::{Error, Place};

use super::{durability, run};
use crate::batch::{self, ShardFile};
use crate::options::{FileArgs, Format};
use crate::status::Status;
use crate::terminal::Terminal;

/// Join the JSON results of `--shard` runs into the result of the whole sweep
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  dress durability sweep.toml --shard 1/2 --format json --output 1.json
  dress durability sweep.toml --shard 2/2 --format json --output 2.json
  dress merge 1.json 2.json --format text")]
pub(crate) struct Merge {
    /// The result of each shard, in any order
    #[arg(value_name = "RESULT.json", required = true)]
    shards: Vec<PathBuf>,
    /// The form of the result; `junit` is for shards of `run`
    #[arg(long, default_value = "json", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv, Format::Junit]))]
    format: Format,
    #[command(flatten)]
    files: FileArgs,
}

impl Merge {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let presentation = self.files.prepare(self.format, &self.shards)?;
        let shards: Vec<ShardFile> =
            self.shards.iter().map(|path| ShardFile::read(path)).collect::<Result<_, _>>()?;
        let command = shards[0].part.work.command.clone();
        match (command.as_str(), self.format) {
            (run::NAME, _) => {
                run::present(&batch::merge(shards)?, &[], None, &presentation, terminal)
            }
            (durability::NAME, Format::Junit) => Err(Error::input(
                "estimates of durability have no JUnit form",
                "use text, json or csv",
            )),
            (durability::NAME, _) => {
                let estimates: Vec<Estimate> = batch::merge(shards)?;
                // A bound's reason is among the notices, and the shards told theirs only to logs.
                for bound in estimates.iter().filter(|it| it.loss_probability.is_none()) {
                    bound
                        .notices
                        .iter()
                        .for_each(|it| terminal.notice(format_args!("{}: {it}", bound.name)));
                }
                durability::present(&estimates, None, &presentation, terminal)
            }
            (other, _) => {
                let cause = format!("it is a shard of the unknown command `{other}`");
                Err(Error::input(cause, "merge it with the dress that wrote it")
                    .at(Place::new(self.shards[0].display())))
            }
        }
    }
}
