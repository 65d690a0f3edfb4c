//! A batch as a Slurm job array: its folder, its two scripts, and the calls to `sbatch`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use itertools::Itertools;
use sim::Error;

use super::{Part, Shard, ShardFile, Work};
use crate::output::OutputFile;

/// Says which work the folder is for, and on the later lines, which jobs were last submitted.
const RECORD: &str = "dress-jobs.txt";
const SHARD_SCRIPT: &str = "shard.sh";
const MERGE_SCRIPT: &str = "merge.sh";

/// A folder that holds one work in one number of shards, and nothing else.
#[derive(Debug)]
pub(crate) struct Folder<'a> {
    path: PathBuf,
    work: &'a Work,
    shards: usize,
    earlier_jobs: Vec<String>,
}

impl<'a> Folder<'a> {
    /// Takes an empty folder, or one that was taken for the same work.
    pub(crate) fn claim(path: PathBuf, work: &'a Work, shards: usize) -> Result<Self, Error> {
        if path.to_string_lossy().contains('\\') {
            let cause =
                format!("Slurm cannot write logs in {}, which has a backslash", path.display());
            return Err(Error::input(cause, "choose another --dir"));
        }
        let mut folder = Self { path, work, shards, earlier_jobs: Vec::new() };
        let record = fs::read_to_string(folder.path.join(RECORD)).unwrap_or_default();
        let is_empty = fs::read_dir(&folder.path).is_ok_and(|mut entries| entries.next().is_none());
        if is_empty {
            folder.record(&[])?;
        } else if record.lines().next() != Some(&folder.heading()) {
            return Err(Error::input(
                format!("{} holds other files, or the shards of other work", folder.path.display()),
                "choose a new --dir, or use the scenarios, options and --shards that it was made for",
            ));
        }
        folder.earlier_jobs = record.lines().skip(1).map(String::from).collect();
        Ok(folder)
    }

    /// The shards, from 1, that have no result yet.
    pub(crate) fn missing_shards(&self) -> Result<Vec<usize>, Error> {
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
        format!("{} {} in {} shards", self.work.command, self.work.digest, self.shards)
    }

    fn record(&self, jobs: &[String]) -> Result<(), Error> {
        self.write(RECORD, &format!("{}\n{}", self.heading(), jobs.join("\n")))
    }

    fn write(&self, name: &str, text: &str) -> Result<(), Error> {
        OutputFile::new::<&Path>(&self.path.join(name), [])?.replace(text.as_bytes())
    }
}

#[derive(Debug)]
pub(crate) struct Submission<'a> {
    pub(crate) folder: &'a Folder<'a>,
    pub(crate) program: PathBuf,
    /// Where the command's relative paths start.
    pub(crate) directory: PathBuf,
    pub(crate) command: &'a [String],
    pub(crate) sbatch_options: &'a [OsString],
}

impl Submission<'_> {
    /// A shard that is still queued has no result either, and must not be submitted twice.
    pub(crate) fn refuse_if_queued(&self) -> Result<(), Error> {
        let is_queued = |job: &&String| {
            // `squeue` fails for a job that Slurm has forgotten.
            call(Command::new("squeue").args([
                "--noheader",
                "--format=%i",
                &format!("--jobs={job}"),
            ]))
            .is_ok_and(|lines| !lines.is_empty())
        };
        match self.folder.earlier_jobs.iter().filter(is_queued).join(" ") {
            queued if queued.is_empty() => Ok(()),
            queued => Err(Error::input(
                "jobs for this folder are still in the queue",
                format!("wait for them, or end them with `scancel {queued}`"),
            )),
        }
    }

    pub(crate) fn write_scripts(&self) -> Result<(), Error> {
        let [program, directory, folder] =
            [&self.program, &self.directory, &self.folder.path].map(|path| quoted(path));
        let (program, directory, folder, shards) =
            (program?, directory?, folder?, self.folder.shards);
        let command: Vec<String> =
            self.command.iter().map(|word| quoted(Path::new(word))).try_collect()?;
        let command = command.join(" ");
        // Exit status 1 is a failed check, which is a result and no failure of the job.
        self.folder.write(
            SHARD_SCRIPT,
            &format!(
                "#!/bin/sh\ncd {directory} || exit 3\n\
             {program} {command} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --format json \
             --output {folder}/\"shard-$SLURM_ARRAY_TASK_ID.json\"\n\
             status=$?\n[ $status -le 1 ] || exit $status\n"
            ),
        )?;
        self.folder.write(MERGE_SCRIPT, &format!("#!/bin/sh\ncd {folder} || exit 3\nexec {program} merge shard-*.json --output result.json\n"))
    }

    /// Submits these shards and the merge, and returns the jobs' numbers.
    pub(crate) fn submit(&self, shards: &[usize]) -> Result<Vec<String>, Error> {
        let mut jobs = Vec::new();
        if !shards.is_empty() {
            let array = format!("--array={}", ranges(shards));
            jobs.push(self.sbatch(SHARD_SCRIPT, "shard-%a.log", &["--job-name=dress", &array])?);
            self.folder.record(&jobs)?;
        }
        // With `afterok`, one lost shard would leave the merge pending for ever. This way it runs,
        // and names what is missing.
        let after = jobs.first().map(|array| format!("--dependency=afterany:{array}"));
        let options = ["--job-name=dress-merge"].into_iter().chain(after.as_deref());
        jobs.push(self.sbatch(MERGE_SCRIPT, "merge.log", &options.collect_vec())?);
        self.folder.record(&jobs)?;
        Ok(jobs)
    }

    fn sbatch(&self, script: &str, log: &str, options: &[&str]) -> Result<String, Error> {
        // Slurm expands `%` in all of a log's path, even in the part that a relative one leaves out.
        let log =
            format!("--output={}/{log}", self.folder.path.to_string_lossy().replace('%', "%%"));
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&self.folder.path).args(self.sbatch_options).args(options).args([
            &log,
            "--parsable",
            script,
        ]);
        let answer = call(&mut sbatch).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::input("`sbatch` is not on the PATH", "run this on a Slurm login node, or use --shard I/N"),
            _ => Error::machine(
                format!("sbatch refused {script}: {error}"),
                "check the --sbatch options, and that --shards is below Slurm's MaxArraySize, by default 1001",
            ),
        })?;
        // On a federation the answer is `NUMBER;CLUSTER`.
        let number =
            answer.lines().last().and_then(|line| line.split(';').next()?.parse::<u64>().ok());
        number.map(|number| number.to_string()).ok_or_else(|| {
            Error::machine(
                format!("sbatch gave no job number: `{answer}`"),
                "check the --sbatch options",
            )
        })
    }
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

fn quoted(word: &Path) -> Result<String, Error> {
    let quoted = word.to_str().and_then(|text| shlex::try_quote(text).ok());
    quoted.map(Into::into).ok_or_else(|| {
        Error::input(format!("{} cannot stand in a script", word.display()), "use paths in UTF-8")
    })
}

/// `1-3,7`, since Slurm limits the length of the list.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().join(""),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).join(",")
}
