//! Several runs as the rows of one table.

use itertools::Itertools;
use sim::Parameters;
use sim::result::{CodeShape, RepairReport, Report, RunResult, SimulateReport};
use sim::units::{Time, Traffic};

use super::setting::several_groups;
use super::story;
use crate::batch::comparison::{Point, comparison};
use crate::render::style::{BAD, GOOD};
use crate::render::words::with_commas;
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

/// The cost of one `repair` or `simulate` step.
#[derive(Clone, Copy)]
struct Cost {
    copied: usize,
    decoded: usize,
    traffic: Traffic,
    cross_rack: Traffic,
    /// Results of the first release do not have it.
    read: Option<Traffic>,
}

fn costs(result: &RunResult) -> impl Iterator<Item = Cost> {
    result.steps.iter().filter_map(|step| match step.report {
        Report::Repair(RepairReport {
            copied,
            decoded,
            traffic_bytes,
            cross_rack_bytes,
            read_bytes,
            ..
        })
        | Report::Simulate(SimulateReport {
            copied,
            decoded,
            traffic_bytes,
            cross_rack_bytes,
            read_bytes,
            ..
        }) => Some(Cost {
            copied,
            decoded,
            traffic: traffic_bytes,
            cross_rack: cross_rack_bytes,
            read: read_bytes,
        }),
        _ => None,
    })
}

/// The bytes that the helpers of a run sent.
pub(super) fn traffic(result: &RunResult) -> Traffic {
    costs(result).map(|cost| cost.traffic).sum()
}

/// The bytes that they read from their disks.
fn reads(result: &RunResult) -> Option<Traffic> {
    costs(result).map(|cost| cost.read).sum()
}

/// The most groups that any one step lost.
fn groups_lost(result: &RunResult) -> Cell {
    let most = result.steps.iter().filter_map(|step| step.report.groups_lost()).max();
    Cell::optional(most, |&groups| with_commas(groups))
}

/// A row for each result, with its steps added up.
pub(super) fn table(results: &[RunResult]) -> Table<'_, RunResult> {
    let total = |result: &RunResult, field: fn(Cost) -> usize| {
        let sum = costs(result).map(field).sum();
        Cell::new(with_commas(sum), sum)
    };
    let disk_reads = |result: &RunResult| Cell::optional(reads(result), |&bytes| bytes);
    let do_reads_differ =
        results.iter().any(|it| reads(it).is_some_and(|read| read != traffic(it)));
    let has_clusters = results.iter().any(|result| several_groups(result).is_some());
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
        .column_if(has_clusters, "", "groups lost", groups_lost)
        .column("copied", "copied", |result| total(result, |cost| cost.copied))
        .column("decoded", "decoded", |result| total(result, |cost| cost.decoded))
        .column("traffic_bytes", "traffic", |result| Cell::plain(traffic(result)))
        .column_if(do_reads_differ, "", "disk reads", disk_reads)
        .column("cross_rack_bytes", "", |result| {
            Cell::plain(costs(result).map(|cost| cost.cross_rack).sum::<Traffic>())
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
        // CSV gets each new column at its end, so that the others keep their places.
        .column("nodes", "", |result| Cell::new("", result.cluster.map(|it| it.nodes)))
        .column("groups", "", |result| Cell::new("", result.cluster.map(|it| it.groups)))
        .column("storage_overhead", "", |result| Cell::new("", result.storage_overhead))
        .column("read_bytes", "", disk_reads)
        .column("groups_lost", "", groups_lost)
}
