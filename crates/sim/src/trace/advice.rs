//! Guesses the keys that a table needs, for the remedy of an error. No result depends on a guess.

use std::collections::HashMap;

use itertools::Itertools;

use super::columns::names_systems;
use super::outages::repeat_like_polls;
use super::spec::{Column, TraceSpec};
use super::table::{Record, Table};
use super::time::{could_be_date, could_be_time, keys_for_dates};
use super::words::{fold, fold_header, is_blank, toml_key, toml_text};

const PREVIEWED_ROWS: usize = 1000;
const PREVIEWED_COLUMNS: usize = 100;

// Each list has the starts of words, which are looked for in the names of columns or in events.
const TIME: &str = "time date start begin when from since day created opened at";
const END: &str = "end stop until finish fixed resolved restored recover closed repaired cleared";
const DURATION: &str = "duration elapsed length downtime uptime";
const MACHINE: &str =
    "serial node host machine server instance disk drive device osd target name id";
const PART_OF_NAME: &str = "model rack host server node disk drive device slot bay";
const EVENT: &str = "event state status action type value";
const FAILED: &str = "fail dead died";
const DOWN: &str = "down offline unreachable unavailable start critical firing remove drain false";
const UP: &str = "up online ok end resolved add idle recover alive healthy success available true";

/// The first rows of a table.
pub(super) struct Preview<'a> {
    spec: &'a TraceSpec,
    header: Vec<String>,
    rows: Vec<Record<'a>>,
}

impl<'a> Preview<'a> {
    /// Looks at the first rows, and leaves them in the table.
    pub(super) fn of(table: &mut Table<'a>, spec: &'a TraceSpec) -> Self {
        let first: Vec<_> = table.records.by_ref().take(PREVIEWED_ROWS).collect();
        let is_row = |row: &&Record| {
            row.cells.len() > 1
                && (!row.is_commented || row.cells.iter().any(|it| could_be_time(it)))
        };
        let rows = first.iter().flatten().filter(is_row).cloned().collect();
        let rest = std::mem::replace(&mut table.records, Box::new(std::iter::empty()));
        table.records = Box::new(first.into_iter().chain(rest));
        // What was taken for a header may be the first row of a table that has none.
        let is_header = !table.header.iter().any(|name| could_be_date(name));
        Self { spec, header: if is_header { table.header.clone() } else { Vec::new() }, rows }
    }

    pub(super) fn remedy(&self) -> String {
        let keys = self.keys().unwrap_or_else(|| "time = 1, node = 2, event = 3".into());
        format!("say what the columns mean, perhaps as in `trace = {{ path = \"…\", {keys} }}`")
    }

    fn keys(&self) -> Option<String> {
        let width = self.rows.iter().map(|row| row.cells.len()).max()?.min(PREVIEWED_COLUMNS);
        let times = (0..width).filter(|&at| self.holds_times(at)).collect_vec();
        let time = (self.stated(self.spec.time.as_ref()))
            .or(times.iter().copied().find(|&at| !self.is_named(at, END)))
            .or((0..width).find(|&at| self.values(at).all(could_be_time)))?;
        let later = times.iter().copied().filter(|&at| at != time);
        let end = later.clone().find(|&at| self.is_named(at, END)).or(later.clone().next());

        let others = (0..width).filter(|at| *at != time && !times.contains(at)).collect_vec();
        let node = self.machine_columns(&others)?;
        let names = node.iter().map(|&at| self.name(at)).join(", ");
        let mut keys = vec![
            format!("time = {}", self.name(time)),
            if node.len() == 1 { format!("node = {names}") } else { format!("node = [{names}]") },
        ];
        let others = others.into_iter().filter(|at| !node.contains(at)).collect_vec();
        let mut filters = (others.iter().copied())
            .filter(|&at| self.header.get(at).is_some_and(|name| names_systems(name)))
            .filter_map(|at| Some((at, self.values(at).all_equal_value().err()??.0)))
            .collect_vec();

        let is_flag = |at: usize| self.values(at).all(|it| ["0", "1"].contains(&&*fold(it)));
        let failed = others.iter().copied().find(|&at| self.is_named(at, FAILED) && is_flag(at));
        let event = others.iter().find_map(|&at| Some((at, self.meanings(at, is_flag(at))?)));
        let unexplained =
            others.iter().copied().find(|&at| self.is_named(at, "event state status"));
        match (
            end,
            failed,
            event,
            unexplained.or(self.header.is_empty().then_some(2).filter(|it| others.contains(it))),
        ) {
            (Some(end), ..) => keys.push(format!("end = {}", self.name(end))),
            (_, None, Some((at, meanings)), _) => {
                keys.push(format!("event = {}, {meanings}", self.name(at)));
                keys.extend(self.are_polls(&node, at).then(|| "samples = true".into()));
            }
            (_, None, _, Some(at)) => {
                keys.push(format!("event = {}, offline = \"…\", online = \"…\"", self.name(at)));
                keys.extend(self.are_polls(&node, at).then(|| "samples = true".into()));
            }
            _ => {
                keys.push("kind = \"fail\"".into());
                filters.extend(failed.map(|at| (at, "1")));
            }
        }
        if !filters.is_empty() {
            let entry = |&(at, value): &(usize, &str)| {
                format!("{} = {}", toml_key(&self.header[at]), toml_text(value))
            };
            keys.push(format!("where = {{ {} }}", filters.iter().map(entry).join(", ")));
        }
        keys.extend(keys_for_dates(self.values(time), self.spec.unit));
        Some(keys.join(", "))
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell))
    }

    /// The column as a scenario names it.
    fn name(&self, column: usize) -> String {
        let name = self.header.get(column).filter(|name| !name.is_empty());
        name.map_or((column + 1).to_string(), |name| toml_text(name))
    }

    fn is_named(&self, column: usize, starts: &str) -> bool {
        self.header.get(column).is_some_and(|name| has_word(name, starts))
    }

    fn stated(&self, column: Option<&Column>) -> Option<usize> {
        match column? {
            Column::Number(number) => Some(number - 1),
            Column::Name(name) => {
                self.header.iter().position(|it| fold_header(it) == fold_header(name))
            }
        }
    }

    fn holds_times(&self, column: usize) -> bool {
        let mut values = self.values(column).peekable();
        let is_dated = values.peek().is_some_and(|cell| could_be_date(cell));
        let is_named = self.is_named(column, TIME) || self.is_named(column, END);
        (is_dated || is_named) && !self.is_named(column, DURATION) && values.all(could_be_time)
    }

    /// The likeliest of these columns to name machines, with any that tell more machines apart.
    fn machine_columns(&self, columns: &[usize]) -> Option<Vec<usize>> {
        let stated = self.spec.node.iter().map(|column| self.stated(Some(column)));
        if let Some(stated) = stated.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
            return Some(stated);
        }
        let named = |word| columns.iter().copied().find(|&at| self.is_named(at, word));
        let mut chosen = vec![MACHINE.split(' ').find_map(named).or(columns.first().copied())?];
        let machines =
            |columns: &[usize]| self.rows.iter().map(|row| cells(row, columns)).unique().count();
        for &column in columns.iter().filter(|&&at| self.is_named(at, PART_OF_NAME)) {
            let more = [&chosen[..], &[column]].concat();
            if machines(&more) > machines(&chosen) && !self.is_named(column, EVENT) {
                chosen = more;
            }
        }
        chosen.sort_unstable();
        Some(chosen)
    }

    /// The keys that say what the column's values mean, if they seem to be events or states.
    fn meanings(&self, column: usize, is_flag: bool) -> Option<String> {
        if is_flag && self.is_named(column, DOWN) {
            return Some("offline = \"1\", online = \"0\"".into());
        } else if is_flag && (self.is_named(column, UP) || self.is_named(column, EVENT)) {
            return Some("offline = \"0\", online = \"1\"".into());
        }
        let kinds = [("fail", FAILED), ("offline", DOWN), ("online", UP)];
        let kind = |value: &str| kinds.iter().position(|(_, starts)| has_word(value, starts));
        let values = self.values(column).unique().take(12).collect_vec();
        let keys = kinds.iter().enumerate().filter_map(|(index, (key, _))| {
            let words = values.iter().filter(|it| kind(it) == Some(index)).map(|it| toml_text(it));
            match &words.collect_vec()[..] {
                [] => None,
                [word] => Some(format!("{key} = {word}")),
                words => Some(format!("{key} = [{}]", words.join(", "))),
            }
        });
        let keys = keys.collect_vec();
        // One such word may stand in any column of remarks.
        (keys.len() > 1).then(|| keys.join(", "))
    }

    fn are_polls(&self, node: &[usize], event: usize) -> bool {
        let mut states = HashMap::new();
        let repeats = (self.rows.iter()).filter(|row| {
            states.insert(cells(row, node), row.cell(event)) == Some(row.cell(event))
        });
        repeat_like_polls(repeats.count(), self.rows.len())
    }
}

fn cells<'r>(row: &'r Record, columns: &[usize]) -> Vec<&'r str> {
    columns.iter().map(|&column| row.cell(column)).collect()
}

/// Whether a word of `text`, such as the `End` of `TimeEnd`, begins with one of `starts`.
fn has_word(text: &str, starts: &str) -> bool {
    let is_same_word = |a: &u8, b: &u8| {
        a.is_ascii_alphabetic()
            && (b.is_ascii_lowercase() || (a.is_ascii_uppercase() && b.is_ascii_uppercase()))
    };
    let mut words = text.as_bytes().chunk_by(is_same_word).map(<[u8]>::to_ascii_lowercase);
    words.any(|word| starts.split(' ').any(|start| word.starts_with(start.as_bytes())))
}
