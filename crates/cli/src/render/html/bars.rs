//! Bar charts.

use maud::{Markup, html};

use super::axis::{Axis, round_up};
use super::chart::{Chart, PLOT_HEIGHT, Series, label};
use crate::render::words::{count, span};

/// More bars would run together, so each then stands for several values.
const MOST_BARS: usize = 128;
/// The labels under the bars have room for about so many digits in all.
const DIGITS_IN_A_ROW: usize = 48;

/// A bar for each value. The values are numbered from 1, and `noun` says what a number names.
pub(crate) fn bars(title: &'static str, noun: &str, y: Axis, values: &[f64]) -> Markup {
    let chart = Chart { title, x: None, y: Some(y), height: PLOT_HEIGHT / 2.0 };
    let values_each = round_up(values.len().div_ceil(MOST_BARS));
    let bars = values.len().div_ceil(values_each);
    let across = |bar: usize, part: f64| (bar as f64 + part) / bars as f64;
    let labelled_every =
        round_up((bars * values.len().to_string().len().max(2)).div_ceil(DIGITS_IN_A_ROW));
    let caption = match values_each {
        1 => noun.into(),
        _ => format!("{noun}; each bar is the highest of {}", count(values_each, noun)),
    };
    let marks = html! {
        @for (bar, values) in values.chunks(values_each).enumerate() {
            @let (first, highest) = (bar * values_each + 1, values.iter().copied().fold(0.0, f64::max));
            @if highest > 0.0 {
                g {
                    title { (noun) " " (span(&(first..=first + values.len() - 1))) }
                    (Series(0).block(chart.spot(across(bar, 0.25), highest), chart.spot(across(bar, 0.75), 0.0), true))
                }
            }
            @let (middle, bottom) = chart.spot(across(bar, 0.5), 0.0);
            @if bar % labelled_every == 0 { (label((middle, bottom + 14.0), "middle", first)) }
        }
        (chart.label_below(&caption))
    };
    chart.figure(marks, &[])
}
