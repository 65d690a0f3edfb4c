//! From what the rows report of machines to the events of nodes.

use fr_core::Node;

use super::time::Period;
use super::words::counted;
use crate::model::{TraceEvent, TraceKind};
use crate::units::Time;

/// What one row says of one machine at one time.
#[derive(Clone, Copy)]
pub(super) struct Report {
    at: Time,
    /// An index into the roster.
    pub(super) machine: usize,
    pub(super) kind: TraceKind,
}

/// The rows' reports in order of time. The slices have an entry for each row.
pub(super) fn reports(
    periods: &[Period],
    machines: &[usize],
    kinds: &[Option<TraceKind>],
) -> Vec<Report> {
    let rows = || itertools::izip!(periods, machines, kinds);
    let starts = rows().filter_map(|(period, &machine, kind)| {
        Some(Report { at: period.start, machine, kind: (*kind)? })
    });
    // Ends come after starts, so that outages which touch are one, in whatever order they are listed.
    let ends = rows().filter(|(.., kind)| **kind == Some(TraceKind::Offline)).filter_map(
        |(period, &machine, _)| Some(Report { at: period.end?, machine, kind: TraceKind::Online }),
    );
    let mut reports: Vec<_> = starts.chain(ends).collect();
    // The sort is stable, so equal times keep the file's order.
    reports.sort_by_key(|report| report.at);
    reports
}

#[derive(Clone, Copy, Default)]
struct State {
    open_outages: usize,
    last: Option<TraceKind>,
}

/// The events of the nodes. `nodes` has the node, if any, that each machine stands for.
///
/// In a log of changes, outages may overlap, so a machine is back when each `offline` has had its
/// `online`. Among polls, a row counts only if it differs from the machine's poll before.
pub(super) fn events(
    reports: &[Report],
    nodes: &[Option<Node>],
    are_polls: bool,
    notices: &mut Vec<String>,
) -> Vec<TraceEvent> {
    let mut states = vec![State::default(); nodes.len()];
    let (mut events, mut unmatched) = (Vec::new(), 0);
    for &Report { at, machine, kind } in reports {
        let State { open_outages: open, last } = &mut states[machine];
        let (was_offline, is_repeat) = (*open > 0, last.replace(kind) == Some(kind));
        *open = match kind {
            TraceKind::Fail => *open,
            TraceKind::Offline => *open + 1,
            TraceKind::Online if are_polls => 0,
            TraceKind::Online => open.saturating_sub(1),
        };
        unmatched += usize::from(kind == TraceKind::Online && !was_offline && !are_polls);
        let is_event = match kind {
            TraceKind::Fail => !(are_polls && is_repeat),
            _ => was_offline != (*open > 0),
        };
        events.extend(nodes[machine].filter(|_| is_event).map(|node| TraceEvent {
            at,
            node,
            kind,
        }));
    }
    if unmatched > 0 {
        notices.push(format!("skipped {} with no open outage", counted(unmatched, "`online` row")));
    }
    events
}

/// A notice if the reports look like polls of a state. `machines` is the size of the roster.
pub(super) fn polls_notice(reports: &[Report], machines: usize) -> Option<String> {
    let (mut states, mut repeats) = (vec![State::default(); machines], 0);
    for report in reports.iter().filter(|report| report.kind != TraceKind::Fail) {
        let State { open_outages: open, last } = &mut states[report.machine];
        repeats += usize::from(last.replace(report.kind) == Some(report.kind));
        *open = if report.kind == TraceKind::Offline { *open + 1 } else { open.saturating_sub(1) };
    }
    let is_stuck = |state: &&State| state.open_outages > 0 && state.last == Some(TraceKind::Online);
    let sign = match states.iter().filter(is_stuck).count() {
        0 if repeat_like_polls(repeats, reports.len()) => {
            format!("{repeats} of them repeat their machine's state")
        }
        0 => return None,
        stuck => format!("they leave {} offline after a last `online`", counted(stuck, "machine")),
    };
    Some(format!(
        "the rows look like polls, since {sign}; add `samples = true` if one `online` ends any run \
         of `offline` rows, or `samples = false` if each has its own"
    ))
}

/// Whether so many rows repeat their machine's state that they must be polls. A log of changes
/// repeats one only where outages overlap, which is rare.
pub(super) fn repeat_like_polls(repeats: usize, rows: usize) -> bool {
    repeats > 2 && 3 * repeats >= rows
}
