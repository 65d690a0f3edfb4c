//! From the paths and overrides on a command line to scenarios.

use std::path::{Path, PathBuf};

use clap::Args;
use sim::{Error, Loader};
use walkdir::WalkDir;

use super::points::Batch;
use super::shard::Shard;
use crate::terminal::Terminal;

#[derive(Debug, Args)]
pub(crate) struct Overrides {
    /// Override a key of the scenario, as in `code.k=4`; a swept key then has only this value
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Override the seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Overrides {
    pub(crate) fn loader(&self) -> Result<Loader, Error> {
        let loader = self.set.iter().try_fold(Loader::new(), |loader, set| loader.set(set))?;
        Ok(self.seed.into_iter().fold(loader, Loader::seed))
    }
}

#[derive(Debug, Args)]
pub(crate) struct Inputs {
    /// Scenario files; a folder means every *.toml under it
    #[arg(value_name = "SCENARIO", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// Do only part I of N of a sweep; `dress merge` joins the JSON results of the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Only look for errors in the scenarios, and run nothing
    #[arg(long)]
    pub(crate) check: bool,
    /// Stop unless the inputs have this digest; a job on a cluster is given it
    #[arg(long, hide = true)]
    seal: Option<String>,
}

impl Inputs {
    /// Whether every point is to be run.
    pub(crate) fn is_whole_run(&self) -> bool {
        self.shard.is_none() && self.seal.is_none() && !self.check
    }

    /// Reads every scenario. `options` spells out the command's options that change its results,
    /// and `data` stands in for each scenario's `[data]`.
    pub(crate) fn load(
        &self,
        command: &str,
        options: &str,
        data: Option<&Path>,
        terminal: &Terminal,
    ) -> Result<Batch, Error> {
        let mut loader = data.into_iter().try_fold(self.overrides.loader()?, Loader::data)?;
        // Building a layout of millions of groups takes seconds.
        let _progress = terminal.progress("reading the scenarios");
        let mut points = Vec::new();
        for path in &self.paths {
            for file in scenario_files(path)? {
                points.extend(loader.load(file)?);
            }
        }
        let batch = Batch::new(points, command, options, self.shard);
        self.seal.iter().try_for_each(|seal| batch.check_seal(seal))?;
        Ok(batch)
    }
}

/// The file itself, or a folder's scenarios by name. Hidden files are skipped, since editors and
/// operating systems leave them behind.
fn scenario_files(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let walk = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let is_scenario =
            |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_scenario(entry.path()) => {
                files.push(entry.into_path());
            }
            Ok(_) => {}
            Err(error) => {
                let place = error.path().unwrap_or(path);
                // A link that loops or leads nowhere hides no scenario, unless it is named as one.
                if let Some(cause) =
                    error.io_error().filter(|_| place.is_dir() || is_scenario(place))
                {
                    return Err(Error::io("read", place, cause));
                }
            }
        }
    }
    if files.is_empty() {
        let cause = format!("the folder {} holds no *.toml file", path.display());
        return Err(Error::input(cause, "check the path, or write a scenario with `dress new`"));
    }
    Ok(files)
}
