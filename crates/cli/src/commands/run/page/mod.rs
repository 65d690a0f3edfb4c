//! The page of one run, or of many.

mod degraded;
mod frames;
mod helper_load;
mod rack_map;
mod timeline;

use itertools::Itertools;
use maud::{Markup, html};
use serde_json::json;
use sim::result::{RunResult, StepResult};
use sim::{Event, Scenario};

use self::degraded::degraded_groups;
use self::frames::frames;
use self::helper_load::helper_load;
use self::rack_map::rack_map;
use self::timeline::timeline;
use super::setting::{self, several_groups};
use super::{story, table};
use crate::batch::comparison::common_title;
use crate::render::html::bars;
use crate::render::html::{Axis, document, notes};
use crate::render::words::count;

/// These limits keep a page to a size that a browser opens at once.
pub(super) const MOST_EVENTS: usize = 5000;
const MOST_DRAWN_COPIES: usize = 20_000;
const MOST_DETAILED: usize = 50;
/// The picture of a cluster with more nodes than this can take a megabyte, so fewer are shown.
const LARGE_CLUSTER: usize = 500;
const MOST_DETAILED_IF_LARGE: usize = 10;

/// `scenarios` has the one behind each result, or none if the results were merged.
pub(super) fn page(results: &[RunResult], scenarios: &[&Scenario]) -> Markup {
    let failed = results.iter().filter(|result| !result.passed).count();
    if let [result] = results {
        let failed = result.steps.iter().filter(|step| !step.passed).count();
        let body = html! {
            (verdict(failed, result.steps.len(), "step"))
            (details(result, scenarios.first().copied()))
        };
        return document(&result.name, body);
    }
    let traffic = results
        .iter()
        .map(|result| {
            table::traffic(result).bytes() as f64
                / result.represents_bytes.unwrap_or(result.size_bytes).bytes().max(1) as f64
        })
        .collect_vec();
    let most = traffic.iter().copied().fold(0.0, f64::max);
    let is_large = results.iter().any(|it| it.history.failures.len() > LARGE_CLUSTER);
    let most_detailed = if is_large { MOST_DETAILED_IF_LARGE } else { MOST_DETAILED };
    let failed_first = results.iter().enumerate().sorted_by_key(|(_, result)| result.passed);
    let body = html! {
        (verdict(failed, results.len(), "scenario"))
        (table::table(results).numbered().to_html())
        @if most > 0.0 { (bars("Repair traffic", "row", Axis::linear("file sizes", most), &traffic)) }
        h2 { "Each run" }
        @if results.len() > most_detailed { p.note { "The first " (most_detailed) " are shown, failed ones first." } }
        @for (index, result) in failed_first.take(most_detailed) {
            details open[!result.passed] {
                summary { (index + 1) ". " (result.name) " " (badge(result.passed)) }
                (details(result, scenarios.get(index).copied()))
            }
        }
    };
    document(common_title(results).unwrap_or("Scenarios"), body)
}

fn badge(passed: bool) -> Markup {
    html! { @if passed { span.badge.passed { "✓ passed" } } @else { span.badge.failed { "✗ failed" } } }
}

fn verdict(failed: usize, total: usize, noun: &str) -> Markup {
    html! { p.verdict { (badge(failed == 0)) " " @if failed > 0 { (failed) " of " } (count(total, noun)) } }
}

fn details(result: &RunResult, scenario: Option<&Scenario>) -> Markup {
    let events = &result.events[..result.events.len().min(MOST_EVENTS)];
    let has_all_events = events.len() == result.events.len();
    let has_layout = scenario.is_some_and(Scenario::has_layout);
    let has_racks = !result.history.racks.is_empty();
    let starts = result.steps.iter().map(|step| step.start_seconds).filter(|_| has_all_events);
    let end = events.iter().map(|event| event.time).chain(starts).max().unwrap_or_default();
    let charts = [
        (has_layout || has_racks).then(|| rack_map(&result.history)).flatten(),
        several_groups(result).and_then(|groups| degraded_groups(&result.history, groups)),
        helper_load(result),
        // In a large cluster the first events are a small part of one rebuild, and show nothing.
        (has_all_events || !has_layout).then(|| timeline(events, end)).flatten(),
    ];
    html! {
        p { (setting::sentences(result, scenario).join(" ")) }
        (notes(&result.notices))
        @if !has_layout {
            (player(result, scenario, events))
            @if !has_all_events {
                p.warning { "The grid and the timeline show only the first " (MOST_EVENTS) " events. The verdicts cover all." }
            }
        }
        h2 { "Steps" }
        ol.steps { @for step in &result.steps { (step_item(step, result)) } }
        .side-by-side { @for chart in charts.into_iter().flatten() { (chart) } }
    }
}

/// The place and the data for the grid of nodes and packets, which the page's script draws. The
/// grid shows the code's own nodes, so it does not fit a cluster with a layout.
fn player(result: &RunResult, scenario: Option<&Scenario>, events: &[Event]) -> Markup {
    html! {
        @match scenario.map(Scenario::placement) {
            Some(placement) if placement.copies() <= MOST_DRAWN_COPIES => {
                @let data = json!({
                    "nodes": placement,
                    "theta": placement.theta(),
                    "m": result.code.m,
                    "frames": frames(result, events),
                });
                .player data-run=(data) { noscript { p.note { "Stepping through the run needs JavaScript." } } }
            }
            Some(_) => p.note { "The grid is left out: it would have more than " (MOST_DRAWN_COPIES) " copies." },
            None => p.note { "Merged results have no events. Run the scenario itself to see them." },
        }
    }
}

fn step_item(step: &StepResult, result: &RunResult) -> Markup {
    html! {
        li {
            code { (story::heading(step)) } " " (badge(step.passed))
            @if let Some(outcome) = step.report.outcome() { " " span.note { (outcome) } }
            @for line in story::step(step, result) { div { (line) } }
            @for complaint in story::complaints(step) { p.warning { (complaint) } }
        }
    }
}
