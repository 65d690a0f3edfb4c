//! The options that every command takes.

use std::{env, thread};

use clap::{Args, ColorChoice};
use sim::Error;

const MAX_THREADS: i64 = 1024;

#[derive(Debug, Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Global {
    /// Threads to use; results do not depend on it [default: one per core, or per CPU of a Slurm job]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    /// Print every event of a run on stderr
    #[arg(short, long, global = true, action = clap::ArgAction::Count, conflicts_with = "quiet")]
    pub(crate) verbose: u8,
    /// Print no notices or progress; `run` then prints only the steps that failed
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// When to colour the output; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "always")]
    pub(crate) color: ColorChoice,
}

impl Global {
    /// Starts the pool of threads that all parallel work shares.
    pub(crate) fn start_threads(&self) -> Result<(), Error> {
        let count = self.threads.map(usize::from).or_else(threads_of_slurm_job);
        // To rayon, zero means one thread for each core.
        rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).build_global().map_err(
            |error| {
                Error::machine(
                    format!("cannot start threads: {error}"),
                    "ask for fewer with --threads",
                )
            },
        )
    }
}

/// The CPUs that Slurm gave this process, if it is part of a job. The count of cores is not enough,
/// because at a site that does not confine its jobs, each job sees all the cores of the machine.
fn threads_of_slurm_job() -> Option<usize> {
    // SLURM_CPUS_PER_TASK may be left over from the job that submitted this one, so the smaller
    // count is the safe one.
    let counts = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].into_iter().flat_map(env::var);
    let cpus =
        counts.flat_map(|count| count.trim().parse::<usize>()).filter(|&count| count > 0).min()?;
    Some(cpus.min(thread::available_parallelism().map_or(usize::MAX, usize::from)))
}
