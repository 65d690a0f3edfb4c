//! What a run found. These types serialize to the JSON of `dress run`, and back.

mod stored;

use std::fmt;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use serde::{Deserialize, Serialize};

use crate::units::{Size, Time, Traffic};
use crate::{Corruption, Event, Parameters};

/// The result of one scenario or sweep point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunResult {
    /// The scenario's name.
    pub name: String,
    /// Whether every step passed.
    pub passed: bool,
    /// The swept keys of this point.
    #[serde(default, skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    /// The seed of every random choice.
    pub seed: u64,
    /// The code's parameters.
    pub code: CodeShape,
    /// The size of the file.
    pub size_bytes: Size,
    /// The size of each packet on real bytes.
    pub packet_bytes: Size,
    /// The size that times and traffic are figured for, if it is not the file's.
    pub represents_bytes: Option<Size>,
    /// The scenario's notices, and those of the run.
    pub notices: Vec<String>,
    /// Each step's result, in order.
    pub steps: Vec<StepResult>,
    /// The first events, as many as [`RunOptions::keep_events`](crate::RunOptions::keep_events) asked for.
    #[serde(skip)]
    pub events: Vec<Event>,
}

/// The parameters of a DRESS code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeShape {
    /// Nodes.
    pub n: usize,
    /// Distinct packets.
    pub theta: usize,
    /// How many nodes must give the file back.
    pub k: usize,
    /// Data packets.
    pub m: usize,
}

/// The result of one step.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepResult {
    /// The action's key, such as `repair`.
    pub action: &'static str,
    /// Whether the step did what was expected.
    pub passed: bool,
    /// The action as a line of a scenario, such as `read = "any-k"`.
    pub written: String,
    /// When it started.
    pub start_seconds: Time,
    /// What it did.
    #[serde(flatten)]
    pub report: Report,
    /// How that differs from what was expected.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mismatches: Vec<Mismatch>,
}

/// A field that is not as expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The field's name.
    pub field: String,
    /// What it should be.
    pub expected: String,
    /// What it is.
    pub actual: String,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected {} to be {}, but it is {}", self.field, self.expected, self.actual)
    }
}

/// Whether bytes came back, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// The bytes were compared with the original and are equal.
    #[default]
    Exact,
    /// Too few intact packets were in reach.
    Insufficient,
    /// The bytes differ from the original.
    Wrong,
}

impl Outcome {
    /// The word for it in scenarios and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Insufficient => "insufficient",
            Self::Wrong => "wrong",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The fields of a step, by action.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the action of its name")]
pub enum Report {
    /// For `fail`, `offline` and `online`.
    #[non_exhaustive]
    Nodes {
        nodes: Vec<Node>,
    },
    #[non_exhaustive]
    Corrupt {
        node: Node,
        packet: Packet,
        mode: Corruption,
    },
    Repair(RepairReport),
    #[non_exhaustive]
    Scrub {
        rejected: usize,
    },
    Read(ReadReport),
    Batch(BatchReport),
    EveryFailure(EveryFailureReport),
    Simulate(SimulateReport),
}

impl Report {
    /// The outcome, for an action that has one.
    pub fn outcome(&self) -> Option<Outcome> {
        self.verdict().map(|(outcome, _)| outcome)
    }

    /// The nodes that show why the outcome is not exact.
    pub fn witness(&self) -> Option<&[Node]> {
        self.verdict()?.1.as_deref()
    }

    fn verdict(&self) -> Option<(Outcome, &Option<Vec<Node>>)> {
        match self {
            Self::Nodes { .. } | Self::Corrupt { .. } | Self::Scrub { .. } => None,
            Self::Repair(RepairReport { outcome, witness, .. })
            | Self::Read(ReadReport { outcome, witness, .. })
            | Self::Batch(BatchReport { outcome, witness, .. })
            | Self::EveryFailure(EveryFailureReport { outcome, witness, .. })
            | Self::Simulate(SimulateReport { outcome, witness, .. }) => Some((*outcome, witness)),
        }
    }

    /// Keeps the worst outcome met, with the first nodes that showed it.
    pub(crate) fn worsen(&mut self, met: Outcome, nodes: &[Node]) {
        if let Self::Repair(RepairReport { outcome, witness, .. })
        | Self::Read(ReadReport { outcome, witness, .. })
        | Self::Batch(BatchReport { outcome, witness, .. })
        | Self::EveryFailure(EveryFailureReport { outcome, witness, .. })
        | Self::Simulate(SimulateReport { outcome, witness, .. }) = self
            && met > *outcome
        {
            (*outcome, *witness) = (met, Some(nodes.to_vec()));
        }
    }
}

/// What a `repair` step did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// From the step's start to the end of its last repair.
    pub seconds: Time,
    /// How many nodes sent a packet.
    pub helpers: usize,
    /// The most packets that one of them sent.
    pub max_load: usize,
    /// What each of them sent.
    pub helper_load: Vec<HelperLoad>,
    /// The downloads, ordered by receiver and then by packet.
    pub transfers: Vec<Transfer>,
    /// Who decoded what, in order of time.
    pub decodings: Vec<Decoding>,
    /// The nodes that were left incomplete, or the first that was given wrong bytes.
    pub witness: Option<Vec<Node>>,
}

/// Packets that a node restored with the outer code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decoding {
    /// The node.
    pub node: Node,
    /// The packets.
    pub packets: Vec<Packet>,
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
    /// Time with fewer than M distinct intact packets in reach.
    pub unavailable_seconds: Time,
    /// When, from the start of the run, fewer than M distinct intact packets were left anywhere.
    pub lost_at_seconds: Option<Time>,
    /// The nodes that the last read had, unless it was exact.
    pub witness: Option<Vec<Node>>,
}
