//! Failure traces: from a table of what happened to machines, to events on nodes.
//!
//! `table` cuts the file into cells, and `select` keeps the `rows` and `columns` that matter. `time`,
//! `machines` and `kinds` give those cells their meaning, and `outages` turns them into events.
//! When the scenario does not fit the table, `advice` guesses from a `preview` the keys that would.

mod advice;
mod columns;
mod comments;
#[cfg(fuzzing)]
pub mod fuzzing;
mod kinds;
mod machines;
mod outages;
mod preview;
mod rows;
mod select;
mod source;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod words;

pub(crate) use spec::{Column, DateOrder, Dates, Filter, Machines, TraceSpec};

use crate::input::read_decoded;
use crate::model::{TraceEvent, TraceKind};
use crate::units::Size;
use crate::{Error, Place};
use advice::Advice;
use columns::Wanted;
use comments::Comments;
use kinds::Vocabulary;
use machines::Roster;
use preview::Preview;
use source::Source;
use time::Clock;

const MAX_FILE_SIZE: Size = Size::from_bytes(128 << 20);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    /// In order of time. Each node's `Offline` and `Online` alternate.
    pub(crate) events: Vec<TraceEvent>,
    pub(crate) notices: Vec<String>,
}

/// Reads the trace for a cluster of `n` nodes. `seed` draws the machines, if that is needed.
pub(crate) fn load(spec: &TraceSpec, n: usize, seed: u64) -> Result<Trace, Error> {
    let (file, path) = (read_decoded(&spec.path, MAX_FILE_SIZE)?, spec.path.display());
    let mut trace =
        parse(&file.text, spec, n, seed).map_err(|error| error.at(Place::new(&path)))?;
    let notices = file.notice.iter().chain(&trace.notices);
    trace.notices = notices.map(|notice| format!("{path}: {notice}")).collect();
    Ok(trace)
}

fn parse(text: &str, spec: &TraceSpec, n: usize, seed: u64) -> Result<Trace, Error> {
    let source = Source { path: &spec.path, text };
    let (wanted, vocabulary) = (Wanted::new(spec), Vocabulary::new(spec)?);
    let mut notices = Vec::new();

    let mut table = table::read(source, &wanted, &vocabulary, &mut notices)?;
    let preview = Preview::of(&mut table);
    let advice = Advice { table: &preview, spec };
    let columns = wanted.locate(&table.header).map_err(|mismatch| {
        let error = mismatch.into_error(|| advice.remedy());
        if table.header.is_empty() { error } else { source.blame(table.line, error) }
    })?;
    notices.extend(preview.unused_date_notice(&columns));
    let mut comments = Comments::default();
    let mut rows = select::rows(table, &columns, &vocabulary, &mut comments, &mut notices)?;
    let clock = Clock::of(&rows, spec);
    comments.remove(&mut rows, n, |row| clock.can_read(row), &mut notices)?;

    let kinds = vocabulary.classify(&rows, || advice.remedy(), &mut notices)?;
    let periods = clock.read(&rows, &mut notices)?;
    let (roster, machines) = Roster::read(&rows);
    let reports = outages::reports(&periods, &machines, &kinds);
    let nodes = roster.assign(&spec.machines, &reports, n, seed, &mut notices)?;
    let events = outages::events(&reports, &nodes, spec.samples == Some(true), &mut notices);
    if spec.samples.is_none() && spec.end.is_none() {
        notices.extend(outages::polls_notice(&reports, nodes.len()));
    }
    let has = |kind| reports.iter().any(|report| report.kind == kind);
    if has(TraceKind::Offline) && !has(TraceKind::Online) && spec.end.is_none() {
        notices.push("no outage ever ends; if a column has their ends, name it with `end`".into());
    }
    if events.is_empty() {
        notices.push("none of the nodes has an event".into());
    }
    Ok(Trace { events, notices })
}
