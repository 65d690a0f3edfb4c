//! The results of `durability`: one as a list of figures, several as a table.

use std::io::{self, Write};

use itertools::Itertools;
use sim::Parameters;
use sim::durability::{Estimate, Limit, Method};
use sim::result::CodeShape;
use sim::units::{Size, Time};

use crate::batch::comparison::{Point, common_title, comparison};
use crate::render::style::{HEADING, paint};
use crate::render::words::{count, figure, percent};
use crate::render::{Cell, Table};

impl Point for Estimate {
    fn name(&self) -> &str {
        &self.name
    }

    fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    fn code(&self) -> CodeShape {
        self.code
    }
}

fn loss(estimate: &Estimate) -> String {
    estimate.loss_probability.map_or_else(|| format!("< {}", figure(estimate.interval[1])), figure)
}

fn interval(estimate: &Estimate) -> String {
    estimate.interval.map(figure).join(" to ")
}

fn years(hours: f64) -> String {
    format!("{} y", figure(hours * 3600.0 / Time::YEAR.seconds()))
}

fn bytes(amount: f64) -> String {
    if amount < u64::MAX as f64 {
        Size::from_bytes(amount as u64).to_string()
    } else {
        format!("{} B", figure(amount))
    }
}

/// Rounding must not make it 100%.
fn availability(unavailability: f64) -> String {
    let decimals = (-(100.0 * unavailability).log10()).ceil().max(0.0) as usize + 1;
    if decimals <= 7 {
        format!("{:.decimals$}%", 100.0 * (1.0 - unavailability))
    } else {
        format!("1 - {}", figure(unavailability))
    }
}

pub(super) fn write_figures(out: &mut dyn Write, it: &Estimate) -> io::Result<()> {
    let certainty = match (it.method, it.loss_probability) {
        (Method::Exact, _) => String::new(),
        (_, Some(_)) => format!(" (95% interval {})", interval(it)),
        (_, None) => {
            " (too few losses were seen for an estimate; this is the 95% upper bound)".into()
        }
    };
    let traffic = it.repair_bytes_per_year.zip(it.repair_traffic_per_year);
    let effort =
        format!("{}, {}", count(it.lifetimes, "lifetime"), count(it.failures, "node failure"));
    let figures = [
        (&*format!("loss within {}", it.horizon_seconds), Some(loss(it) + &certainty)),
        ("nines", it.nines.map(|nines| format!("{nines:.1}"))),
        ("mean time to loss", it.mttdl_hours.map(years)),
        ("availability", it.unavailability.map(availability)),
        ("storage overhead", Some(format!("{:.2}", it.storage_overhead))),
        (
            "repair traffic",
            traffic.map(|(amount, files)| {
                format!("{} a year, {} times the file", bytes(amount), figure(files))
            }),
        ),
        ("by copying alone", it.copy_share.map(|share| format!("{} of repairs", percent(share)))),
        ("method", Some(format!("{}, because {}", it.method, it.why))),
        ("simulated", (it.method != Method::Exact).then_some(effort)),
        ("cut short", it.cut_short.map(|limit| shortfall(limit).into())),
    ];
    writeln!(out, "{}\n", paint(HEADING, &it.name))?;
    figures
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .try_for_each(|(name, value)| writeln!(out, "{name:<19} {value}"))
}

pub(super) fn shortfall(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "the time limit came before the precision that was asked for",
        _ => {
            "the default limit on work came before the precision that was asked for; --time-limit lifts it"
        }
    }
}

pub(super) fn write_comparison(out: &mut dyn Write, estimates: &[Estimate]) -> io::Result<()> {
    if let Some(title) = common_title(estimates) {
        writeln!(out, "{}\n", paint(HEADING, title))?;
    }
    table(estimates).write_text(out)?;
    writeln!(out, "\n{}", legend(estimates).join("\n"))
}

pub(super) fn legend(estimates: &[Estimate]) -> Vec<String> {
    let horizon = estimates.iter().map(|it| it.horizon_seconds).all_equal_value();
    let horizon = horizon.map_or("each one's horizon".into(), |time| time.to_string());
    let mut lines = vec![
        format!(
            "loss: the probability within {horizon}; after `<`, an upper bound, as too few were seen."
        ),
        "overhead: stored over file size. copying: the repairs that decode nothing.".into(),
    ];
    let chosen = estimates.iter().map(|it| (it.method, &it.why)).dedup().unique_by(|(_, why)| *why);
    lines.extend(chosen.take(5).map(|(method, why)| format!("{method}: {why}.")));
    let limits = estimates.iter().filter_map(|it| it.cut_short).map(shortfall).unique();
    lines.extend(limits.map(|limit| format!("cut short: {limit}.")));
    lines
}

pub(super) fn table(estimates: &[Estimate]) -> Table<'_, Estimate> {
    let number = |value: Option<f64>| Cell::optional(value, |value| figure(*value));
    comparison(estimates)
        .column("horizon_seconds", "", |it| Cell::plain(it.horizon_seconds))
        .column("", "loss", |it| Cell::new(loss(it), it.interval[1]))
        .column("loss_probability", "", |it| number(it.loss_probability))
        .column("", "95% interval", |it| {
            Cell::optional((it.method != Method::Exact).then(|| interval(it)), String::clone)
        })
        .column("interval_low", "", |it| Cell::plain(it.interval[0]))
        .column("interval_high", "", |it| Cell::plain(it.interval[1]))
        .column("nines", "nines", |it| Cell::optional(it.nines, |nines| format!("{nines:.1}")))
        .column("mttdl_hours", "", |it| number(it.mttdl_hours))
        .column("availability", "", |it| number(it.availability))
        .column("unavailability", "", |it| number(it.unavailability))
        .column("storage_overhead", "overhead", |it| {
            Cell::new(format!("{:.2}", it.storage_overhead), it.storage_overhead)
        })
        .column("repair_traffic_per_year", "", |it| number(it.repair_traffic_per_year))
        .column("repair_bytes_per_year", "repair/year", |it| {
            Cell::optional(it.repair_bytes_per_year, |amount| bytes(*amount))
        })
        .column("copy_share", "copying", |it| {
            Cell::optional(it.copy_share, |share| percent(*share))
        })
        .column("method", "method", |it| {
            Cell::new(
                format!("{}{}", it.method, it.cut_short.map_or("", |_| ", cut short")),
                it.method,
            )
        })
        .column("cut_short", "", |it| Cell::new("", it.cut_short))
        .column("lifetimes", "", |it| Cell::plain(it.lifetimes))
        .column("failures", "", |it| Cell::plain(it.failures))
}
