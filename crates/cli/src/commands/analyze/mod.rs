//! `dress analyze`: a code's parameters, and its file sizes against the bounds.

mod page;
mod view;

use clap::Args;
use fr_core::analysis::{Analysis, Progress};
use fr_core::{Budget, design};
use sim::{Error, Place};

use self::view::Analyzed;
use crate::interrupt::is_interrupted;
use crate::options::search::{Effort, Ending, SearchLimit, Searched};
use crate::options::{CodeArg, FileArgs, Format};
use crate::render::json;
use crate::status::Status;
use crate::terminal::Terminal;

/// The steps spent looking for a better placement, which would show that this one is not optimal.
/// They take about 0.3 s, on top of the search limit.
const BETTER_PLACEMENT_STEPS: u64 = 300_000_000;

/// Work out a placement's parameters, its file size M(k) and the bounds on that
#[derive(Debug, Args)]
#[command(
    alias = "analyse",
    after_help = "\
Examples:
  dress analyze td:rho=3,alpha=4
  dress analyze projective:q=7 --max-k 12 --time-limit 1min --report plane.html"
)]
pub(crate) struct Analyze {
    #[command(flatten)]
    code: CodeArg,
    /// The largest k in the table [default: the name's k, or else the most packets on a node, up to n]
    #[arg(long, value_name = "K")]
    max_k: Option<usize>,
    #[command(flatten)]
    limit: SearchLimit,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv, Format::Latex]))]
    format: Format,
    #[command(flatten)]
    files: FileArgs,
}

impl Analyze {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let (name, loaded) = (&self.code.code, self.code.load(terminal)?);
        if loaded.is_peer_code() {
            return Err(Error::input(
                format!(
                    "`{name}` is not a fractional repetition code: `analyze` counts the copies that \
                     nodes share, and this code has none, since it computes each repair"
                ),
                "`dress repair-table` shows its repairs, and `dress durability` compares it with other codes",
            ));
        }
        let presentation = self.files.prepare(self.format, &loaded.file)?;
        let searched = self.limit.run(
            terminal,
            Effort::Usual,
            |budget, tell| {
                let progress = |Progress { proven, rates, .. }| {
                    tell(format!("{proven} of {rates} rates proven"));
                };
                Analysis::new(&loaded.placement, self.max_k.or(loaded.k), budget, &progress)
            },
            |analysis| Ending::of(analysis.is_complete()),
        );
        let Searched { found: analysis, cut_short, status } =
            searched.map_err(|error| Error::from(error).at(Place::new("--max-k")))?;
        let mut budget = Budget::steps(BETTER_PLACEMENT_STEPS).stop_when(&is_interrupted);
        let analysis = Analyzed { optimal: design::optimality(&analysis, &mut budget), analysis };
        presentation.deliver(
            terminal,
            |out| match self.format {
                Format::Json => json::write(out, &view::to_json(name, &analysis, cut_short), 2),
                Format::Csv => view::table(&analysis).write_csv(out),
                Format::Latex => view::table(&analysis).write_latex(out),
                _ => view::write_text(out, name, &analysis),
            },
            || page::page(name, &analysis),
        )?;
        Ok(status)
    }
}
