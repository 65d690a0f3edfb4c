//! The page of an analysis.

use fr_core::analysis::RateRow;
use maud::{Markup, html};

use super::view::{self, Analyzed};
use crate::render::html::chart::{Chart, Key, PLOT_HEIGHT, Series, Spot};
use crate::render::html::{Axis, document, notes};

/// With more values of k, markers would hide the line.
const MOST_MARKED: usize = 60;

type Curve = (&'static str, fn(&RateRow) -> Option<usize>);

const CURVES: [Curve; 5] = [
    ("M(k); a bar spans the range where it is not proven", |row| Some(row.rate.at_least)),
    ("MBR capacity", |row| row.mbr),
    ("averaging bound", |row| Some(row.upper_bounds?.averaging)),
    ("recursive bound", |row| Some(row.upper_bounds?.recursive)),
    ("dual bound", |row| Some(row.upper_bounds?.dual)),
];

pub(super) fn page(code: &str, analyzed: &Analyzed) -> Markup {
    let analysis = &analyzed.analysis;
    let body = html! {
        @if let Some(typo) = view::typo(analysis) { p.warning { strong { "Likely typo: " } (typo) } }
        .side-by-side {
            (chart(&analysis.rates))
            dl { @for (name, value) in view::properties(analysis) { dt { (name) } dd { (value) } } }
        }
        h2 { "Rates" }
        (view::table(analyzed).to_html())
        (notes(view::legend(analysis)))
    };
    document(code, body)
}

fn chart(rows: &[RateRow]) -> Markup {
    let values = rows.iter().flat_map(|row| {
        CURVES.iter().filter_map(|(_, value)| value(row)).chain([row.rate.at_most])
    });
    let chart = Chart {
        title: "File size against the MBR capacity and the upper bounds",
        x: Some(Axis::counting("k, the nodes that a reader contacts", rows.len())),
        y: Some(Axis::counting("distinct packets", values.max().unwrap_or(0))),
        height: PLOT_HEIGHT,
    };
    let spot = |row: &RateRow, packets: usize| chart.spot(row.k as f64, packets as f64);
    let (mut lines, mut legend): (Vec<Markup>, Vec<Key>) = Default::default();
    for (index, (name, value)) in CURVES.into_iter().enumerate() {
        let spots: Vec<_> = rows.iter().filter_map(|row| Some(spot(row, value(row)?))).collect();
        if !spots.is_empty() {
            let (series, is_marked) = (Series(index), index < 2 && rows.len() <= MOST_MARKED);
            let draw = |line: &[Spot], marked: &[Spot]| {
                html! { (series.line(line)) @if is_marked { @for &it in marked { (series.marker(it)) } } }
            };
            lines.push(draw(&spots, &spots));
            legend.push((draw(&[(-14.0, 0.0), (14.0, 0.0)], &[(0.0, 0.0)]), name.into()));
        }
    }
    let marks = html! {
        // M(k) comes last, so that it lies on top.
        @for line in lines.iter().rev() { (line) }
        @for row in rows.iter().filter(|row| !row.rate.is_proven()) {
            (Series(0).interval(spot(row, row.rate.at_least), spot(row, row.rate.at_most)))
        }
    };
    chart.figure(marks, &legend)
}
