//! The plot of the number of degraded groups over time.

use itertools::Itertools;
use maud::{Markup, html};
use sim::result::History;

use crate::render::html::chart::{Chart, PLOT_HEIGHT, Series};
use crate::render::html::{Axis, time_unit};
use crate::render::words::{count, with_commas};

/// There is no plot if none of the `groups` was ever degraded.
pub(super) fn degraded_groups(history: &History, groups: usize) -> Option<Markup> {
    let peak = history.degraded.iter().map(|&(_, degraded)| degraded).max().filter(|&it| it > 0)?;
    let &(end, at_end) = history.degraded.last()?;
    let (unit, unit_name) = time_unit(end);
    let chart = Chart {
        title: "Degraded groups",
        x: Some(Axis::linear(unit_name, end.seconds() / unit)),
        y: Some(Axis::counting("groups", peak)),
        height: PLOT_HEIGHT,
    };
    // Each count holds until the next, so the line goes in steps.
    let corners =
        history.degraded.iter().tuple_windows().flat_map(|(&(_, before), &(time, after))| {
            [before, after].map(|degraded| chart.spot(time.seconds() / unit, degraded as f64))
        });
    let line = [chart.spot(0.0, 0.0)].into_iter().chain(corners).collect_vec();
    Some(html! {
        .with-note {
            (chart.figure(Series(0).line(&line), &[]))
            p.note {
                "A group is degraded while one of its copies is lost, damaged or out of reach. Of "
                (count(groups, "group")) ", that held for " (with_commas(peak)) " at the peak and for "
                (with_commas(at_end)) " at the end."
            }
        }
    })
}
