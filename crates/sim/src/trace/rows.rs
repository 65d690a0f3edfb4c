//! A trace's rows, cut down to the three cells that matter.

use std::borrow::Cow;
use std::path::Path;

use fr_core::formats::text::{excerpt, is_remark};

use crate::{Error, Place};

/// The file, for errors that point into it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) path: &'a Path,
    pub(super) text: &'a str,
}

impl Source<'_> {
    pub(super) fn blame(self, line: usize, error: Error) -> Error {
        error.at(Place::in_text(self.path.display(), self.text, line))
    }
}

/// The cells lie end to end in one string, since a trace may have millions.
pub(super) struct Rows<'a> {
    pub(super) source: Source<'a>,
    /// Whether semicolons part the cells, as they do where the comma is the decimal mark.
    pub(super) has_semicolons: bool,
    cells: String,
    /// Each row's line, and where its cells start and end.
    index: Vec<(u32, [u32; 4])>,
}

/// Its cells are trimmed, and none is empty.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) time: &'a str,
    pub(super) node: &'a str,
    pub(super) event: &'a str,
}

/// The scenario's keys for the three columns, which are also the columns' default names.
pub(super) const KEYS: [&str; 3] = ["time", "node", "event"];

impl<'a> Rows<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self { source, has_semicolons: false, cells: String::new(), index: Vec::new() }
    }

    /// Adds a row, given its cells in the order of [`KEYS`].
    pub(super) fn push(&mut self, line: usize, cells: [&str; 3]) -> Result<(), Error> {
        // The limit on a file's size keeps lines and offsets within 32 bits.
        let mut bounds = [self.cells.len() as u32; 4];
        for (at, cell) in cells.into_iter().enumerate() {
            if cell.trim().is_empty() {
                let cause = format!("the row has no {}", KEYS[at]);
                return Err(self
                    .source
                    .blame(line, Error::input(cause, "fill it in, or remove the row")));
            }
            self.cells.push_str(cell.trim());
            bounds[at + 1] = self.cells.len() as u32;
        }
        self.index.push((line as u32, bounds));
        Ok(())
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.index.iter().map(|&(line, bounds)| {
            let cell = |at: usize| &self.cells[bounds[at] as usize..bounds[at + 1] as usize];
            Row { line: line as usize, time: cell(0), node: cell(1), event: cell(2) }
        })
    }

    /// Reads a value from each row, and blames the first row that has none.
    pub(super) fn read<'s, T>(
        &'s self,
        mut read: impl FnMut(Row<'s>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.iter()
            .map(|row| read(row).map_err(|error| self.source.blame(row.line, error)))
            .collect()
    }
}

/// The text with its remarks blanked, so that lines keep their numbers.
pub(super) fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.lines().any(is_remark) {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| if is_remark(line) { "\n" } else { line }).collect()
}

/// Turns rising byte offsets into line numbers, in one pass over the text.
pub(super) struct LineCounter<'a> {
    rest: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text.as_bytes(), offset: 0, line: 1 }
    }

    /// The line of the first byte from `offset` on that is not a line end.
    pub(super) fn line_at(&mut self, offset: usize) -> usize {
        let mut length = offset.saturating_sub(self.offset).min(self.rest.len());
        length += self.rest[length..].iter().take_while(|&&byte| byte == b'\n').count();
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        (self.rest, self.offset) = (rest, self.offset + length);
        self.line
    }
}

/// The one spelling of a name: in lower case, and `3` for the `03`, `3.0`, `3,0` and `3E+00` that
/// spreadsheets make of it.
pub(super) fn fold(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = name.split_once(['.', ',']).unwrap_or((name, "0"));
    // `1.000` could be a thousand.
    if is_digits(whole) && fraction.len() != 3 && fraction.bytes().all(|byte| byte == b'0') {
        let zeros = whole.bytes().take_while(|&byte| byte == b'0').count();
        return whole[zeros.min(whole.len() - 1)..].into();
    }
    if name.contains('+')
        && let Ok(value) = name.parse::<f64>()
        && value.fract() == 0.0
        && value.abs() < 1e15
    {
        return value.to_string().into();
    }
    if name.chars().any(char::is_uppercase) { name.to_lowercase().into() } else { name.into() }
}

/// A cell in backquotes, cut short and fit to print.
pub(super) fn quote(cell: &str) -> String {
    format!("`{}`", excerpt(cell))
}

/// The first few of `items`, joined.
pub(super) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 10;
    let more = (items.len() > SHOWN).then(|| "…".to_owned());
    items.take(SHOWN).chain(more).collect::<Vec<_>>().join(", ")
}

/// Such as `1 row` or `2 rows`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
