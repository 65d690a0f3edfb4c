//! The results of `run`: one as a story, several as a table.

use std::io::{self, Write};

use itertools::Itertools;
use sim::result::{CodeShape, Report, RunResult, StepResult};
use sim::units::{Time, Traffic};
use sim::{Error, Parameters, Scenario};

use super::{Point, Results, common_title, comparison, junit, story};
use crate::args::Format;
use crate::batch::Part;
use crate::output::words::count;
use crate::output::{Cell, Presentation, Table, json};
use crate::terminal::Terminal;
use crate::terminal::style::{BAD, GOOD, HEADING, paint, printable};
use crate::{Status, report};

/// A placement is shown in the story if it fits on this many columns and lines.
const LAYOUT_WIDTH: usize = 76;
const LAYOUT_LINES: usize = 4;

impl Point for RunResult {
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

/// `scenarios` has the one behind each result, or none if the results were merged.
pub(crate) fn present(
    results: &[RunResult],
    scenarios: &[&Scenario],
    shard: Option<&Part>,
    presentation: &Presentation,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let passed = results.iter().all(|result| result.passed);
    let write = |out: &mut dyn Write| match (presentation.format, results) {
        (Format::Json, _) => json::write(out, &Results { passed: Some(passed), shard, results }, 5),
        (Format::Csv, _) => table(results).write_csv(out),
        (Format::Junit, _) => junit::write(out, results),
        _ if terminal.is_quiet => write_failures(out, results),
        (_, [result]) => write_story(out, result, scenarios.first().copied()),
        _ => write_comparison(out, results),
    };
    presentation.deliver(terminal, write, || report::run::page(results, scenarios))?;
    Ok(Status::of_check(passed))
}

fn write_story(
    out: &mut dyn Write,
    result: &RunResult,
    scenario: Option<&Scenario>,
) -> io::Result<()> {
    writeln!(out, "{}\n", paint(HEADING, &result.name))?;
    for line in story::setting(result, scenario) {
        writeln!(out, "{}", printable(line))?;
    }
    for line in scenario.map(layout).unwrap_or_default() {
        writeln!(out, "   {line}")?;
    }
    for (index, step) in result.steps.iter().enumerate() {
        writeln!(out)?;
        write_step(out, index, step, result.code)?;
    }
    let failed = result.steps.iter().filter(|step| !step.passed).count();
    write_verdict(out, failed, result.steps.len(), "step")
}

/// Each node with its packets, or nothing if they are too many to take in.
fn layout(scenario: &Scenario) -> Vec<String> {
    let placement = scenario.placement();
    if placement.copies() > LAYOUT_WIDTH * LAYOUT_LINES {
        return Vec::new();
    }
    let digits = placement.n().to_string().len();
    let entry = |node| format!("node {node:digits$}: {}", placement.stored(node).iter().join(" "));
    let entries = placement.nodes().map(entry).collect_vec();
    let width = entries.iter().map(String::len).max().unwrap_or(0) + 4;
    let line = |entries: &[String]| {
        entries.iter().map(|entry| format!("{entry:width$}")).join("").trim_end().into()
    };
    let lines = entries.chunks((LAYOUT_WIDTH / width).max(1)).map(line).collect_vec();
    if lines.len() <= LAYOUT_LINES { lines } else { Vec::new() }
}

fn write_step(
    out: &mut dyn Write,
    index: usize,
    step: &StepResult,
    code: CodeShape,
) -> io::Result<()> {
    let verdict = match (step.passed, step.report.outcome()) {
        (false, _) => format!(" -> {}", paint(BAD, "FAILED")),
        (true, Some(sim::result::Outcome::Exact)) => format!(" -> {}", paint(GOOD, "exact")),
        (true, Some(outcome)) => format!(" -> {}", paint(GOOD, format!("{outcome}, as expected"))),
        (true, None) => String::new(),
    };
    writeln!(out, "{}. {}{verdict}", index + 1, paint(HEADING, &step.written))?;
    story::step(step, code).iter().try_for_each(|line| writeln!(out, "   {line}"))?;
    story::complaints(step).iter().try_for_each(|line| writeln!(out, "   {}", paint(BAD, line)))
}

fn write_comparison(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
    if let Some(title) = common_title(results) {
        writeln!(out, "{}\n", paint(HEADING, title))?;
    }
    table(results).write_text(out)?;
    let failed = results.iter().filter(|result| !result.passed).count();
    if failed > 0 {
        writeln!(out)?;
    }
    write_failures(out, results)?;
    write_verdict(out, failed, results.len(), "scenario")
}

fn write_failures(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
    for result in results.iter().filter(|result| !result.passed) {
        writeln!(out, "{} (seed {})", paint(BAD, &result.name), result.seed)?;
        for (index, step) in result.steps.iter().enumerate().filter(|(_, step)| !step.passed) {
            write_step(out, index, step, result.code)?;
        }
    }
    Ok(())
}

fn write_verdict(out: &mut dyn Write, failed: usize, total: usize, noun: &str) -> io::Result<()> {
    match failed {
        0 => writeln!(out, "\n{} {}", paint(GOOD, "passed:"), count(total, noun)),
        _ => writeln!(out, "\n{} {failed} of {}", paint(BAD, "FAILED:"), count(total, noun)),
    }
}

/// What the repairs of `repair` and `simulate` steps came to.
#[derive(Clone, Copy)]
struct Repairs {
    copied: usize,
    decoded: usize,
    traffic: Traffic,
    cross_rack: Traffic,
}

fn repairs(result: &RunResult) -> impl Iterator<Item = Repairs> {
    result.steps.iter().filter_map(|step| {
        let (copied, decoded, traffic, cross_rack) = match &step.report {
            Report::Repair(it) => (it.copied, it.decoded, it.traffic_bytes, it.cross_rack_bytes),
            Report::Simulate(it) => (it.copied, it.decoded, it.traffic_bytes, it.cross_rack_bytes),
            _ => return None,
        };
        Some(Repairs { copied, decoded, traffic, cross_rack })
    })
}

/// The bytes that a run's repairs moved.
pub(crate) fn traffic(result: &RunResult) -> Traffic {
    repairs(result).map(|repairs| repairs.traffic).sum()
}

/// A row for each result, with its steps added up.
pub(crate) fn table(results: &[RunResult]) -> Table<'_, RunResult> {
    let total = |result: &RunResult, field: fn(Repairs) -> usize| {
        Cell::plain(repairs(result).map(field).sum::<usize>())
    };
    comparison(results)
        .column("passed", "result", |result| {
            let (word, style) = if result.passed { ("passed", GOOD) } else { ("FAILED", BAD) };
            Cell::new(word, result.passed).styled(style)
        })
        .column("steps", "", |result| Cell::plain(result.steps.len()))
        .column("outcome", "", |result| {
            Cell::optional(
                result.steps.iter().filter_map(|step| step.report.outcome()).max(),
                |outcome| *outcome,
            )
        })
        .column("copied", "copied", |result| total(result, |repairs| repairs.copied))
        .column("decoded", "decoded", |result| total(result, |repairs| repairs.decoded))
        .column("traffic_bytes", "traffic", |result| Cell::plain(traffic(result)))
        .column("cross_rack_bytes", "", |result| {
            Cell::plain(repairs(result).map(|repairs| repairs.cross_rack).sum::<Traffic>())
        })
        .column("repair_seconds", "repair time", |result| {
            let seconds = result.steps.iter().filter_map(|step| match &step.report {
                Report::Repair(repair) => Some(repair.seconds.seconds()),
                _ => None,
            });
            Cell::optional(seconds.reduce(|a, b| a + b), |&seconds| Time::from_seconds(seconds))
        })
        .column("failures", "", |result| {
            let failed = result.steps.iter().enumerate().filter(|(_, step)| !step.passed);
            let explain = |(index, step)| {
                format!("step {}: {}", index + 1, story::complaints(step).join(", "))
            };
            Cell::plain(failed.map(explain).join("; "))
        })
}
