//! The columns that are neither the key nor its values.

use itertools::Itertools;

use super::grid;
use super::header::Sheet;
use super::marks;
use crate::Error;
use crate::formats::column::Meaning::{Attribute, Id, Unknown};
use crate::formats::text::excerpt;
use crate::formats::{Reading, ambiguous};

impl Sheet<'_> {
    /// Leaves the other columns out with a notice, unless one could hold values too. `has_copies` tells whether
    /// each row is one node and one packet.
    pub(super) fn settle_other_columns(
        &mut self,
        has_copies: bool,
        reading: Reading,
        notices: &mut Vec<String>,
    ) -> Result<(), Error> {
        let is_other = |at: &usize| {
            self.roles.key != Some(*at)
                && self.roles.values.binary_search(at).is_err()
                && !self.grid.is_blank(*at)
        };
        let (doubtful, mut left_out): (Vec<_>, Vec<_>) =
            (0..self.columns.len()).filter(is_other).partition(|&at| self.could_hold_values(at));
        // A prefix says that a row's entries are all values, so it settles a name we do not know.
        let is_open =
            |at: &&usize| reading == Reading::Detect || self.columns[**at].meaning == Attribute;
        if let Some(&at) = doubtful.iter().find(is_open) {
            let [name, like] = [at, self.roles.values[0]].map(|at| excerpt(self.columns[at].name));
            return Err(ambiguous(
                format!(
                    "the column `{name}` could be one more like `{like}`, or hold something else"
                ),
                "name it like the others, or remove it",
            )
            .at_line(self.line));
        }
        self.roles.values = self.roles.values.iter().copied().merge(doubtful).collect();

        if let Some(position) = left_out.iter().position(|&at| has_copies && self.marks_copies(at))
        {
            let at = left_out.remove(position);
            let name = excerpt(self.columns[at].name);
            notices.push(format!("only the rows marked under `{name}` are copies"));
            self.grid.rows.retain(|row| grid::mark(row.cell(at)) == Some(true));
        }
        let names = left_out.iter().map(|&at| self.columns[at].name).filter(|it| !it.is_empty());
        let names = names.take(10).map(|name| format!("`{}`", excerpt(name))).join(", ");
        notices.extend((!names.is_empty()).then(|| format!("these columns are left out: {names}")));
        Ok(())
    }

    fn could_hold_values(&self, at: usize) -> bool {
        let (columns, values) = (&self.columns, &self.roles.values);
        let is_known = |&at: &usize| columns[at].meaning != Unknown || columns[at].is_numbered;
        let name_allows = match columns[at].meaning {
            Unknown => true,
            // Among `alpha, beta, gamma` the first is no attribute.
            Attribute => !values.iter().any(is_known),
            Id => columns[at].name.is_empty() && at > values[0],
            _ => values.iter().any(|&value| columns[value].kind() == columns[at].kind()),
        };
        let is_numeric = |at| self.grid.column(at).all(|cell| grid::label(cell).number().is_some());
        values.len() > 1 && name_allows && is_numeric(at) == is_numeric(values[0])
    }

    /// Whether the column marks which rows are copies, in a table with a row for every pair of a
    /// node and a packet.
    fn marks_copies(&self, at: usize) -> bool {
        let count = |at: usize| self.grid.column(at).unique().count();
        let pairs = self.roles.key.map_or(0, count) * count(self.roles.values[0]);
        pairs == self.grid.rows.len()
            && marks::are_marks(&self.grid, &[at])
            && self.grid.column(at).any(|cell| grid::mark(cell) == Some(true))
            && matches!(self.columns[at].meaning, Unknown | Attribute)
    }
}
