//! The folder of a submission, and its record of the work and the jobs.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use sim::Error;

use super::scheduler::JobId;
use crate::batch::{Part, Shard, ShardFile, Work};
use crate::files::OutputFile;

/// The file whose first line says which work the folder is for. Its other lines name the jobs that
/// were last submitted.
const RECORD: &str = "dress-jobs.txt";

/// A folder that belongs to one batch, cut into a fixed number of shards.
#[derive(Debug)]
pub(super) struct Folder<'a> {
    pub(super) path: PathBuf,
    work: &'a Work,
    pub(super) seal: &'a str,
    pub(super) shards: usize,
    earlier_jobs: Vec<JobId>,
    _lock: Option<File>,
}

impl<'a> Folder<'a> {
    /// Takes an empty folder, or one that was taken for the same work and has no job in the queue.
    pub(super) fn claim(
        path: PathBuf,
        work: &'a Work,
        seal: &'a str,
        shards: usize,
    ) -> Result<Self, Error> {
        if path.to_string_lossy().contains('\\') {
            let cause =
                format!("Slurm cannot write logs in {}, which has a backslash", path.display());
            return Err(Error::input(cause, "choose another --dir"));
        }
        let lock = lock(&path)?;
        let record = fs::read_to_string(path.join(RECORD)).unwrap_or_default();
        let earlier_jobs = record.lines().skip(1).filter_map(JobId::parse).collect();
        let folder = Self { path, work, seal, shards, earlier_jobs, _lock: lock };
        let is_empty = fs::read_dir(&folder.path).is_ok_and(|mut entries| entries.next().is_none());
        let heading = folder.heading();
        // A folder that an earlier version made has no seal in its record.
        let is_ours = |line: &str| line == heading || heading.starts_with(&format!("{line},"));
        if is_empty {
            folder.record(&[])?;
        } else if !record.lines().next().is_some_and(is_ours) {
            return Err(Error::input(
                format!("{} holds other files, or the shards of other work", folder.path.display()),
                "choose a new --dir, or use the scenarios, options and --shards that it was made for",
            ));
        }
        folder.refuse_if_queued().map(|()| folder)
    }

    /// A shard that is still queued has no result either, and must not be submitted twice.
    fn refuse_if_queued(&self) -> Result<(), Error> {
        for job in &self.earlier_jobs {
            if job.is_queued()? {
                let numbers = self.earlier_jobs.iter().map(|job| job.number.to_string());
                let jobs = job.cluster_option().into_iter().chain(numbers).join(" ");
                return Err(Error::input(
                    "jobs for this folder are still in the queue",
                    format!("wait for them, or end them with `scancel {jobs}`"),
                ));
            }
        }
        Ok(())
    }

    /// The shards, from 1, that have no result yet.
    pub(super) fn missing_shards(&self) -> Result<Vec<usize>, Error> {
        let mut missing = Vec::new();
        for index in 1..=self.shards {
            let path = self.path.join(format!("shard-{index}.json"));
            let expected =
                Shard::new(index, self.shards).map(|shard| Part { shard, work: self.work.clone() });
            if !path.exists() {
                missing.push(index);
            } else if Some(ShardFile::read(&path)?.part) != expected {
                let cause = format!("{} is not shard {index} of this work", path.display());
                return Err(Error::input(cause, "move it away, and the shard is run again"));
            }
        }
        Ok(missing)
    }

    fn heading(&self) -> String {
        let Work { command, digest, .. } = self.work;
        format!("{command} {digest} in {} shards, sealed {}", self.shards, self.seal)
    }

    pub(super) fn record(&self, jobs: &[JobId]) -> Result<(), Error> {
        self.write(RECORD, &format!("{}\n{}", self.heading(), jobs.iter().join("\n")))
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<(), Error> {
        OutputFile::new::<&Path>(&self.path.join(name), [])?.replace(text.as_bytes())
    }
}

/// Keeps a second command out while this one submits. Not every file system has locks.
fn lock(folder: &Path) -> Result<Option<File>, Error> {
    let lock = File::open(folder).ok();
    if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
        let cause = format!("another `dress slurm` is at work in {}", folder.display());
        return Err(Error::input(cause, "wait for it to end"));
    }
    Ok(lock)
}
