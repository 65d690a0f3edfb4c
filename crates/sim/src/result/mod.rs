//! What a run found. These types serialize to the JSON of `dress run`, and back.

mod parameters;
mod repair;
mod report;
mod steps;
mod stored;

use std::fmt;

use fr_core::Node;
use serde::{Deserialize, Serialize};

pub use parameters::Parameters;
pub use repair::{Decoding, Download, HelperLoad, Omitted, RepairReport};
pub use report::{Outcome, Report};
pub use steps::{BatchReport, BatchSource, EveryFailureReport, ReadReport, SimulateReport};

use crate::Event;
use crate::units::{Size, Time};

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
    /// The cluster's size. A result of an earlier release has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<ClusterShape>,
    /// Stored bytes over the file's, padding aside. A result of an earlier release has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub storage_overhead: Option<f64>,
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
    /// A summary of all the events, for pictures. It is empty unless some events are kept.
    #[serde(skip)]
    pub history: History,
}

/// How the cluster fared over a whole run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct History {
    /// Each rack's nodes. Empty if the scenario has no racks.
    pub racks: Vec<Vec<Node>>,
    /// How often each node failed or timed out, by its index.
    pub failures: Vec<usize>,
    /// How many packets or fragments each node sent as a helper, by its index.
    pub sent: Vec<usize>,
    /// From each of these times on, so many groups were *degraded*: they had a copy that was lost,
    /// damaged or out of reach. It starts at zero and goes to the end of the run. A long series is
    /// thinned to a few thousand points, which keep its peaks.
    pub degraded: Vec<(Time, usize)>,
}

/// The parameters of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeShape {
    /// Nodes.
    pub n: usize,
    /// Distinct packets.
    pub theta: usize,
    /// How many nodes must give the file back.
    pub k: usize,
    /// The fewest packets that rebuild the file.
    pub m: usize,
}

/// The size of a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClusterShape {
    /// Nodes.
    pub nodes: usize,
    /// Instances of the code, each on n of the nodes.
    pub groups: usize,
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
