//! `dress placement`: which packets each node stores.

use clap::Args;
use fr_core::Placement;
use fr_core::formats::{CsvMatrix, Graphviz};
use serde::Serialize;
use sim::Error;

use crate::files::print;
use crate::options::{CodeArg, Format};
use crate::render::json;
use crate::status::Status;
use crate::terminal::Terminal;

/// Print which packets each node stores
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress placement fano
  dress placement cage:d=3,g=5 --format dot")]
pub(crate) struct ShowPlacement {
    #[command(flatten)]
    code: CodeArg,
    /// The form of the result; `csv` is a 0/1 matrix with a row for each node, and `dot` is for Graphviz
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv, Format::Dot]))]
    format: Format,
}

#[derive(Serialize)]
struct Document<'a> {
    n: usize,
    theta: usize,
    placement: &'a Placement,
}

impl ShowPlacement {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let code = self.code.load(terminal)?;
        if code.is_peer_code() {
            terminal.notice(
                "each node holds one packet, so this does not show how the code computes them; \
                 read back from a file, it would be plain Reed–Solomon",
            );
        }
        let placement = &*code.placement;
        print(|out| match self.format {
            Format::Json => json::write(
                out,
                &Document { n: placement.n(), theta: placement.theta(), placement },
                2,
            ),
            Format::Csv => write!(out, "{}", CsvMatrix(placement)),
            Format::Dot => write!(out, "{}", Graphviz(placement)),
            _ => write!(out, "{placement}"),
        })?;
        Ok(Status::Success)
    }
}
