//! The page of one run, or of many.

mod frames;
mod timeline;

use itertools::Itertools;
use maud::{Markup, html};
use serde_json::json;
use sim::result::{Report, RunResult, StepResult};
use sim::{Event, Scenario};

use self::frames::frames;
use self::timeline::timeline;
use super::{story, table};
use crate::batch::comparison::common_title;
use crate::render::html::chart::bars;
use crate::render::html::{Axis, document, notes};
use crate::render::words::count;

/// These keep a page to a size that a browser opens at once.
pub(super) const MOST_EVENTS: usize = 5000;
const MOST_DRAWN_COPIES: usize = 20_000;
const MOST_DETAILED: usize = 50;

/// `scenarios` has the one behind each result, or none if the results were merged.
pub(super) fn page(results: &[RunResult], scenarios: &[&Scenario]) -> Markup {
    let failed = results.iter().filter(|result| !result.passed).count();
    if let [result] = results {
        let failed = result.steps.iter().filter(|step| !step.passed).count();
        let body = html! { (verdict(failed, result.steps.len(), "step")) (details(result, scenarios.first().copied())) };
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
    let failed_first = results.iter().enumerate().sorted_by_key(|(_, result)| result.passed);
    let body = html! {
        (verdict(failed, results.len(), "scenario"))
        (table::table(results).numbered().to_html())
        @if most > 0.0 { (bars("Repair traffic", "row", Axis::linear("file sizes", most), &traffic)) }
        h2 { "Each run" }
        @if results.len() > MOST_DETAILED { p.note { "The first " (MOST_DETAILED) " are shown, failed ones first." } }
        @for (index, result) in failed_first.take(MOST_DETAILED) {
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
    let is_whole = events.len() == result.events.len();
    let starts = result.steps.iter().map(|step| step.start_seconds).filter(|_| is_whole);
    let end = events.iter().map(|event| event.time).chain(starts).max().unwrap_or_default();
    html! {
        p { (story::setting(result, scenario).join(" ")) }
        (notes(&result.notices))
        @match scenario.map(Scenario::placement) {
            Some(placement) if placement.copies() <= MOST_DRAWN_COPIES => {
                @let data = json!({ "nodes": placement, "theta": placement.theta(), "m": result.code.m, "frames": frames(result, events) });
                .player data-run=(data) { noscript { p.note { "Stepping through the run needs JavaScript." } } }
            }
            Some(_) => p.note { "The grid is left out: it would have more than " (MOST_DRAWN_COPIES) " copies." },
            None => p.note { "Merged results have no events. Run the scenario itself to step through it." },
        }
        @if !is_whole { p.warning { "The grid, the timeline and a simulation's load show only the first " (MOST_EVENTS) " events. The verdicts cover all." } }
        h2 { "Steps" }
        ol.steps { @for step in &result.steps { (step_item(step, result)) } }
        .side-by-side {
            @if let Some(chart) = helper_load(result, events) { (chart) }
            @if let Some(chart) = timeline(events, end) { (chart) }
        }
    }
}

fn step_item(step: &StepResult, result: &RunResult) -> Markup {
    html! {
        li {
            code { (step.written) } " " (badge(step.passed))
            @if let Some(outcome) = step.report.outcome() { " " span.note { (outcome) } }
            @for line in story::step(step, result.code) { div { (line) } }
            @for complaint in story::complaints(step) { p.warning { (complaint) } }
        }
    }
}

/// Repairs report their transfers, while those of a simulation are only among its events.
fn helper_load(result: &RunResult, events: &[Event]) -> Option<Markup> {
    let repaired = result.steps.iter().flat_map(|step| match &step.report {
        Report::Repair(repair) => &repair.transfers[..],
        _ => &[],
    });
    let simulated = events
        .iter()
        .filter(|event| matches!(result.steps[event.step].report, Report::Simulate(_)));
    let sent = repaired
        .copied()
        .chain(simulated.filter_map(|event| event.kind.download()))
        .counts_by(|transfer| transfer.from.index());
    let most = *sent.values().max()?;
    let loads = (0..result.code.n.min(fr_core::limits::MAX_NODES))
        .map(|node| sent.get(&node).map_or(0.0, |&packets| packets as f64));
    Some(bars("Helper load", "node", Axis::counting("packets sent", most), &loads.collect_vec()))
}
