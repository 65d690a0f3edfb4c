//! The `dress` command: arguments, terminal output and reports.

mod args;
mod batch;
mod commands;
mod output;
mod report;
mod terminal;
mod views;

use std::process::ExitCode;
use std::thread;

use sim::{Error, ErrorKind};

use crate::args::Cli;
use crate::terminal::{Terminal, interrupt};

/// How a command ended. The numbers are the exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Held = 0,
    CheckFailed = 1,
    BadInput = 2,
    MachineFailed = 3,
    Interrupted = 130,
}

impl Status {
    fn of_check(passed: bool) -> Self {
        if passed { Self::Held } else { Self::CheckFailed }
    }

    fn of_error(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::BadInput,
            ErrorKind::Machine => Self::MachineFailed,
            ErrorKind::Interrupted => Self::Interrupted,
            _ => Self::CheckFailed,
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::from_environment();
    let terminal = Terminal::new(cli.global.color, cli.global.quiet, cli.global.verbose > 0);
    interrupt::catch_signals(Status::Interrupted as i32, move || {
        terminal.error(&Error::interrupted());
    });
    let ended = start_threads(cli.global.threads).and_then(|()| cli.command.execute(&terminal));
    let status = ended.unwrap_or_else(|error| {
        terminal.error(&error);
        Status::of_error(&error)
    });
    ExitCode::from(status as u8)
}

fn start_threads(count: Option<u16>) -> Result<(), Error> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(count.map(usize::from).or_else(threads_of_job).unwrap_or(0));
    pool.build_global().map_err(|error| {
        Error::machine(format!("cannot start threads: {error}"), "ask for fewer with --threads")
    })
}

/// Where a site does not confine its jobs, a job sees all the cores of the machine.
fn threads_of_job() -> Option<usize> {
    let cores = thread::available_parallelism().map_or(usize::MAX, usize::from);
    batch::slurm::allotted_cpus().map(|cpus| cpus.min(cores))
}
