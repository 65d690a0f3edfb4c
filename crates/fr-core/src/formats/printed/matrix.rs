//! The rows of a printed matrix, without the indices and rules that were printed around them.

use std::borrow::Cow;

use itertools::Itertools;

use crate::Error;

#[derive(Default)]
pub(super) struct Matrix<'a> {
    /// The names of the columns with their line, if R has any.
    header: Option<(usize, Vec<&'a str>)>,
    rows: Vec<PrintedRow<'a>>,
}

struct PrintedRow<'a> {
    line: usize,
    /// R's name of the row, or else its index, such as `[1,]`.
    name: &'a str,
    cells: Vec<&'a str>,
}

impl<'a> Matrix<'a> {
    pub(super) fn from_julia(lines: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let row = |(line, text): (usize, &'a str)| {
            let inside = text.trim().strip_prefix('[').and_then(|it| it.strip_suffix(']'));
            let cells =
                inside.unwrap_or(text).split_whitespace().map(|it| it.trim_end_matches(','));
            PrintedRow { line, name: "", cells: cells.collect() }
        };
        Self { header: None, rows: lines.map(row).collect() }
    }

    /// Julia's data frames have a line of names, one of types and a rule, and then numbered rows.
    pub(super) fn from_data_frame(lines: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut rows = lines.filter_map(|(line, text)| {
            let (name, cells) = text.split_once('│')?;
            let cells = cells.split_whitespace().collect();
            Some(PrintedRow { line, name: name.trim(), cells }).filter(|row| !row.name.is_empty())
        });
        Self { header: rows.next().map(|names| (names.line, names.cells)), rows: rows.collect() }
    }

    /// R prints each item of a list under its name, on lines that start with an index such as `[1]`.
    pub(super) fn from_r_list(lines: impl Iterator<Item = (usize, &'a str)>) -> Option<Self> {
        let mut rows: Vec<PrintedRow> = Vec::new();
        for (line, text) in lines {
            let mut words = text.split_whitespace();
            let first = words.next()?;
            if let Some(name) = text.strip_prefix('$') {
                let name = name.trim_matches(['`', ' ']);
                rows.push(PrintedRow { line, name, cells: Vec::new() });
            } else if is_index(first, "[[", "]]") && words.clone().next().is_none() {
                rows.push(PrintedRow { line, name: "", cells: Vec::new() });
            } else if is_index(first, "[", "]") {
                rows.last_mut()?.cells.extend(words);
            } else {
                return None;
            }
        }
        rows.iter().any(|row| !row.cells.is_empty()).then_some(Self { header: None, rows })
    }

    /// Whether it has so many rows, and in each so many cells if that is given.
    pub(super) fn has_size(&self, rows: usize, columns: Option<usize>) -> bool {
        let fits = |row: &PrintedRow| columns.is_none_or(|columns| columns == row.cells.len());
        self.rows.len() == rows && self.rows.iter().all(fits)
    }

    /// R prints a wide matrix in parts, each with the same rows and the next few columns.
    pub(super) fn from_r(
        lines: impl Iterator<Item = (usize, &'a str)> + Clone,
    ) -> Result<Self, Error> {
        let (mut matrix, mut next_row, mut width) = (Self::default(), 0, usize::MAX);
        for (line, text) in lines {
            let mut cells = text.split_whitespace().collect_vec();
            if cells[0].starts_with("[,") || (text.starts_with(' ') && !cells[0].ends_with(",]")) {
                width = cells.len();
                if !cells[0].starts_with("[,") {
                    matrix.header.get_or_insert((line, Vec::new())).1.append(&mut cells);
                }
                next_row = 0;
                continue;
            }
            // A row's name may have several words, as `Block 1` has.
            let is_indexed = cells[0].ends_with(",]");
            let words = if is_indexed { 1 } else { cells.len().saturating_sub(width).max(1) };
            cells.drain(..words);
            let before =
                |text: &'a str, cell: &&str| text.trim_end().strip_suffix(cell).unwrap_or(text);
            let name = cells.iter().rev().fold(text, before).trim();
            // A sparse matrix has an empty line where the columns' names would be.
            if matrix.rows.first().is_some_and(|first| first.name == name) {
                next_row = 0;
            }
            match matrix.rows.get_mut(next_row) {
                Some(row) if row.name == name => row.cells.append(&mut cells),
                Some(_) => {
                    let cause = "this row is not the one that the part above has here";
                    return Err(Error::invalid(cause, "keep one matrix in the file").at_line(line));
                }
                None => matrix.rows.push(PrintedRow { line, name, cells }),
            }
            next_row += 1;
        }
        match matrix.rows.iter().find(|row| row.cells.len() != matrix.rows[0].cells.len()) {
            Some(row) => Err(Error::invalid(
                "this row is not as long as the first",
                "copy all of the matrix again",
            )
            .at_line(row.line)),
            None => Ok(matrix),
        }
    }

    /// A table if the columns have names, and otherwise a list for each row.
    pub(super) fn to_text(&self) -> String {
        let header =
            self.header.iter().map(|(line, names)| (*line, format!(",{}", names.join(","))));
        let rows = self.rows.iter().zip(1..).map(|(row, number)| {
            let mut cells = row.cells.iter().map(|cell| plain(cell));
            let (cells, is_named) =
                (cells.join(","), !row.name.is_empty() && !row.name.ends_with(",]"));
            let text = match (self.header.is_some(), is_named) {
                (true, true) => format!("{},{cells}", row.name),
                (true, false) => format!("{number},{cells}"),
                (false, true) => format!("{}: [{cells}]", row.name),
                (false, false) => format!("[{cells}]"),
            };
            (row.line, text)
        });
        let (mut text, mut current) = (String::new(), 1);
        for (line, row) in header.chain(rows) {
            text += &"\n".repeat(line.saturating_sub(current).max(usize::from(!text.is_empty())));
            text += &row;
            current = line;
        }
        text
    }
}

/// The entry as a decimal number. Sparse matrices have dots for zeros and, in R, bars for ones.
/// Julia prints unsigned numbers in hexadecimal.
fn plain(cell: &str) -> Cow<'_, str> {
    let unsigned = cell.strip_prefix("0x").and_then(|digits| u64::from_str_radix(digits, 16).ok());
    match (cell, unsigned) {
        ("." | "⋅", _) => "0".into(),
        ("|", _) => "1".into(),
        (_, Some(number)) => number.to_string().into(),
        (_, None) => cell.into(),
    }
}

fn is_index(word: &str, open: &str, close: &str) -> bool {
    let index = word.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    index.is_some_and(|index| index.parse::<usize>().is_ok())
}
