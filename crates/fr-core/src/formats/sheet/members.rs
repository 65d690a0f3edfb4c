//! Tables of a cluster's groups in which the groups' names do not come first, the columns of nodes
//! are out of order, or other columns stand beside them.

use itertools::Itertools;

use super::grid::{self, Delimiter, Grid, GridRow};
use crate::Error;
use crate::formats::column::Meaning::{Id, Is, Suggests};
use crate::formats::column::{Column, Kind};
use crate::formats::heading;
use crate::formats::label::Label;
use crate::formats::row::Row;
use crate::formats::text::excerpt;

/// The rows with their groups' names and nodes, if the text is such a table. `names_groups` tells
/// whether a column with this name holds the groups' names.
pub(in crate::formats) fn read<'a>(
    text: &'a str,
    names_groups: impl Fn(&str) -> bool,
    notices: &mut Vec<String>,
) -> Result<Option<Vec<Row<'a>>>, Error> {
    let lines = grid::filled_lines(text);
    let is_delimited = |(_, line): &(usize, &str)| !Delimiter::of(line).is_space();
    let mut rows = lines.clone().skip_while(|line| !is_delimited(line));
    let Some((header_line, header)) = rows.next() else { return Ok(None) };
    let delimiter = Delimiter::of(header);
    let columns = delimiter.filled_cells(header).into_iter().map(Column::named).collect_vec();
    let nodes = node_columns(&columns);
    let is_key = |at: &usize| !nodes.contains(at) && names_groups(columns[*at].name);
    // `group` is a better name for the groups than `id`, which may only count the rows.
    let key = (0..columns.len()).filter(is_key).min_by_key(|&at| columns[at].meaning == Id);
    let Some(key) = key.filter(|_| !nodes.is_empty()) else { return Ok(None) };
    let others = (0..columns.len()).filter(|at| *at != key && !nodes.contains(at)).collect_vec();
    // A list such as `[5, 2, 4],` or `g1: 5,2,4` has no header, whatever its words.
    if (key == 0 && others.is_empty() && nodes.is_sorted())
        || header.contains(['[', '{', '(', ':', '='])
    {
        return Ok(None);
    }
    let grid = Grid::new(rows, delimiter)?;
    // Above `set b,host2,host3`, the line `set a,host1,host2` is a row and no header.
    let is_like_below = |row: &GridRow| {
        [key, nodes[0]]
            .iter()
            .all(|&at| heading::keyword(row.cell(at)) == heading::keyword(columns[at].name))
    };
    if grid.width > columns.len() || grid.rows.first().is_none_or(is_like_below) {
        return Ok(None);
    }

    let titles = lines.take_while(|&(line, _)| line < header_line);
    notices.extend(titles.map(|(line, text)| heading::skipped(line, text)));
    let left_out = others.iter().map(|&at| columns[at].name).filter(|name| !name.is_empty());
    let left_out = left_out.take(10).map(|name| format!("`{}`", excerpt(name))).join(", ");
    if !left_out.is_empty() {
        notices.push(format!(
            "these columns are left out: {left_out}; a group's nodes keep the order of the file"
        ));
    }
    let row = |row: &GridRow<'a>| {
        let members = nodes.iter().flat_map(|&at| grid::labels(row.cell(at))).collect();
        Row::of_cells(row.line, Some(grid::label(row.cell(key))), members)
    };
    Ok(Some(grid.rows.iter().map(row).collect()))
}

/// The columns of nodes, with `node1` before `node2`. Beside `osd`, a lone `replica` only counts a
/// group's members.
fn node_columns(columns: &[Column]) -> Vec<usize> {
    let is_named = columns.iter().any(|column| column.meaning == Is(Kind::Node));
    let holds_nodes = |column: &Column| match column.meaning {
        Is(Kind::Node) => true,
        Suggests(Kind::Node) => !is_named || column.is_numbered || column.is_one_of_several(),
        _ => false,
    };
    let mut nodes = columns.iter().positions(holds_nodes).collect_vec();
    if nodes.iter().all(|&at| columns[at].is_numbered) {
        nodes.sort_by_key(|&at| {
            Label::parse(columns[at].name.trim_matches(|c: char| !c.is_ascii_digit()))
        });
    }
    nodes
}
