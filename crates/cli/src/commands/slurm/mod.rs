//! `dress slurm`: submits a batch as a job array.

mod folder;
mod sbatch_options;
mod scheduler;
mod submission;

use std::ffi::OsString;
use std::path::{self, PathBuf};
use std::{env, fs};

use clap::{Args, Parser, Subcommand};
use sim::{Error, Place};

use self::folder::Folder;
use self::sbatch_options::check_options;
use self::submission::Submission;
use super::durability::Durability;
use super::run::Run;
use crate::batch::{Batch, Inputs, Job};
use crate::files::print;
use crate::interrupt::is_interrupted;
use crate::options::{FileArgs, Global};
use crate::render::words::{count, named};
use crate::status::Status;
use crate::terminal::Terminal;

/// Submit a sweep to Slurm as a job array, with a merge job after it
///
/// The same command again submits only the shards that have no result. The program, the scenarios
/// and DIR must have the same paths on every machine. A job stops if a scenario has changed since
/// it was submitted.
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  dress slurm --shards 50 --dir sweep --sbatch=--time=2:00:00 -- durability compare.toml")]
pub(crate) struct Slurm {
    /// How many jobs the sweep is split into
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    shards: u32,
    /// The folder for scripts, logs, shards and `result.json`
    #[arg(long)]
    dir: PathBuf,
    /// An option for sbatch, as in --sbatch=--partition=long; repeat it for more
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<OsString>,
    /// Only write the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// The `run` or `durability` command, without --shard, --format or files to write
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// The command line that each job runs.
#[derive(Debug, Parser)]
struct JobLine {
    #[command(subcommand)]
    command: JobCommand,
    #[command(flatten)]
    _global: Global,
}

#[derive(Debug, Subcommand)]
enum JobCommand {
    Run(Run),
    Durability(Durability),
    #[command(external_subcommand)]
    Other(#[expect(dead_code, reason = "clap needs a place for the words")] Vec<String>),
}

impl Slurm {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        check_options(&self.sbatch)?;
        let batch = self.checked_batch(terminal)?;
        let seal = batch.seal()?;
        let (shards, points) = (self.shards as usize, batch.work().points);
        if shards > points {
            let cause = format!("{shards} shards cannot share {}", count(points, "point"));
            return Err(
                Error::input(cause, format!("ask for at most {points}")).at(Place::new("--shards"))
            );
        }
        let unusable = |error| Error::io("use", &self.dir, &error);
        fs::create_dir_all(&self.dir).map_err(unusable)?;
        let folder = Folder::claim(
            path::absolute(&self.dir).map_err(unusable)?,
            batch.work(),
            &seal,
            shards,
        )?;
        let missing = folder.missing_shards()?;
        let unknown_place = |error| {
            Error::machine(format!("cannot tell where this program runs: {error}"), "run it again")
        };
        let submission = Submission {
            folder: &folder,
            program: env::current_exe().map_err(unknown_place)?,
            directory: env::current_dir().map_err(unknown_place)?,
            command: &self.command,
            sbatch_options: &self.sbatch,
        };
        submission.write_scripts()?;
        let work = match missing.len() {
            0 => "the merge alone".into(),
            all if all == shards => format!("{} and the merge", count(shards, "shard")),
            _ => format!("{} of {shards} and the merge", named("shard", &missing)),
        };
        let done = if self.dry_run {
            format!("Wrote the scripts. Without --dry-run, this submits {work}.")
        } else if is_interrupted() {
            return Err(Error::interrupted());
        } else {
            format!("Submitted {work}, as {}.", named("job", &submission.submit(&missing)?))
        };
        print(|out| {
            writeln!(out, "{done}\nThe result will be {}.", self.dir.join("result.json").display())
        })?;
        Ok(Status::Success)
    }

    /// Reads the command as each job will, so that its errors show here and not in a log.
    fn checked_batch(&self, terminal: &Terminal) -> Result<Batch, Error> {
        let refuse = |cause: &str| {
            let remedy = "give one without --shard, --format, --check or files to write, as in: -- durability sweep.toml";
            Error::input(format!("the command after `--` {cause}"), remedy)
        };
        let words = self.command.iter().map(String::as_str);
        let inner =
            JobLine::try_parse_from(["dress"].into_iter().chain(words).chain(["--format=json"]));
        let inner = inner.map_err(|error| {
            refuse(&format!(
                "is refused: {}",
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ")
            ))
        })?;
        let is_plain = |inputs: &Inputs, files: &FileArgs, folder: &Option<PathBuf>| {
            inputs.is_whole_run()
                && [&files.output, &files.report, folder].iter().all(|path| path.is_none())
        };
        match inner.command {
            JobCommand::Run(run)
                if run.data.as_ref().is_some_and(|path| path.as_os_str() == "-") =>
            {
                Err(refuse("reads standard input"))
            }
            JobCommand::Run(run) if is_plain(&run.inputs, &run.files, &run.out) => {
                checked(run.batch(terminal)?, &run, terminal)
            }
            JobCommand::Durability(it) if is_plain(&it.inputs, &it.files, &it.save) => {
                checked(it.batch(terminal)?, &it, terminal)
            }
            JobCommand::Run(_) | JobCommand::Durability(_) => {
                Err(refuse("has an option that the jobs cannot share"))
            }
            JobCommand::Other(_) => Err(refuse("is neither `run` nor `durability`")),
        }
    }
}

fn checked(batch: Batch, job: &impl Job, terminal: &Terminal) -> Result<Batch, Error> {
    batch.check(job, terminal).map(|()| batch)
}
