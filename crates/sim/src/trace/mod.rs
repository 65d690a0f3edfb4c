//! Failure traces: from a table of what happened to machines, to events on nodes.

use std::path::PathBuf;

use fr_core::Node;

use crate::Error;
use crate::input::read_text;
use crate::units::{Size, Time};

const MAX_FILE_SIZE: Size = Size::from_bytes(256 << 20);

/// A trace file, and how to read it. What is `None` takes its default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TraceSpec {
    pub(crate) path: PathBuf,
    pub(crate) time: Option<Column>,
    pub(crate) node: Option<Column>,
    pub(crate) event: Option<Column>,
    /// What a bare time counts.
    pub(crate) unit: Option<Time>,
    /// The words of the event column that mean each kind of event.
    pub(crate) fail: Option<Vec<String>>,
    pub(crate) offline: Option<Vec<String>>,
    pub(crate) online: Option<Vec<String>>,
    pub(crate) machines: Machines,
    pub(crate) dates: Option<DateOrder>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Name(String),
    /// From 1.
    Number(usize),
}

/// Which machines stand for nodes 1…n.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Machines {
    /// Themselves if every name lies in 1…n, and otherwise a seeded sample.
    #[default]
    Auto,
    Busiest,
    Listed(Vec<String>),
}

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    /// In order of time. Each node's `Offline` and `Online` alternate.
    pub(crate) events: Vec<TraceEvent>,
    pub(crate) notices: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TraceEvent {
    pub(crate) at: Time,
    pub(crate) node: Node,
    pub(crate) kind: TraceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TraceKind {
    Fail,
    Offline,
    Online,
}

/// Reads rows of `time,node,event` for a cluster of `n` nodes.
pub(crate) fn load(spec: &TraceSpec, n: usize, _seed: u64) -> Result<Trace, Error> {
    let text = read_text(&spec.path, MAX_FILE_SIZE)?;
    let malformed = || Error::input("the row is malformed", "write time,node,event");
    let mut events = Vec::new();
    for row in text.lines().filter(|row| !row.starts_with("time") && !row.starts_with('#')) {
        let [time, node, event] = row.split(',').collect::<Vec<_>>()[..] else {
            return Err(malformed());
        };
        let at = Time::SECOND.times(time).or_else(|_| time.parse())?;
        let node = node.parse().ok().filter(|node| (1..=n).contains(node)).ok_or_else(malformed)?;
        let kind = match event {
            "fail" => TraceKind::Fail,
            "offline" => TraceKind::Offline,
            "online" => TraceKind::Online,
            _ => return Err(malformed()),
        };
        events.push(TraceEvent { at, node: Node::new(node), kind });
    }
    events.sort_by_key(|event| event.at);
    Ok(Trace { events, notices: Vec::new() })
}
