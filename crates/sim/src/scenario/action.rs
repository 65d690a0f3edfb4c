//! Steps, as the runner takes them and as they are written back to a file.

use std::fmt;

use fr_core::{Node, Packet};
use itertools::Itertools;

use super::document::Origin;
use super::expect::Expectation;
use crate::engine::Corruption;
use crate::model::GroupId;
use crate::units::Time;
use crate::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) action: Action,
    pub(crate) at: Option<Time>,
    pub(crate) expect: Vec<Expectation>,
    /// `None` for a step that the program made up.
    pub(super) origin: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// `repair_time` takes the place of a draw from `repair.duration`.
    Fail {
        nodes: Choice,
        repair_time: Option<Time>,
    },
    Offline(Choice),
    Online(Choice),
    /// `group` is `None` where there is only one.
    Corrupt {
        group: Option<GroupId>,
        node: Node,
        packet: Packet,
        mode: Corruption,
    },
    Repair(Choice),
    Scrub(Choice),
    /// From each set of k live nodes, or from this many sets if there are more.
    ReadAnyK {
        sample: Sample,
    },
    /// From these nodes together.
    Read(Choice),
    Batch {
        group: Option<GroupId>,
        packets: Vec<Packet>,
    },
    EveryFailure(usize),
    Simulate(Time),
}

/// Which of the nodes that an action applies to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Choice {
    All,
    Listed(Vec<Node>),
    Random(usize),
    Worst(usize),
    /// An index into the racks.
    Rack(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sample {
    UpTo(usize),
    All,
}

impl Sample {
    pub(crate) const DEFAULT: Self = Self::UpTo(20_000);
}

impl Step {
    pub(crate) fn new(action: Action, at: Option<Time>) -> Self {
        Self { action, at, expect: Vec::new(), origin: None }
    }

    /// The first `simulate` that no step can give a fault: none comes before it, and the next step
    /// has no `at` with which to start during it.
    pub(crate) fn idle_simulation(steps: &[Self]) -> Option<&Self> {
        let is_fault = |step: &Self| {
            matches!(step.action, Action::Fail { .. } | Action::Offline(_) | Action::Corrupt { .. })
        };
        let healthy = steps.iter().enumerate().take_while(|(_, step)| !is_fault(step));
        let is_joined = |index: usize| steps.get(index + 1).is_some_and(|next| next.at.is_some());
        let mut simulations = healthy.filter(|(_, it)| matches!(it.action, Action::Simulate(_)));
        simulations.find(|&(index, _)| !is_joined(index)).map(|(_, step)| step)
    }

    /// Points an error at this step.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match &self.origin {
            Some(origin) if error.kind() == ErrorKind::Input => error.at(origin.line()),
            _ => error,
        }
    }
}

impl Action {
    pub(crate) fn fail(nodes: Vec<Node>) -> Self {
        Self::Fail { nodes: Choice::Listed(nodes), repair_time: None }
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Fail { .. } => "fail",
            Self::Offline(_) => "offline",
            Self::Online(_) => "online",
            Self::Corrupt { .. } => "corrupt",
            Self::Repair(_) => "repair",
            Self::Scrub(_) => "scrub",
            Self::ReadAnyK { .. } | Self::Read(_) => "read",
            Self::Batch { .. } => "batch",
            Self::EveryFailure(_) => "every_failure",
            Self::Simulate(_) => "simulate",
        }
    }
}

/// As one line of TOML, without the keys that only go with it.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.name())?;
        match self {
            Self::ReadAnyK { .. } => f.write_str("\"any-k\""),
            Self::Read(Choice::All) => f.write_str("\"survivors\""),
            Self::Fail { nodes, .. }
            | Self::Offline(nodes)
            | Self::Online(nodes)
            | Self::Repair(nodes)
            | Self::Scrub(nodes)
            | Self::Read(nodes) => match nodes {
                Choice::All => f.write_str("\"all\""),
                Choice::Listed(nodes) => write!(f, "[{}]", nodes.iter().format(", ")),
                Choice::Random(count) => write!(f, "{{ random = {count} }}"),
                Choice::Worst(count) => write!(f, "{{ worst = {count} }}"),
                Choice::Rack(index) => write!(f, "{{ rack = {} }}", index + 1),
            },
            Self::Corrupt { group, node, packet, mode } => {
                let group = group.map(|it| format!("group = {it}, ")).unwrap_or_default();
                write!(f, "{{ {group}node = {node}, packet = {packet}, mode = \"{mode}\" }}")
            }
            Self::Batch { packets, .. } => write!(f, "[{}]", packets.iter().format(", ")),
            Self::EveryFailure(most) => most.fmt(f),
            Self::Simulate(time) => write!(f, "\"{}\"", time.to_exact_string()),
        }
    }
}

/// As a `[[step]]` table.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "[[step]]\n{}", self.action)?;
        match self.action {
            Action::Fail { repair_time: Some(time), .. } => {
                writeln!(f, "repair_time = \"{}\"", time.to_exact_string())?;
            }
            Action::ReadAnyK { sample: Sample::DEFAULT } => {}
            Action::ReadAnyK { sample: Sample::All } => writeln!(f, "sample = \"all\"")?,
            Action::ReadAnyK { sample: Sample::UpTo(sets) } => writeln!(f, "sample = {sets}")?,
            Action::Batch { group: Some(group), .. } => writeln!(f, "group = {group}")?,
            _ => {}
        }
        if let Some(at) = self.at {
            writeln!(f, "at = \"{}\"", at.to_exact_string())?;
        }
        if !self.expect.is_empty() {
            writeln!(f, "expect = {{ {} }}", self.expect.iter().format(", "))?;
        }
        Ok(())
    }
}
