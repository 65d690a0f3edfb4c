//! The page of durability estimates.

use itertools::Itertools;
use maud::{Markup, html};
use sim::durability::Estimate;

use super::view;
use crate::batch::comparison::{Point, common_title};
use crate::render::html::chart::{Chart, Key, PLOT_HEIGHT, Series, Spot, text};
use crate::render::html::{Axis, document, notes};

/// With more points, numbers beside them would be a blur. Each still has its name as a tooltip.
const MOST_NUMBERED: usize = 40;
const MOST_IN_LEGEND: usize = 20;
const LABEL_SIZE: Spot = (14.0, 11.0);

pub(super) fn page(estimates: &[Estimate]) -> Markup {
    let title = match estimates {
        [only] => &only.name,
        _ => common_title(estimates).unwrap_or("Durability"),
    };
    let body = html! {
        .side-by-side {
            (chart(estimates, "Loss against storage", "stored bytes per byte of the file", |it| Some(it.storage_overhead)))
            (chart(estimates, "Loss against repair traffic", "repair traffic per year, in file sizes", |it| it.repair_traffic_per_year))
        }
        p.note { "Lower and further left is better. Numbers are rows of the table. Bars are 95% intervals, and an arrow is an upper bound where too few losses were seen." }
        h2 { "Results" }
        (view::table(estimates).numbered().to_html())
        (notes(view::legend(estimates)))
        (notes(estimates.iter().flat_map(|it| &it.notices).unique()))
    };
    document(title, body)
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

fn chart(
    estimates: &[Estimate],
    title: &'static str,
    label: &str,
    cost: fn(&Estimate) -> Option<f64>,
) -> Markup {
    let chart = Chart {
        title,
        x: Some(Axis::linear(label, 1.05 * estimates.iter().filter_map(cost).fold(0.0, f64::max))),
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
        let (x, [low, high]) = (cost(estimate)?, estimate.interval);
        let spot = chart.spot(x, estimate.loss_probability.unwrap_or(high));
        let label = (estimates.len() <= MOST_NUMBERED)
            .then(|| free_spot(&mut labels, (spot.0 + 8.0, spot.1 - 4.0)));
        Some(html! { g {
            title { (estimate.name) }
            @if estimate.loss_probability.is_some() {
                @if low < high { (series.interval(chart.spot(x, low), chart.spot(x, high))) }
                (series.marker(spot))
            } @else { (series.upper_bound(spot)) }
            @if let Some(label) = label { (text(label, "start", number)) }
        } })
    };
    let marks = html! { @for marked in (1..).zip(estimates).filter_map(&mut mark) { (marked) } };
    let key = |(index, name): (usize, &String)| (Series(index).marker((0.0, 0.0)), name.clone());
    let legend: Vec<Key> = names.iter().enumerate().take(MOST_IN_LEGEND).map(key).collect();
    chart.figure(marks, &legend)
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
