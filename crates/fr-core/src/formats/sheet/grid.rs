//! Lines as rows of cells, which keep their columns even when they are empty.

use itertools::Itertools;

use crate::Error;
use crate::formats::label::{Label, Word};
use crate::formats::syntax::{check_file_size, content_lines};

/// The lines that have more than empty cells and are no remarks, with their numbers.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_filled = |line: &str| line.contains(|c| !",;| \t\"".contains(c));
    content_lines(text).filter(move |(_, line)| is_filled(line) && !is_row_count(line))
}

/// Whether it is what a database prints below a table: `(21 rows)`, or `21 rows in set`.
fn is_row_count(line: &str) -> bool {
    let words = line.trim_start_matches('(').trim_start_matches(|c: char| c.is_ascii_digit());
    words.trim_end() == " rows)" || words.starts_with(" rows in set")
}

/// What separates cells. A space stands for any run of spaces and tabs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Delimiter(char);

impl Delimiter {
    pub(super) fn of(line: &str) -> Self {
        // After a comma, a tab only lines things up.
        let fits =
            |&c: &char| Self(c).cells(line).len() > 1 && !(c == '\t' && line.contains(",\t"));
        Self([';', '|', '\t', ','].into_iter().find(fits).unwrap_or(' '))
    }

    pub(super) fn is_space(self) -> bool {
        self.0 == ' '
    }

    /// The cells, trimmed and without their quotes. A delimiter in quotes or brackets is text.
    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let line = line.split_once(" # ").filter(|_| self.0 != '|').map_or(line, |it| it.0);
        let (mut is_quoted, mut depth) = (false, 0_usize);
        let cells = line.split(|c: char| {
            match c {
                '"' => is_quoted = !is_quoted,
                '[' | '{' | '(' if !is_quoted => depth += 1,
                ']' | '}' | ')' if !is_quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            !is_quoted && depth == 0 && (c == self.0 || (self.is_space() && c.is_whitespace()))
        });
        let cells = cells.filter(|cell| !(self.is_space() && cell.is_empty()));
        cells.map(|cell| cell.trim().trim_matches('"').trim()).collect()
    }

    /// As [`cells`](Self::cells), without the empty ones at the end.
    pub(super) fn filled_cells(self, line: &str) -> Vec<&str> {
        let mut cells = self.cells(line);
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

pub(super) struct Grid<'a> {
    pub(super) rows: Vec<GridRow<'a>>,
    /// The cells of the longest row.
    pub(super) width: usize,
}

pub(super) struct GridRow<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<&'a str>,
}

impl<'a> GridRow<'a> {
    pub(super) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or("")
    }
}

impl<'a> Grid<'a> {
    /// The lines that have a filled cell.
    pub(super) fn new(
        lines: impl Iterator<Item = (usize, &'a str)>,
        delimiter: Delimiter,
    ) -> Result<Self, Error> {
        let mut grid = Self { rows: Vec::new(), width: 0 };
        for (line, text) in lines {
            let cells = delimiter.filled_cells(text);
            grid.width = grid.width.max(cells.len());
            grid.rows.extend((!cells.is_empty()).then_some(GridRow { line, cells }));
            check_file_size(grid.width * grid.rows.len(), grid.rows.len())?;
        }
        Ok(grid)
    }

    /// The filled cells of a column.
    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// How many different rows there are, if only these columns count.
    pub(super) fn distinct(&self, columns: &[usize]) -> usize {
        let cells = |row: &GridRow<'a>| columns.iter().map(|&at| row.cell(at)).collect_vec();
        self.rows.iter().map(cells).unique().count()
    }

    /// Whether each of two columns tells the other, as `server_id` and `server_name` do.
    pub(super) fn say_the_same(&self, a: usize, b: usize) -> bool {
        a == b || [self.distinct(&[a]), self.distinct(&[b])] == [self.distinct(&[a, b]); 2]
    }

    pub(super) fn is_blank(&self, column: usize) -> bool {
        self.column(column).next().is_none()
    }
}

/// A cell as one label. A spreadsheet may write 3 as `3,0`.
pub(super) fn label(cell: &str) -> Label<'_> {
    let is_zeros = |text: &str| !text.is_empty() && text.bytes().all(|digit| digit == b'0');
    match cell.split_once(',').filter(|(_, fraction)| is_zeros(fraction)) {
        Some((whole, _)) => whole.parse().map_or(Label::Word(Word(cell)), Label::Number),
        None => Label::parse(cell.trim_matches('\'')),
    }
}

/// A cell as a list of labels, such as `1 2 3` or `[a, b]`. `Node 1` is one label.
pub(super) fn labels(cell: &str) -> Vec<Label<'_>> {
    let is_name = |part: &str| {
        let kinds =
            part.split_whitespace().map(|word| word.ends_with(|c: char| c.is_ascii_digit()));
        kinds.eq([false, true]) && !part.split_whitespace().any(|word| word == "inf")
    };
    let mut labels = Vec::new();
    for part in cell.split(|c| ",;|[]{}()\"'".contains(c)).map(str::trim) {
        if is_name(part) {
            labels.push(Label::Word(Word(part)));
        } else {
            labels.extend(part.split_whitespace().map(Label::parse));
        }
    }
    labels
}

/// Whether the cell of a matrix stands for a copy or for none, if it is such a mark at all.
pub(super) fn mark(cell: &str) -> Option<bool> {
    let is_any = |marks: &[&str]| marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell));
    match label(cell) {
        Label::Number(bit @ (0 | 1)) => Some(bit == 1),
        _ if is_any(&["x", "×", "✓", "✔", "●", "•", "*", "yes", "y", "t"]) => Some(true),
        _ if is_any(&["", ".", "·", "⋅", "-", "no", "n", "f"]) => Some(false),
        _ => None,
    }
}
