//! Each row is a node, and its entries are the node's packets.

use super::ambiguous;
use super::label::{Label, Numbering, counts};
use super::row::Row;
use super::table::Table;
use crate::limits::check_size;
use crate::{Error, Placement};

pub(super) fn read(table: &Table, notices: &mut Vec<String>) -> Result<Placement, Error> {
    check_size(table.rows.len() as u128, table.entries().count() as u128)?;
    let packets = Numbering::of(table.entries());
    check_labels(table, &packets)?;
    let has_counting_column = table.is_bare()
        && !table.is_named()
        && table.rows.len() > 2
        && table.width() != Some(1)
        && counts(table.first_column());
    let nodes: Vec<_> = (table.rows.iter())
        .map(|row| {
            node(row, &packets, has_counting_column).map_err(|error| error.at_line(row.line))
        })
        .collect::<Result<_, _>>()?;

    if let Some(line) = table.gap_line {
        if table.entries().all(Label::is_bit) {
            return Err(super::matrix::empty_cell(line));
        }
        notices.push(format!("empty cells are skipped, the first on line {line}"));
    }
    if has_counting_column && table.header.is_none() {
        notices.push(
            "the first column counts the rows, and is taken as packets; if it numbers the nodes, \
             put a header such as `node,packets` above it"
                .into(),
        );
    }
    packets.report("packets", notices);
    Placement::from_indices(nodes)
}

fn node(row: &Row, packets: &Numbering, has_counting_column: bool) -> Result<Vec<usize>, Error> {
    if row.entries.is_empty() {
        return Err(Error::invalid("a node holds no packet", "give it one, or remove the node"));
    }
    let mut indices: Vec<_> = row.entries.iter().map(|label| packets.index(label)).collect();
    indices.sort_unstable();
    let Some(pair) = indices.windows(2).find(|pair| pair[0] == pair[1]) else { return Ok(indices) };
    let remedy = if has_counting_column {
        "if the first column numbers the nodes, put a header such as `node,packets` above it"
    } else if row.entries.iter().all(Label::is_bit) {
        "write `matrix:` if these are the rows of a matrix"
    } else {
        "list each packet once on a node, and start a line that is no node with `#`"
    };
    Err(Error::invalid(format!("a node holds packet `{}` twice", packets.label(pair[0])), remedy))
}

/// Refuses labels that are more likely a slip, a remark or a header than packets or vertices.
pub(super) fn check_labels(table: &Table, labels: &Numbering) -> Result<(), Error> {
    let sort =
        |label: &Label| std::mem::discriminant(label) == std::mem::discriminant(&Label::Number(0));
    let numbers = table.entries().filter(|label| sort(label)).count();
    let is_numeric = 2 * numbers >= table.entries().count();
    for row in &table.rows {
        for label in &row.entries {
            label.check().map_err(|error| error.at_line(row.line))?;
            let is_stray = if is_numeric {
                let is_shared_extra = is_extra_point(label) && labels.uses(label) > 1;
                !sort(label) && !is_shared_extra
            } else {
                sort(label) && labels.uses(label) == 1
            };
            if is_stray {
                let what = if is_numeric {
                    "is not a number, as most labels are"
                } else {
                    "is a number, as few labels are"
                };
                return Err(Error::invalid(
                    format!("`{label}` {what}"),
                    "correct it; start a title or a remark with `#`, and end a node's name with a colon",
                )
                .at_line(row.line));
            }
        }
    }
    check_first_row(table, labels)
}

/// Designs are often built on the integers and a point at infinity, or on 0–9 and then letters.
fn is_extra_point(label: &Label) -> bool {
    let Label::Word(word) = label else { return false };
    let stem = word.stem().trim_matches(['+', '_']).to_lowercase();
    word.0.chars().count() == 1 || ["∞", "oo", "inf", "infty", "infinity"].contains(&stem.as_str())
}

/// A header in words that we do not know, or the `0,1,2` that pandas writes by default.
fn check_first_row(table: &Table, labels: &Numbering) -> Result<(), Error> {
    let first = &table.rows[0];
    if table.rows.len() < 3
        || first.text.is_empty()
        || first.name.is_some()
        || first.entries.is_empty()
    {
        return Ok(());
    }
    let is_lone = |label: &Label| labels.uses(label) == 1;
    let others_recur =
        || table.rows[1..].iter().flat_map(|row| &row.entries).all(|label| !is_lone(label));
    let is_words = first.entries.iter().all(|label| label.word().is_some() && is_lone(label));
    let is_positions = first.entries[0] == Label::Number(0)
        && is_lone(&first.entries[0])
        && counts(&first.entries)
        && first.text.contains([',', ';', '\t']);
    if (is_words && labels.mostly_repeats()) || (is_positions && others_recur()) {
        return Err(ambiguous(
            "the first row could be a header or data",
            "start the line with `#` if it is a header; otherwise move it down, or put it in brackets",
        )
        .at_line(first.line));
    }
    Ok(())
}
