//! Which records of a table are rows of the trace.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use fr_core::formats::text::is_missing_value;
use itertools::Itertools;

use super::columns::Columns;
use super::comments::Comments;
use super::kinds::Vocabulary;
use super::rows::{NAME_SEPARATOR, Row, Rows, written_name};
use super::table::{Record, Table};
use super::time::{could_be_date, could_be_time};
use super::words::{counted, first_few, fold, is_blank, quote, toml_key, toml_text};
use crate::Error;

/// Keeps the records that pass `where` and have a time and a machine.
pub(super) fn rows<'a>(
    table: Table<'a>,
    columns: &Columns,
    vocabulary: &Vocabulary,
    comments: &mut Comments,
    notices: &mut Vec<String>,
) -> Result<Rows<'a>, Error> {
    let Table { source, header, delimiter, records, .. } = table;
    let mut rows = Rows::new(source, delimiter == Some(b';'));
    let mut check = RecordCheck { columns, vocabulary, delimiter, width: header.len() };
    let (mut incomplete, mut filtered, mut systems) =
        (Vec::new(), BTreeSet::new(), Systems::default());
    for record in records {
        let record = record?;
        // Files that were joined repeat their header, and some tools underline it with dashes.
        if record.cells == header || record.cells.iter().all(|it| it.bytes().all(|b| b == b'-')) {
            continue;
        }
        let (line, is_commented) = (record.line, record.is_commented);
        let machine = columns.node.iter().map(|&at| fold(record.cell(at))).join(NAME_SEPARATOR);
        let cell = |column: Option<usize>| column.map_or("", |at| record.cell(at));
        let date = columns.date.map(|at| record.cell(at));
        let [time, end] = [Some(columns.time), columns.end].map(|at| whole_time(date, cell(at)));
        let event = cell(columns.event);
        let row = Row { line, is_commented, time: &time, machine: &machine, event, end: &end };
        if !comments.admits(row, record.cell(0), columns, vocabulary) {
            continue;
        }
        if !is_commented {
            check.apply(&record).map_err(|error| source.blame(line, error))?;
        }
        let fails = |(at, passing): &&(usize, Vec<String>)| {
            let value = fold(record.cell(*at));
            passing.iter().all(|wanted| *wanted != value)
        };
        if let Some(&(at, _)) = columns.filters.iter().find(fails) {
            if rows.is_empty() && filtered.len() < 100 {
                filtered.insert(quote(record.cell(at)));
            }
        } else if time.is_empty() || columns.node.iter().any(|&at| is_nameless(record.cell(at))) {
            incomplete.push(line);
        } else {
            systems.see(row, cell(columns.system));
            rows.push(row);
        }
    }

    match incomplete.first() {
        Some(&line) if rows.is_empty() => {
            let remedy = "check the columns that `time` and `node` name";
            let error = Error::input("no row has both a time and a machine", remedy);
            return Err(source.blame(line, error));
        }
        Some(line) => notices.push(format!(
            "skipped {} with no time or no machine, the first on line {line}",
            counted(incomplete.len(), "row")
        )),
        None if rows.is_empty() && !filtered.is_empty() => {
            let cause =
                format!("no row passes `where`; rows have {}", first_few(filtered.into_iter()));
            return Err(Error::input(cause, "give values that the table has"));
        }
        None => {}
    }
    notices.extend(columns.system.and_then(|column| systems.notice(&header[column])));
    Ok(rows)
}

/// The time with its date before it, if that has a column of its own. It is empty if either is missing.
fn whole_time<'c>(date: Option<&str>, time: &'c str) -> Cow<'c, str> {
    match date.filter(|_| !could_be_date(time)) {
        _ if is_blank(time) => "".into(),
        Some(date) if is_blank(date) => "".into(),
        Some(date) => format!("{date} {time}").into(),
        None => time.into(),
    }
}

/// Whether the cell names no machine. One may well be called `nat` or `unknown`, so fewer words
/// count as missing than for a time.
fn is_nameless(cell: &str) -> bool {
    is_missing_value(cell) || (is_blank(cell) && !cell.starts_with(char::is_alphabetic))
}

/// Refuses a damaged record, whose event would otherwise be lost or misread in silence.
struct RecordCheck<'a> {
    columns: &'a Columns,
    vocabulary: &'a Vocabulary,
    delimiter: Option<u8>,
    /// How many cells the header has, or else the first row.
    width: usize,
}

impl RecordCheck<'_> {
    fn apply(&mut self, record: &Record) -> Result<(), Error> {
        let Self { columns, vocabulary, .. } = *self;
        if let Some(&at) = record.nested.iter().find(|&&at| columns.is_read(at)) {
            let cause = format!("{} is not text or a number", quote(record.cell(at)));
            return Err(Error::input(cause, "pick a field that is"));
        }
        let Some(delimiter) = self.delimiter else { return Ok(()) };
        if self.width == 0 {
            self.width = record.cells.len();
        }
        let is_row = |line: &str| {
            let time = line.split(char::from(delimiter)).nth(columns.time);
            line.as_bytes().contains(&delimiter)
                && time.is_some_and(|time| could_be_time(time.trim().trim_matches('"')))
        };
        let mut broken = record.cells.iter().enumerate().filter(|(_, cell)| cell.contains('\n'));
        if broken.any(|(at, cell)| columns.is_read(at) || cell.lines().skip(1).any(is_row)) {
            let cause = "a quote on this row is not closed before the next row";
            return Err(Error::input(cause, "close it, or remove it"));
        }
        // Surplus cells do no harm when they come from free text at the end of the row.
        let is_event = |cell: &str| vocabulary.kind(cell).is_some();
        let is_shifted = || match columns.event {
            Some(at) => {
                !is_event(record.cell(at)) && record.cells.iter().skip(at).any(|it| is_event(it))
            }
            None => columns.is_read(self.width - 1),
        };
        if record.cells.len() > self.width && is_shifted() {
            let (has, width) = (record.cells.len(), self.width);
            return Err(Error::input(
                format!("the row has {has} cells, where the table has {width}"),
                "write a decimal point, or put a cell that holds the separator in quotes",
            ));
        }
        Ok(())
    }
}

/// Looks for one name in two systems, which is likely to be two machines.
#[derive(Default)]
struct Systems {
    of_machine: HashMap<String, String>,
    clash: Option<[String; 3]>,
}

impl Systems {
    fn see(&mut self, row: Row, system: &str) {
        if system.is_empty() || self.clash.is_some() {
            return;
        }
        let first = self.of_machine.entry(row.machine.into()).or_insert_with(|| system.into());
        if fold(first) != fold(system) {
            self.clash = Some([written_name(row.machine), first.clone(), system.into()]);
        }
    }

    fn notice(self, column: &str) -> Option<String> {
        let [machine, first, second] = self.clash?;
        Some(format!(
            "{} is taken as one machine, though it has {} and {} under {}; to keep them apart, add \
             `where = {{ {} = {} }}`, or list that column in `node` too",
            quote(&machine),
            quote(&first),
            quote(&second),
            quote(column),
            toml_key(column),
            toml_text(&first)
        ))
    }
}
