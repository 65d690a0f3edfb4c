//! Whether a line is the header of the lines below it, or a title, or a row of data.

use std::collections::HashSet;

use itertools::Itertools;

use super::grid::{self, Delimiter, Grid};
use super::roles::Roles;
use crate::Error;
use crate::formats::column::Meaning::{Id, Is, Title, Unknown};
use crate::formats::column::{self, Column, Kind};
use crate::formats::heading::keyword;
use crate::formats::label::{Label, count_up};

/// A header with its table.
pub(super) struct Sheet<'a> {
    pub(super) line: usize,
    pub(super) columns: Vec<Column<'a>>,
    pub(super) grid: Grid<'a>,
    pub(super) roles: Roles,
    /// Whether the values are the two ends of an edge.
    pub(super) is_of_edges: bool,
    pub(super) delimiter: Delimiter,
}

impl<'a> Sheet<'a> {
    /// The table under this line, if it is a header whose names give the columns their roles.
    pub(super) fn under(
        (line, text): (usize, &'a str),
        below: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Option<Self>, Error> {
        let delimiter = Delimiter::of(text);
        let names = delimiter.filled_cells(text);
        let is_name =
            |name: &&str| name.starts_with("Unnamed: ") || !name.contains([':', '=', '{']);
        let mut columns: Vec<_> = names.iter().map(|name| Column::named(name)).collect();
        let is_title = columns.iter().any(|column| column.meaning == Title);
        if names.len() < 2 || is_title || !names.iter().all(is_name) {
            return Ok(None);
        }
        // Files that were joined repeat their header. A row such as `p1,p2` may recur too.
        let is_repeat = |row: &str| row.trim() == text.trim() && !columns[0].is_numbered;
        let grid = Grid::new(below.filter(|(_, row)| !is_repeat(row)), delimiter)?;
        // R and pandas print no name above the column that names the rows.
        let is_one_short =
            grid.rows.iter().map(|row| row.cells.len()).all_equal_value() == Ok(names.len() + 1);
        if is_one_short && text.starts_with([' ', '"']) && !columns[names.len() - 1].is_plural {
            columns.insert(0, Column::named(""));
        }
        let ends = columns.windows(2).position(|it| column::are_edge_ends(it[0].name, it[1].name));
        let roles = match ends {
            Some(at) => Some(Roles { key: None, values: vec![at, at + 1] }),
            None => Roles::of(&columns, &grid, delimiter.is_space())
                .map_err(|error| error.at_line(line))?,
        };
        let is_of_edges = ends.is_some();
        let sheet = roles.map(|roles| Self { line, columns, grid, roles, is_of_edges, delimiter });
        let is_header = |sheet: &Self| {
            is_of_edges || !(sheet.is_data() || sheet.says_nothing() || sheet.is_title())
        };
        Ok(sheet.filter(|sheet| sheet.fits() && is_header(sheet)))
    }

    /// Whether the names only count the columns, as R's `V1,V2,V3` do. The rows are then read as if
    /// they had no header.
    fn says_nothing(&self) -> bool {
        self.columns.iter().all(|column| column.is_numbered && column.meaning == Unknown)
    }

    /// Whether the line reads as a title that happens to have our words, such as `Rack 1 servers` or
    /// `Chunk server report`.
    fn is_title(&self) -> bool {
        let Self { columns, roles, delimiter, .. } = self;
        let is_unknown = |column: &Column| column.meaning == Unknown && !column.is_numbered;
        if !delimiter.is_space() {
            // As in `Cluster A, hosts, final`.
            return roles.key > Some(0)
                && roles.key.is_some_and(|at| columns[at].is_plural)
                && roles.values.iter().all(|&at| is_unknown(&columns[at]));
        }
        let has_capital = |column: &Column| column.name.starts_with(char::is_uppercase);
        let is_sentence = has_capital(&columns[0]) && !columns[1..].iter().any(has_capital);
        let is_word = |column: &Column| is_unknown(column) && column.name.len() > 1;
        let is_aside = |(at, column): (usize, &Column)| {
            column.name.starts_with('(') || (column.is_numbered && !roles.values.contains(&at))
        };
        columns.iter().enumerate().any(is_aside) || (is_sentence && columns.iter().any(is_word))
    }

    /// Whether it has a key, and for each column a name that we know or that has a number.
    pub(super) fn names_each_column(&self) -> bool {
        let is_key = |at: usize| matches!(self.columns[at].meaning, Is(_) | Id);
        let is_known = |it: &Column| !it.is_plural && (it.meaning != Unknown || it.is_numbered);
        let names_rows = |at: usize| self.grid.distinct(&[at]) == self.grid.rows.len();
        self.roles
            .key
            .is_some_and(|at| is_key(at) && (self.roles.values.len() == 1 || names_rows(at)))
            && self.grid.width == self.columns.len()
            && self.columns.iter().all(is_known)
    }

    /// Whether a line above the header is shaped like the rows, so that it is no title.
    pub(super) fn could_be_row(&self, line: &str) -> bool {
        let cells = self.delimiter.filled_cells(line);
        let has_digit = |&at: &usize| cells[at].contains(|c: char| c.is_ascii_digit());
        cells.len() >= self.columns.len().max(3) && self.roles.values.iter().all(has_digit)
    }

    /// Whether the rows have the shape that the header gives them.
    fn fits(&self) -> bool {
        let Self { columns, grid, roles, delimiter, .. } = self;
        let Some(first) = grid.rows.first() else {
            let is_known = |it: &Column| it.meaning != Unknown;
            let has_key = roles.key.is_some_and(|at| columns[at].is_plain);
            return self.is_of_edges || (has_key && columns.iter().all(is_known));
        };
        if self.is_of_edges {
            return first.cells.len() > roles.values[1];
        }
        // Tuples, ranges and named lists are left to the reader of nested lists.
        let is_nested =
            |cell: &&str| cell.contains("..") || cell.matches(['[', '(', '{']).count() > 1;
        let has_lists = roles.values.iter().any(|&at| grid.column(at).any(|cell| is_nested(&cell)));
        let is_marked =
            |cell: &&str| cell.ends_with(':') || ["=", ":=", "->", "=>", "→"].contains(cell);
        if has_lists
            || first.cells.iter().any(is_marked)
            || roles.values.iter().all(|&at| grid.is_blank(at))
        {
            return false;
        }
        let last = &columns[columns.len() - 1];
        // A list may run on past the header's last column, as under `node,packets`.
        let is_by_packet = columns.len() == 2 && columns[0].meaning == Is(Kind::Packet);
        let may_spill = roles.values.last() == Some(&(columns.len() - 1))
            && (matches!(last.meaning, Is(_))
                || ((last.is_plural || is_by_packet) && !delimiter.is_space()))
            && (roles.values.len() == 1
                || grid.rows.iter().any(|row| row.cells.len() <= columns.len()));
        if !delimiter.is_space() {
            return grid.width <= columns.len() || may_spill;
        }
        // Spaces separate the words of a title too, so more must agree.
        let is_known = |at: usize| columns[at].meaning != Unknown || columns[at].is_numbered;
        let are_values_known = roles.values.iter().all(|&at| is_known(at));
        let is_joined =
            |it: &Column| ["of", "on", "per", "and", "by", "the", "for", "in"].contains(&it.name);
        !columns.iter().any(is_joined)
            && ((grid.width == columns.len() && (are_values_known || roles.key == Some(0)))
                || (grid.width > columns.len() && may_spill && (0..columns.len()).all(is_known)))
    }

    /// Whether the line is more likely a row, as `Server A,1,2,3` and `east,p1,p2` can be.
    fn is_data(&self) -> bool {
        let Self { columns, grid, roles, .. } = self;
        let Some(below) = grid.rows.first() else { return false };
        let is_like_below = |at: usize| {
            let word = keyword(columns[at].name);
            !word.is_empty() && word == keyword(below.cell(at))
        };
        let names: Vec<_> = roles.values.iter().map(|&at| Label::parse(columns[at].name)).collect();
        let has_numbers = names.iter().any(|name| name.number().is_some());
        let key = roles.key.filter(|&at| {
            matches!(columns[at].meaning, Is(_) | Id) && !columns[at].name.is_empty()
        });
        match key {
            Some(at) if columns[at].is_plain || !is_like_below(at) => {
                let is_matrix = || {
                    roles
                        .values
                        .iter()
                        .all(|&at| grid.column(at).all(|it| grid::mark(it).is_some()))
                };
                columns[at].name == below.cell(at)
                    || (has_numbers && !count_up(&names) && !is_matrix())
            }
            Some(_) => true,
            None => {
                let names: HashSet<_> = roles.values.iter().map(|&at| columns[at].name).collect();
                let recurs = |&at: &usize| grid.column(at).any(|cell| names.contains(cell));
                has_numbers || roles.values.iter().any(|at| is_like_below(*at) || recurs(at))
            }
        }
    }
}
