//! The candidates of a design search.

use std::io::{self, Write};

use fr_core::design::{Candidate, Origin, Proof, Request};
use serde_json::{Value, json};

use crate::output::words::span;
use crate::output::{Cell, Table};
use crate::terminal::style::{HEADING, paint};

/// A larger winner is left to `--save`.
const MOST_SHOWN_COPIES: usize = 400;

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

/// One line on the winner, which also heads its file.
pub(crate) fn verdict(request: &Request, best: &Candidate) -> String {
    let Request { n, k, rho, .. } = *request;
    let (m, bound, shape) =
        (best.rate.at_least, best.upper_bound, format!("n = {n}, α = {}, ρ = {rho}", alpha(best)));
    if best.is_optimal() {
        format!("M({k}) = {m} is optimal for {shape}, proven by {}.", proof(best))
    } else {
        format!("M({k}) is at least {m} here. The best for {shape} lies in {m}–{bound}.")
    }
}

pub(crate) fn write_text(
    out: &mut dyn Write,
    request: &Request,
    candidates: &[Candidate],
) -> io::Result<()> {
    table(candidates).write_text(out)?;
    writeln!(
        out,
        "\noverhead, repair: what is stored, and what one repair moves, per byte of the file.\n"
    )?;
    let best = &candidates[0];
    writeln!(out, "{}", paint(HEADING, verdict(request, best)))?;
    if best.placement.copies() <= MOST_SHOWN_COPIES {
        writeln!(out, "{}", best.placement.to_string().trim_end())?;
    }
    Ok(())
}

pub(crate) fn table(candidates: &[Candidate]) -> Table<'_, Candidate> {
    let ratio = |value: f64| Cell::new(format!("{value:.2}"), value);
    Table::of(candidates)
        .column("alpha", "α", |it| Cell::plain(alpha(it)))
        .column("theta", "θ", |it| Cell::plain(it.placement.theta()))
        .column("m", "M(k)", |it| {
            Cell::new(span(&(it.rate.at_least..=it.rate.at_most)), it.rate.at_least)
        })
        .column("upper_bound", "bound", |it| Cell::plain(it.upper_bound))
        .column("optimal", "optimal", |it| {
            let is_beaten = |other: &Candidate| {
                alpha(other) == alpha(it) && other.rate.at_least > it.rate.at_most
            };
            let word = if it.is_optimal() {
                "yes"
            } else if candidates.iter().any(is_beaten) {
                "no"
            } else {
                "unknown"
            };
            Cell::new(word, it.is_optimal())
        })
        .column("storage_overhead", "overhead", |it| ratio(it.storage_overhead()))
        .column("helpers", "helpers", |it| {
            Cell::optional(it.regeneration.map(|repair| repair.d), |d| *d)
        })
        .column("repair_traffic", "repair", |it| ratio(it.repair_traffic()))
        .column("origin", "from", |it| Cell::plain(origin(it)))
}

pub(crate) fn to_json(
    request: &Request,
    candidates: &[Candidate],
    cut_short: Option<&str>,
) -> Value {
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
            "d": it.regeneration.map(|repair| repair.d),
            "beta": it.regeneration.map(|repair| repair.beta),
            "storage_overhead": it.storage_overhead(),
            "repair_traffic": it.repair_traffic(),
        })
    };
    json!({
        "n": request.n,
        "k": request.k,
        "rho": request.rho,
        "seed": request.seed,
        "cut_short": cut_short,
        "candidates": candidates.iter().map(candidate).collect::<Vec<_>>(),
    })
}
