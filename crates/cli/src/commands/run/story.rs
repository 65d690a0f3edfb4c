//! A run, told in sentences for someone who has not read the papers.

use itertools::Itertools;
use sim::Scenario;
use sim::result::{
    BatchReport, CodeShape, Decoding, EveryFailureReport, Outcome, ReadReport, RepairReport,
    Report, RunResult, SimulateReport, StepResult,
};
use sim::units::Time;

use crate::render::transfers::receipts;
use crate::render::words::{capitalized, count, named, span};

/// Who sent what is spelled out for a repair up to this size.
const MOST_TOLD_TRANSFERS: usize = 30;

/// What was stored, and how. The `scenario` is not at hand for a merged result.
pub(super) fn setting(result: &RunResult, scenario: Option<&Scenario>) -> Vec<String> {
    let CodeShape { n, theta, k, m, .. } = result.code;
    let parity = match theta.saturating_sub(m) {
        0 => "with no parity".into(),
        extra => format!("and Reed–Solomon adds {extra} more"),
    };
    let (size, packets) = (result.size_bytes, count(m, "packet"));
    let mut lines = vec![format!(
        "The file, {size}, is cut into {packets} of {}, {parity}.",
        result.packet_bytes
    )];
    if let Some(size) = result.represents_bytes {
        lines.push(format!("Times and traffic are figured as if it were {size}."));
    }
    let layout = scenario.map_or_else(String::new, |scenario| {
        let (alpha, rho) = (scenario.placement().alpha(), scenario.placement().rho());
        let copies = if *rho.end() == 1 { "copy" } else { "copies" };
        format!(": {} on a node, and {} {copies} of each", span(&alpha), span(&rho))
    });
    let name =
        scenario.and_then(Scenario::code_name).map_or(String::new(), |name| format!(" ({name})"));
    lines.push(format!("The code{name} puts them on {}{layout}.", count(n, "node")));
    lines.push(format!("Any {} should give the file back.", count(k, "node")));
    lines
}

/// What happened in a step.
pub(super) fn step(step: &StepResult, code: CodeShape) -> Vec<String> {
    let start = step.start_seconds;
    let when = if start < Time::SECOND { String::new() } else { format!("at {start}, ") };
    let mut lines = match &step.report {
        Report::Nodes { nodes, .. } => {
            let state = match step.action {
                "fail" => "down, with all data gone",
                "offline" => "out of reach, with the data kept",
                _ => "back in reach",
            };
            let verb = if nodes.len() > 1 { "are" } else { "is" };
            vec![format!("{when}{} {verb} {state}", named("node", nodes))]
        }
        Report::Corrupt { node, packet, mode, .. } => {
            vec![format!(
                "{when}packet {packet} on node {node} is damaged ({mode}), and nobody knows yet"
            )]
        }
        Report::Scrub { rejected, .. } => {
            vec![format!("the checksums show {}", count(*rejected, "bad copy"))]
        }
        Report::Repair(report) => repair(report),
        Report::Read(report) => read(report, code),
        Report::Batch(report) => batch(report),
        Report::EveryFailure(report) => every_failure(report),
        Report::Simulate(report) => simulate(report),
        _ => Vec::new(),
    };
    lines.iter_mut().for_each(|line| *line = format!("{}.", capitalized(line)));
    lines
}

/// Why a step failed: what was expected, what happened, and which nodes show it.
pub(super) fn complaints(step: &StepResult) -> Vec<String> {
    let witness = step.report.witness().filter(|nodes| !step.passed && !nodes.is_empty());
    let shown = witness.map(|nodes| format!("shown by {}", named("node", nodes)));
    step.mismatches.iter().map(ToString::to_string).chain(shown).collect()
}

fn repair(report: &RepairReport) -> Vec<String> {
    let RepairReport { copied, decoded, transfers, .. } = report;
    if report.nodes.is_empty() {
        return vec!["there is nothing to repair".into()];
    }
    let mut lines = Vec::new();
    if transfers.len() <= MOST_TOLD_TRANSFERS {
        lines.extend(receipts(transfers));
        let decodes =
            |it: &Decoding| format!("node {} decodes {}", it.node, named("packet", &it.packets));
        lines.extend(report.decodings.iter().map(decodes));
    }
    lines.extend(rejections(report.rejected));
    if report.cut_short > 0 {
        lines.push(format!("{} broke off", count(report.cut_short, "transfer")));
    }
    let across = Some(report.cross_rack_bytes).filter(|traffic| traffic.bytes() > 0);
    lines.push(format!(
        "{copied} copied and {decoded} decoded: {}{} from {} in {}",
        report.traffic_bytes,
        across.map_or_else(String::new, |traffic| format!(" ({traffic} across racks)")),
        count(report.helpers, "helper"),
        report.seconds,
    ));
    let nodes = named("node", report.witness.as_deref().unwrap_or_default());
    lines.push(match report.outcome {
        Outcome::Exact => "every restored copy equals the original".into(),
        Outcome::Insufficient => format!("the repair of {nodes} could not be finished"),
        Outcome::Wrong => format!("{nodes} got bytes that differ from the original"),
    });
    lines
}

fn read(report: &ReadReport, code: CodeShape) -> Vec<String> {
    let nodes = named("node", report.witness.as_deref().unwrap_or_default());
    let sets = count(report.subsets, "set");
    let verdict = match report.outcome {
        Outcome::Exact if !report.exhaustive => {
            format!(
                "a sample of {sets} of {} nodes gives the file back, byte for byte; the rest were not tried",
                code.k
            )
        }
        Outcome::Exact if report.subsets == 1 => "the file comes back, byte for byte".into(),
        Outcome::Exact => {
            format!("all {sets} of {} give the file back, byte for byte", count(code.k, "node"))
        }
        Outcome::Insufficient if report.subsets == 0 => {
            format!("fewer than k = {} nodes are live", code.k)
        }
        Outcome::Insufficient => {
            let fewest = report.fewest_packets.unwrap_or(0);
            let whose = if report.subsets > 1 { "the worst set has" } else { "there are" };
            format!(
                "the file cannot be rebuilt from {nodes}; {whose} only {fewest} of the {} packets needed",
                code.m
            )
        }
        Outcome::Wrong => format!("the file rebuilt from {nodes} differs from the original"),
    };
    rejections(report.rejected).into_iter().chain([verdict]).collect()
}

fn batch(report: &BatchReport) -> Vec<String> {
    let nodes = named("node", report.witness.as_deref().unwrap_or_default());
    let verdict = match (report.outcome, &report.blocking) {
        (Outcome::Exact, _) => {
            let sources = report
                .sources
                .iter()
                .map(|source| format!("{} from node {}", source.packet, source.from));
            format!(
                "each packet has a node of its own: {}",
                named("packet", &sources.collect_vec())
            )
        }
        (_, Some(packets)) => format!(
            "the batch is blocked by {}, to be had from {nodes} only",
            named("packet", packets)
        ),
        (_, None) => format!("{nodes} sent bytes that differ from the original"),
    };
    rejections(report.rejected).into_iter().chain([verdict]).collect()
}

fn every_failure(report: &EveryFailureReport) -> Vec<String> {
    let EveryFailureReport { patterns, exact, uncoded, .. } = report;
    let tried = count(*patterns, "failure pattern");
    let tally =
        format!("of {tried}, {exact} are repaired exactly, {uncoded} of them by copying alone");
    let worst = report.witness.as_ref().map(|nodes| {
        format!("after the failure of {} the repair is {}", named("node", nodes), report.outcome)
    });
    [tally].into_iter().chain(worst).collect()
}

fn simulate(report: &SimulateReport) -> Vec<String> {
    let faults = [
        (report.failures, "node failure"),
        (report.outages, "outage"),
        (report.timeouts, "timeout"),
        (report.corruptions, "damaged copy"),
    ];
    let faults = faults.into_iter().filter(|(number, _)| *number > 0);
    let faults = faults.map(|(number, noun)| count(number, noun)).join(", ");
    let mut lines = vec![
        if faults.is_empty() { "no fault comes by itself".into() } else { faults },
        format!(
            "{} moved {}: {} copied and {} decoded",
            count(report.repairs, "repair"),
            report.traffic_bytes,
            report.copied,
            report.decoded
        ),
    ];
    if report.unavailable_seconds > Time::ZERO {
        lines.push(format!("the file was out of reach for {}", report.unavailable_seconds));
    }
    lines.push(match (report.outcome, report.lost_at_seconds) {
        (Outcome::Exact, _) => "at the end the file comes back, byte for byte".into(),
        (Outcome::Wrong, _) => "the file read at the end differs from the original".into(),
        (Outcome::Insufficient, Some(time)) => format!("the file was lost after {time}"),
        (Outcome::Insufficient, None) => "the file is lost".into(),
    });
    lines
}

fn rejections(rejected: usize) -> Option<String> {
    (rejected > 0).then(|| format!("the checksums turn down {}", count(rejected, "bad copy")))
}
