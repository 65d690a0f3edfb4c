//! From a header and its cells to rows of nodes or of packets.

use itertools::Itertools;

use super::grid::{self, GridRow};
use super::header::Sheet;
use super::marks;
use super::roles::{self, Rows};
use crate::Error;
use crate::formats::column::{Kind, Meaning};
use crate::formats::label::Label;
use crate::formats::row::Row;
use crate::formats::table::Table;
use crate::formats::text::excerpt;
use crate::formats::{Reading, ambiguous, graph, matrix, names};

impl<'a> Sheet<'a> {
    pub(super) fn into_table(
        mut self,
        reading: Reading,
        notices: &mut Vec<String>,
    ) -> Result<Table<'a>, Error> {
        if self.grid.rows.is_empty() {
            let error = if self.is_of_edges {
                graph::no_edges()
            } else {
                Error::invalid(
                    "the table has a header and no row",
                    "export it again, with its rows",
                )
            };
            return Err(error.at_line(self.line));
        }
        if self.is_of_edges {
            let ends = |row: &GridRow<'a>| {
                let cells = self.roles.values.iter().map(|&at| row.cell(at));
                Row::of_cells(
                    row.line,
                    None,
                    cells.filter(|it| !it.is_empty()).map(grid::label).collect(),
                )
            };
            let rows = self.grid.rows.iter().map(ends).collect();
            return Ok(Table { rows, stated: Reading::Graph, ..Table::empty() });
        }
        let said = self.roles.rows(&self.columns, &self.grid);
        let has_copies = self.has_a_copy_on_each_row();
        self.settle_other_columns(has_copies, reading, notices)?;
        let is_matrix = self.is_matrix(reading, said);
        let mut table = if is_matrix {
            let name_of = |at: usize| self.columns[at].name;
            marks::table(
                &self.grid,
                self.roles.key,
                &self.roles.values,
                name_of,
                self.delimiter.is_space(),
                notices,
            )?
        } else {
            self.sets()
        };
        // A symmetric matrix whose rows and columns have the same names may be a graph's.
        let first_id = self.roles.key.map(|at| self.grid.rows[0].cell(at));
        let could_be_graph = is_matrix
            && matrix::is_adjacency(&table)
            && self.roles.values.iter().any(|&at| Some(self.columns[at].name) == first_id);
        match said {
            Rows::Are(Kind::Packet) if reading != Reading::Detect && !has_copies => notices.push(
                "the header has a packet on each row, but the prefix takes each row as a node; \
                 `file:` follows the header"
                    .into(),
            ),
            Rows::Are(Kind::Packet) if could_be_graph => {
                return Err(self.both_readings(&table, is_matrix));
            }
            Rows::Are(kind) => (table.row_kind, table.is_explained) = (kind, true),
            Rows::Open if reading == Reading::Detect && (!is_matrix || self.names_a_kind()) => {
                return Err(self.both_readings(&table, is_matrix));
            }
            Rows::AreNodesOrVertices if reading == Reading::Detect && !is_matrix => {
                notices.extend(self.unnamed_rows_notice());
            }
            Rows::Open | Rows::AreNodesOrVertices => {}
        }
        if table.row_kind == Kind::Packet && !has_copies {
            notices.push("by the header, each row is a packet with the nodes that hold it".into());
        }
        if self.roles.values.len() == 1 && !is_matrix {
            names::check_strays(&table)?;
            names::merge(&mut table);
        }
        if table.is_named() {
            names::order(&mut table, notices)?;
        }
        Ok(table)
    }

    /// A notice if the key is only called `id` or the like, so that the header tells neither side.
    fn unnamed_rows_notice(&self) -> Option<String> {
        let key = &self.columns[self.roles.key?];
        (key.meaning == Meaning::Id && !key.name.is_empty()).then(|| {
            let name = excerpt(key.name);
            format!("each `{name}` is taken as a node; if it is a packet, write `dual:blocks:`")
        })
    }

    fn names_a_kind(&self) -> bool {
        self.roles.values.iter().any(|&at| self.columns[at].kind().is_some())
    }

    /// Whether each row is one node and one packet.
    fn has_a_copy_on_each_row(&self) -> bool {
        let is_one = |row: &GridRow<'a>| self.values_of(row).len() == 1;
        self.roles.key.is_some()
            && self.roles.values.len() == 1
            && self.grid.rows.iter().all(is_one)
    }

    fn is_matrix(&self, reading: Reading, said: Rows) -> bool {
        let fewest_columns = if matches!(said, Rows::Are(_)) { 2 } else { 3 };
        let fits = self.grid.width <= self.columns.len();
        match reading {
            Reading::Matrix => fits,
            Reading::Detect => {
                fits && self.roles.values.len() >= fewest_columns
                    && marks::are_marks(&self.grid, &self.roles.values)
            }
            _ => false,
        }
    }

    /// The labels in a row's value columns, and in any cells past the header's last.
    fn values_of(&self, row: &GridRow<'a>) -> Vec<Label<'a>> {
        let spilled = self.columns.len()..row.cells.len();
        let read = |at: usize| {
            let (cell, column) = (row.cell(at), &self.columns[at.min(self.columns.len() - 1)]);
            let is_name = column.kind() == Some(Kind::Node) && roles::is_words(cell);
            let is_one = !column.is_plural && (is_name || grid::label(cell).number().is_some());
            if is_one { vec![grid::label(cell)] } else { grid::labels(cell) }
        };
        self.roles.values.iter().copied().chain(spilled).flat_map(read).collect()
    }

    fn sets(&self) -> Table<'a> {
        let row = |row: &GridRow<'a>| {
            let name = self.roles.key.map(|at| row.cell(at)).filter(|name| !name.is_empty());
            Row::of_cells(row.line, name.map(grid::label), self.values_of(row))
        };
        let has_gap = |row: &&GridRow| {
            let is_empty = self.roles.values.iter().map(|&at| row.cell(at).is_empty());
            !is_empty.is_sorted()
        };
        let gap_line = self.grid.rows.iter().find(has_gap).map(|row| row.line);
        Table { rows: self.grid.rows.iter().map(row).collect(), gap_line, ..Table::empty() }
    }

    /// The refusal of a header that does not say what a row is.
    fn both_readings(&self, table: &Table, is_matrix: bool) -> Error {
        let Row { line, name, entries, .. } = &table.rows[0];
        let marked = self
            .roles
            .values
            .iter()
            .filter(|&&at| grid::mark(self.grid.rows[0].cell(at)) == Some(true));
        let (prefix, others) = if is_matrix {
            ("matrix", marked.take(8).map(|&at| excerpt(self.columns[at].name)).join(", "))
        } else {
            ("blocks", entries.iter().take(8).join(", "))
        };
        let name = name.as_ref().map_or("1".into(), Label::to_string);
        ambiguous(
            format!(
                "the header does not say what a row is: line {line} could mean that node `{name}` \
                 holds the packets {others}, or that packet `{name}` lies on the nodes {others}"
            ),
            format!(
                "write `{prefix}:` if each row is a node, `dual:{prefix}:` if it is a packet, or \
                 `graph:` if this is a graph"
            ),
        )
        .at_line(self.line)
    }
}
