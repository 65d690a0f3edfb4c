//! What the engine did, in order. Results, traces, reports and the replay all follow from this.

use std::fmt;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::model::{GroupId, Portion};
use crate::units::Time;

/// One thing that happened in a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// When, in simulated time.
    pub time: Time,
    /// The index, from 0, of the step that caused it.
    pub step: usize,
    /// The number, from 1, of the group that it concerns. `None` if there is only one group, or if
    /// it concerns a whole node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<usize>,
    /// What.
    #[serde(flatten)]
    pub kind: EventKind,
    /// What a transfer carries, or what a packet is decoded from.
    #[serde(skip)]
    pub(crate) portion: Portion,
}

impl Event {
    /// Whether its transfer carries only what a regenerating code computes from the packet.
    pub fn is_fragment(&self) -> bool {
        self.portion == Portion::Fragment
    }

    /// The group of an event that concerns one.
    pub(crate) fn group_id(&self) -> GroupId {
        GroupId::from_index(self.group.map_or(0, |number| number - 1))
    }
}

/// Where an engine's events go. With `()` they are not even made.
pub(crate) trait Sink: Clone + Default {
    const LISTENS: bool;

    fn push(&mut self, event: Event);
}

impl Sink for Vec<Event> {
    const LISTENS: bool = true;

    fn push(&mut self, event: Event) {
        Vec::push(self, event);
    }
}

impl Sink for () {
    const LISTENS: bool = false;

    fn push(&mut self, _: Event) {}
}

/// What an [`Event`] is.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's line explains its fields")]
pub enum EventKind {
    /// The node went down, and its data is gone.
    Failed { node: Node },
    /// The node went out of reach.
    Offline { node: Node },
    /// The node is back in reach.
    Online { node: Node },
    /// An empty node took the place of the failed one.
    Replaced { node: Node },
    /// The bytes of a copy changed.
    Corrupted { node: Node, packet: Packet, mode: Corruption },
    /// A copy was held against its checksum.
    Checked { node: Node, packet: Packet, intact: bool },
    /// A transfer began.
    Started(Transfer),
    /// A transfer ended early.
    CutShort(Transfer),
    /// A transfer arrived, failed its checksum and was thrown away.
    Rejected(Transfer),
    /// A transfer arrived and restored a copy.
    Copied(Transfer),
    /// A transfer arrived to serve in decoding.
    Fetched(Transfer),
    /// The node restored `packets` from the `sources` that it has, or has fragments of.
    Decoded { node: Node, sources: Vec<Packet>, packets: Vec<Packet> },
    /// The node's repair ended, `complete` if every copy that it was to restore is back.
    RepairEnded { node: Node, complete: bool },
    /// In a cluster of several groups, the node has done what it can for one of them.
    #[non_exhaustive]
    GroupRepaired { node: Node, complete: bool },
    /// The node timed out under `repair.returning = "kept"`. The old node keeps its data, out of
    /// reach, while a replacement is made. If it comes online, the repair is called off.
    #[non_exhaustive]
    SetAside { node: Node },
    /// The data of a node that was set aside is gone: the old node `failed`, or else its
    /// replacement is whole.
    #[non_exhaustive]
    Retired { node: Node, failed: bool },
}

impl EventKind {
    /// The transfer that arrived, whatever became of it.
    pub fn download(&self) -> Option<Transfer> {
        match *self {
            Self::Copied(transfer) | Self::Fetched(transfer) | Self::Rejected(transfer) => {
                Some(transfer)
            }
            _ => None,
        }
    }
}

/// How a copy's bytes change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Corruption {
    /// One bit flips.
    #[default]
    Flip,
    /// Every byte becomes zero.
    Zero,
    /// The second half is cut off.
    Truncate,
    /// Another packet, with that packet's checksum, is written over it.
    Misplace,
    /// The same packet of another file, with that file's checksum, is written over it.
    Stale,
}

impl Corruption {
    pub(crate) const ALL: [Self; 5] =
        [Self::Flip, Self::Zero, Self::Truncate, Self::Misplace, Self::Stale];
}

impl fmt::Display for Corruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Flip => "flip",
            Self::Zero => "zero",
            Self::Truncate => "truncate",
            Self::Misplace => "misplace",
            Self::Stale => "stale",
        })
    }
}

impl fmt::Display for EventKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sent = |Transfer { packet, from, to }: &Transfer, what: &str| {
            write!(f, "packet {packet} from node {from} to node {to} {what}")
        };
        match self {
            Self::Started(transfer) => sent(transfer, "is on its way"),
            Self::CutShort(transfer) => sent(transfer, "is cut short"),
            Self::Rejected(transfer) => sent(transfer, "is rejected"),
            Self::Copied(transfer) => sent(transfer, "is copied"),
            Self::Fetched(transfer) => sent(transfer, "is fetched for decoding"),
            Self::Failed { node } => write!(f, "node {node} fails"),
            Self::Offline { node } => write!(f, "node {node} goes offline"),
            Self::Online { node } => write!(f, "node {node} is back online"),
            Self::Replaced { node } => write!(f, "node {node} is replaced by an empty one"),
            Self::Corrupted { node, packet, mode } => {
                write!(f, "packet {packet} on node {node} is damaged ({mode})")
            }
            Self::Checked { node, packet, intact } => {
                write!(
                    f,
                    "packet {packet} on node {node} {} its checksum",
                    if *intact { "passes" } else { "fails" }
                )
            }
            Self::Decoded { node, sources, packets } => {
                let noun = if packets.len() == 1 { "packet" } else { "packets" };
                write!(
                    f,
                    "node {node} decodes {noun} {} from {} others",
                    packets.iter().join(", "),
                    sources.len()
                )
            }
            Self::RepairEnded { node, complete: true } => write!(f, "node {node} is repaired"),
            Self::RepairEnded { node, complete: false } => {
                write!(f, "the repair of node {node} ends unfinished")
            }
            Self::GroupRepaired { node, complete: true } => {
                write!(f, "node {node} has its copies back")
            }
            Self::GroupRepaired { node, complete: false } => {
                write!(f, "node {node} still lacks copies")
            }
            Self::SetAside { node } => write!(f, "node {node} times out, and keeps its data"),
            Self::Retired { node, failed: true } => write!(f, "the old node {node} fails"),
            Self::Retired { node, failed: false } => write!(f, "the old node {node} is retired"),
        }
    }
}
