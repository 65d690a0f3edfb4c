//! The figures of an estimate, as people read them.

use sim::durability::{Detail, Estimate, Limit};
use sim::units::{Size, Time};

use crate::render::words::figure;

/// A figure that results of the first release lack.
pub(super) fn detail<T>(estimate: &Estimate, field: impl Fn(&Detail) -> Option<T>) -> Option<T> {
    estimate.detail.as_ref().and_then(field)
}

/// The nodes that fail at once, if the question is about a burst and so has no horizon.
pub(super) fn burst(estimate: &Estimate) -> Option<usize> {
    detail(estimate, |it| it.burst)
}

pub(super) fn has_several_groups(estimate: &Estimate) -> bool {
    estimate.detail.as_ref().is_some_and(|it| it.cluster.groups > 1)
}

/// What helpers read from their disks in a year, over the size of the data.
pub(super) fn reads_per_year(estimate: &Estimate) -> Option<f64> {
    let per_byte_sent =
        detail(estimate, |it| it.read_bytes_per_year)? / estimate.repair_bytes_per_year?;
    Some(per_byte_sent * estimate.repair_traffic_per_year?)
}

/// The probability of loss, or `<` and its upper bound.
pub(super) fn loss(estimate: &Estimate) -> String {
    estimate.loss_probability.map_or_else(|| format!("< {}", figure(estimate.interval[1])), figure)
}

pub(super) fn interval(estimate: &Estimate) -> String {
    estimate.interval.map(figure).join(" to ")
}

pub(super) fn years(hours: f64) -> String {
    format!("{} y", figure(hours * 3600.0 / Time::YEAR.seconds()))
}

pub(super) fn bytes(amount: f64) -> String {
    if amount < u64::MAX as f64 {
        // An estimate that happens to be a multiple of 1024 would be shown in binary units.
        let amount = amount as u64;
        Size::from_bytes(amount + u64::from(amount > 0 && amount.is_multiple_of(1024))).to_string()
    } else {
        format!("{} B", figure(amount))
    }
}

/// It has as many digits as it takes not to be rounded to 100%.
pub(super) fn availability(unavailability: f64) -> String {
    let decimals = (-(100.0 * unavailability).log10()).ceil().max(0.0) as usize + 1;
    if decimals <= 7 {
        format!("{:.decimals$}%", 100.0 * (1.0 - unavailability))
    } else {
        format!("1 - {}", figure(unavailability))
    }
}

pub(super) fn shortfall(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "the time limit came before the precision that was asked for",
        _ => {
            "the default limit on work came before the precision that was asked for; --time-limit lifts it"
        }
    }
}
