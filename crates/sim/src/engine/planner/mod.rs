//! The repair of one group, transfer by transfer. Nodes here are the code's own, 1 to n.
//!
//! The planner has no clock. It says which transfers start, and is told when they arrive. It looks
//! only at the present state and the transfers in flight, so one routine serves the first plan and
//! every new one after a helper dies or a copy is rejected.

mod copying;
mod decoding;
mod fetching;
mod pattern;
mod plan;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet, Placement};
use smallvec::SmallVec;

pub(crate) use pattern::Pattern;
pub(crate) use plan::Plan;

use super::node_map::NodeMap;
use super::{Bug, CopyState};
use crate::model::{Model, Portion};

/// Something that the planner did.
#[derive(Clone, Debug)]
pub(super) enum Note {
    /// `written` is the packets that the receiver writes to its disk as this one arrives.
    Started {
        transfer: Transfer,
        portion: Portion,
        written: f64,
    },
    CutShort {
        transfer: Transfer,
        portion: Portion,
    },
    Checked {
        receiver: Node,
        node: Node,
        packet: Packet,
        intact: bool,
    },
    Arrived {
        transfer: Transfer,
        portion: Portion,
        fate: Fate,
    },
    Decoded {
        node: Node,
        sources: Vec<Packet>,
        portion: Portion,
        packets: Vec<Packet>,
        state: CopyState,
    },
    Ended {
        node: Node,
        complete: bool,
        has_decoded: bool,
    },
}

/// What became of a transfer that arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Rejected,
    Stored(CopyState),
    /// It is held until the repair ends, to decode from.
    Fetched,
}

/// Where a node under repair stands with one packet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Download {
    #[default]
    None,
    Incoming {
        from: Node,
        portion: Portion,
        written: f32,
    },
    Fetched {
        portion: Portion,
        is_intact: bool,
    },
}

/// The repair of one node.
#[derive(Clone, Debug, Default)]
struct Repair {
    /// The copies to restore that are not on their way, in order.
    unsourced: Vec<Packet>,
    /// By packet.
    downloads: Vec<Download>,
    /// The transfers in flight, and how many of them restore a copy.
    incoming: usize,
    copying: usize,
    fetched: usize,
    /// The packets, still to be decoded, whose writing is charged to fetches already.
    written: f64,
    has_decoded: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Planner<'a> {
    model: &'a Model,
    in_reach: Vec<bool>,
    copies: Vec<CopyState>,
    /// For each packet, its copies in reach that seem good; and the packets that have any.
    offers: Vec<u32>,
    on_offer: usize,
    /// The transfers that each node is sending.
    loads: Vec<usize>,
    repairs: NodeMap<Repair>,
    /// The nodes that are gathering packets to decode, in the order that they were chosen.
    decoders: SmallVec<[Node; 4]>,
    /// Whether anything has changed that a new plan could depend on.
    is_stale: bool,
    /// The plans made since the last change from outside.
    plans: u64,
    pub(super) notes: Vec<Note>,
}

impl<'a> Planner<'a> {
    /// A healthy group.
    fn new(model: &'a Model) -> Self {
        let placement = model.code.placement();
        Self {
            model,
            in_reach: vec![true; placement.n()],
            copies: vec![CopyState::Intact; placement.copies()],
            offers: placement.packets().map(|it| placement.holders(it).len() as u32).collect(),
            on_offer: placement.theta(),
            loads: vec![0; placement.n()],
            repairs: NodeMap::default(),
            decoders: SmallVec::new(),
            is_stale: false,
            plans: 0,
            notes: Vec::with_capacity(16),
        }
    }

    fn placement(&self) -> &'a Placement {
        self.model.code.placement()
    }

    pub(super) fn is_idle(&self) -> bool {
        self.repairs.is_empty()
    }

    /// Whether repairs have gone on for longer than they can: left alone, each node downloads each
    /// packet once, and each copy is rejected once for each node. Only a bug leads here, and the
    /// planner then stands still, so that the bug is reported and does not hang.
    pub(super) fn is_stuck(&self) -> bool {
        self.plans > 4 * self.placement().n() as u64 * self.placement().copies() as u64 + 4
    }

    /// The whole packets that the nodes under repair have fetched intact.
    pub(super) fn has_fetched(&self, packet: Packet) -> bool {
        let intact = Download::Fetched { portion: Portion::Whole, is_intact: true };
        self.repairs.iter().any(|(_, repair)| repair.downloads[packet.index()] == intact)
    }

    /// Starts to restore the copies that the node is known to lack, but for those `postponed`.
    pub(super) fn begin(&mut self, node: Node, postponed: impl Fn(Packet) -> bool) {
        let lacking =
            self.copies_on(node).filter(|&(it, state)| !state.seems_good() && !postponed(it));
        let unsourced = lacking.map(|(packet, _)| packet).collect();
        let downloads = vec![Download::None; self.placement().theta()];
        self.repairs.insert(node, Repair { unsourced, downloads, ..Repair::default() });
        self.disturb();
    }

    /// A node that leaves ends its own repair, and the transfers that it was sending.
    pub(super) fn set_reach(&mut self, node: Node, in_reach: bool) {
        if !in_reach {
            self.end(node);
            if !Bug::DeadHelperKeepsSending.is_planted() {
                self.cut_transfers_from(node);
            }
        }
        if std::mem::replace(&mut self.in_reach[node.index()], in_reach) != in_reach {
            for &packet in self.placement().stored(node) {
                if self.copy(node, packet).seems_good() {
                    self.count_offer(packet, in_reach);
                }
            }
        }
        self.disturb();
    }

    /// Takes note of a change that no repair made.
    pub(super) fn observe(&mut self, node: Node, packet: Packet, state: CopyState) {
        self.set_copy(node, packet, state);
        self.disturb();
    }

    fn disturb(&mut self) {
        (self.is_stale, self.plans) = (true, 0);
    }

    fn copy(&self, node: Node, packet: Packet) -> CopyState {
        self.placement().copy_index(node, packet).map_or(CopyState::Absent, |it| self.copies[it])
    }

    /// Each packet that belongs on `node`, with the state of its copy there.
    fn copies_on(&self, node: Node) -> impl Iterator<Item = (Packet, CopyState)> {
        let packets = self.placement().stored(node);
        packets.iter().copied().zip(self.copies[self.index(node, packets[0])..].iter().copied())
    }

    fn can_send(&self, node: Node, packet: Packet) -> bool {
        self.in_reach[node.index()] && self.copy(node, packet).seems_good()
    }

    fn is_on_offer(&self, packet: Packet) -> bool {
        self.offers[packet.index()] > 0
    }

    fn set_copy(&mut self, node: Node, packet: Packet, state: CopyState) {
        let index = self.index(node, packet);
        let before = std::mem::replace(&mut self.copies[index], state);
        if self.in_reach[node.index()] && before.seems_good() != state.seems_good() {
            self.count_offer(packet, state.seems_good());
        }
        self.is_stale = true;
    }

    fn count_offer(&mut self, packet: Packet, is_added: bool) {
        let had = self.is_on_offer(packet);
        let offers = &mut self.offers[packet.index()];
        *offers = if is_added { *offers + 1 } else { *offers - 1 };
        self.on_offer = self.on_offer + usize::from(self.is_on_offer(packet)) - usize::from(had);
    }

    fn index(&self, node: Node, packet: Packet) -> usize {
        self.placement().copy_index(node, packet).expect("the packet belongs on the node")
    }

    /// Holds a copy against its checksum, and tells whether it passes. With checksums off, all do.
    fn check(&mut self, receiver: Node, node: Node, packet: Packet) -> bool {
        if !self.model.checksums {
            return true;
        }
        let intact = self.copy(node, packet) == CopyState::Intact;
        self.notes.push(Note::Checked { receiver, node, packet, intact });
        if !intact {
            self.set_copy(node, packet, CopyState::KnownBad);
        }
        intact
    }
}
