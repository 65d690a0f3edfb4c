//! What the replay is to do with the bytes: a list of entries, each for one group.

use std::sync::Arc;

use fr_core::{Node, Packet};

use super::op::{Op, Seen};
use crate::model::GroupId;

#[derive(Debug)]
pub(crate) struct Entry {
    step: u32,
    group: GroupId,
    /// Whether a replay has counted the bytes that it moves.
    pub(super) is_counted: bool,
    pub(crate) work: Work,
    /// Whether bytes that should equal the original did not.
    pub(crate) wrong: Seen,
}

#[derive(Debug)]
pub(crate) enum Work {
    Change(Op),
    Read(Read),
    /// Confirm that every copy on these nodes passes its checksum, but for those just rejected.
    Scrub(Arc<[Node]>),
    /// Compare one copy with the original.
    Compare(Node, Packet),
    /// Carry out the failure and repair of one of a step's patterns, and undo them afterwards.
    Pattern {
        index: u32,
        ops: Arc<[Op]>,
    },
}

/// Rebuild the group's part of the file from these nodes.
#[derive(Debug)]
pub(crate) struct Read {
    pub(crate) nodes: Arc<[Node]>,
    /// Whether their set-aside copies and fetched packets count too, as at the end of a `simulate`.
    pub(crate) salvages: bool,
    /// Whether the result is written out, unless a later read of the group is.
    pub(crate) exports: bool,
}

impl Work {
    /// A probe leaves the stores as they were, so it need be done only once, by any thread.
    pub(crate) fn is_probe(&self) -> bool {
        !matches!(self, Self::Change(_) | Self::Read(Read { exports: true, .. }))
    }

    /// Roughly the words of memory that it takes.
    pub(crate) fn weight(&self) -> usize {
        6 + match self {
            Self::Read(read) => read.nodes.len() / 2,
            // Groups in one state share the operations, so only the first to take them counts.
            Self::Pattern { ops, .. } if Arc::strong_count(ops) <= 2 => 4 * ops.len(),
            Self::Change(Op::Decode(it) | Op::Regenerate(it)) => 12 + it.sources.len() / 2,
            Self::Change(_) | Self::Scrub(_) | Self::Compare(..) | Self::Pattern { .. } => 0,
        }
    }

    pub(super) fn ops(&self) -> &[Op] {
        match self {
            Self::Change(op) => std::slice::from_ref(op),
            Self::Pattern { ops, .. } => ops,
            Self::Read(_) | Self::Scrub(_) | Self::Compare(..) => &[],
        }
    }
}

impl Entry {
    pub(crate) fn new(step: usize, group: GroupId, work: Work) -> Self {
        Self { step: step as u32, group, is_counted: false, work, wrong: Seen::default() }
    }

    pub(crate) fn step(&self) -> usize {
        self.step as usize
    }

    pub(crate) fn group(&self) -> GroupId {
        self.group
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
