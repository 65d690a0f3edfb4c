//! What the replay is to do with the bytes.

use std::sync::atomic::{AtomicBool, Ordering};

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};

use crate::engine::{Corruption, EventKind};

/// Something that was seen in at least one window.
#[derive(Debug, Default)]
pub(crate) struct Seen(AtomicBool);

impl Seen {
    pub(super) fn note(&self, seen: bool) {
        if seen {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    fn forget(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub(crate) fn get(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// One change to the stores. Each restored copy is compared with the original.
#[derive(Debug)]
pub(crate) enum Op {
    Wipe(Node),
    /// `salt` picks the bit to flip.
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
        intact: bool,
        failed: Seen,
    },
    Copy(Transfer),
    Fetch(Transfer),
    Decode(Box<Decode>),
    DropFetched(Node),
}

#[derive(Debug)]
pub(crate) struct Decode {
    pub(crate) node: Node,
    pub(crate) sources: Vec<Packet>,
    pub(crate) packets: Vec<Packet>,
}

impl Op {
    /// What the event does to the bytes, if anything.
    pub(crate) fn of(event: EventKind, salt: impl FnOnce() -> u64) -> Option<Self> {
        Some(match event {
            EventKind::Failed { node } => Self::Wipe(node),
            EventKind::Corrupted { node, packet, mode } => {
                Self::Damage { node, packet, mode, salt: salt(), changed: Seen::default() }
            }
            EventKind::Checked { node, packet, intact } => {
                Self::Verify { node, packet, intact, failed: Seen::default() }
            }
            EventKind::Copied(transfer) => Self::Copy(transfer),
            EventKind::Fetched(transfer) => Self::Fetch(transfer),
            EventKind::Decoded { node, sources, packets } => {
                Self::Decode(Box::new(Decode { node, sources, packets }))
            }
            EventKind::RepairEnded { node, .. } => Self::DropFetched(node),
            _ => return None,
        })
    }

    /// The one node whose store it changes.
    pub(crate) fn node(&self) -> Node {
        match *self {
            Self::Wipe(node)
            | Self::DropFetched(node)
            | Self::Damage { node, .. }
            | Self::Verify { node, .. } => node,
            Self::Copy(transfer) | Self::Fetch(transfer) => transfer.to,
            Self::Decode(ref decode) => decode.node,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Work {
    Change(Op),
    /// Rebuild the file from these nodes, and write it out if it is the last such entry.
    Recover(Box<[Node]>),
    /// Rebuild the file from these nodes.
    Read(Box<[Node]>),
    /// Compare one copy with the original.
    Compare(Node, Packet),
    Trial(Box<Trial>),
}

/// The failure and repair of one pattern, which is undone afterwards.
#[derive(Debug)]
pub(crate) struct Trial {
    pub(crate) pattern: Vec<Node>,
    pub(crate) ops: Vec<Op>,
    pub(crate) complete: bool,
}

impl Trial {
    pub(crate) fn decodes(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Decode(_)))
    }
}

impl Work {
    /// Whether it leaves the stores as they were, so that it need be done only once, by any thread.
    pub(crate) fn is_probe(&self) -> bool {
        !matches!(self, Self::Change(_) | Self::Recover(_))
    }

    /// Roughly the words of memory that it takes.
    pub(crate) fn weight(&self) -> usize {
        6 + match self {
            Self::Read(nodes) | Self::Recover(nodes) => nodes.len() / 2,
            Self::Trial(trial) => 4 * trial.ops.len(),
            Self::Change(_) | Self::Compare(..) => 0,
        }
    }

    pub(super) fn ops(&self) -> &[Op] {
        match self {
            Self::Change(op) => std::slice::from_ref(op),
            Self::Trial(trial) => &trial.ops,
            _ => &[],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) step: usize,
    pub(crate) work: Work,
    /// Whether bytes that should equal the original did not.
    pub(crate) wrong: Seen,
}

impl Entry {
    pub(crate) fn new(step: usize, work: Work) -> Self {
        Self { step, work, wrong: Seen::default() }
    }

    pub(super) fn forget_findings(&mut self) {
        self.wrong.forget();
        for op in self.work.ops() {
            if let Op::Verify { failed, .. } = op {
                failed.forget();
            }
        }
    }
}
