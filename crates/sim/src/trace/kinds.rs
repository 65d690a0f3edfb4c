//! Which words of the event column mean which kind of event.

use std::collections::BTreeMap;

use super::rows::{Rows, counted, fold, quote, some_of};
use super::{TraceKind, TraceSpec};
use crate::Error;

pub(super) struct Vocabulary(BTreeMap<String, TraceKind>);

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
        Ok(Self(words))
    }

    pub(super) fn kind(&self, event: &str) -> Option<TraceKind> {
        self.0.get(&*fold(event)).copied()
    }

    /// Each row's kind, if it has one.
    pub(super) fn classify(
        &self,
        rows: &Rows,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Option<TraceKind>>, Error> {
        let kinds: Vec<_> = rows.iter().map(|row| self.kind(row.event)).collect();
        let mut others = BTreeMap::new();
        for (row, _) in rows.iter().zip(&kinds).filter(|(_, kind)| kind.is_none()) {
            *others.entry(row.event).or_insert(0) += 1;
        }
        let skipped: usize = others.values().sum();
        let listed =
            some_of(others.iter().map(|(event, count)| format!("{} ({count})", quote(event))));
        if let Some(first) = rows.iter().next().filter(|_| skipped == kinds.len()) {
            let error = Error::input(
                format!("no row has a known event; the trace has {listed}"),
                "say what its events mean, as in `trace = { path = \"…\", offline = \"down\", online = \"up\" }`",
            );
            return Err(rows.source.blame(first.line, error));
        }
        if skipped > 0 {
            notices
                .push(format!("skipped {} with other events: {listed}", counted(skipped, "row")));
        }
        Ok(kinds)
    }
}
