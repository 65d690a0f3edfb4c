//! The first rows of a table, and what its columns look like.

use super::columns::Columns;
use super::spec::Column;
use super::table::{Record, Table};
use super::time::{could_be_date, could_be_time, could_be_time_of_day};
use super::words::{fold, fold_header, is_blank, toml_text};

const MAX_ROWS: usize = 1000;
const MAX_COLUMNS: usize = 100;

pub(super) struct Preview<'a> {
    /// It is empty if the table has none.
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Record<'a>>,
}

impl<'a> Preview<'a> {
    /// Copies the first rows, and leaves them in the table.
    pub(super) fn of(table: &mut Table<'a>) -> Self {
        let first: Vec<_> = table.records.by_ref().take(MAX_ROWS).collect();
        let is_row = |row: &&Record| {
            row.cells.len() > 1
                && (!row.is_commented || row.cells.iter().any(|it| could_be_time(it)))
        };
        let rows = first.iter().flatten().filter(is_row).cloned().collect();
        let rest = std::mem::replace(&mut table.records, Box::new(std::iter::empty()));
        table.records = Box::new(first.into_iter().chain(rest));
        // What was taken for a header may be the first row of a table that has none.
        let is_header = !table.header.iter().any(|name| could_be_date(name));
        Self { header: if is_header { table.header.clone() } else { Vec::new() }, rows }
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(MAX_COLUMNS)
    }

    /// The cells of a column that are not blank.
    pub(super) fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell))
    }

    /// Whether the column has values, and all of them pass the test.
    pub(super) fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(column).next().is_some() && self.values(column).all(test)
    }

    pub(super) fn holds_flags(&self, column: usize) -> bool {
        self.holds(column, |cell| ["0", "1"].contains(&&*fold(cell)))
    }

    /// Each row's cells in these columns.
    pub(super) fn cells(&self, columns: &[usize]) -> impl Iterator<Item = Vec<&str>> {
        self.rows.iter().map(move |row| columns.iter().map(|&column| row.cell(column)).collect())
    }

    /// The column as a scenario names it.
    pub(super) fn name(&self, column: usize) -> String {
        let name = self.header.get(column).filter(|name| !name.is_empty());
        name.map_or((column + 1).to_string(), |name| toml_text(name))
    }

    /// Where a column that the scenario names is, from 0.
    pub(super) fn position(&self, column: &Column) -> Option<usize> {
        match column {
            Column::Number(number) => Some(number - 1),
            Column::Name(name) => {
                self.header.iter().position(|it| fold_header(it) == fold_header(name))
            }
        }
    }

    /// A column of dates with no time of day, if the column `time` has times of day with no date.
    pub(super) fn date_beside(&self, time: usize) -> Option<usize> {
        let is_day = |cell: &str| could_be_date(cell) && !cell.contains(':');
        let needs_date = self.holds(time, could_be_time_of_day);
        (0..self.width()).find(|&at| needs_date && self.holds(at, is_day))
    }

    /// A notice if the scenario leaves out such a column, since all rows then fall on one day.
    pub(super) fn unused_date_notice(&self, columns: &Columns) -> Option<String> {
        let date = self.date_beside(columns.time).filter(|_| columns.date.is_none())?;
        Some(format!(
            "the times are read as spans since the start; if they are times of day, add `date = {}`",
            self.name(date)
        ))
    }
}
