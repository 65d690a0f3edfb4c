//! A trace's rows, cut down to the cells that matter.

use super::source::Source;
use crate::Error;

/// Stands between the cells of a machine's name, since no name has this character.
pub(super) const NAME_SEPARATOR: &str = "\u{1F}";

/// The cells lie end to end in one string, since a trace may have millions.
pub(super) struct Rows<'a> {
    pub(super) source: Source<'a>,
    /// Whether semicolons separate the cells, as they do where the comma is the decimal mark.
    pub(super) has_semicolons: bool,
    cells: String,
    index: Vec<Entry>,
}

/// The limit on a file's size keeps lines and offsets within 32 bits.
struct Entry {
    line: u32,
    is_commented: bool,
    /// Where each cell starts, and where the last ends.
    bounds: [u32; 5],
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// Whether its line starts with `#`.
    pub(super) is_commented: bool,
    pub(super) time: &'a str,
    /// The name in its one spelling, as `fold` gives it.
    pub(super) machine: &'a str,
    /// It is empty if the table has no event column.
    pub(super) event: &'a str,
    /// It is empty unless the row is an outage that has ended.
    pub(super) end: &'a str,
}

impl<'a> Rows<'a> {
    pub(super) fn new(source: Source<'a>, has_semicolons: bool) -> Self {
        Self { source, has_semicolons, cells: String::new(), index: Vec::new() }
    }

    pub(super) fn push(&mut self, row: Row) {
        let mut bounds = [self.cells.len() as u32; 5];
        for (end, cell) in bounds[1..].iter_mut().zip([row.time, row.machine, row.event, row.end]) {
            self.cells.push_str(cell);
            *end = self.cells.len() as u32;
        }
        self.index.push(Entry { line: row.line as u32, is_commented: row.is_commented, bounds });
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(Row) -> bool) {
        self.index.retain(|entry| keep(entry.row(&self.cells)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.index.iter().map(|entry| entry.row(&self.cells))
    }

    /// Reads a value from each row. An error gets the line of its row.
    pub(super) fn read<T>(&self, read: impl Fn(Row) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let read = |row: Row| read(row).map_err(|error| self.source.blame(row.line, error));
        self.iter().map(read).collect()
    }
}

impl Entry {
    fn row<'a>(&self, cells: &'a str) -> Row<'a> {
        let cell = |at: usize| &cells[self.bounds[at] as usize..self.bounds[at + 1] as usize];
        let [time, machine, event, end] = [0, 1, 2, 3].map(cell);
        Row { line: self.line as usize, is_commented: self.is_commented, time, machine, event, end }
    }
}

/// A machine's name as messages and `machines` write it, with `/` between its cells.
pub(super) fn written_name(machine: &str) -> String {
    machine.replace(NAME_SEPARATOR, "/")
}
