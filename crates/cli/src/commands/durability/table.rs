//! Several estimates as the rows of one table, with its legend.

use itertools::Itertools;
use sim::Parameters;
use sim::durability::{Estimate, Method};
use sim::result::CodeShape;

use super::figures::{burst, bytes, detail, has_several_groups, interval, loss, shortfall};
use crate::batch::comparison::{Point, comparison};
use crate::render::words::{count, figure, percent};
use crate::render::{Cell, Table};

/// The legend gives at most so many of the reasons for which a method was chosen.
const MOST_REASONS: usize = 5;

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

pub(super) fn table(estimates: &[Estimate]) -> Table<'_, Estimate> {
    let number = |value: Option<f64>| Cell::optional(value, |value| figure(*value));
    let lost_share = |it: &Estimate| number(detail(it, |it| it.lost_share));
    let reads =
        |it: &Estimate| Cell::optional(detail(it, |it| it.read_bytes_per_year), |it| bytes(*it));
    let has_clusters = estimates.iter().any(has_several_groups);
    comparison(estimates)
        .column("horizon_seconds", "", |it| Cell::plain(it.horizon_seconds))
        .column("", "loss", |it| Cell::new(loss(it), it.interval[1]))
        .column("loss_probability", "", |it| number(it.loss_probability))
        .column("", "95% interval", |it| {
            let is_sampled = it.interval[0] < it.interval[1];
            Cell::optional(is_sampled.then(|| interval(it)), String::clone)
        })
        .column("interval_low", "", |it| Cell::plain(it.interval[0]))
        .column("interval_high", "", |it| Cell::plain(it.interval[1]))
        .column("nines", "nines", |it| Cell::optional(it.nines, |nines| format!("{nines:.1}")))
        .column_if(has_clusters, "", "lost share", lost_share)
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
        .column("", "reads/year", reads)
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
        // CSV gets each new column at its end, so that the others keep their places.
        .column("nodes", "", |it| Cell::new("", detail(it, |it| Some(it.cluster.nodes))))
        .column("groups", "", |it| Cell::new("", detail(it, |it| Some(it.cluster.groups))))
        .column("burst", "", |it| Cell::new("", burst(it)))
        .column("lost_share", "", lost_share)
        .column("groups_lost", "", |it| number(detail(it, |it| it.groups_lost)))
        .column("read_bytes_per_year", "", reads)
}

/// What the columns of the table mean, and why each method was used.
pub(super) fn legend(estimates: &[Estimate]) -> Vec<String> {
    let any = |has: fn(&Estimate) -> bool| estimates.iter().any(has);
    let meanings = [
        (
            any(|it| it.loss_probability.is_none() && it.method == Method::Plain),
            "<: the 95% upper bound, where `plain` saw no loss.",
        ),
        (
            any(|it| it.loss_probability.is_none() && it.method != Method::Plain),
            "<: the 95% upper bound, where `rare` cannot vouch for an estimate. A notice says why.",
        ),
        (any(has_several_groups), "lost share: the expected share of the data that is lost."),
        (true, "overhead: the bytes stored for each byte of data."),
        (
            any(|it| it.repair_bytes_per_year.is_some()),
            "repair, reads: what helpers send, and read from their disks. copying: the repairs that decode nothing.",
        ),
    ];
    let mut lines =
        vec![format!("loss: the probability of losing any data {}.", occasion(estimates))];
    lines.extend(meanings.into_iter().filter(|(applies, _)| *applies).map(|(_, line)| line.into()));
    let reasons = estimates.iter().map(|it| (it.method, &it.why)).unique_by(|(_, why)| *why);
    lines.extend(reasons.take(MOST_REASONS).map(|(method, why)| format!("{method}: {why}.")));
    let limits = estimates.iter().filter_map(|it| it.cut_short).map(shortfall).unique();
    lines.extend(limits.map(|limit| format!("cut short: {limit}.")));
    lines
}

/// The horizon or the burst that the probabilities refer to.
fn occasion(estimates: &[Estimate]) -> String {
    let bursts = estimates.iter().filter_map(burst).count();
    match estimates.iter().map(|it| (burst(it), it.horizon_seconds)).all_equal_value() {
        Ok((Some(nodes), _)) => format!("in a burst of {}", count(nodes, "failed node")),
        Ok((None, horizon)) => format!("within {horizon}"),
        Err(_) if bursts == 0 => "within each one's horizon".into(),
        Err(_) if bursts == estimates.len() => "in each one's burst".into(),
        Err(_) => "within each one's horizon, or in its burst".into(),
    }
}
