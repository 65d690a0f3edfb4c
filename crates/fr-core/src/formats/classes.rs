//! Lists of lists of lists, which are blocks of coordinates or parallel classes of blocks.

use std::collections::BTreeSet;

use super::label::{Label, Numbering};
use super::row::Row;
use super::table::Table;
use super::{Reading, ambiguous};
use crate::Error;

/// Makes a row of each block, if the rows are parallel classes.
pub(super) fn flatten(
    table: &mut Table,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    fn parts<'l, 'a>(label: &'l Label<'a>) -> &'l [Label<'a>] {
        if let Label::Tuple(parts) = label { parts } else { &[] }
    }
    let is_of_tuples =
        table.entries().next().is_some() && table.entries().all(|e| !parts(e).is_empty());
    if !is_of_tuples || table.stated == Reading::Graph {
        return Ok(());
    }
    let is_class = |row: &Row| {
        let mut seen = BTreeSet::new();
        row.entries.iter().flat_map(parts).all(|point| seen.insert(point))
    };
    let are_classes = table.rows.iter().all(is_class);
    let are_shared = Numbering::of(table.entries()).mostly_repeats();
    // Real coordinates include the likes of (0, 0) or (1, 0), which no sorted set is.
    let could_be_sets = table.entries().all(|entry| parts(entry).is_sorted_by(|a, b| a < b));
    if !are_shared
        && (are_classes || table.rows.len() == 1 || table.is_unbracketed())
        && reading != Reading::Graph
    {
        if table.rows.len() > 1 {
            notices.push(format!(
                "the sets of all {} groups are taken as the nodes",
                table.rows.len()
            ));
        }
        let set = |line, entry| {
            let entries =
                if let Label::Tuple(parts) = entry { parts.into_vec() } else { Vec::new() };
            Row::of_cells(line, None, entries)
        };
        let classes = std::mem::take(&mut table.rows).into_iter();
        table.rows = classes
            .flat_map(|class| class.entries.into_iter().map(move |e| set(class.line, e)))
            .collect();
    } else if reading == Reading::Detect && (could_be_sets || !are_shared) {
        return Err(ambiguous(
            "the lists are three deep, so they could be many designs, or one whose packets are lists",
            "keep one design in the file, or write `blocks:` to take the innermost lists as packets",
        ));
    }
    Ok(())
}
