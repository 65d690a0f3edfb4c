//! Failure traces: from a table of what happened to machines, to events on nodes.

// The file becomes rows of three cells (`delimited` or `json`, by `columns`), the cells become
// times (`clock`), machines (`machines`) and kinds (`kinds`), and `outages` merges the events.
mod calendar;
mod clock;
mod columns;
mod delimited;
mod json;
mod kinds;
mod machines;
mod outages;
mod rows;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use crate::input::read_text;
pub(crate) use crate::model::{TraceEvent, TraceKind};
use crate::units::{Size, Time};
use crate::{Error, Place};
use kinds::Vocabulary;
use machines::Roster;
use outages::Record;
use rows::Source;

const MAX_FILE_SIZE: Size = Size::from_bytes(128 << 20);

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

/// Reads the trace for a cluster of `n` nodes. `seed` draws the machines, if that is needed.
pub(crate) fn load(spec: &TraceSpec, n: usize, seed: u64) -> Result<Trace, Error> {
    let text = read_text(&spec.path, MAX_FILE_SIZE)?;
    parse(&text, spec, n, seed).map_err(|error| error.at(Place::new(spec.path.display())))
}

pub(crate) fn parse(text: &str, spec: &TraceSpec, n: usize, seed: u64) -> Result<Trace, Error> {
    let source = Source { path: &spec.path, text };
    let vocabulary = Vocabulary::new(spec)?;
    let mut notices = Vec::new();
    let data = rows::without_comments(text);
    let rows = if data.trim_start().starts_with(['[', '{']) {
        json::read(&data, source, spec)?
    } else {
        delimited::read(&data, source, spec, &vocabulary, &mut notices)?
    };

    let kinds = vocabulary.classify(&rows, &mut notices)?;
    let times = clock::read(&rows, spec, &mut notices)?;
    let (roster, machines) = Roster::read(&rows)?;
    let records: Vec<_> = (times.into_iter().zip(machines).zip(kinds))
        .filter_map(|((at, machine), kind)| Some(Record { at, machine, kind: kind? }))
        .collect();
    let nodes = roster.assign(&spec.machines, &records, n, seed, &mut notices)?;
    let events = outages::merge(records, &nodes, &mut notices);
    if events.is_empty() {
        notices.push("none of the nodes has an event".into());
    }
    let notices = notices.iter().map(|notice| format!("{}: {notice}", spec.path.display()));
    Ok(Trace { events, notices: notices.collect() })
}
