//! The column that names the nodes, which must never be taken for packets.

use super::column::{Column, Meaning, Sort};
use super::heading::{self, Header};
use super::label::{Label, Numbering, Word, counts};
use super::row::Row;
use super::table::Table;
use super::text::{excerpt, is_missing_value};
use super::{Reading, ambiguous};
use crate::Error;

const USE_COLONS: &str = "end each node's name with a colon, as in `Node 1: 1 2 3`";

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
        && table.is_bare()
        && (has_names_before_bits(table)
            || (!is_graph && has_name_column(table, reading, notices)?))
    {
        take_names(table)?;
    }
    if is_graph {
        return Ok(());
    }
    check_header(table)?;
    if table.is_named() { order(table, notices) } else { Ok(()) }
}

/// Checks that each row has a name of its own, and sorts rows whose names number them.
pub(super) fn order(table: &mut Table, notices: &mut Vec<String>) -> Result<(), Error> {
    check_names(table)?;
    if table.row_sort == Sort::Packet {
        table.rows.sort_by(|a, b| a.name.cmp(&b.name));
        Numbering::of(table.rows.iter().flat_map(|row| &row.name)).report("packets", notices);
    } else {
        sort_by_name(table, notices);
    }
    Ok(())
}

fn has_names_before_bits(table: &Table) -> bool {
    table.width().is_some_and(|width| width > 3)
        && table.rows.iter().all(|row| row.entries[1..].iter().all(Label::is_bit))
        && (table.first_column().all(|label| label.word().is_some())
            || (table.rows.len() > 2 && counts(table.first_column())))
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
    if table.rows.len() < 2 || !(could_be_ids || counts(table.first_column())) {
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
        matches!(Column::named(name).meaning, Meaning::Attribute | Meaning::Is(Sort::Node))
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

/// Joins the rows that have the same name, as in a table with a row for each copy.
pub(super) fn merge(table: &mut Table) {
    if Numbering::of(table.rows.iter().flat_map(|row| &row.name)).len() == table.rows.len() {
        return;
    }
    table.rows.sort_by(|a, b| a.name.cmp(&b.name));
    table.rows.dedup_by(|later, first| {
        let is_same = later.name.is_some() && later.name == first.name;
        if is_same {
            first.entries.append(&mut later.entries);
        }
        is_same
    });
}

fn check_names(table: &Table) -> Result<(), Error> {
    let names = Numbering::of(table.rows.iter().flat_map(|row| &row.name));
    for row in &table.rows {
        let error = match &row.name {
            None => Error::invalid(
                "this row has no name, though others have",
                "name every row or none, and start a remark with `#`",
            ),
            Some(name) if names.uses(name) > 1 => Error::invalid(
                format!("more than one {} is named `{name}`", table.row_sort.noun()),
                format!("{USE_COLONS}; for a list of edges, write `graph:`"),
            ),
            Some(name) => match name.check() {
                Err(error)
                    if name.number().is_some()
                        || table.is_explained && name.word().is_some_and(is_missing_value) =>
                {
                    error
                }
                _ => continue,
            },
        };
        return Err(error.at_line(row.line));
    }
    check_remarks(table)
}

/// `Nodes: 7` above `V1: …`, and a row of totals, look like nodes.
fn check_remarks(table: &Table) -> Result<(), Error> {
    let is_unnumbered = |row: &Row| {
        row.name
            .as_ref()
            .and_then(Label::word)
            .is_some_and(|word| !word.contains(|c: char| c.is_ascii_digit()))
    };
    let are_most_numbered =
        table.rows.len() > 2 * table.rows.iter().filter(|row| is_unnumbered(row)).count();
    let is_ragged = table.width().is_none();
    let is_remark = |row: &&Row| {
        row.name.as_ref().is_some_and(|name| name.is_any_of(&["total", "sum"]))
            || (are_most_numbered && is_unnumbered(row) && is_ragged && row.entries.len() == 1)
    };
    table.rows.iter().find(is_remark).map_or(Ok(()), |row| {
        let remedy = "start the line with `#`, or name the node like the others";
        Err(ambiguous("this row could be a node or a remark", remedy).at_line(row.line))
    })
}

/// `V2` is node 2 even if it comes first, as it does after `V10` once sorted as text.
fn sort_by_name(table: &mut Table, notices: &mut Vec<String>) {
    fn stem<'a>(row: &Row<'a>) -> Option<&'a str> {
        match row.name {
            Some(Label::Number(_)) => Some(""),
            Some(Label::Word(word)) => Some(word.stem()),
            _ => None,
        }
    }
    let first = stem(&table.rows[0]);
    let are_numbered = first.is_some() && table.rows.iter().all(|row| stem(row) == first);
    if are_numbered && !table.rows.is_sorted_by(|a, b| a.name <= b.name) {
        table.rows.sort_by(|a, b| a.name.cmp(&b.name));
        notices.push("nodes are numbered in the order of their names, not of the lines".into());
    }
}
