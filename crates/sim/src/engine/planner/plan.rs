//! The whole repair of a pattern, as it goes when nothing interrupts it.

use fr_core::Node;
use fr_core::repair::Transfer;
use itertools::Itertools;

use super::{CopyState, Fate, Note, Pattern, Planner};
use crate::engine::network::Load;
use crate::engine::{Counts, EventKind};
use crate::model::{Code, Model, Portion};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(in crate::engine) notes: Vec<Note>,
    /// What each helper does for each receiver, in sub-packets.
    pub(in crate::engine) legs: Vec<(Node, Node, Load)>,
    pub(crate) counts: Counts,
    /// Whether it restores every copy that it is to, intact, and finds nothing bad on the way.
    pub(in crate::engine) is_clean: bool,
    pub(in crate::engine) is_stuck: bool,
}

impl Plan {
    pub(crate) fn of(model: &Model, pattern: &Pattern) -> Self {
        let mut planner = Planner::of(model, pattern);
        let (mut in_flight, mut seen) = (Vec::new(), 0);
        loop {
            planner.plan();
            for note in &planner.notes[seen..] {
                match *note {
                    Note::Started { transfer, .. } => in_flight.push(transfer),
                    Note::CutShort { transfer, .. } => in_flight.retain(|&it| it != transfer),
                    _ => {}
                }
            }
            seen = planner.notes.len();
            if in_flight.is_empty() {
                break;
            }
            in_flight.drain(..).for_each(|transfer| planner.deliver(transfer));
        }
        let (is_stuck, notes) = (planner.is_stuck(), planner.notes);
        let mut counts = Counts::default();
        notes.iter().for_each(|note| counts.note(note, &model.code));
        let is_clean = !is_stuck && notes.iter().all(Note::is_clean);
        Self { legs: legs(&notes, &model.code), notes, counts, is_clean, is_stuck }
    }

    /// Whether every node gets every copy back that it is to.
    pub(crate) fn is_complete(&self) -> bool {
        !self.is_stuck
            && !self.notes.iter().any(|it| matches!(it, Note::Ended { complete: false, .. }))
    }

    /// Whether it would not even start a transfer.
    pub(in crate::engine) fn is_futile(&self) -> bool {
        self.notes.iter().all(|note| matches!(note, Note::Ended { .. }))
    }

    /// Its events, in the code's own node numbers. Each node's last is `RepairEnded`.
    pub(crate) fn events(&self) -> impl Iterator<Item = (EventKind, Portion)> {
        self.notes.iter().map(|note| note.event(|node| node))
    }
}

fn legs(notes: &[Note], code: &Code) -> Vec<(Node, Node, Load)> {
    let transfers = notes.iter().filter_map(|note| match *note {
        Note::Started { transfer, portion, written } => {
            Some((transfer.from, transfer.to, Load::of(code, portion, written)))
        }
        _ => None,
    });
    let join = |a: (Node, Node, Load), b: (Node, Node, Load)| {
        let (sent, read, written) =
            (a.2.sent + b.2.sent, a.2.read + b.2.read, a.2.written + b.2.written);
        if (a.0, a.1) == (b.0, b.1) {
            Ok((a.0, a.1, Load { sent, read, written }))
        } else {
            Err((a, b))
        }
    };
    transfers.sorted_by_key(|&(from, to, _)| (to, from)).coalesce(join).collect()
}

impl Load {
    /// The load of one transfer, in sub-packets, as which `written` packets are written.
    pub(in crate::engine) fn of(code: &Code, portion: Portion, written: f64) -> Self {
        let (sent, read) = (code.sent(portion) as f64, code.read(portion) as f64);
        Self { sent, read, written: written * code.sub_packets() as f64 }
    }
}

impl Note {
    /// The node whose repair it belongs to.
    pub(in crate::engine) fn receiver(&self) -> Node {
        match *self {
            Self::Started { transfer, .. }
            | Self::CutShort { transfer, .. }
            | Self::Arrived { transfer, .. } => transfer.to,
            Self::Checked { receiver: node, .. }
            | Self::Decoded { node, .. }
            | Self::Ended { node, .. } => node,
        }
    }

    /// As an event, in which the code's nodes go by the names that `name` gives them.
    pub(in crate::engine) fn event(&self, name: impl Fn(Node) -> Node) -> (EventKind, Portion) {
        let named = |it: Transfer| Transfer { from: name(it.from), to: name(it.to), ..it };
        match *self {
            Self::Started { transfer, portion, .. } => {
                (EventKind::Started(named(transfer)), portion)
            }
            Self::CutShort { transfer, portion } => (EventKind::CutShort(named(transfer)), portion),
            Self::Checked { node, packet, intact, .. } => {
                (EventKind::Checked { node: name(node), packet, intact }, Portion::Whole)
            }
            Self::Arrived { transfer, portion, fate } => {
                let kind = match fate {
                    Fate::Rejected => EventKind::Rejected,
                    Fate::Stored(_) => EventKind::Copied,
                    Fate::Fetched => EventKind::Fetched,
                };
                (kind(named(transfer)), portion)
            }
            Self::Decoded { node, ref sources, portion, ref packets, .. } => {
                let (sources, packets) = (sources.clone(), packets.clone());
                (EventKind::Decoded { node: name(node), sources, packets }, portion)
            }
            Self::Ended { node, complete, .. } => {
                (EventKind::RepairEnded { node: name(node), complete }, Portion::Whole)
            }
        }
    }

    fn is_clean(&self) -> bool {
        match *self {
            Self::Checked { intact, .. } => intact,
            Self::Arrived { fate: Fate::Stored(state), .. } | Self::Decoded { state, .. } => {
                state == CopyState::Intact
            }
            Self::Ended { complete, .. } => complete,
            _ => true,
        }
    }
}
