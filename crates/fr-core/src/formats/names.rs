//! The names of a table's rows: what they say that a row is, and the order that they give.

use super::column::{Column, Kind, Meaning};
use super::label::{Label, Numbering};
use super::row::Row;
use super::table::Table;
use super::text::is_missing_value;
use super::{Reading, ambiguous};
use crate::Error;

pub(super) const USE_COLONS: &str = "end each node's name with a colon, as in `Node 1: 1 2 3`";

/// Takes each row as a packet if all are named like `chunk 1`, and nothing else says what they are.
pub(super) fn find_rows_of_packets(table: &mut Table, reading: Reading, notices: &mut Vec<String>) {
    let meaning = |label: &Label<'_>| label.word().map(|word| Column::named(word).meaning);
    let is_packet = |label: &Label<'_>| meaning(label) == Some(Meaning::Is(Kind::Packet));
    let is_open = reading == Reading::Detect && table.stated == reading && !table.is_explained;
    if is_open
        && table.rows.iter().all(|row| row.name.as_ref().is_some_and(is_packet))
        && !table.entries().next().is_some_and(is_packet)
    {
        (table.row_kind, table.is_explained) = (Kind::Packet, true);
        notices.push(
            "by its name, each row is a packet with the nodes that hold it; write `blocks:` or \
             `matrix:` if it is a node"
                .into(),
        );
    }
}

/// Checks that each row has a name of its own, and sorts rows whose names number them.
pub(super) fn order(table: &mut Table, notices: &mut Vec<String>) -> Result<(), Error> {
    check_names(table)?;
    if table.row_kind == Kind::Packet {
        table.rows.sort_by(|a, b| a.name.cmp(&b.name));
        Numbering::of(table.rows.iter().flat_map(|row| &row.name)).report("packets", notices);
    } else {
        sort_by_name(table, notices);
    }
    Ok(())
}

/// Refuses a name such as `about 3` that stands once among numbers. In a table with a row for each
/// copy, it would make a node or a packet of its own.
pub(super) fn check_strays(table: &Table) -> Result<(), Error> {
    let is_word = |row: &&Row| row.name.as_ref().is_some_and(|name| name.word().is_some());
    let mut words = table.rows.iter().filter(is_word);
    let (Some(Row { name: Some(name), line, .. }), None) = (words.next(), words.next()) else {
        return Ok(());
    };
    let numbers = Numbering::of(table.rows.iter().flat_map(|row| &row.name));
    if numbers.len() == table.rows.len() {
        return Ok(());
    }
    let cause = format!("`{name}` is not a number, as the other {}s are", table.row_kind.noun());
    let stray = || Error::invalid(cause, "correct it, or start the line with `#`");
    Err(name.check().err().unwrap_or_else(stray).at_line(*line))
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
                format!("more than one {} is named `{name}`", table.row_kind.noun()),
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

/// Refuses rows that only look like nodes, such as `Nodes: 7` above `V1: …`, or a row of totals.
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
