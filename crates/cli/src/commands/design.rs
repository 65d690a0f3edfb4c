use std::path::PathBuf;

use clap::Args;
use fr_core::design::{self, Candidate, Progress, Request};
use itertools::Itertools;
use sim::Error;

use super::search::{SearchLimit, Searched};
use crate::Status;
use crate::args::Format;
use crate::output::{OutputFile, json, print};
use crate::terminal::Terminal;
use crate::views::design as view;

/// Search for the placement that stores the most
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress design --nodes 9 --k 3 --rho 2 --alpha 4 --save best.txt
  dress design --nodes 12 --k 4 --rho 3")]
pub(crate) struct Design {
    /// The number of nodes
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// How many nodes must give the file back
    #[arg(long)]
    k: usize,
    /// Copies of each packet
    #[arg(long, value_name = "R")]
    rho: usize,
    /// Packets on each node [default: each that fits, to show the trade-off]
    #[arg(long, value_name = "A")]
    alpha: Option<usize>,
    /// Save the winner in this new file, which a scenario names as `blocks:FILE`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    limit: SearchLimit,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv]))]
    format: Format,
}

impl Design {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let mut request = Request::new(self.nodes, self.k, self.rho, self.alpha);
        request.seed = self.seed;
        let save = self.save.as_deref().map(OutputFile::unused).transpose()?;
        let Searched { found: candidates, cut_short, status } = self.limit.run(
            terminal,
            |budget, tell| {
                let progress = |Progress { alpha, best, upper_bound, .. }| {
                    tell(format!("α = {alpha}: {best} found, at most {upper_bound}"));
                };
                design::search(&request, budget, &progress)
            },
            |candidates| {
                candidates.iter().unique_by(|it| it.placement.alpha()).all(Candidate::is_optimal)
            },
        )?;
        print(|out| match self.format {
            Format::Json => json::write(out, &view::to_json(&request, &candidates, cut_short), 3),
            Format::Csv => view::table(&candidates).write_csv(out),
            _ => view::write_text(out, &request, &candidates),
        })?;
        if let Some(file) = save {
            let best = &candidates[0];
            file.create(
                format!("# {}\n{}", view::verdict(&request, best), best.placement).as_bytes(),
            )?;
            terminal
                .notice(format_args!("saved; its code name is blocks:{}", file.path().display()));
        }
        Ok(status)
    }
}
