//! The chart of how much each node sent in repairs.

use maud::{Markup, html};
use sim::result::{Report, RunResult};

use crate::render::html::{Axis, bars};

const TIES: &str = "A tie between helpers goes to the one that comes first in its group. So over a \
    long simulation the load leans to the low-numbered nodes, unless the layout puts each group's \
    nodes in random order. That lean comes from the simulator, not from the code.";

/// There is no chart if nothing was sent.
pub(super) fn helper_load(result: &RunResult) -> Option<Markup> {
    let is_merged = result.history.sent.is_empty();
    let sent = if is_merged { sent_in_repair_steps(result)? } else { result.history.sent.clone() };
    let most = sent.iter().copied().max().filter(|&most| most > 0)?;
    let sent: Vec<f64> = sent.into_iter().map(|transfers| transfers as f64).collect();
    let simulates = result.steps.iter().any(|step| matches!(step.report, Report::Simulate(_)));
    Some(html! {
        .with-note {
            (bars("Helper load", "node", Axis::counting("transfers sent", most), &sent))
            @if simulates && is_merged { p.note { "A merged result has the load of its repair steps only." } }
            @else if simulates { p.note { (TIES) } }
        }
    })
}

/// The load as the JSON of a result has it, unless that leaves some helpers out.
fn sent_in_repair_steps(result: &RunResult) -> Option<Vec<usize>> {
    let nodes = result.cluster.map_or(result.code.n, |cluster| cluster.nodes);
    let mut sent = vec![0; nodes.min(sim::limits::MAX_CLUSTER_NODES)];
    for step in &result.steps {
        let Report::Repair(repair) = &step.report else { continue };
        if repair.helper_load.len() < repair.helpers {
            return None;
        }
        for load in &repair.helper_load {
            *sent.get_mut(load.node.index())? += load.packets;
        }
    }
    Some(sent)
}
