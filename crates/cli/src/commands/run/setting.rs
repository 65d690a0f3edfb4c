//! What a run stored, and how, for someone who has not read the papers.

use itertools::Itertools;
use sim::Scenario;
use sim::result::{ClusterShape, CodeShape, RunResult};

use crate::render::words::{count, figure, span};

/// A placement is listed if it fits on this many columns and lines.
const LISTING_WIDTH: usize = 76;
const LISTING_LINES: usize = 4;

/// The number of groups, if the cluster has several.
pub(super) fn several_groups(result: &RunResult) -> Option<usize> {
    result.cluster.map(|cluster| cluster.groups).filter(|&groups| groups > 1)
}

/// The setting in sentences. A merged result has no `scenario`, and so gets less detail.
pub(super) fn sentences(result: &RunResult, scenario: Option<&Scenario>) -> Vec<String> {
    let (size, nodes) = (result.size_bytes, count(result.code.k, "node"));
    let (packets, code) = (packets(result, scenario), code(result.code, scenario));
    let scale = (result.represents_bytes)
        .map(|size| format!("Times and traffic are figured as if it were {size}."));
    let cluster = cluster(result, scenario);
    let sentences = match several_groups(result) {
        None => vec![
            Some(format!("The file, {size}, {packets}.")),
            scale,
            Some(code),
            cluster,
            Some(format!("Any {nodes} should give the file back.")),
        ],
        Some(_) => vec![
            cluster,
            Some(format!("The file, {size}, has an equal part in each group.")),
            scale,
            Some(format!("Each part {packets}.")),
            Some(code),
            Some(format!("Any {nodes} of a group should give its part back.")),
        ],
    };
    sentences.into_iter().flatten().collect()
}

/// How the data of one group becomes packets, as the rest of a sentence.
fn packets(result: &RunResult, scenario: Option<&Scenario>) -> String {
    let (CodeShape { theta, m, .. }, bytes) = (result.code, result.packet_bytes);
    // Without the scenario, the code may be any, and only some codes keep the data as it is.
    if scenario.is_none_or(Scenario::has_peer_code) {
        let overhead =
            result.storage_overhead.map(|it| format!(", which take {it:.2} times its size"));
        return format!(
            "is coded into {} of {bytes}{}",
            count(theta, "packet"),
            overhead.unwrap_or_default()
        );
    }
    let parity = match theta.saturating_sub(m) {
        0 => "with no parity".into(),
        extra => format!("and Reed–Solomon adds {extra} more"),
    };
    format!("is cut into {} of {bytes}, {parity}", count(m, "packet"))
}

fn code(code: CodeShape, scenario: Option<&Scenario>) -> String {
    let copies = scenario.map_or_else(String::new, |scenario| {
        let (alpha, rho) = (scenario.placement().alpha(), scenario.placement().rho());
        let noun = if *rho.end() == 1 { "copy" } else { "copies" };
        format!(": {} on a node, and {} {noun} of each", span(&alpha), span(&rho))
    });
    let name =
        scenario.and_then(Scenario::code_name).map_or(String::new(), |name| format!(" ({name})"));
    format!("The code{name} puts them on {}{copies}.", count(code.n, "node"))
}

/// There is nothing to say of a cluster that is only the code's own nodes.
fn cluster(result: &RunResult, scenario: Option<&Scenario>) -> Option<String> {
    let ClusterShape { nodes, groups, .. } = result.cluster?;
    let racks = match scenario.map_or(0, |scenario| scenario.racks().len()) {
        0 => String::new(),
        racks => format!(" in {}", count(racks, "rack")),
    };
    let size = count(nodes, "node") + &racks;
    if groups == 1 {
        return (nodes > result.code.n)
            .then(|| format!("The cluster has {size}, and the others hold nothing."));
    }
    let per_node = figure(groups as f64 * result.code.n as f64 / nodes as f64);
    let per_node = per_node.trim_end_matches(".00").trim_end_matches(".0");
    Some(format!(
        "The cluster has {} on {size}. A node is in {per_node} of the groups, on average.",
        count(groups, "group")
    ))
}

/// Each node with its packets, or nothing if they are too many to take in.
pub(super) fn listing(scenario: &Scenario) -> Vec<String> {
    let placement = scenario.placement();
    // Under a layout, the code's nodes are not the cluster's, which the steps name.
    if scenario.has_layout()
        || scenario.has_peer_code()
        || placement.copies() > LISTING_WIDTH * LISTING_LINES
    {
        return Vec::new();
    }
    let digits = placement.n().to_string().len();
    let entry = |node| format!("node {node:digits$}: {}", placement.stored(node).iter().join(" "));
    let entries = placement.nodes().map(entry).collect_vec();
    let width = entries.iter().map(String::len).max().unwrap_or(0) + 4;
    let line = |entries: &[String]| {
        entries.iter().map(|entry| format!("{entry:width$}")).join("").trim_end().into()
    };
    let lines = entries.chunks((LISTING_WIDTH / width).max(1)).map(line).collect_vec();
    if lines.len() <= LISTING_LINES { lines } else { Vec::new() }
}
