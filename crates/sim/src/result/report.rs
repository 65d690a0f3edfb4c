//! A step's outcome, and its fields by action.

use std::fmt;

use fr_core::{Node, Packet};
use serde::{Deserialize, Serialize};

use super::{BatchReport, EveryFailureReport, ReadReport, RepairReport, SimulateReport};
use crate::Corruption;

/// Whether bytes came back, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// The bytes equal the original. Whatever was decoded is compared byte by byte, and a plain
    /// copy is known by sharing the original's memory.
    #[default]
    Exact,
    /// The intact packets in reach were not enough.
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
        /// From 1, if there are several.
        #[serde(skip_serializing_if = "Option::is_none")]
        group: Option<usize>,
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

/// The fields that every report with an outcome has, by reference or by mutable reference.
macro_rules! verdict {
    ($report:expr) => {
        match $report {
            Self::Nodes { .. } | Self::Corrupt { .. } | Self::Scrub { .. } => None,
            Self::Repair(RepairReport { outcome, witness, witness_group, groups_lost, .. })
            | Self::Read(ReadReport { outcome, witness, witness_group, groups_lost, .. })
            | Self::Batch(BatchReport { outcome, witness, witness_group, groups_lost, .. })
            | Self::Simulate(SimulateReport {
                outcome, witness, witness_group, groups_lost, ..
            })
            | Self::EveryFailure(EveryFailureReport {
                outcome,
                witness,
                witness_group,
                groups_lost,
                ..
            }) => Some((outcome, witness, witness_group, groups_lost)),
        }
    };
}

impl Report {
    /// The outcome, for an action that has one.
    pub fn outcome(&self) -> Option<Outcome> {
        verdict!(self).map(|(outcome, ..)| *outcome)
    }

    /// The nodes that show why the outcome is not exact.
    pub fn witness(&self) -> Option<&[Node]> {
        verdict!(self).and_then(|(_, witness, ..)| witness.as_deref())
    }

    /// The group that the witness is about, from 1, if there are several.
    pub fn witness_group(&self) -> Option<usize> {
        verdict!(self).and_then(|(.., group, _)| *group)
    }

    /// How many groups had an outcome other than exact. A result of an earlier release has none.
    pub fn groups_lost(&self) -> Option<usize> {
        verdict!(self).and_then(|(.., lost)| *lost)
    }

    /// Keeps the worst outcome met, with the first nodes that showed it.
    pub(crate) fn worsen(&mut self, met: Outcome, nodes: &[Node], group: Option<usize>) {
        if let Some((outcome, witness, witness_group, _)) = verdict!(self)
            && met > *outcome
        {
            (*outcome, *witness, *witness_group) = (met, Some(nodes.to_vec()), group);
        }
    }

    pub(crate) fn set_groups_lost(&mut self, count: usize) {
        if let Some((.., groups_lost)) = verdict!(self) {
            *groups_lost = Some(count);
        }
    }
}
