//! Which words of the event column mean which kind of event.

use std::collections::BTreeMap;

use super::rows::{Row, Rows};
use super::spec::TraceSpec;
use super::words::{counted, first_few, fold, quote};
use crate::Error;
use crate::model::TraceKind;

pub(super) struct Vocabulary {
    words: BTreeMap<String, TraceKind>,
    /// The kind of every row, if the table has no event column.
    only_kind: Option<TraceKind>,
    /// Whether the event may be empty, as it is where a poll got no answer.
    allows_no_event: bool,
}

impl Vocabulary {
    pub(super) fn new(spec: &TraceSpec) -> Result<Self, Error> {
        let kinds = [
            (TraceKind::Fail, "fail", &spec.fail),
            (TraceKind::Offline, "offline", &spec.offline),
            (TraceKind::Online, "online", &spec.online),
        ];
        let mut words = BTreeMap::new();
        for (kind, _, stated) in kinds {
            for word in stated.iter().flatten() {
                if words.insert(fold(word).into_owned(), kind).is_some_and(|other| other != kind) {
                    return Err(Error::input(
                        format!("the event {} is given two meanings", quote(word)),
                        "list it under just one of `fail`, `offline` and `online`",
                    ));
                }
            }
        }
        // A stated meaning wins, so that `offline = "fail"` replays failures as outages.
        for (kind, default, _) in kinds.into_iter().filter(|(.., stated)| stated.is_none()) {
            words.entry(default.into()).or_insert(kind);
        }
        Ok(Self { words, only_kind: spec.only_kind(), allows_no_event: spec.samples == Some(true) })
    }

    pub(super) fn kind(&self, event: &str) -> Option<TraceKind> {
        self.words.get(&*fold(event)).copied()
    }

    pub(super) fn kind_of_row(&self, row: Row) -> Option<TraceKind> {
        self.only_kind.or_else(|| self.kind(row.event))
    }

    /// Each row's kind, if it has one. `advice` is the remedy for a table in which none has.
    pub(super) fn classify(
        &self,
        rows: &Rows,
        advice: impl FnOnce() -> String,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Option<TraceKind>>, Error> {
        let kinds: Vec<_> = rows.iter().map(|row| self.kind_of_row(row)).collect();
        let unknown = rows.iter().zip(&kinds).filter(|(_, kind)| kind.is_none()).map(|it| it.0);
        let mut others = BTreeMap::new();
        unknown.clone().for_each(|row| *others.entry(row.event).or_insert(0) += 1);
        let skipped: usize = others.values().sum();
        let listed = first_few(others.iter().map(|(&event, count)| match event {
            "" => format!("empty cells ({count})"),
            _ => format!("{} ({count})", quote(event)),
        }));
        if let Some(first) = rows.iter().next().filter(|_| skipped == kinds.len()) {
            let cause = format!("no row has a known event; the trace has {listed}");
            return Err(rows.source.blame(first.line, Error::input(cause, advice())));
        }
        if let Some(row) = unknown.clone().find(|row| row.event.is_empty() && !self.allows_no_event)
        {
            let remedy =
                "fill it in or remove the row; if the rows are polls, add `samples = true`";
            return Err(rows.source.blame(row.line, Error::input("the row has no event", remedy)));
        }
        if skipped > 0 {
            notices
                .push(format!("skipped {} with other events: {listed}", counted(skipped, "row")));
        }
        Ok(kinds)
    }
}
