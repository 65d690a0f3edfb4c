//! A batch as a Slurm job array with a merge job after it: their scripts, and their submission.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use sim::Error;

use super::folder::Folder;
use super::scheduler::{self, JobId};

const SHARD_SCRIPT: &str = "shard.sh";
const MERGE_SCRIPT: &str = "merge.sh";

/// All that the scripts and the calls to `sbatch` are made from.
#[derive(Debug)]
pub(super) struct Submission<'a> {
    pub(super) folder: &'a Folder<'a>,
    pub(super) program: PathBuf,
    /// Where the command's relative paths start.
    pub(super) directory: PathBuf,
    pub(super) command: &'a [String],
    pub(super) sbatch_options: &'a [OsString],
}

impl Submission<'_> {
    pub(super) fn write_scripts(&self) -> Result<(), Error> {
        let Folder { path, seal, shards, .. } = self.folder;
        let (program, directory) = (quoted(&self.program)?, quoted(&self.directory)?);
        let words = self.command.iter().map(|word| quoted(Path::new(word)));
        let (folder, command) =
            (quoted(path)?, words.process_results(|mut words| words.join(" "))?);
        let shard_script = format!(
            r#"#!/bin/sh
cd {directory} || exit 3
result={folder}/"shard-$SLURM_ARRAY_TASK_ID.json"
{program} {command} --seal {seal} --shard "$SLURM_ARRAY_TASK_ID/{shards}" --format json --output "$result"
status=$?
# Status 1 with a result means a failed step, which is no failure of the job.
[ $status -eq 1 ] && [ -e "$result" ] || exit $status
"#
        );
        let merge_script = format!(
            r#"#!/bin/sh
cd {folder} || exit 3
set -- shard-*.json
if [ ! -e "$1" ]; then
    echo 'error: every shard is lost: all {shards} results are missing' >&2
    echo "  help: the shards' logs say why; the same dress slurm command submits them again" >&2
    exit 2
fi
exec {program} merge "$@" --output result.json
"#
        );
        self.folder.write(SHARD_SCRIPT, &shard_script)?;
        self.folder.write(MERGE_SCRIPT, &merge_script)
    }

    /// Submits these shards and the merge, and returns the jobs' numbers.
    pub(super) fn submit(&self, shards: &[usize]) -> Result<Vec<u64>, Error> {
        let mut jobs: Vec<JobId> = Vec::new();
        if !shards.is_empty() {
            // `--wait` goes to the merge alone, so that the array's number is recorded at once.
            let options = self.sbatch_options.iter().filter(|it| *it != "--wait" && *it != "-W");
            let mut sbatch = self.sbatch(options, "dress", "shard-%a.log");
            sbatch.env_remove("SBATCH_WAIT").arg(format!("--array={}", ranges(shards)));
            jobs.push(scheduler::submit(&mut sbatch, SHARD_SCRIPT)?);
            self.folder.record(&jobs)?;
        }
        let mut sbatch = self.sbatch(self.sbatch_options.iter(), "dress-merge", "merge.log");
        if let Some(array) = jobs.first() {
            // With `afterok`, one lost shard would leave the merge pending for ever. This way it
            // runs, and names what is missing. A job's number holds only on its own cluster.
            sbatch
                .arg(format!("--dependency=afterany:{}", array.number))
                .args(array.cluster_option());
        }
        jobs.push(scheduler::submit(&mut sbatch, MERGE_SCRIPT)?);
        self.folder.record(&jobs)?;
        Ok(jobs.iter().map(|job| job.number).collect())
    }

    fn sbatch<'o>(
        &self,
        options: impl Iterator<Item = &'o OsString>,
        name: &str,
        log: &str,
    ) -> Command {
        // Slurm expands `%` anywhere in a log's path. It does so in the working directory too, so
        // the path must be absolute for us to escape it.
        let folder = self.folder.path.to_string_lossy().replace('%', "%%");
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&self.folder.path).args(options);
        sbatch.args([format!("--job-name={name}"), format!("--output={folder}/{log}")]);
        sbatch
    }
}

fn quoted(word: &Path) -> Result<String, Error> {
    let quoted = word.to_str().and_then(|text| shlex::try_quote(text).ok());
    quoted.map(Into::into).ok_or_else(|| {
        Error::input(format!("{} cannot stand in a script", word.display()), "use paths in UTF-8")
    })
}

/// Writes numbers as ranges, as in `1-3,7`, because Slurm limits the length of the list.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().join(""),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).join(",")
}
