//! The page of durability estimates.

use itertools::Itertools;
use maud::{Markup, html};
use sim::durability::Estimate;

use super::figures::reads_per_year;
use super::table::{legend, table};
use super::text;
use crate::batch::comparison::{Point, common_title};
use crate::render::html::chart::{Chart, Key, PLOT_HEIGHT, Series, Spot, label};
use crate::render::html::{Axis, document, notes};
use crate::render::words::named;

/// With more points, numbers beside them would be a blur. Each still has its name as a tooltip.
const MOST_NUMBERED: usize = 40;
const MOST_IN_LEGEND: usize = 20;
const LABEL_SIZE: Spot = (14.0, 11.0);
const MOST_NOTICES: usize = 50;

const HOW_TO_READ: &str = "Lower and further left is better. Numbers are rows of the table. Bars \
    are 95% intervals, and an arrow is an upper bound where there is no estimate.";

/// Something that a code pays for its safety. Each has a chart, with the loss against it.
struct Cost {
    title: &'static str,
    axis: &'static str,
    value: fn(&Estimate) -> Option<f64>,
}

const COSTS: [Cost; 3] = [
    Cost {
        title: "Loss against storage",
        axis: "bytes stored for each byte of data",
        value: |it| Some(it.storage_overhead),
    },
    Cost {
        title: "Loss against repair traffic",
        axis: "bytes sent in a year, for each byte of data",
        value: |it| it.repair_traffic_per_year,
    },
    Cost {
        title: "Loss against disk reads",
        axis: "bytes read in a year, for each byte of data",
        value: reads_per_year,
    },
];

pub(super) fn page(estimates: &[Estimate]) -> Markup {
    let title = match estimates {
        [only] => &only.name,
        _ => common_title(estimates).unwrap_or("Durability"),
    };
    let charts = COSTS.iter().filter_map(|cost| chart(estimates, cost));
    let body = html! {
        @if let [only] = estimates {
            dl { @for (name, value) in text::figures(only) { dt { (name) } dd { (value) } } }
        } @else {
            (table(estimates).numbered().to_html())
            (notes(legend(estimates)))
        }
        (notes(notices(estimates)))
        .side-by-side { @for chart in charts { (chart) } }
        p.note { (HOW_TO_READ) }
    };
    document(title, body)
}

/// Each notice once, with its rows of the table unless all of them have it.
fn notices(estimates: &[Estimate]) -> impl Iterator<Item = String> {
    let distinct = estimates.iter().flat_map(|it| &it.notices).unique();
    distinct.take(MOST_NOTICES).map(|notice| {
        let rows = estimates.iter().positions(|it| it.notices.contains(notice)).map(|row| row + 1);
        match rows.collect_vec() {
            all if all.len() == estimates.len() => format!("Notice: {notice}."),
            rows => format!("Notice for {}: {notice}.", named("row", &rows)),
        }
    })
}

/// Points with the same code are one series.
fn series_name(estimate: &Estimate) -> String {
    let code = estimate.parameters.iter().filter(|(key, _)| key.starts_with("code."));
    let name = code
        .map(|(key, value)| {
            if key == "code.placement" {
                value
            } else {
                format!("{} = {value}", &key["code.".len()..])
            }
        })
        .join(", ");
    if name.is_empty() { estimate.title().into() } else { name }
}

/// There is no chart if no estimate has this cost. A burst, for one, has no traffic.
fn chart(estimates: &[Estimate], cost: &Cost) -> Option<Markup> {
    let highest = estimates.iter().filter_map(cost.value).reduce(f64::max)?;
    let chart = Chart {
        title: cost.title,
        x: Some(Axis::linear(cost.axis, 1.05 * highest)),
        y: Some(Axis::logarithmic(
            "probability of loss",
            estimates.iter().flat_map(|it| it.interval),
        )),
        height: PLOT_HEIGHT,
    };
    let names = estimates.iter().map(series_name).unique().collect_vec();
    let mut labels: Vec<Spot> = Vec::new();
    let mut mark = |(number, estimate): (usize, &Estimate)| {
        let series = Series(names.iter().position(|name| *name == series_name(estimate))?);
        let (x, [low, high]) = ((cost.value)(estimate)?, estimate.interval);
        let spot = chart.spot(x, estimate.loss_probability.unwrap_or(high));
        let label_spot = (estimates.len() <= MOST_NUMBERED)
            .then(|| free_spot(&mut labels, (spot.0 + 8.0, spot.1 - 4.0)));
        Some(html! { g {
            title { (estimate.name) }
            @if estimate.loss_probability.is_some() {
                @if low < high { (series.interval(chart.spot(x, low), chart.spot(x, high))) }
                (series.marker(spot))
            } @else { (series.upper_bound(spot)) }
            @if let Some(label_spot) = label_spot { (label(label_spot, "start", number)) }
        } })
    };
    let marks = html! { @for marked in (1..).zip(estimates).filter_map(&mut mark) { (marked) } };
    let key = |(index, name): (usize, &String)| (Series(index).marker((0.0, 0.0)), name.clone());
    let legend: Vec<Key> = names.iter().enumerate().take(MOST_IN_LEGEND).map(key).collect();
    Some(chart.figure(marks, &legend))
}

/// The first place, from `wanted` to the right, that no label has taken.
fn free_spot(taken: &mut Vec<Spot>, mut wanted: Spot) -> Spot {
    while taken.iter().any(|other| {
        (other.0 - wanted.0).abs() < LABEL_SIZE.0 && (other.1 - wanted.1).abs() < LABEL_SIZE.1
    }) {
        wanted.0 += LABEL_SIZE.0 / 2.0;
    }
    taken.push(wanted);
    wanted
}
