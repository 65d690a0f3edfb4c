//! The text of `durability`: one estimate as a list of figures, or several as a table.

use std::io::{self, Write};

use sim::durability::{Estimate, Method};

use super::figures::{
    availability, burst, bytes, detail, has_several_groups, interval, loss, reads_per_year,
    shortfall, years,
};
use super::table::{legend, table};
use crate::batch::comparison::common_title;
use crate::render::style::{HEADING, paint};
use crate::render::words::{count, figure, percent};

pub(super) fn write_comparison(out: &mut dyn Write, estimates: &[Estimate]) -> io::Result<()> {
    if let Some(title) = common_title(estimates) {
        writeln!(out, "{}\n", paint(HEADING, title))?;
    }
    table(estimates).write_text(out)?;
    writeln!(out, "\n{}", legend(estimates).join("\n"))
}

pub(super) fn write_figures(out: &mut dyn Write, estimate: &Estimate) -> io::Result<()> {
    writeln!(out, "{}\n", paint(HEADING, &estimate.name))?;
    figures(estimate).iter().try_for_each(|(name, value)| writeln!(out, "{name:<19} {value}"))
}

/// The name and the value of each figure that the estimate has.
pub(super) fn figures(it: &Estimate) -> Vec<(String, String)> {
    let loss_name = match burst(it) {
        Some(_) => "loss in the burst".into(),
        None => format!("loss within {}", it.horizon_seconds),
    };
    let cluster = it.detail.as_ref().filter(|it| it.cluster.groups > 1);
    let data = if has_several_groups(it) { "the data" } else { "the file" };
    let yearly = |amount: Option<f64>, times: Option<f64>| {
        Some(format!("{} a year, {} times {data}", bytes(amount?), figure(times?)))
    };
    let figures = [
        (
            "cluster",
            cluster.map(|it| {
                format!(
                    "{} on {}",
                    count(it.cluster.groups, "group"),
                    count(it.cluster.nodes, "node")
                )
            }),
        ),
        (
            "burst",
            burst(it).map(|nodes| format!("{}, failed at once", count(nodes, "random node"))),
        ),
        (&loss_name, Some(loss(it) + &certainty(it))),
        ("nines", it.nines.map(|nines| format!("{nines:.1}"))),
        (
            "lost share",
            cluster
                .and_then(|it| it.lost_share)
                .map(|it| format!("{} of the data, on average", figure(it))),
        ),
        (
            "groups lost",
            cluster
                .and_then(|it| it.groups_lost)
                .map(|it| format!("{} in a first loss, on average", figure(it))),
        ),
        ("mean time to loss", mean_time_to_loss(it)),
        ("availability", it.unavailability.map(availability)),
        ("storage overhead", Some(format!("{:.2}", it.storage_overhead))),
        ("repair traffic", yearly(it.repair_bytes_per_year, it.repair_traffic_per_year)),
        ("disk reads", yearly(detail(it, |it| it.read_bytes_per_year), reads_per_year(it))),
        ("by copying alone", it.copy_share.map(|share| format!("{} of repairs", percent(share)))),
        ("method", Some(format!("{}, because {}", it.method, it.why))),
        ("simulated", effort(it)),
        ("cut short", it.cut_short.map(|limit| shortfall(limit).into())),
    ];
    figures.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect()
}

/// What follows the probability: its interval, or why it is only a bound.
fn certainty(it: &Estimate) -> String {
    match (it.loss_probability, it.method) {
        (Some(_), _) if it.interval[0] == it.interval[1] => String::new(),
        (Some(_), _) => format!(" (95% interval {})", interval(it)),
        (None, Method::Plain) => " (the 95% upper bound, since no loss was seen)".into(),
        (None, method) => format!(
            " (the 95% upper bound, since `{method}` cannot vouch for an estimate; a notice says why)"
        ),
    }
}

/// The line is left out where there is no such time, and says so where it is only not known.
fn mean_time_to_loss(it: &Estimate) -> Option<String> {
    let exists = burst(it).is_none() && it.loss_probability != Some(0.0);
    it.mttdl_hours.map(years).or_else(|| exists.then(|| "not known".into()))
}

fn effort(it: &Estimate) -> Option<String> {
    let unit = match (it.method, burst(it)) {
        (Method::Exact, _) => return None,
        (Method::Plain, None) => "lifetime",
        (Method::Plain, Some(_)) => "burst",
        _ => "sample",
    };
    Some(format!("{}, {}", count(it.lifetimes, unit), count(it.failures, "node failure")))
}
