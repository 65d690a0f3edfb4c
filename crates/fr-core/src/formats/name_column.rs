//! Whether the first column of a table with no usable header names the rows. Names must never be
//! taken for packets.

use super::column::{Column, Kind, Meaning};
use super::heading::{self, Header};
use super::label::{Label, Numbering, Word, count_up};
use super::names::{self, USE_COLONS};
use super::row::Row;
use super::table::Table;
use super::text::excerpt;
use super::{Reading, ambiguous};
use crate::Error;

/// Moves the first column into the rows' names if that is what it holds, and sorts rows whose
/// names number them.
pub(super) fn separate(
    table: &mut Table,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    // In an edge list or an adjacency list the first column is data.
    let is_graph = reading == Reading::Graph || table.stated == Reading::Graph;
    if !table.is_named()
        && table.is_unbracketed()
        && (has_names_before_bits(table)
            || (!is_graph && has_name_column(table, reading, notices)?))
    {
        take_names(table)?;
    }
    if is_graph {
        return Ok(());
    }
    check_header(table)?;
    if !table.is_named() {
        return Ok(());
    }
    names::find_rows_of_packets(table, reading, notices);
    names::order(table, notices)
}

fn has_names_before_bits(table: &Table) -> bool {
    table.width().is_some_and(|width| width > 3)
        && table.rows.iter().all(|row| row.entries[1..].iter().all(Label::is_bit))
        && (table.first_column().all(|label| label.word().is_some())
            || (table.rows.len() > 2 && count_up(table.first_column())))
}

fn has_name_column(
    table: &Table,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<bool, Error> {
    if let Some(header) = &table.header
        && let Some(answer) = header_says(header, table, reading)?
    {
        return Ok(answer);
    }
    let could_be_edges = reading == Reading::Detect && table.width() == Some(2);
    if could_be_edges || !table.first_column().all(|label| label.word().is_some()) {
        return Ok(false);
    }
    // Packets have copies, so words that occur once each, before labels that recur, are names.
    let (all, rest) = (
        Numbering::of(table.entries()),
        Numbering::of(table.rows.iter().flat_map(|row| row.entries.iter().skip(1))),
    );
    let ends_in_numbers =
        table.rows.iter().all(|row| row.entries.last().is_some_and(|l| l.word().is_none()));
    let are_names = ends_in_numbers
        || (rest.len() > 0
            && rest.mostly_repeats()
            && table.first_column().all(|label| all.uses(label) == 1));
    if are_names && !ends_in_numbers {
        let first = &table.rows[0].entries[0];
        notices.push(format!("the first column (`{first}`, …) is taken as the nodes' names"));
    }
    Ok(are_names)
}

/// Whether the header has the first column as names, if it tells.
fn header_says(header: &Header, table: &Table, reading: Reading) -> Result<Option<bool>, Error> {
    let widest = table.rows.iter().map(|row| row.entries.len()).max().unwrap_or(0);
    let fits = header.cells.len() == widest;
    let Some(second) = header.after_corner().first() else { return Ok(None) };
    let is_like_the_next = !header.corner().is_empty()
        && heading::keyword(header.corner()) == heading::keyword(second);
    if is_like_the_next && fits {
        return Ok(Some(false));
    }
    if header.starts_with_nodes() {
        if fits || header.mentions_packets() || (header.is_delimited && header.cells.len() > widest)
        {
            return Ok(Some(true));
        }
        if header.is_delimited && table.first_column().all(|label| label.number().is_some()) {
            return Err(ambiguous(
                "the line could be a header that has nodes in the first column, or a title",
                "write the header as `node,packets`, or start the title with `#`",
            )
            .at_line(header.line));
        }
    }
    // Packets have copies, so numbers that each stand once in the table are likely to be ids.
    let all = Numbering::of(table.entries());
    let is_id = |label: &&Label| label.number().is_some() && all.uses(label) == 1;
    let ids = table.first_column().filter(is_id).count();
    let are_distinct = Numbering::of(table.first_column()).len() == table.rows.len();
    let could_be_ids = are_distinct
        && 2 * ids > table.rows.len()
        && all.len() < table.entries().count()
        && (reading == Reading::Detect || header.corner().is_empty());
    if table.rows.len() < 2 || !(could_be_ids || count_up(table.first_column())) {
        return Ok(None);
    }
    if header.corner().is_empty() {
        return Ok(Some(true));
    }
    if !fits && header.cells.len() + 1 != widest {
        return Ok(None);
    }
    Err(ambiguous(
        format!(
            "the column under `{}` could name the rows, or hold packets like the others",
            excerpt(header.corner())
        ),
        "call it `node` or `packet` after what a row is, or start the header with `#` if it holds packets",
    )
    .at_line(header.line))
}

fn take_names(table: &mut Table) -> Result<(), Error> {
    let leading_words =
        |row: &Row| row.entries.iter().take_while(|label| label.word().is_some()).count();
    let are_distinct = Numbering::of(table.first_column()).len() == table.rows.len();
    let is_declared = table.header.as_ref().is_some_and(Header::starts_with_nodes);
    for row in table.rows.iter_mut().filter(|row| !row.entries.is_empty()) {
        let cell = heading::cells(row.text).into_iter().find(|cell| !cell.is_empty()).unwrap_or("");
        let is_quoted = row.entries[0].word() == Some(cell);
        let tokens = if is_quoted { 1 } else { cell.split_whitespace().count() };
        let is_numbered =
            row.entries[0].word().is_none_or(|word| word.ends_with(|c: char| c.is_ascii_digit()));
        // `Node 1,2,3` has a name of two words, and `V1 1,2,3` one of one. `A 1,2,3` has either.
        let length = if tokens <= 1 || (is_numbered && are_distinct) {
            1
        } else if is_declared || !are_distinct || tokens <= leading_words(row) {
            tokens.min(row.entries.len())
        } else {
            let cause = format!("`{}` could be a name, or a name and a packet", excerpt(cell));
            return Err(ambiguous(cause, USE_COLONS).at_line(row.line));
        };
        let first = row.entries.drain(..length).next();
        row.name = if length == 1 { first } else { Some(Label::Word(Word(cell))) };
    }
    Ok(())
}

/// Refuses a header that `sheet` could not follow, if a column under it is surely not packets.
fn check_header(table: &Table) -> Result<(), Error> {
    let Some(header) = table.header.as_ref().filter(|header| header.is_delimited) else {
        return Ok(());
    };
    let is_not_packets = |name: &&&str| {
        matches!(Column::named(name).meaning, Meaning::Attribute | Meaning::Is(Kind::Node))
    };
    let Some(name) = header.after_corner().iter().find(is_not_packets) else { return Ok(()) };
    Err(ambiguous(
        format!(
            "the column `{}` does not hold packets, and the header does not say which do",
            excerpt(name)
        ),
        "call the columns `node` and `packet`, give each a name, or start a title with `#`",
    )
    .at_line(header.line))
}
