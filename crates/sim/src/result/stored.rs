//! Reads a step's result back from JSON, where its `action` tells which fields it has.

use fr_core::{Node, Packet};
use serde::{Deserialize, Deserializer};

use super::{
    BatchReport, EveryFailureReport, Mismatch, ReadReport, RepairReport, Report, SimulateReport,
    StepResult,
};
use crate::Corruption;
use crate::units::Time;

#[derive(Deserialize)]
struct StoredStep {
    passed: bool,
    written: String,
    start_seconds: Time,
    #[serde(default)]
    mismatches: Vec<Mismatch>,
    #[serde(flatten)]
    report: StoredReport,
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
enum StoredReport {
    Fail { nodes: Vec<Node> },
    Offline { nodes: Vec<Node> },
    Online { nodes: Vec<Node> },
    Corrupt { node: Node, packet: Packet, mode: Corruption, group: Option<usize> },
    Repair(RepairReport),
    Scrub { rejected: usize },
    Read(ReadReport),
    Batch(BatchReport),
    EveryFailure(EveryFailureReport),
    Simulate(SimulateReport),
}

impl<'de> Deserialize<'de> for StepResult {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredStep { passed, written, start_seconds, mismatches, report } =
            StoredStep::deserialize(deserializer)?;
        let (action, report) = match report {
            StoredReport::Fail { nodes } => ("fail", Report::Nodes { nodes }),
            StoredReport::Offline { nodes } => ("offline", Report::Nodes { nodes }),
            StoredReport::Online { nodes } => ("online", Report::Nodes { nodes }),
            StoredReport::Corrupt { node, packet, mode, group } => {
                ("corrupt", Report::Corrupt { node, packet, mode, group })
            }
            StoredReport::Repair(report) => ("repair", Report::Repair(report)),
            StoredReport::Scrub { rejected } => ("scrub", Report::Scrub { rejected }),
            StoredReport::Read(report) => ("read", Report::Read(report)),
            StoredReport::Batch(report) => ("batch", Report::Batch(report)),
            StoredReport::EveryFailure(report) => ("every_failure", Report::EveryFailure(report)),
            StoredReport::Simulate(report) => ("simulate", Report::Simulate(report)),
        };
        Ok(Self { action, passed, written, start_seconds, report, mismatches })
    }
}
