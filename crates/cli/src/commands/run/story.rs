//! What happened in each step of a run, in sentences.

use fr_core::Node;
use itertools::Itertools;
use sim::result::{
    BatchReport, CodeShape, Decoding, Download, EveryFailureReport, Outcome, ReadReport,
    RepairReport, Report, RunResult, SimulateReport, StepResult,
};
use sim::units::{Time, Traffic};

use super::setting::several_groups;
use crate::render::transfers::receipt;
use crate::render::words::{capitalized, count, named, node_list, shortened, with_commas};

/// Who sent what is spelled out for a repair with up to this many transfers.
const MOST_TOLD_TRANSFERS: usize = 30;

/// A step may list thousands of nodes.
const LONGEST_HEADING: usize = 100;

/// The step as its scenario has it.
pub(super) fn heading(step: &StepResult) -> String {
    shortened(&step.written, LONGEST_HEADING)
}

/// What happened in a step of this result.
pub(super) fn step(step: &StepResult, result: &RunResult) -> Vec<String> {
    let (start, groups) = (step.start_seconds, several_groups(result));
    let when = if start < Time::SECOND { String::new() } else { format!("at {start}, ") };
    let mut lines = match &step.report {
        Report::Nodes { nodes, .. } => {
            let state = match step.action {
                "fail" => "down, with all data gone",
                "offline" => "out of reach, with the data kept",
                _ => "back in reach",
            };
            let verb = if nodes.len() > 1 { "are" } else { "is" };
            vec![format!("{when}{} {verb} {state}", node_list(nodes))]
        }
        Report::Corrupt { node, packet, mode, group, .. } => {
            let copy = format!("packet {packet}{} on node {node}", of_group(*group));
            vec![format!("{when}{copy} is damaged ({mode}), and nobody knows yet")]
        }
        Report::Scrub { rejected, .. } => {
            vec![format!("the checksums show {}", count(*rejected, "bad copy"))]
        }
        Report::Repair(report) => repair(report),
        Report::Read(report) => {
            let verdict = match groups {
                Some(groups) => read_of_groups(report, result.code, groups),
                None => read(report, result.code),
            };
            rejections(report.rejected).into_iter().chain([verdict]).collect()
        }
        Report::Batch(report) => batch(report),
        Report::EveryFailure(report) => every_failure(report),
        Report::Simulate(report) => simulate(report, groups.is_some()),
        _ => Vec::new(),
    };
    lines.extend(groups.and_then(|groups| groups_lost(&step.report, groups)));
    lines.iter().map(|line| format!("{}.", capitalized(line))).collect()
}

/// Why a step failed: what was expected, what happened, and which nodes show it.
pub(super) fn complaints(step: &StepResult) -> Vec<String> {
    let witness = step.report.witness().filter(|nodes| !step.passed && !nodes.is_empty());
    let group = of_group(step.report.witness_group());
    let shown = witness.map(|nodes| format!("shown by {}{group}", node_list(nodes)));
    step.mismatches.iter().map(ToString::to_string).chain(shown).collect()
}

fn repair(report: &RepairReport) -> Vec<String> {
    if report.nodes.is_empty() {
        return vec!["there is nothing to repair".into()];
    }
    let is_short = report.downloaded.max(report.decodings.len()) <= MOST_TOLD_TRANSFERS;
    let mut lines = if is_short { who_sent_what(report) } else { Vec::new() };
    lines.extend(rejections(report.rejected));
    if report.cut_short > 0 {
        lines.push(format!("{} broke off", count(report.cut_short, "transfer")));
    }
    let across = Some(report.cross_rack_bytes).filter(|traffic| traffic.bytes() > 0);
    lines.push(format!(
        "{}: {}{} from {} in {}",
        restored(report.copied, report.decoded),
        report.traffic_bytes,
        across.map_or_else(String::new, |traffic| format!(" ({traffic} across racks)")),
        count(report.helpers, "helper"),
        report.seconds,
    ));
    lines.extend(disk_reads(report.read_bytes, report.traffic_bytes));
    let nodes = witness(&report.witness);
    lines.push(match report.outcome {
        Outcome::Exact => "every restored copy equals the original".into(),
        Outcome::Insufficient => format!("the repair of {nodes} could not be finished"),
        Outcome::Wrong => {
            format!(
                "{nodes}{} got bytes that differ from the original",
                of_group(report.witness_group)
            )
        }
    });
    lines
}

fn who_sent_what(report: &RepairReport) -> Vec<String> {
    let in_group =
        |group: Option<usize>| group.map_or_else(String::new, |it| format!("in group {it}, "));
    let batch = |it: &Download| (it.transfer.to, it.group, it.fragment);
    let receipts = report.downloads.chunk_by(|a, b| batch(a) == batch(b)).map(|downloads| {
        let Download { group, fragment, .. } = downloads[0];
        let what = if fragment { "a fragment of packet" } else { "packet" };
        in_group(group) + &receipt(what, &downloads.iter().map(|it| it.transfer).collect_vec())
    });
    let decodings = report.decodings.iter().map(|Decoding { node, packets, group, .. }| {
        format!("{}node {node} decodes {}", in_group(*group), named("packet", packets))
    });
    receipts.chain(decodings).collect()
}

fn read(report: &ReadReport, CodeShape { k, m, .. }: CodeShape) -> String {
    let (nodes, sets) = (witness(&report.witness), count(report.subsets, "set"));
    match (report.outcome, report.fewest_packets.unwrap_or(0)) {
        (Outcome::Exact, _) if !report.exhaustive => format!(
            "a sample of {sets} of {k} nodes gives the file back, byte for byte; the rest were not tried"
        ),
        (Outcome::Exact, _) if report.subsets == 1 => "the file comes back, byte for byte".into(),
        (Outcome::Exact, _) => {
            format!("all {sets} of {} give the file back, byte for byte", count(k, "node"))
        }
        (Outcome::Insufficient, _) if report.subsets == 0 => {
            format!("fewer than k = {k} nodes are live")
        }
        // An LRC is not MDS, so some sets of M packets do not decode.
        (Outcome::Insufficient, fewest) if fewest >= m => format!(
            "the file cannot be rebuilt from {nodes}; they have enough packets, but not ones that the code can decode from"
        ),
        (Outcome::Insufficient, fewest) => {
            let whose = if report.subsets > 1 { "the worst set has" } else { "there are" };
            format!(
                "the file cannot be rebuilt from {nodes}; {whose} only {fewest} of the {m} packets needed"
            )
        }
        (Outcome::Wrong, _) => format!("the file rebuilt from {nodes} differs from the original"),
    }
}

fn read_of_groups(report: &ReadReport, code: CodeShape, groups: usize) -> String {
    let (nodes, group) = (witness(&report.witness), of_group(report.witness_group));
    let sets = format!("{} of {}", count(report.subsets, "set"), count(code.k, "node"));
    match report.outcome {
        Outcome::Exact if !report.exhaustive => format!(
            "every group comes back, byte for byte, from a sample of {sets}; the rest were not tried"
        ),
        Outcome::Exact if report.subsets == groups => {
            "every group comes back, byte for byte".into()
        }
        Outcome::Exact => format!("every group comes back, byte for byte, from all {sets}"),
        Outcome::Insufficient => format!("the data{group} cannot be rebuilt from {nodes}"),
        Outcome::Wrong => {
            format!("the data{group}, rebuilt from {nodes}, differs from the original")
        }
    }
}

fn batch(report: &BatchReport) -> Vec<String> {
    let nodes = witness(&report.witness);
    let verdict = match (report.outcome, &report.blocking) {
        (Outcome::Exact, _) => {
            let sources =
                report.sources.iter().map(|it| format!("{} from node {}", it.packet, it.from));
            format!(
                "each packet has a node of its own: {}",
                named("packet", &sources.collect_vec())
            )
        }
        (_, Some(packets)) => {
            format!(
                "the batch is blocked by {}, to be had from {nodes} only",
                named("packet", packets)
            )
        }
        (_, None) => format!("{nodes} sent bytes that differ from the original"),
    };
    rejections(report.rejected).into_iter().chain([verdict]).collect()
}

fn every_failure(report: &EveryFailureReport) -> Vec<String> {
    let tally = format!(
        "of {}, {} are repaired exactly, {} of them by copying alone",
        count(report.patterns, "failure pattern"),
        with_commas(report.exact),
        with_commas(report.uncoded),
    );
    let worst = report.witness.as_ref().map(|nodes| {
        let group = of_group(report.witness_group);
        format!("after the failure of {} the repair{group} is {}", node_list(nodes), report.outcome)
    });
    [tally].into_iter().chain(worst).collect()
}

fn simulate(report: &SimulateReport, has_several_groups: bool) -> Vec<String> {
    let faults = [
        (report.failures, "node failure"),
        (report.outages, "outage"),
        (report.timeouts, "timeout"),
        (report.corruptions, "damaged copy"),
    ];
    let faults = faults.into_iter().filter(|(number, _)| *number > 0);
    let faults = faults.map(|(number, noun)| count(number, noun)).join(", ");
    let (repairs, copies) =
        (count(report.repairs, "repair"), restored(report.copied, report.decoded));
    let mut lines = vec![
        if faults.is_empty() { "no fault comes by itself".into() } else { faults },
        format!("{repairs} moved {}: {copies}", report.traffic_bytes),
    ];
    lines.extend(disk_reads(report.read_bytes, report.traffic_bytes));
    let (all, some) =
        if has_several_groups { ("every group", "some data") } else { ("the file", "the file") };
    if report.unavailable_seconds > Time::ZERO {
        lines.push(format!("{some} was out of reach for {}", report.unavailable_seconds));
    }
    lines.push(match (report.outcome, report.lost_at_seconds) {
        (Outcome::Exact, _) => format!("at the end {all} comes back, byte for byte"),
        (Outcome::Wrong, _) => format!("{some} read at the end differs from the original"),
        (Outcome::Insufficient, Some(time)) => format!("{some} was lost after {time}"),
        (Outcome::Insufficient, None) => format!("{some} is lost"),
    });
    lines
}

fn groups_lost(report: &Report, groups: usize) -> Option<String> {
    let lost = report.groups_lost().filter(|&lost| lost > 0)?;
    let fate = match report {
        Report::Repair(_) => "not restored exactly",
        Report::EveryFailure(_) => "not restored exactly after some pattern",
        Report::Read(_) | Report::Simulate(_) => "not read back exactly",
        _ => return None,
    };
    let verb = if lost == 1 { "was" } else { "were" };
    Some(format!("{} of {} {verb} {fate}", with_commas(lost), count(groups, "group")))
}

fn restored(copied: usize, decoded: usize) -> String {
    format!("{} copied and {} decoded", with_commas(copied), with_commas(decoded))
}

/// The reads get a sentence only if they differ from the traffic, as an MBR code's do.
fn disk_reads(read: Option<Traffic>, sent: Traffic) -> Option<String> {
    read.filter(|&read| read != sent)
        .map(|read| format!("the helpers read {read} from their disks"))
}

fn rejections(rejected: usize) -> Option<String> {
    (rejected > 0).then(|| format!("the checksums turn down {}", count(rejected, "bad copy")))
}

fn witness(nodes: &Option<Vec<Node>>) -> String {
    node_list(nodes.as_deref().unwrap_or_default())
}

fn of_group(group: Option<usize>) -> String {
    group.map_or_else(String::new, |group| format!(" of group {group}"))
}
