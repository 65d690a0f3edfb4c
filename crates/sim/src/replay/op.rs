//! The changes that the engine's events make to a group's stores, in the code's own node numbers.

use std::sync::atomic::{AtomicBool, Ordering};

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};

use crate::engine::Corruption;

/// One change to the stores. Each restored copy is compared with the original.
#[derive(Debug)]
pub(crate) enum Op {
    /// The node loses its copies and its downloads. Copies that are set aside stay.
    Wipe(Node),
    /// The node's copies are kept out of use, and its replacement starts empty.
    SetAside(Node),
    /// The set-aside copies return, but for packets that the replacement already has.
    TakeBack(Node),
    DropSetAside(Node),
    DropDownloads(Node),
    /// `salt` picks the bit to flip, and the bytes of a stale copy.
    Damage {
        node: Node,
        packet: Packet,
        mode: Corruption,
        salt: u64,
        changed: Seen,
    },
    /// `intact` is the verdict that the engine assumed, and that the bytes must confirm.
    Verify {
        node: Node,
        packet: Packet,
        set_aside: bool,
        intact: bool,
        failed: Seen,
    },
    /// A helper sends its whole packet, or the fragment of it that repairs another packet.
    Send {
        transfer: Transfer,
        fragment_for: Option<Packet>,
        arrival: Arrival,
    },
    /// The node restores packets from whole ones, its own and those that it fetched.
    Decode(Box<Decode>),
    /// The node restores its packet from the fragments that it was sent.
    Regenerate(Box<Decode>),
}

/// What the receiver does with what it was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// It becomes the node's own copy.
    Stored,
    /// It is held for decoding.
    Held,
    /// It is thrown away, since its source failed the checksum.
    Discarded,
}

#[derive(Debug)]
pub(crate) struct Decode {
    pub(crate) node: Node,
    pub(crate) sources: Vec<Packet>,
    pub(crate) packets: Vec<Packet>,
}

impl Op {
    pub(crate) fn verify(node: Node, packet: Packet, set_aside: bool, intact: bool) -> Self {
        Self::Verify { node, packet, set_aside, intact, failed: Seen::default() }
    }

    /// The one node whose store it changes.
    pub(crate) fn node(&self) -> Node {
        match *self {
            Self::Wipe(node)
            | Self::SetAside(node)
            | Self::TakeBack(node)
            | Self::DropSetAside(node)
            | Self::DropDownloads(node)
            | Self::Damage { node, .. }
            | Self::Verify { node, .. } => node,
            Self::Send { transfer, .. } => transfer.to,
            Self::Decode(ref decode) | Self::Regenerate(ref decode) => decode.node,
        }
    }
}

/// Something that was seen in at least one window.
#[derive(Debug, Default)]
pub(crate) struct Seen(AtomicBool);

impl Seen {
    pub(super) fn note(&self, seen: bool) {
        if seen {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn forget(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub(crate) fn get(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
