//! Cuts delimited text into records and cells, with the quoting of RFC 4180.
//!
//! A CSV library cannot do this for us. Titles and comments have stray quotes, so a record must be
//! readable from any line, and a line that starts with `#` may be a row.

use std::borrow::Cow;

use fr_core::formats::text::is_remark;

use super::Record;

/// The start of a line, and all the text from there on.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) line: usize,
    pub(super) rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { line: 1, rest: text }
    }

    /// The line that it is on.
    pub(super) fn text(self) -> &'a str {
        self.rest.split_once('\n').map_or(self.rest, |(line, _)| line)
    }

    /// The start of this line and of each later one.
    pub(super) fn lines(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), |Self { line, rest }| {
            Some(Self { line: line + 1, rest: rest.split_once('\n')?.1 })
        })
    }

    /// The record that starts here, and the start of the next. A quote in a comment ends with
    /// its line.
    pub(super) fn record(self, delimiter: u8) -> (Record<'a>, Self) {
        let is_commented = is_remark(self.text());
        let text = if is_commented { self.text() } else { self.rest };
        let (mut cells, mut at) = (Vec::new(), 0);
        loop {
            let (cell, length) = first_cell(&text[at..], delimiter);
            cells.push(cell);
            at += length + 1;
            if text.as_bytes().get(at - 1) != Some(&delimiter) {
                break;
            }
        }
        let breaks = text[..at - 1].bytes().filter(|&byte| byte == b'\n').count();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let next = Self { line: self.line + breaks + 1, rest: self.rest.get(at..).unwrap_or("") };
        (Record { line: self.line, cells, nested: Vec::new(), is_commented }, next)
    }
}

/// The cell that `text` starts with, and its length up to the delimiter or the line end.
fn first_cell(text: &str, delimiter: u8) -> (Cow<'_, str>, usize) {
    let end_from = |start: usize| {
        let length = text.bytes().skip(start).position(|byte| byte == delimiter || byte == b'\n');
        length.map_or(text.len(), |length| start + length)
    };
    let Some(inside) = text.trim_start_matches(' ').strip_prefix('"') else {
        let end = end_from(0);
        return (text[..end].trim().trim_end_matches('"').into(), end);
    };
    let start = text.len() - inside.len();
    let close = start + closing_quote(inside);
    let end = end_from(close);
    let (quoted, after) = (&text[start..close], text[close..end].trim_start_matches('"'));
    if after.trim().is_empty() && !quoted.contains('"') {
        return (quoted.trim().into(), end);
    }
    let cell = quoted.replace("\"\"", "\"") + after;
    (cell.trim().trim_matches('"').to_owned().into(), end)
}

/// The offset of the first quote that is not doubled, or else of the end of the text.
fn closing_quote(text: &str) -> usize {
    let mut at = 0;
    while let Some(offset) = text[at..].find('"') {
        at += offset;
        if !text[at..].starts_with("\"\"") {
            return at;
        }
        at += 2;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::trace::tests::seeded())]

        #[test]
        fn what_a_csv_library_writes_is_read_back(
            rows in prop::collection::vec(prop::collection::vec("[aé][a,;\"\n# ]{0,4}b", 1..4), 1..5),
        ) {
            let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let mut cursor = Cursor::new(&text);
            for row in &rows {
                let (record, next) = cursor.record(b',');
                prop_assert_eq!(&record.cells, row);
                cursor = next;
            }
            prop_assert_eq!((cursor.rest, cursor.line), ("", text.lines().count() + 1));
        }
    }
}
