//! Guesses the keys that a table needs, for the remedy of an error. No result depends on a guess.

use std::collections::HashMap;

use itertools::Itertools;

use super::columns::names_systems;
use super::outages::repeat_like_polls;
use super::preview::Preview;
use super::spec::TraceSpec;
use super::time::{could_be_date, could_be_time, could_be_time_of_day, keys_for_dates};
use super::words::{toml_key, toml_text};

// Each list has words to look for in the names of columns or in events. See `has_word`.
const TIME: &str = "time date start begin when from since day created opened at ts";
const END: &str =
    "end stop until to finish fixed resolved restored recover closed repaired cleared";
const DURATION: &str = "duration elapsed length downtime uptime";
const MACHINE: &str =
    "serial node host machine server instance disk drive device osd target name id";
const PART_OF_NAME: &str = "model rack host server node disk drive device slot bay";
const STATE: &str = "event state status";
const EVENT: &str = "event state status action type value";
const FAILED: &str = "fail dead died";
const DOWN: &str = "down offline unreachable unavailable start critical firing remove drain false";
const UP: &str = "up online ok end resolved add idle recover alive healthy success available true";

pub(super) struct Advice<'a> {
    pub(super) table: &'a Preview<'a>,
    pub(super) spec: &'a TraceSpec,
}

impl Advice<'_> {
    pub(super) fn remedy(&self) -> String {
        if self.has_a_column_for_each_machine() {
            return "if each column after the first is a machine, reshape the table into rows of \
                    time, node and state, as pandas' `melt` does, and add `samples = true`"
                .into();
        }
        let keys = self.keys().unwrap_or_else(|| "time = 1, node = 2, event = 3".into());
        let remedy = format!(
            "say what the columns mean, perhaps as in `trace = {{ path = \"…\", {keys} }}`"
        );
        match (0..self.table.width()).find(|&at| self.is_named(at, DURATION)) {
            Some(at) if keys.contains("kind = ") => format!(
                "{remedy}; if the rows are outages that last for {}, add a column of their ends, \
                 and name it with `end` in place of `kind`",
                self.table.name(at)
            ),
            _ => remedy,
        }
    }

    fn keys(&self) -> Option<String> {
        let table = self.table;
        let (times, others): (Vec<_>, Vec<_>) =
            (0..table.width()).partition(|&at| self.holds_times(at));
        let date = times.iter().find_map(|&at| table.date_beside(at));
        let times = times.into_iter().filter(|&at| Some(at) != date).collect_vec();
        let time = (self.spec.time.as_ref().and_then(|column| table.position(column)))
            .or(times.iter().copied().find(|&at| !self.is_named(at, END)))
            .or((0..table.width()).find(|&at| keys_for_dates(table.values(at), None).is_some()))
            .or((0..table.width()).find(|&at| table.holds(at, could_be_time)))?;
        let later = times.iter().copied().filter(|&at| at != time);
        let end = later.clone().find(|&at| self.is_named(at, END)).or(later.clone().next());
        let others = others.into_iter().filter(|&at| at != time).collect_vec();
        let node = self.machine_columns(&others)?;
        let others = others.into_iter().filter(|at| !node.contains(at)).collect_vec();

        let mut keys = vec![format!("time = {}", table.name(time))];
        keys.extend(date.map(|at| format!("date = {}", table.name(at))));
        keys.push(format!("node = {}", one_or_list(node.iter().map(|&at| table.name(at)))));
        // A daily list of all disks marks those that died with a 1.
        let has_died = |&at: &usize| self.is_named(at, FAILED) && table.holds_flags(at);
        let died = others.iter().copied().find(has_died).filter(|_| end.is_none());
        let outages = end.map(|at| format!("end = {}", table.name(at)));
        let events = || self.event_keys(&others, &node).filter(|_| died.is_none());
        keys.push(outages.or_else(events).unwrap_or_else(|| "kind = \"fail\"".into()));
        keys.extend(self.filter_key(&others, died));
        keys.extend(keys_for_dates(table.values(time), self.spec.unit));
        Some(keys.join(", "))
    }

    /// Whether times stand beside columns of 0s and 1s alone, as a dashboard exports its series.
    fn has_a_column_for_each_machine(&self) -> bool {
        let (header, width) = (&self.table.header, self.table.width());
        let is_series = |at: usize| self.table.holds_flags(at) && !self.is_named(at, EVENT);
        width > 3 && header.len() == width && self.holds_times(0) && (1..width).all(is_series)
    }

    fn is_named(&self, column: usize, words: &str) -> bool {
        self.table.header.get(column).is_some_and(|name| has_word(name, words))
    }

    fn holds_times(&self, column: usize) -> bool {
        let is_dated = self.table.values(column).next().is_some_and(could_be_date);
        let is_named = self.is_named(column, TIME) || self.is_named(column, END);
        let is_time = |cell| could_be_time(cell) || could_be_time_of_day(cell);
        (is_dated || is_named)
            && !self.is_named(column, DURATION)
            && self.table.values(column).all(is_time)
    }

    /// The likeliest of these columns to name machines, with any that tell more machines apart.
    fn machine_columns(&self, columns: &[usize]) -> Option<Vec<usize>> {
        let stated = self.spec.node.iter().map(|column| self.table.position(column));
        if let Some(stated) = stated.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
            return Some(stated);
        }
        let named = |word| columns.iter().copied().find(|&at| self.is_named(at, word));
        let mut chosen = vec![MACHINE.split(' ').find_map(named).or(columns.first().copied())?];
        let machines = |columns: &[usize]| self.table.cells(columns).unique().count();
        for &column in columns.iter().filter(|&&at| self.is_named(at, PART_OF_NAME)) {
            let more = [&chosen[..], &[column]].concat();
            if machines(&more) > machines(&chosen) && !self.is_named(column, EVENT) {
                chosen = more;
            }
        }
        chosen.sort_unstable();
        Some(chosen)
    }

    /// `event` with the meanings of its values, if one of these columns seems to hold events.
    fn event_keys(&self, columns: &[usize], node: &[usize]) -> Option<String> {
        let by_values = columns.iter().find_map(|&at| Some((at, self.known_meanings(at)?)));
        let is_state = |&at: &usize| {
            self.is_named(at, STATE)
                || (self.table.header.is_empty() && at == 2)
                || (self.table.values(at).unique().count() == 2 && self.are_polls(node, at))
        };
        let (column, meanings) = by_values.or_else(|| {
            let column = columns.iter().copied().find(is_state)?;
            Some((column, self.guessed_meanings(column, node)))
        })?;
        let samples = if self.are_polls(node, column) { ", samples = true" } else { "" };
        Some(format!("event = {}, {meanings}{samples}", self.table.name(column)))
    }

    /// The keys that say what the column's values mean, if it has words that we know.
    fn known_meanings(&self, column: usize) -> Option<String> {
        let is_flag = self.table.holds_flags(column);
        if is_flag && self.is_named(column, DOWN) {
            return Some("offline = \"1\", online = \"0\"".into());
        } else if is_flag && (self.is_named(column, UP) || self.is_named(column, EVENT)) {
            return Some("offline = \"0\", online = \"1\"".into());
        }
        let kinds = [("fail", FAILED), ("offline", DOWN), ("online", UP)];
        let kind = |value: &str| kinds.iter().position(|(_, words)| has_word(value, words));
        let values = self.table.values(column).unique().take(12).collect_vec();
        let keys = kinds.iter().enumerate().filter_map(|(index, (key, _))| {
            let words = values.iter().filter(|it| kind(it) == Some(index)).collect_vec();
            let words = words.into_iter().map(|word| toml_text(word));
            (words.len() > 0).then(|| format!("{key} = {}", one_or_list(words)))
        });
        let keys = keys.collect_vec();
        // One such word may stand in any column of remarks.
        (keys.len() > 1).then(|| keys.join(", "))
    }

    /// Of two unknown words, polls mostly find the one for online, and a log of changes starts with
    /// the one for offline.
    fn guessed_meanings(&self, column: usize, node: &[usize]) -> String {
        let values = || self.table.values(column);
        let Some((first, second)) = values().unique().collect_tuple() else {
            return "offline = \"…\", online = \"…\"".into();
        };
        let is_mostly_first = 2 * values().filter(|&it| it == first).count() > values().count();
        let is_first_online = is_mostly_first && self.are_polls(node, column);
        let (offline, online) = if is_first_online { (second, first) } else { (first, second) };
        format!("offline = {}, online = {}", toml_text(offline), toml_text(online))
    }

    fn are_polls(&self, node: &[usize], event: usize) -> bool {
        let mut states = HashMap::new();
        let rows = self.table.cells(node).zip(&self.table.rows);
        let repeats = rows
            .map(|(machine, row)| states.insert(machine, row.cell(event)) == Some(row.cell(event)));
        repeat_like_polls(repeats.filter(|&is_repeat| is_repeat).count(), self.table.rows.len())
    }

    /// `where`, to keep the first of several systems, and the rows that are marked under `died`.
    fn filter_key(&self, columns: &[usize], died: Option<usize>) -> Option<String> {
        let header = &self.table.header;
        let systems = (columns.iter().copied())
            .filter(|&at| header.get(at).is_some_and(|name| names_systems(name)))
            .filter_map(|at| Some((at, self.table.values(at).all_equal_value().err()??.0)));
        let entries = (systems.chain(died.map(|at| (at, "1"))))
            .map(|(at, value)| format!("{} = {}", toml_key(&header[at]), toml_text(value)))
            .join(", ");
        (!entries.is_empty()).then(|| format!("where = {{ {entries} }}"))
    }
}

/// A value of a scenario that may be a list.
fn one_or_list(items: impl Iterator<Item = String>) -> String {
    items.exactly_one().unwrap_or_else(|mut items| format!("[{}]", items.join(", ")))
}

/// Whether a word of `text`, such as the `End` of `TimeEnd`, begins with one of `words`. One of two
/// letters must match in full, or `to` would be found in `total`.
fn has_word(text: &str, words: &str) -> bool {
    let is_same_word = |a: &u8, b: &u8| {
        a.is_ascii_alphabetic()
            && (b.is_ascii_lowercase() || (a.is_ascii_uppercase() && b.is_ascii_uppercase()))
    };
    let matches = |found: &[u8], word: &str| {
        found.starts_with(word.as_bytes()) && (word.len() > 2 || found.len() == 2)
    };
    let mut found = text.as_bytes().chunk_by(is_same_word).map(<[u8]>::to_ascii_lowercase);
    found.any(|found| words.split(' ').any(|word| matches(&found, word)))
}
