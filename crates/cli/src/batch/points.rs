//! The points of a batch: how they are checked, done, and resumed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use sim::{Error, Monitor, Scenario};

use super::checkpoint::Checkpoint;
use super::digest::digest;
use super::notices::tell_notices;
use super::shard::{Part, Shard, Work};
use super::workers;
use crate::files::print;
use crate::render::words::count;
use crate::status::Status;
use crate::terminal::Terminal;

/// What a command does with each point.
pub(crate) trait Job: Sync {
    type Output: Serialize + DeserializeOwned + Send;

    /// Refuses a point that cannot be done. Every point is checked before any is started.
    fn check(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<(), Error>;

    fn perform(&self, scenario: &Scenario, monitor: &dyn Monitor) -> Result<Self::Output, Error>;

    /// The notices of an output: first its scenario's, then those that the work added.
    fn notices(output: &Self::Output) -> &[String];

    /// Whether an output from a checkpoint is as good as a fresh one.
    fn is_resumable(&self) -> bool;

    /// Whether each point needs the machine to itself.
    fn is_serial(&self) -> bool;
}

/// The points of some scenario files, in order.
#[derive(Debug)]
pub(crate) struct Batch {
    pub(super) points: Vec<Scenario>,
    work: Work,
    shard: Option<Shard>,
}

impl Batch {
    /// `options` lists the command's options that change the results, so that the digest covers them.
    pub(super) fn new(
        points: Vec<Scenario>,
        command: &str,
        options: &str,
        shard: Option<Shard>,
    ) -> Self {
        let fingerprints: Vec<u64> = points.iter().map(Scenario::fingerprint).collect();
        let identity =
            format!("{} {command} {options} {fingerprints:?}", env!("CARGO_PKG_VERSION"));
        let work =
            Work { command: command.into(), digest: digest(&identity), points: points.len() };
        Self { points, work, shard }
    }

    pub(crate) fn work(&self) -> &Work {
        &self.work
    }

    /// If only one shard is run, what its JSON says to identify it.
    pub(crate) fn part(&self) -> Option<Part> {
        self.shard.map(|shard| Part { shard, work: self.work.clone() })
    }

    /// The points of this shard.
    pub(crate) fn points(&self) -> Vec<&Scenario> {
        self.shard.unwrap_or(Shard::WHOLE).share(&self.points).collect()
    }

    /// Every file that is read.
    pub(crate) fn inputs(&self) -> BTreeSet<&Path> {
        self.points.iter().flat_map(Scenario::inputs).map(PathBuf::as_path).collect()
    }

    /// Tells the points' notices, and refuses the batch if any point cannot be done.
    pub(crate) fn check(&self, job: &impl Job, terminal: &Terminal) -> Result<(), Error> {
        tell_notices(self.points().into_iter().map(|point| (point, point.notices())), terminal);
        let progress = terminal.progress("checking");
        // A check may rehearse the steps, and `-v` should show each event only once.
        tracing::dispatcher::with_default(&tracing::Dispatch::none(), || {
            self.points().into_iter().try_for_each(|point| job.check(point, &progress))
        })
    }

    /// Prints that `--check` found no error.
    pub(crate) fn confirm(&self, terminal: &Terminal) -> Result<Status, Error> {
        if !terminal.is_quiet {
            let checked = count(self.points().len(), "scenario");
            print(|out| writeln!(out, "No error in {checked}. Nothing was run."))?;
        }
        Ok(Status::Success)
    }

    /// Does the points that are not in the checkpoint yet, and gives all outputs to `deliver`. The
    /// checkpoint is kept until that has succeeded, so a full disk loses no work.
    pub(crate) fn perform<J: Job>(
        &self,
        job: &J,
        terminal: &Terminal,
        deliver: impl FnOnce(&[J::Output]) -> Result<Status, Error>,
    ) -> Result<Status, Error> {
        let points = self.points();
        let mut outputs: Vec<Option<J::Output>> = points.iter().map(|_| None).collect();
        let checkpoint = if points.len() > 1 && job.is_resumable() && !terminal.is_verbose {
            Checkpoint::open(
                &format!("{:?} {:?}", self.work, self.shard),
                self.inputs(),
                &mut outputs,
            )
        } else {
            Checkpoint::none()
        };
        let resumed = outputs.iter().flatten().count();
        if resumed > 0 {
            let total = count(points.len(), "point");
            terminal.notice(format_args!("resuming: {resumed} of {total} are done already"));
        }
        let is_serial = job.is_serial() || terminal.is_verbose;
        let ended =
            workers::fill(&mut outputs, is_serial, &terminal.progress(""), |index, monitor| {
                job.perform(points[index], monitor).inspect(|output| checkpoint.keep(index, output))
            });
        let finished = outputs.iter().flatten().count();
        let delivered = ended.and_then(|()| {
            let outputs: Vec<J::Output> = outputs.into_iter().flatten().collect();
            let later = points.iter().zip(&outputs).map(|(&point, output)| {
                (point, J::notices(output).get(point.notices().len()..).unwrap_or_default())
            });
            tell_notices(later, terminal);
            deliver(&outputs)
        });
        if delivered.is_ok() {
            checkpoint.discard();
        } else if finished > 0 && checkpoint.has_kept_all() {
            let total = count(points.len(), "point");
            terminal.notice(format_args!(
                "{finished} of {total} are kept; the same command does the rest"
            ));
        }
        delivered
    }
}
