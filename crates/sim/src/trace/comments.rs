//! Lines that start with `#`, which are comments unless the `#` is part of a machine's name.
//!
//! Such a line is a row if the first column holds machines, it is a valid row, no space follows
//! the `#`, and the name without it is no node's number and has no row of its own. The last two
//! conditions keep a row that someone has commented out a comment.

use std::collections::HashSet;

use super::columns::Columns;
use super::kinds::Vocabulary;
use super::rows::{NAME_SEPARATOR, Row, Rows, written_name};
use super::time::could_be_time;
use super::words::{counted, fold, is_digits, quote};
use crate::Error;

#[derive(Default)]
pub(super) struct Comments {
    /// The machines of all rows, and of the lines that may be rows.
    machines: HashSet<String>,
    /// Which cell of a machine's name comes from the first column.
    first_column: Option<usize>,
    /// The comments that are whole rows after a first cell such as the ticket number `#501`.
    lookalikes: Vec<usize>,
    /// The comments that would be rows, but for a bad time or an unknown event.
    damaged: Vec<usize>,
}

impl Comments {
    /// Whether the record may be a row, as far as its own cells tell.
    pub(super) fn admits(
        &mut self,
        row: Row,
        first_cell: &str,
        columns: &Columns,
        vocabulary: &Vocabulary,
    ) -> bool {
        self.first_column = columns.node.iter().position(|&column| column == 0);
        let is_valid = || could_be_time(row.time) && vocabulary.kind_of_row(row).is_some();
        let Some(part) = self.first_column else {
            let is_number = || first_cell.strip_prefix('#').is_some_and(is_digits);
            if row.is_commented && !columns.is_read(0) && is_number() && is_valid() {
                self.lookalikes.push(row.line);
            }
            return !row.is_commented;
        };
        let name = || row.machine.split(NAME_SEPARATOR).nth(part)?.strip_prefix('#');
        let has_name = || name().is_some_and(|name| name.starts_with(|c: char| !c.is_whitespace()));
        let is_admitted = !row.is_commented || (has_name() && is_valid());
        let is_half_valid = || could_be_time(row.time) || vocabulary.kind(row.event).is_some();
        if !is_admitted && has_name() && is_half_valid() {
            self.damaged.push(row.line);
        }
        if is_admitted && !self.machines.contains(row.machine) {
            self.machines.insert(row.machine.into());
        }
        is_admitted
    }

    /// Removes the rows that are comments after all, in a cluster of `n` nodes.
    pub(super) fn remove(
        &self,
        rows: &mut Rows,
        n: usize,
        is_valid: impl Fn(Row) -> bool,
        notices: &mut Vec<String>,
    ) -> Result<(), Error> {
        const REMEDY: &str = "put a name in quotes, as in \"#1\", to make its line a row";
        notices.extend(self.lookalikes.first().map(|line| {
            format!(
                "`#` starts a comment on {} in the form of a row, such as line {line}; put the first \
                 cell in quotes to make it a row",
                counted(self.lookalikes.len(), "line")
            )
        }));
        let (mut commented_out, mut damaged) = (Vec::new(), self.damaged.clone());
        rows.retain(|row| {
            if !row.is_commented || !is_valid(row) {
                damaged.extend(row.is_commented.then_some(row.line));
                return !row.is_commented;
            }
            let name = self.without_hash(row.machine);
            let is_node = name.parse().is_ok_and(|number: usize| (1..=n).contains(&number));
            let is_comment = is_node || self.machines.contains(&name);
            commented_out.extend(is_comment.then_some(row.line));
            !is_comment
        });
        if let Some(&line) = commented_out.first().filter(|_| rows.is_empty()) {
            let error = Error::input("every row starts with `#`, and is a comment", REMEDY);
            return Err(rows.source.blame(line, error));
        }
        let mut kept = rows.iter().filter(|row| row.is_commented);
        let Some(first) = kept.next() else { return Ok(()) };
        notices.push(format!(
            "`#` is taken as part of a machine's name on {}, such as {} on line {}; put a space \
             after it to make a comment",
            counted(1 + kept.count(), "line"),
            quote(&written_name(first.machine)),
            first.line
        ));
        if let Some(line) = damaged.iter().min() {
            notices.push(format!(
                "skipped {} of the same form with a bad time or an unknown event, the first being \
                 line {line}",
                counted(damaged.len(), "line")
            ));
        }
        if let Some(line) = commented_out.first() {
            notices.push(format!(
                "`#` starts a comment on {} of the same form, such as line {line}, whose name is \
                 a node's number or has rows of its own; {REMEDY}",
                counted(commented_out.len(), "line")
            ));
        }
        Ok(())
    }

    fn without_hash(&self, machine: &str) -> String {
        let parts = machine.split(NAME_SEPARATOR).enumerate().map(|(index, part)| {
            fold(
                part.strip_prefix('#').filter(|_| Some(index) == self.first_column).unwrap_or(part),
            )
        });
        parts.collect::<Vec<_>>().join(NAME_SEPARATOR)
    }
}
