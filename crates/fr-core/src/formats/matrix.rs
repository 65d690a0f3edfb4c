//! Each row of 0s and 1s is a node, and each column a packet.

use itertools::Itertools;

use super::column::Kind;
use super::label::{Label, Numbering};
use super::row::Row;
use super::table::Table;
use crate::{Error, Placement};

const ONE: Label = Label::Number(1);

pub(super) fn read(table: &Table, notices: &mut Vec<String>) -> Result<Placement, Error> {
    let width = check(table)?;
    notices.extend(dropped_columns(&table.blank_columns));
    let unused = |kind| match kind {
        Kind::Node => "its node holds nothing",
        Kind::Packet => "no node holds its packet",
    };
    if let Some(row) = table.rows.iter().find(|row| !row.entries.contains(&ONE)) {
        let cause = format!("a row has no 1, so {}", unused(table.row_kind));
        return Err(Error::invalid(cause, "remove the row").at_line(row.line));
    }
    if let Some(column) = (0..width).find(|&at| table.rows.iter().all(|row| row.entries[at] != ONE))
    {
        let cause =
            format!("column {} has no 1, so {}", column + 1, unused(table.row_kind.other()));
        return Err(Error::invalid(cause, "remove the column"));
    }
    let indices = index_of_each_column(table, width);
    let ones = |row: &Row| {
        row.entries.iter().positions(|entry| *entry == ONE).map(|at| indices[at]).collect()
    };
    table.placement(table.rows.iter().map(ones).collect())
}

/// The notice about these blank columns, which count from 0.
pub(super) fn dropped_columns(columns: &[usize]) -> Option<String> {
    let first = columns.first()? + 1;
    let which = match columns.len() {
        1 => format!("column {first} of the file is blank, and is"),
        count => format!(
            "{count} columns of the file are blank, the first being column {first}, and are"
        ),
    };
    Some(format!("{which} dropped from the matrix; later columns move up"))
}

/// The width, if the table is a whole matrix of 0s and 1s.
pub(super) fn check(table: &Table) -> Result<usize, Error> {
    if let Some(line) = table.gap_line {
        return Err(empty_cell(line));
    }
    let width = table.rows[0].entries.len();
    for row in &table.rows {
        let error = if let Some(entry) = row.entries.iter().find(|entry| !entry.is_bit()) {
            entry.check().err().unwrap_or_else(|| {
                Error::invalid(
                    format!("a matrix holds only 0s and 1s, but this row has `{entry}`"),
                    "correct it, or write `blocks:` if each row lists a node's packets",
                )
            })
        } else if row.entries.len() != width {
            Error::invalid(
                format!(
                    "this row of the matrix has {} entries, and the first has {width}",
                    row.entries.len()
                ),
                "give every row a 0 or a 1 for each packet",
            )
        } else {
            continue;
        };
        return Err(error.at_line(row.line));
    }
    Ok(width)
}

pub(super) fn empty_cell(line: usize) -> Error {
    Error::invalid(
        "the matrix has an empty cell",
        "fill it with 0 or 1; blanks stand for zeros only where no zero is written",
    )
    .at_line(line)
}

/// Whether a table of 0s and 1s is symmetric with a zero diagonal.
pub(super) fn is_adjacency(table: &Table) -> bool {
    let entry = |row: usize, column: usize| &table.rows[row].entries[column];
    table.width() == Some(table.rows.len())
        && (0..table.rows.len())
            .all(|i| *entry(i, i) != ONE && (0..i).all(|j| entry(i, j) == entry(j, i)))
}

/// Columns count in order, unless the header numbers them otherwise: `p1,p10,p2,…`.
fn index_of_each_column(table: &Table, width: usize) -> Vec<usize> {
    let cells = table.header.as_ref().map_or(&[][..], |header| &header.cells);
    let labels: Vec<_> = (cells[cells.len().saturating_sub(width)..].iter())
        .map(|cell| Label::parse(cell.trim_start_matches(|c: char| !c.is_ascii_digit())))
        .collect();
    let numbering = Numbering::of(&labels);
    if numbering.len() == width && numbering.is_gapless() {
        labels.iter().map(|label| numbering.index(label)).collect()
    } else {
        (0..width).collect()
    }
}
