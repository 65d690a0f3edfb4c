//! The fields of a `repair` step.

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Outcome;
use crate::units::{Time, Traffic};

/// What a `repair` step did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct RepairReport {
    /// Exact if every copy is back and equals the original.
    pub outcome: Outcome,
    /// The nodes that it set out to repair.
    pub nodes: Vec<Node>,
    /// Copies restored by copying.
    pub copied: usize,
    /// Copies restored by decoding.
    pub decoded: usize,
    /// Packets moved in all, rejected ones included.
    pub downloaded: usize,
    /// Copies that failed their checksum.
    pub rejected: usize,
    /// Transfers that ended early. They count neither as downloaded nor as traffic.
    pub cut_short: usize,
    /// The bytes of the downloaded packets.
    pub traffic_bytes: Traffic,
    /// The part of that which went from one rack to another.
    pub cross_rack_bytes: Traffic,
    /// The bytes that the helpers read from their disks for the downloads.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub read_bytes: Option<Traffic>,
    /// From the step's start to the end of its last repair.
    pub seconds: Time,
    /// How many nodes sent a packet.
    pub helpers: usize,
    /// The most packets that one of them sent.
    pub max_load: usize,
    /// What each of them sent.
    pub helper_load: Vec<HelperLoad>,
    /// The [`downloads`](Self::downloads) without their groups.
    #[serde(skip)]
    pub transfers: Vec<Transfer>,
    /// The downloads, ordered by receiver, group and packet. JSON calls them `transfers`.
    #[serde(rename = "transfers")]
    pub downloads: Vec<Download>,
    /// Who decoded what, in order of time.
    pub decodings: Vec<Decoding>,
    /// What those three lists leave out, if they were cut short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub omitted: Option<Omitted>,
    /// The nodes that were left incomplete, or the first that was given wrong bytes.
    pub witness: Option<Vec<Node>>,
    /// The group that the witness is about, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_group: Option<usize>,
    /// The groups that were left incomplete, or were given wrong bytes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_lost: Option<usize>,
}

impl Serialize for RepairReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for RepairReport {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let report = Self::deserialize(deserializer)?;
        Ok(Self { transfers: report.downloads.iter().map(|it| it.transfer).collect(), ..report })
    }
}

/// A packet, or a helper's fragment of one, that a replacement downloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Download {
    /// The packet, its helper and its receiver.
    #[serde(flatten)]
    pub transfer: Transfer,
    /// The packet's group, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<usize>,
    /// Whether the helper sent only what a regenerating code computes from the packet.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fragment: bool,
}

/// How many entries each list leaves out. With several groups, a list holds at most
/// [`Omitted::LONGEST_LIST`]. The report's counts still cover everything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Omitted {
    /// The downloads that came last.
    pub transfers: usize,
    /// The decodings that came last.
    pub decodings: usize,
    /// The helpers that sent the least.
    pub helper_load: usize,
}

impl Omitted {
    /// The most entries in one list of a report about several groups.
    pub const LONGEST_LIST: usize = 10_000;
}

/// Packets that a node restored by decoding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decoding {
    /// The node.
    pub node: Node,
    /// The packets.
    pub packets: Vec<Packet>,
    /// Their group, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<usize>,
}

/// How much one helper sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HelperLoad {
    /// The helper.
    pub node: Node,
    /// The packets that it sent.
    pub packets: usize,
}
