//! The commands that print files for editors, shells and `man`.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;
use sim::Error;

use crate::files::print;
use crate::status::Status;

/// Print the JSON Schema of scenario files, for editors
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  dress schema > scenario.schema.json
Then start a scenario with the line `#:schema ./scenario.schema.json`.")]
pub(crate) struct Schema;

impl Schema {
    pub(super) fn execute(&self) -> Result<Status, Error> {
        emit(sim::SCHEMA.as_bytes())
    }
}

/// Print completions for a shell
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  dress completions bash > ~/.local/share/bash-completion/completions/dress"
)]
pub(crate) struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(&self, mut whole: Command) -> Result<Status, Error> {
        // The script is made in memory first, because the generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "dress", &mut script);
        emit(&script)
    }
}

/// Print the man page
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dress man > dress.1")]
pub(crate) struct Man;

impl Man {
    pub(super) fn execute(&self, whole: &Command) -> Result<Status, Error> {
        print(|out| write_manual(out, whole)).map(|()| Status::Success)
    }
}

fn emit(contents: &[u8]) -> Result<Status, Error> {
    print(|out| out.write_all(contents)).map(|()| Status::Success)
}

/// Writes one page for all commands. Left to itself, the generator would make one for each.
fn write_manual(out: &mut dyn Write, whole: &Command) -> io::Result<()> {
    let page = clap_mangen::Man::new(whole.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in whole.get_subcommands() {
        let name = format!("dress {}", command.get_name());
        let help =
            command.clone().bin_name(&name).disable_help_flag(true).term_width(76).render_help();
        writeln!(out, ".SS \"{name}\"")?;
        write_verbatim(out, &help.to_string())?;
    }
    writeln!(out, ".SH NOTES")?;
    write_verbatim(out, &whole.get_after_help().unwrap_or_default().to_string())
}

fn write_verbatim(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, ".nf")?;
    for line in text.lines() {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(out, ".fi")
}
