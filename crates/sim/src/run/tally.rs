//! Counts a step's events into its report.

use std::collections::BTreeSet;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use itertools::Itertools;

use crate::engine::{Event, EventKind};
use crate::model::Rules;
use crate::result::{Decoding, HelperLoad, Outcome, RepairReport, Report, SimulateReport};
use crate::units::{Time, Traffic};

#[derive(Debug)]
pub(super) struct Tally {
    pub(super) start: Time,
    pub(super) report: Report,
    /// A bad copy that is sent to two replacements is rejected twice, and counts once.
    rejected: BTreeSet<(Node, Packet)>,
}

impl Tally {
    pub(super) fn new(start: Time, report: Report) -> Self {
        Self { start, report, rejected: BTreeSet::new() }
    }

    pub(super) fn count(&mut self, event: &Event, rules: &Rules) {
        match (&mut self.report, &event.kind) {
            (Report::Repair(_), &EventKind::Checked { node, packet, intact: false }) => {
                self.rejected.insert((node, packet));
            }
            (Report::Repair(report), _) => {
                count_in_repair(report, event, event.time - self.start, rules);
            }
            (Report::Simulate(report), kind) => count_in_simulation(report, kind, rules),
            _ => {}
        }
    }

    pub(super) fn into_report(mut self) -> Report {
        if let Report::Repair(report) = &mut self.report {
            report.transfers.sort_by_key(|transfer| (transfer.to, transfer.packet));
            let senders = report.transfers.iter().map(|transfer| transfer.from).sorted_unstable();
            report.helper_load = senders
                .dedup_with_count()
                .map(|(packets, node)| HelperLoad { node, packets })
                .collect();
            report.helpers = report.helper_load.len();
            report.max_load = report.helper_load.iter().map(|load| load.packets).max().unwrap_or(0);
            report.downloaded = report.transfers.len();
            report.rejected = self.rejected.len();
            report.witness.iter_mut().for_each(|nodes| nodes.sort_unstable());
        }
        self.report
    }
}

fn count_in_repair(report: &mut RepairReport, event: &Event, elapsed: Time, rules: &Rules) {
    if let Some(transfer) = event.kind.download() {
        report.transfers.push(transfer);
        add_traffic([&mut report.traffic_bytes, &mut report.cross_rack_bytes], transfer, rules);
    }
    match event.kind {
        EventKind::Copied(_) => report.copied += 1,
        EventKind::CutShort(_) => report.cut_short += 1,
        EventKind::Decoded { node, ref packets, .. } => {
            report.decoded += packets.len();
            report.decodings.push(Decoding { node, packets: packets.clone() });
        }
        EventKind::RepairEnded { node, complete } => {
            report.seconds = elapsed;
            if !complete && report.outcome != Outcome::Wrong {
                report.outcome = Outcome::Insufficient;
                report.witness.get_or_insert_default().push(node);
            }
        }
        _ => {}
    }
}

fn count_in_simulation(report: &mut SimulateReport, event: &EventKind, rules: &Rules) {
    if let Some(transfer) = event.download() {
        add_traffic([&mut report.traffic_bytes, &mut report.cross_rack_bytes], transfer, rules);
    }
    match event {
        EventKind::Failed { .. } => report.failures += 1,
        EventKind::Offline { .. } => report.outages += 1,
        EventKind::Corrupted { .. } => report.corruptions += 1,
        EventKind::Checked { intact: false, .. } => report.rejected += 1,
        EventKind::Copied(_) => report.copied += 1,
        EventKind::Decoded { packets, .. } => report.decoded += packets.len(),
        EventKind::RepairEnded { complete: true, .. } => report.repairs += 1,
        _ => {}
    }
}

fn add_traffic([all, cross_rack]: [&mut Traffic; 2], transfer: Transfer, rules: &Rules) {
    *all += rules.packet_size;
    if rules.topology.crossing(transfer.from, transfer.to).is_some() {
        *cross_rack += rules.packet_size;
    }
}
