//! Several runs as the rows of one table.

use itertools::Itertools;
use sim::Parameters;
use sim::result::{CodeShape, Report, RunResult};
use sim::units::{Time, Traffic};

use super::story;
use crate::batch::comparison::{Point, comparison};
use crate::render::style::{BAD, GOOD};
use crate::render::{Cell, Table};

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
pub(super) fn traffic(result: &RunResult) -> Traffic {
    repairs(result).map(|repairs| repairs.traffic).sum()
}

/// A row for each result, with its steps added up.
pub(super) fn table(results: &[RunResult]) -> Table<'_, RunResult> {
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
