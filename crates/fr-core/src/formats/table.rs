//! Rows of labels, whether the file had them on lines or in brackets.

use super::Reading;
use super::column::Kind;
use super::heading::Header;
use super::label::Label;
use super::row::Row;
use crate::{Error, Placement};

/// A table has at least one row.
pub(super) struct Table<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) header: Option<Header<'a>>,
    /// The reading that the file itself states, or else `Detect`.
    pub(super) stated: Reading,
    /// The first line with an empty cell where the other rows have none.
    pub(super) gap_line: Option<usize>,
    /// The columns, from 0, that are empty in every row.
    pub(super) blank_columns: Vec<usize>,
    /// What each row stands for. Its entries are of the other kind.
    pub(super) row_kind: Kind,
    /// Whether a header says what the rows and the entries are.
    pub(super) is_explained: bool,
}

impl<'a> Table<'a> {
    pub(super) fn empty() -> Self {
        Self {
            rows: Vec::new(),
            header: None,
            stated: Reading::Detect,
            gap_line: None,
            blank_columns: Vec::new(),
            row_kind: Kind::Node,
            is_explained: false,
        }
    }

    /// The placement in which each row is related to the entries with these indices.
    pub(super) fn placement(&self, rows: Vec<Vec<usize>>) -> Result<Placement, Error> {
        if self.row_kind == Kind::Node {
            return Placement::from_indices(rows);
        }
        let mut nodes = vec![Vec::new(); rows.iter().flatten().max().map_or(0, |last| last + 1)];
        for (packet, holders) in rows.iter().enumerate() {
            holders.iter().for_each(|&node| nodes[node].push(packet));
        }
        Placement::from_indices(nodes)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Label<'a>> + Clone {
        self.rows.iter().flat_map(|row| &row.entries)
    }

    pub(super) fn first_column(&self) -> impl Iterator<Item = &Label<'a>> + Clone {
        self.rows.iter().filter_map(|row| row.entries.first())
    }

    /// The length of the rows, if they have just one.
    pub(super) fn width(&self) -> Option<usize> {
        let width = self.rows[0].entries.len();
        self.rows.iter().all(|row| row.entries.len() == width).then_some(width)
    }

    pub(super) fn is_named(&self) -> bool {
        self.rows.iter().any(|row| row.name.is_some())
    }

    /// Whether the rows were lines with no brackets, where a mistake of layout can pass for data.
    pub(super) fn is_unbracketed(&self) -> bool {
        self.rows.iter().all(|row| !row.text.is_empty())
    }
}
