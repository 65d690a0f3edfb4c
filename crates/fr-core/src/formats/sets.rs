//! Each row is a node, and its entries are the node's packets.

use super::ambiguous;
use super::column::Kind;
use super::label::{Label, Numbering, count_up};
use super::row::Row;
use super::table::Table;
use crate::limits::check_size;
use crate::{Error, Placement};

pub(super) fn read(table: &Table, notices: &mut Vec<String>) -> Result<Placement, Error> {
    let labels = Numbering::of(table.entries());
    let nodes = if table.row_kind == Kind::Node { table.rows.len() } else { labels.len() };
    check_size(nodes as u128, table.entries().count() as u128)?;
    check_labels(table, &labels)?;
    let has_counting_column = table.is_unbracketed()
        && !table.is_named()
        && table.rows.len() > 2
        && table.width() != Some(1)
        && count_up(table.first_column());
    let rows: Vec<_> = (table.rows.iter())
        .map(|row| {
            indices(row, table.row_kind, &labels, has_counting_column)
                .map_err(|error| error.at_line(row.line))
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
    labels.report(&format!("{}s", table.row_kind.other().noun()), notices);
    table.placement(rows)
}

/// The indices of a row's entries, which must differ.
fn indices(
    row: &Row,
    kind: Kind,
    labels: &Numbering,
    has_counting_column: bool,
) -> Result<Vec<usize>, Error> {
    let (row_noun, entry_noun) = (kind.noun(), kind.other().noun());
    let relation = if kind == Kind::Node { "holds" } else { "lies on" };
    if row.entries.is_empty() {
        let remedy = format!("give it one, or remove the {row_noun}");
        return Err(Error::invalid(format!("a {row_noun} {relation} no {entry_noun}"), remedy));
    }
    let mut indices: Vec<_> = row.entries.iter().map(|label| labels.index(label)).collect();
    indices.sort_unstable();
    let Some(pair) = indices.windows(2).find(|pair| pair[0] == pair[1]) else { return Ok(indices) };
    let remedy = if has_counting_column {
        "if the first column numbers the nodes, put a header such as `node,packets` above it"
    } else if row.entries.iter().all(|entry| entry.is_bit() || entry.is_any_of(&["x"])) {
        "write `matrix:` if these are the rows of a matrix"
    } else {
        "list each packet once on a node, and start a line that is no node with `#`"
    };
    Err(Error::invalid(
        format!("a {row_noun} {relation} {entry_noun} `{}` twice", labels.label(pair[0])),
        remedy,
    ))
}

/// Refuses labels that are more likely a typo, a remark or a header than packets or vertices.
pub(super) fn check_labels(table: &Table, labels: &Numbering) -> Result<(), Error> {
    let is_number = |label: &Label| label.number().is_some();
    let numbers = table.entries().filter(|label| is_number(label)).count();
    let is_numeric = 2 * numbers >= table.entries().count();
    for row in &table.rows {
        for label in &row.entries {
            label.check().map_err(|error| error.at_line(row.line))?;
            let is_stray = if is_numeric {
                let is_shared_extra = is_extra_point(label) && labels.uses(label) > 1;
                !is_number(label) && !is_shared_extra
            } else {
                is_number(label) && labels.uses(label) == 1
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

/// Refuses a header in words that we do not know, or the `0,1,2` that pandas writes by default.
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
        && count_up(&first.entries)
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
