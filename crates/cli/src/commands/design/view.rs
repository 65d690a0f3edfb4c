//! The candidates of a design search.

use std::io::{self, Write};

use fr_core::design::{Candidate, Capacity, Origin, Proof, Request, Selection, Survey};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::render::style::{HEADING, paint};
use crate::render::words::{count, span};
use crate::render::{Cell, Table};

/// Text shows placements of up to this many stored copies in all. JSON has every one.
const MOST_SHOWN_COPIES: usize = 400;

/// What `design` found, by the question that it was asked.
pub(super) enum Found {
    Best(Vec<Candidate>),
    Survey(Selection, Survey),
}

impl Found {
    pub(super) fn candidates(&self) -> &[Candidate] {
        match self {
            Self::Best(candidates) | Self::Survey(_, Survey { candidates, .. }) => candidates,
        }
    }
}

fn alpha(candidate: &Candidate) -> usize {
    *candidate.placement.alpha().end()
}

fn origin(candidate: &Candidate) -> String {
    match &candidate.origin {
        Origin::Family(name) => name.to_string(),
        Origin::CyclicSearch => "cyclic search".into(),
        Origin::CompleteSearch => "complete search".into(),
        _ => "local search".into(),
    }
}

fn proof(candidate: &Candidate) -> &'static str {
    if candidate.proof == Proof::Formula { "formula" } else { "complete search" }
}

fn parameters(request: &Request, alpha: usize) -> String {
    let size = request.theta.map_or(format!("α = {alpha}"), |theta| format!("θ = {theta}"));
    format!("n = {}, {size}, ρ = {}", request.n, request.rho)
}

/// One line on the best placement, which also heads its file.
pub(super) fn verdict(request: &Request, best: &Candidate) -> String {
    let (k, m, bound) = (request.k, best.rate.at_least, best.upper_bound);
    let shape = parameters(request, alpha(best));
    if best.is_optimal() {
        format!("M({k}) = {m} is optimal for {shape}, proven by {}.", proof(best))
    } else {
        format!("M({k}) is at least {m} here. The best for {shape} lies in {m}–{bound}.")
    }
}

/// One line on the list for one α, whose `capacities` rise in k.
fn survey_verdict(
    request: &Request,
    selection: Selection,
    survey: &Survey,
    capacities: &[Capacity],
) -> String {
    let (k, size) = (request.k, capacities[0].alpha);
    let shape = parameters(request, size);
    let rates = capacities.iter().map(|it| span(&(it.rate.at_least..=it.rate.at_most))).join(", ");
    let rates = if capacities.len() > 1 {
        format!("M(1), …, M({k}) = {rates}")
    } else {
        format!("M({k}) = {rates}")
    };
    let listed = survey.candidates.iter().filter(|it| alpha(it) == size).count();
    let (placements, have) = (count(listed, "placement"), if listed == 1 { "has" } else { "have" });
    match (listed, survey.is_complete) {
        _ if capacities.iter().any(|it| it.rate.value().is_none()) => {
            format!("The best for {shape} is not settled: {rates}.")
        }
        (0, true) => format!("No placement with {shape} has the optimal {rates} at once."),
        (0, false) => {
            format!("None with {shape} and the optimal {rates} was found, but one may exist.")
        }
        _ if selection == Selection::OneForEveryK => {
            format!("A placement with {shape} has the optimal {rates}.")
        }
        (_, true) => format!("Exactly {placements} with {shape} {have} the optimal {rates}."),
        (_, false) => format!("At least {placements} with {shape} {have} the optimal {rates}."),
    }
}

pub(super) fn write_text(out: &mut dyn Write, request: &Request, found: &Found) -> io::Result<()> {
    let candidates = found.candidates();
    if !candidates.is_empty() {
        table(candidates).write_text(out)?;
        writeln!(out, "\nhelpers: the fewest that repair a node by copying.")?;
        writeln!(
            out,
            "overhead, repair: what is stored, and what one repair moves, per byte of the file.\n"
        )?;
    }
    let (verdicts, shown) = match found {
        Found::Best(_) => (vec![verdict(request, &candidates[0])], &candidates[..1]),
        Found::Survey(selection, survey) => {
            let by_alpha = survey.capacities.chunk_by(|a, b| a.alpha == b.alpha).rev();
            (
                by_alpha.map(|it| survey_verdict(request, *selection, survey, it)).collect(),
                candidates,
            )
        }
    };
    verdicts.into_iter().try_for_each(|line| writeln!(out, "{}", paint(HEADING, line)))?;
    if shown.iter().map(|it| it.placement.copies()).sum::<usize>() > MOST_SHOWN_COPIES {
        return writeln!(out, "For the placements themselves, use --format json or --save.");
    }
    if let [only] = shown {
        return write!(out, "{}", only.placement);
    }
    (1..).zip(shown).try_for_each(|(row, it)| write!(out, "\n# row {row}\n{}", it.placement))
}

pub(super) fn table(candidates: &[Candidate]) -> Table<'_, Candidate> {
    let ratio = |value: f64| Cell::new(format!("{value:.2}"), value);
    let best = candidates.iter().map(|it| (alpha(it), it.rate.at_least)).into_grouping_map().max();
    Table::of(candidates)
        .column("alpha", "α", |it| Cell::new(span(&it.placement.alpha()), alpha(it)))
        .column("theta", "θ", |it| Cell::plain(it.placement.theta()))
        .column("m", "M(k)", |it| {
            Cell::new(span(&(it.rate.at_least..=it.rate.at_most)), it.rate.at_least)
        })
        .column("upper_bound", "bound", |it| Cell::plain(it.upper_bound))
        .column("optimal", "optimal", |it| {
            let word = if it.is_optimal() {
                "yes"
            } else if best[&alpha(it)] > it.rate.at_most {
                "no"
            } else {
                "unknown"
            };
            Cell::new(word, it.is_optimal())
        })
        .column("storage_overhead", "overhead", |it| ratio(it.storage_overhead()))
        .column("helpers", "helpers", |it| {
            let most = it.helpers.as_ref().map(|helpers| *helpers.end());
            Cell::optional(most, |_| it.helpers.as_ref().map(span).unwrap_or_default())
        })
        .column("repair_traffic", "repair", |it| ratio(it.repair_traffic()))
        .column("origin", "from", |it| Cell::plain(origin(it)))
}

pub(super) fn to_json(request: &Request, found: &Found, cut_short: Option<&str>) -> Value {
    let candidate = |it: &Candidate| {
        json!({
            "placement": it.placement,
            "m": it.rate.at_least,
            "proven": it.rate.is_proven(),
            "upper_bound": it.upper_bound,
            "optimal": it.is_optimal(),
            "bound_from": proof(it),
            "origin": origin(it),
            "alpha": alpha(it),
            "theta": it.placement.theta(),
            "weakness": request.n * alpha(it) - it.placement.copies(),
            "d": it.regeneration.map(|repair| repair.d),
            "beta": it.regeneration.map(|repair| repair.beta),
            "helpers": it.helpers.as_ref().map(|helpers| [helpers.start(), helpers.end()]),
            "storage_overhead": it.storage_overhead(),
            "repair_traffic": it.repair_traffic(),
        })
    };
    let mut document = json!({
        "n": request.n,
        "k": request.k,
        "rho": request.rho,
        "seed": request.seed,
        "cut_short": cut_short,
    });
    if let Found::Survey(_, survey) = found {
        let capacity = |&Capacity { alpha, k, rate, .. }| {
            json!({
                "alpha": alpha,
                "k": k,
                "m": rate.at_least,
                "upper_bound": rate.at_most,
            })
        };
        document["complete"] = survey.is_complete.into();
        document["capacities"] = survey.capacities.iter().map(capacity).collect();
    }
    document["candidates"] = found.candidates().iter().map(candidate).collect();
    document
}
