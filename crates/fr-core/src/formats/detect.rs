//! Which reading a table has, where the user stated none. Where two fit, the table is refused.

use std::collections::BTreeSet;

use super::label::{Label, Numbering, count_up};
use super::table::Table;
use super::{Reading, ambiguous, graph, matrix};
use crate::Error;

pub(super) fn choose(table: &Table, notices: &mut Vec<String>) -> Result<Reading, Error> {
    if table.stated == Reading::Graph {
        notices.push(graph::NOTICE.into());
    }
    if table.stated != Reading::Detect {
        return Ok(table.stated);
    }
    let is_explained = table.is_explained;
    let is_bits = table.entries().all(Label::is_bit);
    if is_bits
        && table
            .rows
            .iter()
            .any(|row| row.entries.len() > 2 || (is_explained && row.entries.len() == 2))
    {
        if !is_explained {
            check_matrix(table, notices)?;
        }
        return Ok(Reading::Matrix);
    }
    if !is_explained {
        check_not_graph(table)?;
        check_sets(table)?;
    }
    Ok(Reading::Blocks)
}

fn check_matrix(table: &Table, notices: &mut Vec<String>) -> Result<(), Error> {
    if matrix::is_adjacency(table) {
        return Err(ambiguous(
            "a symmetric matrix with a zero diagonal could be a graph's adjacency matrix, or nodes by packets",
            "write `graph:` if it is a graph, or `matrix:` if each row is a node",
        ));
    }
    notices.push(
        "the matrix's rows are taken as nodes; if its rows are packets, as SageMath's points are, \
         put `dual:` before the name"
            .into(),
    );
    Ok(())
}

fn check_not_graph(table: &Table) -> Result<(), Error> {
    let cause = if table.is_named() {
        let rows = table.rows.iter().filter_map(|row| Some((row.name.as_ref()?, &row.entries[..])));
        is_adjacency(rows).then_some("each row could be a node's packets, or a vertex's neighbours")
    } else if table.width() == Some(2) {
        Some("every row has two entries, so each could be a node's packets, or an edge")
    } else {
        let rows = table.rows.iter().filter_map(|row| row.entries.split_first());
        let could_be = match table.width() {
            // Cyclic designs begin 0, 1, 2, … too, but they are not symmetric.
            Some(width) => width > 2 && table.rows.len() > 1 && is_symmetric(rows),
            None => {
                let is_from_0 = table.first_column().next() == Some(&Label::Number(0));
                (is_from_0 && count_up(table.first_column()))
                    || (table.is_unbracketed() && is_closed(rows))
            }
        };
        could_be
            .then_some("each row could be a node's packets, or a vertex and then its neighbours")
    };
    cause.map_or(Ok(()), |cause| {
        Err(ambiguous(
            cause,
            "write `blocks:` if each row is a node, or `graph:` if this is a graph",
        ))
    })
}

type Neighbours<'t> = (&'t Label<'t>, &'t [Label<'t>]);

fn arcs<'t>(
    rows: impl Iterator<Item = Neighbours<'t>>,
) -> impl Iterator<Item = (&'t Label<'t>, &'t Label<'t>)> {
    rows.flat_map(|(head, rest)| rest.iter().map(move |other| (head, other)))
}

/// Whether the rows have distinct heads, and list other rows' heads and nothing else.
fn is_closed<'t>(rows: impl Iterator<Item = Neighbours<'t>> + Clone) -> bool {
    let heads: BTreeSet<_> = rows.clone().map(|(head, _)| head).collect();
    heads.len() == rows.clone().count()
        && arcs(rows).all(|(head, other)| head != other && heads.contains(other))
}

fn is_symmetric<'t>(rows: impl Iterator<Item = Neighbours<'t>> + Clone) -> bool {
    is_closed(rows.clone()) && {
        let arcs: BTreeSet<_> = arcs(rows).collect();
        arcs.iter().all(|&(head, other)| arcs.contains(&(other, head)))
    }
}

/// Whether the rows could be an adjacency list. One that names each edge only at its lower end has
/// no row for the last vertices.
fn is_adjacency<'t>(rows: impl Iterator<Item = Neighbours<'t>> + Clone) -> bool {
    let heads: BTreeSet<_> = rows.clone().map(|(head, _)| head).collect();
    let mut arcs = arcs(rows.clone());
    is_closed(rows.clone())
        || (self::arcs(rows).any(|(_, other)| heads.contains(other))
            && arcs.all(|(head, other)| head < other))
}

fn check_sets(table: &Table) -> Result<(), Error> {
    let packets = Numbering::of(table.entries());
    if packets.len() > 0 && !packets.is_gapless() && !packets.mostly_repeats() {
        // Let a typo in a good table get its own message.
        super::sets::check_labels(table, &packets)?;
        return Err(ambiguous(
            format!(
                "this may be no placement: most of its labels, such as `{}`, occur just once",
                packets.label(0)
            ),
            "separate the packets with spaces or commas, or write `blocks:` to read it as it is",
        ));
    }
    if table.is_named() || !table.is_unbracketed() || table.rows.len() < 3 {
        return Ok(());
    }
    let later_columns =
        || Numbering::of(table.rows.iter().flat_map(|row| row.entries.iter().skip(1)));
    if count_up(table.first_column()) && !packets.is_balanced() && later_columns().is_balanced() {
        return Err(ambiguous(
            "the first column counts the rows, so it could be node numbers or packets",
            "put a header such as `node,packets` above it, or write `blocks:` if it holds packets",
        ));
    }
    let (first, rest) = (&table.rows[0], &table.rows[1..]);
    let theta = Numbering::of(rest.iter().flat_map(|row| &row.entries)).len();
    let states = |size: usize| first.entries.contains(&Label::Number(size as i64));
    let is_odd =
        first.entries.len() <= 5 && rest.iter().all(|row| row.entries.len() != first.entries.len());
    if is_odd && states(rest.len()) && (first.entries.len() == 1 || states(theta)) {
        return Err(ambiguous(
            "the first row could be a node, or the sizes of the design below it",
            "start the line with `#`, or write `blocks:` if it is a node",
        )
        .at_line(first.line));
    }
    Ok(())
}
