//! Matrices as people fill them in: with `x` for a copy, or with nothing for none.

use itertools::Itertools;

use super::grid::{self, Delimiter, Grid, GridRow};
use crate::Error;
use crate::formats::heading::{self, Header, MAX_HEADING_LINES};
use crate::formats::label::{Label, count_up};
use crate::formats::row::Row;
use crate::formats::table::Table;
use crate::formats::{Reading, matrix};

/// The matrix of a text with no header that we understand, if it has such marks.
pub(super) fn read<'a>(
    text: &'a str,
    notices: &mut Vec<String>,
) -> Result<Option<Table<'a>>, Error> {
    let lines = grid::filled_lines(text);
    let Some((_, last)) = lines.clone().last() else { return Ok(None) };
    let delimiter = Delimiter::of(last);
    let last = delimiter.filled_cells(last);
    if !is_row(&last)
        || (delimiter.is_space() && last.iter().skip(1).all(|it| grid::label(it).is_bit()))
    {
        return Ok(None);
    }
    let mut grid = Grid::new(lines.clone(), delimiter)?;
    let Some((titles, header)) = remove_heading(&mut grid) else { return Ok(None) };

    let first = (0..grid.width).find(|&at| !grid.is_blank(at)).unwrap_or(0);
    let key = (!are_marks(&grid, &[first])).then_some(first);
    let values: Vec<_> = (key.map_or(0, |key| key + 1)..grid.width).collect();
    if !are_marks(&grid, &values) || !is_filled_by_hand(&grid, &values) {
        return Ok(None);
    }
    notices.extend(lines.take(titles).map(|(line, text)| heading::skipped(line, text)));
    let name_of = |at: usize| header.as_ref().map_or("", |header| header.cell(at));
    let mut table = table(&grid, key, &values, name_of, delimiter.is_space(), notices)?;
    if table.width() <= Some(2) {
        table.stated = Reading::Matrix;
    }
    Ok(Some(table))
}

/// Whether the cells are marks, but for the first, which may be a name.
fn is_row(cells: &[&str]) -> bool {
    cells.iter().skip_while(|it| it.is_empty()).skip(1).all(|it| grid::mark(it).is_some())
}

/// Removes the lines above the matrix, and returns the number of titles and the header.
fn remove_heading<'a>(grid: &mut Grid<'a>) -> Option<(usize, Option<GridRow<'a>>)> {
    let rows = &mut grid.rows;
    let last_name = heading::keyword(rows.last()?.cell(0));
    // A name with no mark beside it is a title, unless it is numbered like the other names.
    let is_node = |row: &GridRow| {
        let is_numbered = row.cell(0).ends_with(|c: char| c.is_ascii_digit());
        row.cells.iter().any(|cell| grid::mark(cell).is_some() && !cell.is_empty())
            || (is_numbered && heading::keyword(row.cell(0)) == last_name)
    };
    let after_heading = rows.iter().rposition(|row| !is_row(&row.cells)).map_or(0, |at| at + 1);
    let start = (after_heading..rows.len()).find(|&at| is_node(&rows[at]))?;
    let mut above: Vec<_> = rows.drain(..start).collect();
    let header = above.pop_if(|row| row.cells.len() > 1 && row.cells.len() == grid.width);

    // A line that has marks among its cells is more likely a row with a typo in it.
    let has_no_mark =
        |row: &GridRow| row.cells.iter().all(|it| it.is_empty() || grid::mark(it).is_none());
    let numbers_columns = |row: &GridRow| {
        let labels: Vec<_> = row.cells.iter().map(|cell| grid::label(cell)).collect();
        count_up(&labels) || count_up(&labels[1..])
    };
    let is_heading = start <= MAX_HEADING_LINES
        && above.iter().all(has_no_mark)
        && header.iter().all(|row| has_no_mark(row) || numbers_columns(row));
    is_heading.then_some((above.len(), header))
}

/// Whether it has other marks than 0 and 1, or blanks for its zeros. A row with one mark twice
/// shows that the marks are no labels of packets.
fn is_filled_by_hand(grid: &Grid, values: &[usize]) -> bool {
    let cells = || values.iter().flat_map(|&at| grid.column(at));
    let is_copy = |cell: &&str| grid::mark(cell) == Some(true);
    let has_two = |row: &GridRow| {
        let copies = values.iter().map(|&at| row.cell(at)).filter(is_copy);
        !copies.map(str::to_lowercase).all_unique()
    };
    let has_blanks = cells().count() < values.len() * grid.rows.len();
    grid.rows.iter().any(has_two)
        && (cells().any(|it| !grid::label(it).is_bit())
            || (has_blanks && cells().all(|it| is_copy(&it))))
}

pub(super) fn are_marks(grid: &Grid, columns: &[usize]) -> bool {
    columns.iter().all(|&at| grid.column(at).all(|cell| grid::mark(cell).is_some()))
}

/// The cells of the `values` columns as rows of 0s and 1s, without the columns that are blank.
pub(super) fn table<'a>(
    grid: &Grid<'a>,
    key: Option<usize>,
    values: &[usize],
    name_of: impl Fn(usize) -> &'a str,
    is_spaced: bool,
    notices: &mut Vec<String>,
) -> Result<Table<'a>, Error> {
    let (blank, values): (Vec<usize>, Vec<usize>) =
        values.iter().partition(|&&at| grid.is_blank(at));
    notices.extend(matrix::dropped_columns(&blank));
    // Where zeros are written out, an empty cell was forgotten. Spaces cannot mark one at all.
    let has_zeros =
        values.iter().any(|&at| grid.column(at).any(|it| grid::mark(it) == Some(false)));
    let has_gap = |row: &&GridRow| values.iter().any(|&at| row.cell(at).is_empty());
    if let Some(row) = grid.rows.iter().find(has_gap).filter(|_| has_zeros || is_spaced) {
        return Err(matrix::empty_cell(row.line));
    }
    let entry =
        |cell| grid::mark(cell).map_or_else(|| grid::label(cell), |bit| Label::Number(bit.into()));
    let row = |row: &GridRow<'a>| {
        let name = key.map(|at| row.cell(at)).filter(|name| !name.is_empty()).map(grid::label);
        Row::of_cells(row.line, name, values.iter().map(|&at| entry(row.cell(at))).collect())
    };
    let cells = values.iter().map(|&at| name_of(at)).collect();
    Ok(Table {
        rows: grid.rows.iter().map(row).collect(),
        header: Some(Header { line: 0, cells, is_delimited: true }),
        ..Table::empty()
    })
}
