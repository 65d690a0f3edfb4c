//! The `dress` command.
//!
//! Each command has its options and its views in one file or folder of [`commands`]. The other
//! modules know no command, and each imports only those below it in this table.
//!
//! | Module | Job |
//! |---|---|
//! | [`batch`] | Many scenarios as one piece of work, which can be sharded and resumed |
//! | [`options`] | The options that several commands share |
//! | [`files`] | Writes to stdout or to a file, which is whole or absent |
//! | [`terminal`] | Notices, errors and progress, on stderr |
//! | [`render`] | Turns values into words, tables, JSON and HTML |
//! | [`interrupt`], [`status`] | Ctrl-C, and the exit statuses |

mod batch;
mod commands;
mod files;
mod interrupt;
mod options;
mod render;
mod status;
mod terminal;

use std::process::ExitCode;

use sim::Error;

use crate::commands::Cli;
use crate::status::Status;
use crate::terminal::Terminal;

fn main() -> ExitCode {
    let cli = Cli::from_environment();
    let terminal = Terminal::new(cli.global.color, cli.global.quiet, cli.global.verbose > 0);
    interrupt::catch_signals(Status::Interrupted as i32, move || {
        terminal.error(&Error::interrupted());
    });
    let ended = cli.global.start_threads().and_then(|()| cli.command.execute(&terminal));
    let status = ended.unwrap_or_else(|error| {
        terminal.error(&error);
        Status::of_error(&error)
    });
    ExitCode::from(status as u8)
}
