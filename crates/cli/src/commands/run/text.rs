//! The text of `run`: one result step by step, or several as a table.

use std::io::{self, Write};

use sim::Scenario;
use sim::result::{Outcome, RunResult, StepResult};

use super::table::table;
use super::{setting, story};
use crate::batch::comparison::common_title;
use crate::render::style::{BAD, GOOD, HEADING, paint, printable};
use crate::render::words::count;

pub(super) fn write_story(
    out: &mut dyn Write,
    result: &RunResult,
    scenario: Option<&Scenario>,
) -> io::Result<()> {
    writeln!(out, "{}\n", paint(HEADING, &result.name))?;
    for line in setting::sentences(result, scenario) {
        writeln!(out, "{}", printable(line))?;
    }
    for line in scenario.map(setting::listing).unwrap_or_default() {
        writeln!(out, "   {line}")?;
    }
    for (index, step) in result.steps.iter().enumerate() {
        writeln!(out)?;
        write_step(out, index, step, result)?;
    }
    let failed = result.steps.iter().filter(|step| !step.passed).count();
    write_verdict(out, failed, result.steps.len(), "step")
}

fn write_step(
    out: &mut dyn Write,
    index: usize,
    step: &StepResult,
    result: &RunResult,
) -> io::Result<()> {
    let verdict = match (step.passed, step.report.outcome()) {
        (false, _) => format!(" -> {}", paint(BAD, "FAILED")),
        (true, Some(Outcome::Exact)) => format!(" -> {}", paint(GOOD, "exact")),
        (true, Some(outcome)) => format!(" -> {}", paint(GOOD, format!("{outcome}, as expected"))),
        (true, None) => String::new(),
    };
    writeln!(out, "{}. {}{verdict}", index + 1, paint(HEADING, story::heading(step)))?;
    story::step(step, result).iter().try_for_each(|line| writeln!(out, "   {line}"))?;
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
            write_step(out, index, step, result)?;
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
