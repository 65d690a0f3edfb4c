//! Tables with one copy on each row, as a database exports them.
//!
//! Such a table has a column of nodes and one of packets, often beside others that describe the
//! copy. Names alone can mislead: `replica` may hold a node, or only count a packet's copies. So the
//! cells decide too. Nodes and packets both recur, and no pair of them stands twice.

use itertools::Itertools;

use super::grid::Grid;
use crate::Error;
use crate::formats::ambiguous;
use crate::formats::column::Meaning::{Attribute, Id, Is, Suggests, Unknown};
use crate::formats::column::{Column, Kind};
use crate::formats::text::excerpt;

/// How well a column fits as one side of a copy, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// It numbers the rows of each key, as a replica's index does.
    Counter,
    /// It is named as a fact about the copy, such as `rack`.
    Fact,
    /// It is named as a fact that may identify something, such as `chunk_hash` or `region_id`.
    Identifier,
    Unnamed,
    Suggested,
    Named,
}

/// The key column and the value column, if the table is of this kind. `used` are the columns that
/// have a name or a cell. Spaces separate the words of a title too, so under a header that
/// `is_spaced` both columns need names that we know.
pub(super) fn columns(
    columns: &[Column],
    grid: &Grid,
    used: &[usize],
    is_spaced: bool,
) -> Result<Option<(usize, usize)>, Error> {
    let rows = grid.rows.len();
    let side = |at: usize| side_of(&columns[at]);
    let names_rows = |&at: &usize| {
        (columns[at].meaning == Is(Kind::Node) || side(at) == Some(Kind::Packet))
            && grid.distinct(&[at]) == rows
    };
    if grid.width > columns.len() || used.iter().any(names_rows) {
        return Ok(None);
    }
    let Some((key, kind)) = key(columns, grid, used) else { return Ok(None) };
    let is_of_other_kind = |&at: &usize| columns[at].meaning == Is(kind.other());
    let is_named = used.iter().any(is_of_other_kind);
    let could_be_value = |&at: &usize| {
        side(at) != Some(kind)
            && (is_of_other_kind(&at) || !is_named)
            && (2..rows).contains(&grid.distinct(&[at]))
            && grid.distinct(&[key, at]) == rows
    };
    let most_rows_of_a_key = grid.column(key).counts().into_values().max().unwrap_or(0);
    let fit = |at: usize| match columns[at].meaning {
        Is(_) => Fit::Named,
        _ if grid.distinct(&[at]) <= most_rows_of_a_key => Fit::Counter,
        _ if side(at).is_some() => Fit::Suggested,
        Unknown | Id => Fit::Unnamed,
        Attribute if columns[at].could_identify() => Fit::Identifier,
        _ => Fit::Fact,
    };
    let best = used.iter().copied().filter(could_be_value).max_set_by_key(|&at| fit(at));
    let Some(&value) = best.first() else { return Ok(None) };
    if fit(value) == Fit::Counter || (is_spaced && fit(value) < Fit::Suggested) {
        return Ok(None);
    }

    const REMEDY: &str = "call the two columns that make a copy `node` and `packet`";
    let name = |at: usize| excerpt(columns[at].name);
    match best.iter().find(|&&at| !grid.say_the_same(value, at)) {
        Some(&rival) => {
            let [key, value, rival] = [key, value, rival].map(name);
            let cause = format!(
                "each row could pair its `{key}` with the cell under `{value}`, or with that under \
                 `{rival}`"
            );
            Err(ambiguous(cause, REMEDY))
        }
        None if fit(value) == Fit::Fact => {
            let ([key, value], noun) = ([key, value].map(name), kind.other().noun());
            let cause = format!("beside `{key}`, the column `{value}` could hold {noun}s, or not");
            Err(ambiguous(cause, REMEDY))
        }
        None => {
            let packets = if kind == Kind::Packet { key } else { value };
            check_packets_are_whole(columns, grid, used, packets).map(|()| Some((key, value)))
        }
    }
}

/// The side that a column's name stands for. Beside servers, blocks are packets.
fn side_of(column: &Column) -> Option<Kind> {
    column.kind().or((column.meaning == Unknown && column.names_blocks()).then_some(Kind::Packet))
}

/// The column with the surest name among those whose cells mostly recur, and its side.
fn key(columns: &[Column], grid: &Grid, used: &[usize]) -> Option<(usize, Kind)> {
    let certainty = |at: usize| match (columns[at].meaning, side_of(&columns[at])?) {
        (Is(kind), _) => Some((at, kind, 2 + u8::from(kind == Kind::Node))),
        // `primary` and `secondary` recur in a table with a row for each packet too.
        (Suggests(Kind::Node), _) => None,
        (_, kind) => Some((at, kind, 1)),
    };
    let surest = used.iter().copied().filter_map(certainty).max_set_by_key(|it| it.2);
    let &(key, kind, _) = surest.first()?;
    let recurs = 3 * grid.distinct(&[key]) <= 2 * grid.rows.len();
    (recurs && surest.iter().all(|it| grid.say_the_same(key, it.0))).then_some((key, kind))
}

/// Refuses a table such as `stripe,shard,node`, in which shard 1 of one stripe is not shard 1 of
/// another.
fn check_packets_are_whole(
    columns: &[Column],
    grid: &Grid,
    used: &[usize],
    packets: usize,
) -> Result<(), Error> {
    let splits = |&&at: &&usize| {
        columns[at].names_wholes() && grid.distinct(&[packets, at]) > grid.distinct(&[packets])
    };
    let Some(&whole) = used.iter().find(splits) else { return Ok(()) };
    let [packets, whole] = [packets, whole].map(|at| excerpt(columns[at].name));
    Err(ambiguous(
        format!("a packet could be named by `{packets}` alone, or together with `{whole}`"),
        format!("keep the rows of one `{whole}`, or join the two columns into one named `packet`"),
    ))
}
