//! An analysis as a list of properties, a table of rates, and JSON.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use fr_core::analysis::{Analysis, Bracket, Finding, Girth, RateRow, Resolution, UpperBounds};
use serde_json::{Value, json};

use crate::render::style::{HEADING, NOTE, paint};
use crate::render::words::{abridged, count, named, span};
use crate::render::{Cell, Table};

const UNKNOWN: &str = "not settled in time";

/// An analysis, and for each of its rates whether that is optimal, where it is known.
pub(super) struct Analyzed {
    pub(super) analysis: Analysis,
    pub(super) optimal: Vec<Option<bool>>,
}

pub(super) fn write_text(out: &mut dyn Write, code: &str, analyzed: &Analyzed) -> io::Result<()> {
    let analysis = &analyzed.analysis;
    writeln!(out, "{}\n", paint(HEADING, code))?;
    for (name, value) in properties(analysis) {
        writeln!(out, "{name:<24}{value}")?;
    }
    writeln!(out)?;
    table(analyzed).write_text(out)?;
    writeln!(out, "\n{}", legend(analysis).join("\n"))?;
    typo(analysis).map_or(Ok(()), |typo| writeln!(out, "\n{} {typo}", paint(NOTE, "Likely typo:")))
}

/// The name and the value of each property that does not depend on k.
pub(super) fn properties(analysis: &Analysis) -> Vec<(&'static str, String)> {
    let has_no_d = analysis.resilience == Finding::Undefined;
    let without_d = |reason: &str| if has_no_d { reason } else { UNKNOWN }.to_owned();
    let needs_d = || without_d("needs d and β");
    let why_no_d = match analysis.helpers {
        _ if !analysis.is_regular() => "none: they need equal α and equal ρ",
        Finding::Undefined => "none: no packet has a second copy",
        _ => "none: neither the largest overlap nor 1 serves as β",
    };
    let yes_or_no = |is_so| if is_so { "yes" } else { "no" }.to_owned();
    let weak = match analysis.weakness() {
        0 => String::new(),
        weakness => format!(" (a weak code, of weakness δ = {weakness})"),
    };
    let mut properties = vec![
        ("nodes n", analysis.n.to_string()),
        ("packets θ", analysis.theta.to_string()),
        ("packets per node α", format!("{}{weak}", span(&analysis.alpha))),
        ("copies per packet ρ", span(&analysis.rho)),
        ("two nodes share", analysis.overlap.as_ref().map_or(UNKNOWN.into(), span)),
        (
            "fewest helpers",
            match &analysis.helpers {
                Finding::Known(helpers) => span(helpers),
                Finding::Undefined => "none: a packet has no second copy".into(),
                Finding::Unknown => UNKNOWN.into(),
            },
        ),
        (
            "helpers d, each β",
            analysis
                .regeneration
                .map_or_else(|| without_d(why_no_d), |it| format!("d = {}, β = {}", it.d, it.beta)),
        ),
        (
            "resilience",
            analysis
                .resilience
                .known()
                .map_or_else(needs_d, |most| format!("any {}", count(most, "failure"))),
        ),
        ("universally good", analysis.universally_good.map_or_else(needs_d, yes_or_no)),
        (
            "resolvable",
            match &analysis.resolution {
                Resolution::Classes(classes) => {
                    format!("yes, into {}", count(classes.len(), "parallel class"))
                }
                Resolution::Impossible => "no".into(),
                Resolution::Unknown => UNKNOWN.into(),
            },
        ),
        (
            "copying alone repairs",
            format!("any {}", count(analysis.failures_repaired_by_copying(), "failure")),
        ),
        ("batch size t", range(analysis.batch).to_string()),
    ];
    match analysis.girth {
        Girth::Cycle(length) => properties.push(("girth", length.to_string())),
        Girth::Acyclic => properties.push(("girth", "infinite: no cycle".into())),
        Girth::Unknown => properties.push(("girth", UNKNOWN.into())),
        Girth::NotAGraph => {}
    }
    properties
}

fn range(bracket: Bracket) -> String {
    span(&(bracket.at_least..=bracket.at_most))
}

pub(super) fn table(Analyzed { analysis, optimal }: &Analyzed) -> Table<'_, RateRow> {
    let number = |value: Option<usize>| Cell::optional(value, |number| *number);
    let bound =
        |row: &RateRow, field: fn(UpperBounds) -> usize| number(row.upper_bounds.map(field));
    // Overhead and traffic fall as M(k) grows. An unproven row uses the least that M(k) can be, so
    // they are upper bounds there.
    let ratio = |row: &RateRow, value: f64| {
        Cell::new(format!("{}{value:.2}", if row.rate.is_proven() { "" } else { "≤" }), value)
    };
    Table::of(&analysis.rates)
        .column("k", "k", |row| Cell::plain(row.k))
        .column("m", "M(k)", |row| {
            Cell::new(span(&(row.rate.at_least..=row.rate.at_most)), row.rate.at_most)
        })
        .column("proven", "", |row| Cell::plain(row.rate.is_proven()))
        .column("m_at_least", "", |row| Cell::plain(row.rate.at_least))
        .column("mbr", "MBR", |row| number(row.mbr))
        .column("averaging_bound", "averaging", |row| bound(row, |bounds| bounds.averaging))
        .column("recursive_bound", "recursive", |row| bound(row, |bounds| bounds.recursive))
        .column("dual_bound", "dual", |row| bound(row, |bounds| bounds.dual))
        .column("storage_overhead", "overhead", |row| ratio(row, row.storage_overhead))
        .column("repair_traffic", "repair", |row| ratio(row, row.repair_traffic))
        .column("", "loss at", |row| {
            Cell::new(range(row.failures_to_lose), row.failures_to_lose.at_least)
        })
        .column("failures_to_lose", "", |row| number(row.failures_to_lose.value()))
        .column("witness", "witness", |row| {
            let nodes = &row.rate.witness;
            Cell::new(abridged(nodes), itertools::join(nodes, " "))
        })
        .column("optimal", "optimal", |row| match optimal[row.k - 1] {
            Some(is_optimal) => Cell::new(if is_optimal { "yes" } else { "no" }, is_optimal),
            None => Cell::new("unknown", ()),
        })
}

pub(super) fn legend(analysis: &Analysis) -> Vec<&'static str> {
    let mut lines =
        vec!["M(k): the fewest distinct packets on any k nodes, such as those of the witness."];
    if analysis.is_regular() {
        lines.push(
            "averaging, recursive, dual: upper bounds for any placement with this n, α and ρ.",
        );
    }
    lines
        .push("overhead, repair: what is stored, and what one repair moves, per byte of the file.");
    lines.push("loss at: the fewest failed nodes that lose a file of M(k) packets.");
    if analysis.is_regular() {
        lines.push("optimal: yes if M(k) meets a bound, and no if a better placement was found.");
    }
    if analysis.rates.iter().any(|row| !row.rate.is_proven()) {
        lines.push("Where M(k) is a range, the figures beside it are for its lower end.");
    }
    lines
}

/// The likely slip in a placement that is regular but for one entry.
pub(super) fn typo(analysis: &Analysis) -> Option<String> {
    let typo = analysis.typo.as_ref()?;
    let (usual, scarce, surplus) = (typo.usual_copies, typo.scarce, typo.surplus);
    Some(format!(
        "packet {scarce} has {} and packet {surplus} has {}, where all others have {usual}. Should {surplus} be {scarce} on {}{}?",
        count(usual - 1, "copy"),
        usual + 1,
        if typo.suspects.len() > 1 { "one of " } else { "" },
        named("node", &typo.suspects),
    ))
}

pub(super) fn to_json(code: &str, analyzed: &Analyzed, cut_short: Option<&str>) -> Value {
    let Analyzed { analysis, optimal } = analyzed;
    let ends = |range: &RangeInclusive<usize>| [*range.start(), *range.end()];
    let rate = |row: &RateRow| {
        let is_proven = row.rate.is_proven();
        json!({
            "k": row.k,
            "m": row.rate.at_most,
            "proven": is_proven,
            "m_at_least": row.rate.at_least,
            "witness": row.rate.witness,
            "mbr": row.mbr,
            "upper_bound": row.upper_bounds.map(|bounds| bounds.least()),
            "bounds": row.upper_bounds,
            "optimal": optimal[row.k - 1],
            "storage_overhead": is_proven.then_some(row.storage_overhead),
            "repair_traffic": is_proven.then_some(row.repair_traffic),
            "failures_to_lose": row.failures_to_lose.value().filter(|_| is_proven),
        })
    };
    json!({
        "code": code,
        "n": analysis.n,
        "theta": analysis.theta,
        "alpha": ends(&analysis.alpha),
        "rho": ends(&analysis.rho),
        "weak": analysis.is_weak(),
        "weakness": analysis.weakness(),
        "overlap": analysis.overlap.as_ref().map(ends),
        "d": analysis.regeneration.map(|it| it.d),
        "beta": analysis.regeneration.map(|it| it.beta),
        "helpers": analysis.helpers.clone().known().as_ref().map(ends),
        "resilience": analysis.resilience.known(),
        "universally_good": analysis.universally_good,
        "resolvable": analysis.resolution.exists(),
        "parallel_classes": if let Resolution::Classes(classes) = &analysis.resolution { Some(classes) } else { None },
        "girth": if let Girth::Cycle(length) = analysis.girth { Some(length) } else { None },
        "failures_repaired_by_copying": analysis.failures_repaired_by_copying(),
        "batch": analysis.batch.value(),
        "batch_range": [analysis.batch.at_least, analysis.batch.at_most],
        "typo": analysis.typo,
        "cut_short": cut_short,
        "rates": analysis.rates.iter().map(rate).collect::<Vec<_>>(),
    })
}
