//! The text of `run`: one result step by step, or several as a table.

use std::io::{self, Write};

use itertools::Itertools;
use sim::Scenario;
use sim::result::{CodeShape, RunResult, StepResult};

use super::story;
use super::table::table;
use crate::batch::comparison::common_title;
use crate::render::style::{BAD, GOOD, HEADING, paint, printable};
use crate::render::words::count;

/// A placement is shown in the story if it fits on this many columns and lines.
const LAYOUT_WIDTH: usize = 76;
const LAYOUT_LINES: usize = 4;

pub(super) fn write_story(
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

pub(super) fn write_comparison(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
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

pub(super) fn write_failures(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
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
