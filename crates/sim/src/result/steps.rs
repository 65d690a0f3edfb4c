//! The fields of the steps that read, try failures or simulate.

use fr_core::{Node, Packet};
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::units::{Time, Traffic};

/// What a `read` step found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadReport {
    /// The worst outcome met.
    pub outcome: Outcome,
    /// How many node sets were checked.
    pub subsets: usize,
    /// Whether those are all the sets that there are.
    pub exhaustive: bool,
    /// The fewest distinct good packets that a checked set held.
    pub fewest_packets: Option<usize>,
    /// Copies that failed their checksum.
    pub rejected: usize,
    /// A node set with that outcome, unless it is exact.
    pub witness: Option<Vec<Node>>,
    /// The group that the witness is about, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_group: Option<usize>,
    /// The groups for which some set of nodes was not exact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_lost: Option<usize>,
}

/// What a `batch` step found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BatchReport {
    /// Exact if each packet came from a node of its own and equals the original.
    pub outcome: Outcome,
    /// Where each packet came from. Empty if the batch cannot be served.
    pub sources: Vec<BatchSource>,
    /// Copies that failed their checksum.
    pub rejected: usize,
    /// If it cannot be served: packets that outnumber the live nodes that hold them.
    pub blocking: Option<Vec<Packet>>,
    /// Those nodes, or a node that sent wrong bytes.
    pub witness: Option<Vec<Node>>,
    /// The group that the witness is about, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_group: Option<usize>,
    /// 1 if the outcome is not exact, since a batch reads one group.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_lost: Option<usize>,
}

/// Where one packet of a batch came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BatchSource {
    /// The packet.
    pub packet: Packet,
    /// The node that sent it.
    pub from: Node,
}

/// What an `every_failure` step found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EveryFailureReport {
    /// The worst outcome met.
    pub outcome: Outcome,
    /// How many failure patterns were tried.
    pub patterns: usize,
    /// How many were repaired exactly.
    pub exact: usize,
    /// How many of those needed no decoding.
    pub uncoded: usize,
    /// A pattern with the worst outcome, unless that is exact.
    pub witness: Option<Vec<Node>>,
    /// The group that the witness is about, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_group: Option<usize>,
    /// The groups that some pattern left incomplete or wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_lost: Option<usize>,
}

/// What happened during a `simulate` step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimulateReport {
    /// The outcome of the read at its end.
    pub outcome: Outcome,
    /// Node failures, without the timeouts.
    pub failures: usize,
    /// Times that a node went offline.
    pub outages: usize,
    /// Nodes given up after `repair.timeout`.
    pub timeouts: usize,
    /// Copies that were damaged.
    pub corruptions: usize,
    /// Checksums that failed.
    pub rejected: usize,
    /// Node repairs that were completed.
    pub repairs: usize,
    /// Copies restored by copying.
    pub copied: usize,
    /// Copies restored by decoding.
    pub decoded: usize,
    /// The bytes that repairs downloaded.
    pub traffic_bytes: Traffic,
    /// The part of that which went from one rack to another.
    pub cross_rack_bytes: Traffic,
    /// The bytes that the helpers read from their disks for those repairs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub read_bytes: Option<Traffic>,
    /// Time for which some group could not be rebuilt from the intact packets in reach.
    pub unavailable_seconds: Time,
    /// When, from the start of the run, some group could no longer be rebuilt from anything left.
    pub lost_at_seconds: Option<Time>,
    /// The nodes that the last read had, unless it was exact.
    pub witness: Option<Vec<Node>>,
    /// The group that the witness is about, from 1, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_group: Option<usize>,
    /// The groups that the read at its end did not give back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_lost: Option<usize>,
}
