//! Each vertex is a node, and each edge a packet on the nodes at its ends.

use std::collections::BTreeSet;

use super::label::{Label, Numbering};
use super::row::Row;
use super::table::Table;
use super::{ambiguous, heading, matrix, sets};
use crate::limits::check_size;
use crate::{Error, Placement};

pub(super) const NOTICE: &str = "read as a graph: each vertex is a node, and each edge a packet";

/// An edge as it was written: from one vertex's index to another's.
type Arc = (usize, usize);

pub(super) fn read(mut table: Table, notices: &mut Vec<String>) -> Result<Placement, Error> {
    let is_wide = table.rows.iter().all(|row| row.entries.len() > 2);
    if is_wide && table.entries().all(Label::is_bit) {
        return from_matrix(&table, notices);
    }
    if is_lone_header(&table) {
        return Err(no_edges().at_line(table.rows[0].line));
    }
    let is_edge_list = !table.is_named() && table.width() == Some(2);
    if is_edge_list {
        remove_sizes(&mut table, notices)?;
    } else if !table.is_named() {
        name_by_position(&mut table);
    }
    if !is_edge_list && !table.is_named() {
        check_adjacency(&table)?;
    }
    // From here on every row is a vertex and then its neighbours. An edge is such a row too.
    for row in &mut table.rows {
        row.entries.splice(..0, row.name.take());
    }
    let vertices = Numbering::of(table.entries());
    check_size(vertices.len() as u128, 0)?;
    sets::check_labels(&table, &vertices)?;
    let mut arcs = Vec::new();
    for row in &table.rows {
        let Some((head, neighbours)) = row.entries.split_first() else { continue };
        if neighbours.contains(head) {
            return Err(a_loop(head).at_line(row.line));
        }
        let from = vertices.index(head);
        arcs.extend(neighbours.iter().map(|to| (from, vertices.index(to))));
    }
    vertices.report("vertices", notices);
    let written = arcs.len();
    let edges = pair_up(arcs);
    if is_edge_list && edges.len() < written {
        notices.push("an edge listed in both directions counts once".into());
    }
    build(vertices.len(), edges, |index| vertices.label(index).to_string(), notices)
}

pub(super) fn no_edges() -> Error {
    Error::invalid("the edge list has no edge", "list each edge on a line of its own, as in `1 2`")
}

pub(super) fn a_loop(vertex: impl std::fmt::Display) -> Error {
    Error::invalid(
        format!("vertex `{vertex}` has an edge to itself"),
        "remove the loop: a packet's two copies belong on different nodes",
    )
}

/// The placement of a graph on `n` vertices whose edges have their lower end first.
pub(super) fn build(
    n: usize,
    mut edges: Vec<(usize, usize)>,
    name: impl Fn(usize) -> String,
    notices: &mut Vec<String>,
) -> Result<Placement, Error> {
    check_size(n as u128, 2 * edges.len() as u128)?;
    edges.sort_unstable();
    if let Some(&[(a, b), _]) = edges.windows(2).find(|pair| pair[0] == pair[1]) {
        let (a, b) = (name(a), name(b));
        notices.push(format!("an edge listed again, as `{a}`–`{b}` is, is another packet"));
    }
    let mut nodes = vec![Vec::new(); n];
    for (packet, (a, b)) in edges.into_iter().enumerate() {
        nodes[a].push(packet);
        nodes[b].push(packet);
    }
    if let Some(lone) = nodes.iter().position(Vec::is_empty) {
        let cause = format!("vertex `{}` has no edge, so its node holds nothing", name(lone));
        return Err(Error::invalid(cause, "remove the vertex"));
    }
    Placement::from_indices(nodes)
}

/// One edge for each arc, or for each pair of opposite arcs.
fn pair_up(mut arcs: Vec<Arc>) -> Vec<(usize, usize)> {
    let edge = |&(from, to): &Arc| (from.min(to), from.max(to));
    arcs.sort_unstable_by_key(edge);
    let parallel = arcs.chunk_by(|a, b| edge(a) == edge(b)).flat_map(|same| {
        let upward = same.iter().filter(|(from, to)| from < to).count();
        std::iter::repeat_n(edge(&same[0]), upward.max(same.len() - upward))
    });
    parallel.collect()
}

fn from_matrix(table: &Table, notices: &mut Vec<String>) -> Result<Placement, Error> {
    const INCIDENCE: &str = "write `matrix:` if each row is a node and each column a packet";
    let (n, width) = (table.rows.len(), matrix::check(table)?);
    if width != n {
        let cause = format!("an adjacency matrix is square, but this one is {n} by {width}");
        return Err(Error::invalid(cause, INCIDENCE));
    }
    let is_set = |i: usize, j: usize| table.rows[i].entries[j] == Label::Number(1);
    let arcs: Vec<Arc> =
        (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(|&(i, j)| is_set(i, j)).collect();
    let is_triangular = arcs.iter().all(|(i, j)| i < j) || arcs.iter().all(|(i, j)| i > j);
    if let Some(&(i, j)) = arcs.iter().find(|&&(i, j)| i == j || !(is_triangular || is_set(j, i))) {
        let cause = format!(
            "an adjacency matrix is symmetric with a zero diagonal, but the 1 in row {}, column {} breaks that",
            i + 1,
            j + 1
        );
        return Err(Error::invalid(cause, INCIDENCE).at_line(table.rows[i].line));
    }
    build(n, pair_up(arcs), |index| (index + 1).to_string(), notices)
}

/// Whether the only row is the header of an edge list, such as `left,right` or `u v`, or gives its
/// sizes, as `5 0` does.
fn is_lone_header(table: &Table) -> bool {
    let [row] = &table.rows[..] else { return false };
    if row.text.is_empty() || row.is_edge || row.name.is_some() {
        return false;
    }
    match &row.entries[..] {
        [Label::Number(2..), Label::Number(0)] => true,
        [Label::Word(from), Label::Word(to), ..] => {
            let ends = [from.0, to.0].map(str::to_lowercase);
            let known = [["u", "v"], ["i", "j"], ["head", "tail"], ["start", "end"]];
            row.text.contains([',', ';', '\t'])
                || known.iter().any(|known| ends == *known)
                || ends.iter().all(|end| heading::names_nodes(end))
        }
        _ => false,
    }
}

/// Many edge lists start with a line that counts the vertices and the edges.
fn remove_sizes(table: &mut Table, notices: &mut Vec<String>) -> Result<(), Error> {
    let (first, rest) = (&table.rows[0], &table.rows[1..]);
    if first.text.is_empty()
        || first.is_edge
        || first.entries[1] != Label::Number(rest.len() as i64)
    {
        return Ok(());
    }
    let vertices = Numbering::of(rest.iter().flat_map(|row| &row.entries));
    if rest.is_empty() || first.entries[0] != Label::Number(vertices.len() as i64) {
        return Ok(());
    }
    if first.entries[0] != first.entries[1]
        && first.entries.iter().all(|end| vertices.uses(end) > 0)
    {
        return Err(ambiguous(
            "the first row could be an edge, or the numbers of vertices and edges",
            "start the line with `#`, or move it down if it is an edge",
        )
        .at_line(first.line));
    }
    notices.push(format!("line {} is taken as the numbers of vertices and edges", first.line));
    table.rows.remove(0);
    Ok(())
}

/// In `[[1, 2, 3], [0, 2, 3], …]` a vertex is known by its place in the list. The rows are named so
/// only if each edge then stands at both its ends.
fn name_by_position(table: &mut Table) {
    let is_symmetric_from = |first: i64| {
        let rows = (first..).zip(&table.rows);
        let arcs: Option<BTreeSet<_>> = rows
            .flat_map(|(from, row)| row.entries.iter().map(move |to| Some((from, to.number()?))))
            .collect();
        arcs.is_some_and(|arcs| {
            arcs.iter().all(|&(from, to)| from != to && arcs.contains(&(to, from)))
        })
    };
    if let Some(first) = [0, 1].into_iter().find(|&first| is_symmetric_from(first)) {
        for (vertex, row) in (first..).zip(&mut table.rows) {
            row.name = Some(Label::Number(vertex));
        }
    }
}

/// With no colons to mark them, adjacency lists are told from blocks and from weighted edges by
/// having one row for each vertex.
fn check_adjacency(table: &Table) -> Result<(), Error> {
    let heads = Numbering::of(table.first_column());
    // A list that names each edge once may leave out the last vertices, but it is then ragged.
    let is_complete = table.width().is_some();
    let is_at_fault = |row: &Row| {
        row.entries.first().is_none_or(|head| heads.uses(head) > 1)
            || (is_complete && row.entries.iter().any(|vertex| heads.uses(vertex) == 0))
    };
    let is_linked = table
        .rows
        .iter()
        .flat_map(|row| row.entries.iter().skip(1))
        .any(|vertex| heads.uses(vertex) > 0);
    let Some(faulty) = table.rows.iter().find(|row| !is_linked || is_at_fault(row)) else {
        return Ok(());
    };
    let pairs = table.rows.iter().filter(|row| row.entries.len() == 2).count();
    let odd = table.rows.iter().find(|row| row.entries.len() != 2);
    Err(match odd.filter(|_| 2 * pairs > table.rows.len()) {
        Some(row) => Error::invalid(
            format!("an edge has two ends, but this row has {}", row.entries.len()),
            "correct it, or start the line with `#`",
        )
        .at_line(row.line),
        None => Error::invalid(
            "the rows are neither edges, nor one for each vertex with its neighbours",
            "remove any weights from the edges, or write `blocks:` if each row lists a node's packets",
        )
        .at_line(faulty.line),
    })
}
