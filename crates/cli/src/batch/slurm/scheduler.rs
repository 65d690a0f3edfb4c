//! The calls to `sbatch` and `squeue`.

use std::process::{Command, Stdio};
use std::{env, fmt, io};

use sim::Error;

/// A submitted job, as `sbatch --parsable` names it: `77`, or `77;name` on another cluster.
#[derive(Clone, Debug)]
pub(crate) struct JobId {
    pub(crate) number: u64,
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
        match call(&mut squeue) {
            // With `--clusters`, some releases print this heading in spite of `--noheader`.
            Ok(lines) => Ok(lines.lines().any(|line| !line.starts_with("CLUSTER:"))),
            // Slurm forgets a job a few minutes after its end.
            Err(error) if error.to_string().contains("Invalid job id") => Ok(false),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(not_on_path("squeue")),
            Err(error) => Err(Error::machine(
                format!("squeue cannot tell whether job {} is still queued: {error}", self.number),
                "nothing was submitted; try again when Slurm answers",
            )),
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
    let answer = call(sbatch).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => not_on_path("sbatch"),
        _ => Error::machine(
            format!("sbatch refused {script}: {error}"),
            "check the --sbatch options, and that --shards is below Slurm's MaxArraySize, by default 1001",
        ),
    })?;
    // A site's wrapper may print lines of its own.
    answer.lines().rev().find_map(JobId::parse).ok_or_else(|| {
        Error::machine(
            format!("sbatch gave no job number: `{answer}`"),
            "check the --sbatch options, and look for the job with squeue before you try again",
        )
    })
}

fn not_on_path(program: &str) -> Error {
    let cause = format!("`{program}` is not on the PATH");
    Error::input(cause, "run this on a Slurm login node, or use --shard I/N")
}

/// What the program prints, or as an error, what it complains of.
fn call(command: &mut Command) -> io::Result<String> {
    let output = command.stdin(Stdio::null()).output()?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(io::Error::other(text(&output.stderr)))
    }
}

/// The CPUs that Slurm gave this process, if it is part of a job.
pub(crate) fn allotted_cpus() -> Option<usize> {
    // A job inherits the first from the job that submitted it, so the smaller one counts.
    let counts = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].into_iter().flat_map(env::var);
    counts.flat_map(|count| count.trim().parse()).filter(|&count| count > 0).min()
}
