//! Tables whose cells must keep their columns: those that a header explains, and matrices with
//! blank cells.

pub(super) mod aligned;
mod copies;
mod grid;
mod header;
mod leftover;
mod marks;
pub(super) mod members;
mod relation;
mod roles;

use super::heading::{self, MAX_HEADING_LINES};
use super::table::Table;
use super::{Reading, names};
use crate::Error;
use header::Sheet;

/// The table of `text`, if it is of one of these kinds.
pub(super) fn read<'a>(
    text: &'a str,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<Option<Table<'a>>, Error> {
    let sheet = find_header(text, reading, notices)?;
    if let Some(sheet) = sheet.or_else(|| commented_header(text, reading, notices)) {
        return sheet.into_table(reading, notices).map(Some);
    }
    if reading == Reading::Blocks {
        return Ok(None);
    }
    let mut table = marks::read(text, notices)?;
    if let Some(table) =
        table.as_mut().filter(|table| table.is_named() && reading != Reading::Graph)
    {
        names::order(table, notices)?;
    }
    Ok(table)
}

/// The first of the opening lines that is a header, with its table.
fn find_header<'a>(
    text: &'a str,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<Option<Sheet<'a>>, Error> {
    const SAMPLED_ROWS: usize = 50;
    let lines = grid::filled_lines(text);
    for (count, line) in lines.clone().take(MAX_HEADING_LINES).enumerate() {
        let is_numbers = !line.1.contains(char::is_alphabetic)
            && line.1.trim_matches([',', ';']).contains([' ', ',', ';', '\t']);
        if is_numbers || line.1.trim_start().starts_with(['[', '{', '(']) {
            break;
        }
        let (titles, below) = (lines.clone().take(count), lines.clone().skip(count + 1));
        let is_wanted = |sheet: &Sheet| {
            (sheet.is_of_edges || reading != Reading::Graph)
                && !titles.clone().any(|(_, title)| sheet.could_be_row(title))
        };
        // Most lines are no header, and a few rows below are enough to show it.
        let could_be_header = match Sheet::under(line, below.clone().take(SAMPLED_ROWS)) {
            Ok(sheet) => sheet.is_some(),
            // Two columns of nodes leave a placement open, but are just what a graph has.
            Err(_) => reading != Reading::Graph,
        };
        if !could_be_header {
            continue;
        }
        if let Some(sheet) = Sheet::under(line, below)?.filter(is_wanted) {
            notices.extend(titles.map(|(line, text)| heading::skipped(line, text)));
            return Ok(Some(sheet));
        }
    }
    Ok(None)
}

/// The table under a header that starts with `#`, as NumPy writes one and as `#,p1,p2` does. Any
/// comment could stand there, so this one must name each column, and one column must name the rows.
fn commented_header<'a>(
    text: &'a str,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Option<Sheet<'a>> {
    let lines = grid::filled_lines(text);
    let (first, _) = lines.clone().next().filter(|_| reading != Reading::Graph)?;
    let above = (1..first).zip(text.lines());
    let (number, line) = above.filter(|(_, line)| line.starts_with('#')).last()?;
    let is_own_cell = line[1..].starts_with([',', ';', '\t']);
    let names = if is_own_cell { line } else { line[1..].trim_start() };
    let sheet = Sheet::under((number, names), lines).ok()?.filter(Sheet::names_each_column)?;
    notices.push(format!("line {number} starts with `#`, and is taken as the header"));
    Some(sheet)
}
