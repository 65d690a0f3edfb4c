//! A trace file as a header and records of cells, whether it is CSV or JSON.

mod cells;
mod delimited;
mod fields;
mod json;

use std::borrow::Cow;

use fr_core::formats::text::is_remark;

use super::columns::Wanted;
use super::kinds::Vocabulary;
use super::source::Source;
use crate::Error;

pub(super) struct Table<'a> {
    pub(super) source: Source<'a>,
    /// The names of the columns. It is empty if they have none.
    pub(super) header: Vec<String>,
    /// The line of the header, or else of the first record.
    pub(super) line: usize,
    /// What separates the cells, unless the file is JSON.
    pub(super) delimiter: Option<u8>,
    /// They are read one at a time, since a trace may have millions.
    pub(super) records: Box<dyn Iterator<Item = Result<Record<'a>, Error>> + 'a>,
}

#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The cells that hold a JSON array or object.
    pub(super) nested: Vec<usize>,
    /// Whether the line starts with `#`, so that it is a row only by the rule in `comments`.
    pub(super) is_commented: bool,
}

impl Record<'_> {
    pub(super) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    fn to_header(&self) -> Vec<String> {
        self.cells.iter().map(|cell| cell.to_string()).collect()
    }
}

pub(super) fn read<'a>(
    source: Source<'a>,
    wanted: &Wanted,
    vocabulary: &Vocabulary,
    notices: &mut Vec<String>,
) -> Result<Table<'a>, Error> {
    let first = source.text.lines().find(|line| !line.trim().is_empty() && !is_remark(line));
    if first.is_some_and(|line| line.trim_start().starts_with(['[', '{'])) {
        json::read(source, wanted)
    } else {
        delimited::read(source, wanted, vocabulary, notices)
    }
}
