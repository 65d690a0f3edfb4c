//! `dress design`: the search for the placement that stores the most.

mod view;

use std::path::PathBuf;

use clap::Args;
use fr_core::design::{self, Candidate, MAX_LISTED, Progress, Request, Selection};
use itertools::Itertools;
use sim::Error;

use self::view::Found;
use crate::files::{OutputFile, print};
use crate::options::Format;
use crate::options::search::{Effort, Ending, SearchLimit, Searched};
use crate::render::json;
use crate::status::Status;
use crate::terminal::Terminal;

/// Search for the placement that stores the largest file on any k nodes
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dress design --nodes 9 --k 3 --rho 2 --alpha 4 --save best.txt
  dress design --nodes 12 --k 4 --rho 3
  dress design --nodes 10 --k 3 --rho 2 --alpha 3 --all
  dress design --nodes 9 --k 4 --rho 2 --theta 16")]
pub(crate) struct Design {
    /// The number of nodes
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// Any K nodes must give the file back
    #[arg(long)]
    k: usize,
    /// Copies of each packet
    #[arg(long, value_name = "R")]
    rho: usize,
    /// Packets on each node [default: each that fits, to show the trade-off]
    #[arg(long, value_name = "A")]
    alpha: Option<usize>,
    /// Distinct packets, on nodes whose sizes differ by at most one; in place of --alpha
    #[arg(long, value_name = "T", conflicts_with = "alpha")]
    theta: Option<usize>,
    /// List every optimal placement, once up to renumbering nodes and packets
    #[arg(long)]
    all: bool,
    /// Take only a placement that is optimal for every k up to --k at once
    #[arg(long)]
    every_k: bool,
    /// Save the first placement in this new file, which a scenario names as `blocks:FILE`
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
        (request.theta, request.seed) = (self.theta, self.seed);
        let save = self.save.as_deref().map(OutputFile::unused).transpose()?;
        let Searched { found, cut_short, status } = self.search(&request, terminal)?;
        if ending(&found) == Ending::PastALimit {
            terminal.notice(format_args!(
                "the list is not complete: the complete search takes at most 32 nodes or 32 \
                 packets, lists at most {MAX_LISTED} placements, and stops before memory runs short"
            ));
        }
        print(|out| match self.format {
            Format::Json => json::write(out, &view::to_json(&request, &found, cut_short), 3),
            Format::Csv => view::table(found.candidates()).write_csv(out),
            _ => view::write_text(out, &request, &found),
        })?;
        match (save, found.candidates().first()) {
            (Some(file), Some(best)) => {
                let heading = view::verdict(&request, best);
                file.create(format!("# {heading}\n{}", best.placement).as_bytes())?;
                let path = file.path().display();
                if !file.is_stdout() {
                    terminal.notice(format_args!("saved; its code name is blocks:{path}"));
                }
            }
            (Some(_), None) => terminal.notice("nothing is saved, since no placement is listed"),
            (None, _) => {}
        }
        Ok(status)
    }

    fn search(&self, request: &Request, terminal: &Terminal) -> Result<Searched<Found>, Error> {
        let selection = match (self.all, self.every_k) {
            (false, false) => None,
            (true, false) => Some(Selection::All),
            (false, true) => Some(Selection::OneForEveryK),
            (true, true) => Some(Selection::AllForEveryK),
        };
        let effort = if selection.is_some() { Effort::Listing } else { Effort::Usual };
        let searched = self.limit.run(
            terminal,
            effort,
            |budget, tell| {
                let progress = |progress| tell(news(progress));
                match selection {
                    None => design::search(request, budget, &progress).map(Found::Best),
                    Some(selection) => design::survey(request, selection, budget, &progress)
                        .map(|survey| Found::Survey(selection, survey)),
                }
            },
            ending,
        );
        Ok(searched?)
    }
}

fn news(Progress { alpha, k, best, upper_bound, listed, .. }: Progress) -> String {
    match listed {
        Some(listed) => format!("α = {alpha}: {listed} listed"),
        None => format!("α = {alpha}, k = {k}: {best} found, at most {upper_bound}"),
    }
}

fn ending(found: &Found) -> Ending {
    match found {
        Found::Best(candidates) => {
            let mut best_of_each_alpha = candidates.iter().unique_by(|it| it.placement.alpha());
            Ending::of(best_of_each_alpha.all(Candidate::is_optimal))
        }
        Found::Survey(_, survey) if survey.is_past_a_limit => Ending::PastALimit,
        Found::Survey(_, survey) => Ending::of(survey.is_complete),
    }
}
