//! From records of machines to events of nodes, with overlapping outages merged.

use fr_core::Node;

use super::rows::counted;
use super::{TraceEvent, TraceKind};
use crate::units::Time;

pub(super) struct Record {
    pub(super) at: Time,
    /// An index into the roster.
    pub(super) machine: usize,
    pub(super) kind: TraceKind,
}

/// `nodes` has the node, if any, that each machine stands for.
pub(super) fn merge(
    mut records: Vec<Record>,
    nodes: &[Option<Node>],
    notices: &mut Vec<String>,
) -> Vec<TraceEvent> {
    // The sort is stable, and takes one pass over a trace that is in order already.
    records.sort_by_key(|record| record.at);
    let mut open_outages = vec![0_usize; nodes.len()];
    let (mut events, mut unmatched) = (Vec::new(), 0);
    for Record { at, machine, kind } in records {
        let open = &mut open_outages[machine];
        let is_change = match kind {
            TraceKind::Fail => true,
            TraceKind::Offline => {
                *open += 1;
                *open == 1
            }
            TraceKind::Online if *open == 0 => {
                unmatched += 1;
                false
            }
            TraceKind::Online => {
                *open -= 1;
                *open == 0
            }
        };
        if let Some(node) = nodes[machine].filter(|_| is_change) {
            events.push(TraceEvent { at, node, kind });
        }
    }
    if unmatched > 0 {
        notices.push(format!("skipped {} with no open outage", counted(unmatched, "`online` row")));
    }
    events
}
