//! Counts a step's events and findings into its report.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use itertools::Itertools;

use super::verdicts::Verdicts;
use crate::engine::{Event, EventKind};
use crate::model::{GroupId, Model};
use crate::replay::{Entry, Moved, Work};
use crate::result::{
    Decoding, Download, HelperLoad, Omitted, Outcome, RepairReport, Report, SimulateReport,
};
use crate::units::Time;
use crate::{Error, Monitor};

#[derive(Debug)]
pub(super) struct Tally<'a> {
    model: &'a Model,
    pub(super) start: Time,
    pub(super) report: Report,
    /// The groups whose outcome is not exact.
    inexact: BTreeSet<GroupId>,
    planned: Planned,
    /// What the replay's helpers sent and read.
    pub(super) moved: Moved,
    /// A bad copy that is sent to two replacements is rejected twice, and counts once.
    rejected: BTreeSet<(GroupId, Node, Packet)>,
    /// The number of downloads that each helper sent.
    loads: BTreeMap<Node, usize>,
    omitted: Omitted,
    /// For `every_failure`.
    pub(super) verdicts: Option<Verdicts>,
}

/// The sub-packets that helpers sent, sent across racks, and read, going by the engine's events.
#[derive(Clone, Copy, Debug, Default)]
struct Planned {
    sent: u64,
    cross_rack: u64,
    read: u64,
}

impl<'a> Tally<'a> {
    pub(super) fn new(model: &'a Model, start: Time, report: Report) -> Self {
        let (inexact, planned, moved, rejected, loads, omitted, verdicts) = Default::default();
        Self { model, start, report, inexact, planned, moved, rejected, loads, omitted, verdicts }
    }

    pub(super) fn count(&mut self, event: &Event) {
        if let Some(Transfer { from, to, .. }) = event.kind.download() {
            let sent = self.model.code.sent(event.portion);
            self.planned.sent += sent;
            self.planned.cross_rack += self.model.topology.crossing(from, to).map_or(0, |_| sent);
            self.planned.read += self.model.code.read(event.portion);
        }
        match &mut self.report {
            Report::Repair(_) => self.count_in_repair(event),
            Report::Simulate(report) => count_in_simulation(report, &event.kind),
            _ => {}
        }
    }

    fn count_in_repair(&mut self, event: &Event) {
        let (longest, group) = (self.longest_list(), event.group);
        let Report::Repair(report) = &mut self.report else { return };
        if let Some(transfer) = event.kind.download() {
            report.downloaded += 1;
            *self.loads.entry(transfer.from).or_default() += 1;
            if report.downloads.len() < longest {
                report.downloads.push(Download { transfer, group, fragment: event.is_fragment() });
            }
        }
        match event.kind {
            EventKind::Checked { node, packet, intact: false } => {
                self.rejected.insert((event.group_id(), node, packet));
            }
            EventKind::Copied(_) => report.copied += 1,
            EventKind::CutShort(_) => report.cut_short += 1,
            EventKind::Decoded { node, ref packets, .. } => {
                report.decoded += packets.len();
                if report.decodings.len() < longest {
                    report.decodings.push(Decoding { node, packets: packets.clone(), group });
                } else {
                    self.omitted.decodings += 1;
                }
            }
            EventKind::RepairEnded { .. } => report.seconds = event.time - self.start,
            _ => {}
        }
    }

    /// Notes that a repair step leaves the node without its copies of these groups.
    pub(super) fn note_incomplete(&mut self, node: Node, groups: impl Iterator<Item = GroupId>) {
        if let Report::Repair(report) = &mut self.report {
            self.inexact.extend(groups);
            if report.outcome != Outcome::Wrong {
                report.outcome = Outcome::Insufficient;
                report.witness.get_or_insert_default().push(node);
            }
        }
    }

    /// Notes an outcome other than exact, shown by the nodes at these positions of the group.
    pub(super) fn worsen(&mut self, outcome: Outcome, group: GroupId, positions: &[Node]) {
        self.inexact.insert(group);
        if Some(outcome) > self.report.outcome() {
            let members = self.model.layout.members(group);
            let nodes = positions.iter().map(|it| members[it.index()]).sorted().collect_vec();
            self.report.worsen(outcome, &nodes, self.model.layout.number_if_several(group));
        }
    }

    pub(super) fn note_wrong_bytes(&mut self, entry: &Entry) {
        let group = entry.group();
        match (&entry.work, &self.report, &mut self.verdicts) {
            (&Work::Pattern { index, .. }, _, Some(verdicts)) => verdicts.note_wrong(group, index),
            (Work::Read(read), ..) => self.worsen(Outcome::Wrong, group, &read.nodes),
            (&Work::Compare(node, _), ..) => self.worsen(Outcome::Wrong, group, &[node]),
            // A simulation is judged by the read at its end, whatever its repairs passed on.
            (Work::Change(op), Report::Repair(_), _) => {
                self.worsen(Outcome::Wrong, group, &[op.node()]);
            }
            _ => {}
        }
    }

    /// Holds what the report will say against the bytes that the replay moved.
    pub(super) fn confirm_traffic(&self, bytes_in: impl Fn(u64) -> u128) -> Result<(), Error> {
        let (read, sent) = (bytes_in(self.planned.read), bytes_in(self.planned.sent));
        let found = self.moved;
        if (read, sent) == (found.read, found.sent) {
            return Ok(());
        }
        Err(Error::bug(format!(
            "the engine took the helpers to read {read} bytes and send {sent}, but they read {} and sent {}",
            found.read, found.sent
        )))
    }

    pub(super) fn into_report(mut self, monitor: &dyn Monitor) -> Result<Report, Error> {
        let (scale, longest) = (self.model.scale, self.longest_list());
        let Planned { sent, cross_rack, read } = self.planned;
        let traffic = (scale.of(sent), scale.of(cross_rack), Some(scale.of(read)));
        match &mut self.report {
            Report::Repair(it) => {
                (it.traffic_bytes, it.cross_rack_bytes, it.read_bytes) = traffic;
                it.rejected = self.rejected.len();
                finish_lists(it, &self.loads, longest, self.omitted);
            }
            Report::Simulate(it) => {
                (it.traffic_bytes, it.cross_rack_bytes, it.read_bytes) = traffic;
            }
            report => {
                if let Some(verdicts) = &self.verdicts {
                    verdicts.count_into(report, &self.model.layout, monitor)?;
                    self.inexact.extend(verdicts.inexact_groups());
                }
            }
        }
        self.report.set_groups_lost(self.inexact.len());
        Ok(self.report)
    }

    fn longest_list(&self) -> usize {
        if self.model.layout.groups() > 1 { Omitted::LONGEST_LIST } else { usize::MAX }
    }
}

fn finish_lists(
    report: &mut RepairReport,
    loads: &BTreeMap<Node, usize>,
    longest: usize,
    mut omitted: Omitted,
) {
    report.downloads.sort_by_key(|it| (it.transfer.to, it.group, it.transfer.packet));
    report.transfers = report.downloads.iter().map(|it| it.transfer).collect();
    let loads = loads.iter().map(|(&node, &packets)| HelperLoad { node, packets });
    let busiest = loads.sorted_by_key(|load| Reverse(load.packets)).collect_vec();
    report.helpers = busiest.len();
    report.max_load = busiest.first().map_or(0, |load| load.packets);
    report.helper_load = busiest.into_iter().take(longest).sorted_by_key(|it| it.node).collect();
    omitted.transfers = report.downloaded - report.downloads.len();
    omitted.helper_load = report.helpers - report.helper_load.len();
    report.omitted = Some(omitted).filter(|&it| it != Omitted::default());
    report.witness.iter_mut().for_each(|nodes| nodes.sort_unstable());
}

fn count_in_simulation(report: &mut SimulateReport, event: &EventKind) {
    match event {
        EventKind::Failed { .. } | EventKind::Retired { failed: true, .. } => report.failures += 1,
        EventKind::Offline { .. } => report.outages += 1,
        EventKind::Corrupted { .. } => report.corruptions += 1,
        EventKind::Checked { intact: false, .. } => report.rejected += 1,
        EventKind::Copied(_) => report.copied += 1,
        EventKind::Decoded { packets, .. } => report.decoded += packets.len(),
        EventKind::RepairEnded { complete: true, .. } => report.repairs += 1,
        _ => {}
    }
}
