//! The calls to `sbatch` and `squeue`.

use std::process::{Command, Stdio};
use std::{env, fmt, io};

use sim::Error;

/// A submitted job, as `sbatch --parsable` names it: `77`, or `77;name` on another cluster.
#[derive(Clone, Debug)]
pub(super) struct JobId {
    pub(super) number: u64,
    cluster: Option<String>,
}

impl JobId {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (number, cluster) = text.trim().split_once(';').unwrap_or((text.trim(), ""));
        Some(Self {
            number: number.parse().ok()?,
            cluster: (!cluster.is_empty()).then(|| cluster.into()),
        })
    }

    /// The option that sends a command to the job's cluster.
    pub(super) fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|name| format!("--clusters={name}"))
    }

    /// Whether it waits or runs. It is an error if Slurm cannot tell.
    pub(super) fn is_queued(&self) -> Result<bool, Error> {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--format=%i", &format!("--jobs={}", self.number)]);
        // In a federation, a job may have moved to a sibling cluster.
        squeue.arg(self.cluster_option().unwrap_or_else(|| "--federation".into()));
        // These variables would hide the job, or ask another cluster.
        for (name, _) in env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"SQUEUE_") || name == "SLURM_CLUSTERS" {
                squeue.env_remove(name);
            }
        }
        let Answer { is_success, stdout, stderr } = call(&mut squeue)?;
        if is_success {
            // With `--clusters`, some releases print this heading in spite of `--noheader`.
            Ok(stdout.lines().any(|line| !line.starts_with("CLUSTER:")))
        } else if stderr.contains("Invalid job id") {
            // Slurm forgets a job a few minutes after its end.
            Ok(false)
        } else {
            Err(Error::machine(
                format!("squeue cannot tell whether job {} is still queued: {stderr}", self.number),
                "nothing was submitted; try again when Slurm answers",
            ))
        }
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number.fmt(f)?;
        self.cluster.iter().try_for_each(|name| write!(f, ";{name}"))
    }
}

/// Runs an `sbatch` command that has all its options, on this script.
pub(super) fn submit(sbatch: &mut Command, script: &str) -> Result<JobId, Error> {
    // This variable would turn the merge into an array.
    sbatch.env_remove("SBATCH_ARRAY_INX").args(["--parsable", script]);
    let Answer { is_success, stdout, stderr } = call(sbatch)?;
    // A site's wrapper may print lines of its own.
    match (stdout.lines().rev().find_map(JobId::parse), is_success) {
        (Some(job), true) => Ok(job),
        // With `--wait`, sbatch ends with the status of the job.
        (Some(job), false) => Err(Error::machine(
            format!("job {} ran {script}, and failed", job.number),
            "see its log in the folder of --dir",
        )),
        (None, true) => Err(Error::machine(
            format!("sbatch gave no job number: `{stdout}`"),
            "check the --sbatch options, and look for the job with squeue before you try again",
        )),
        (None, false) => Err(Error::machine(
            format!("sbatch refused {script}: {stderr}"),
            "check the --sbatch options, and that --shards is below Slurm's MaxArraySize, by default 1001",
        )),
    }
}

/// How a call to one of Slurm's programs ended.
struct Answer {
    is_success: bool,
    stdout: String,
    stderr: String,
}

fn call(command: &mut Command) -> Result<Answer, Error> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::input(
            format!("`{program}` is not on the PATH"),
            "run this on a Slurm login node, or use --shard I/N",
        ),
        _ => Error::machine(format!("cannot start `{program}`: {error}"), "check that it runs"),
    })?;
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).trim().into());
    Ok(Answer { is_success: output.status.success(), stdout, stderr })
}
