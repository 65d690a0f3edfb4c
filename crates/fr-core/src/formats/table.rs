//! Rows of labels, whether the file had them on lines or in brackets.

use std::collections::BTreeSet;

use super::heading::{self, Header};
use super::label::{Label, Numbering};
use super::row::{Row, ends_in_attributes, into_label, pairs};
use super::syntax::{Item, Line, List};
use super::{Reading, ambiguous};
use crate::Error;

/// The fields of a record that hold a placement, and what each says of it. The first present wins.
const FIELDS: [(&[&str], Reading); 3] = [
    (&["placement", "blocks"], Reading::Blocks),
    (&["edges", "links", "adjacency"], Reading::Graph),
    (&["nodes", "sets", "matrix"], Reading::Detect),
];

/// At least one row.
pub(super) struct Table<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) header: Option<Header<'a>>,
    /// The reading that the file itself states, or else `Detect`.
    pub(super) stated: Reading,
    /// The first line with an empty cell where the other rows have none.
    pub(super) gap_line: Option<usize>,
}

impl<'a> Table<'a> {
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

    /// Whether the rows were lines with no brackets, where a slip of layout can pass for data.
    pub(super) fn is_bare(&self) -> bool {
        self.rows.iter().all(|row| !row.text.is_empty())
    }
}

pub(super) fn build<'a>(
    mut lines: Vec<Line<'a>>,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<Table<'a>, Error> {
    let mut table =
        Table { rows: Vec::new(), header: None, stated: Reading::Detect, gap_line: None };
    if let Some((name, list)) = take_document(&mut lines) {
        notices.extend(lines.iter().map(heading::skipped));
        table.stated = name.and_then(|name| field_reading(&name)).unwrap_or(Reading::Detect);
        table.add_document(list)?;
    } else {
        table.header = heading::remove(&mut lines, notices);
        table.gap_line = first_stray_gap(&lines);
        for line in lines {
            table.add_line(line.number, line.text, line.items)?;
        }
    }
    if table.rows.is_empty() {
        return Err(Error::invalid(
            "the file holds no placement",
            "list each node's packets on a line of its own, as in `1 2 3`",
        ));
    }
    table.settle_edges();
    table.open_classes(reading, notices)?;
    Ok(table)
}

fn field_reading(name: &Label) -> Option<Reading> {
    FIELDS.iter().find(|(names, _)| name.is_any_of(names)).map(|&(_, reading)| reading)
}

/// Takes out the one nested list that is all of the data, with the name that it was given.
fn take_document<'a>(lines: &mut Vec<Line<'a>>) -> Option<(Option<Label<'a>>, List<'a>)> {
    let is_document = |line: &Line| match &line.items[..] {
        [last] | [Item::Label(Label::Word(_)), Item::Colon, last] => last.is_nested(),
        _ => false,
    };
    let at = lines.iter().position(is_document)?;
    let is_aside = |line: &Line| heading::is_prose(line) && !line.items.iter().any(Item::is_nested);
    if !lines[..at].iter().chain(&lines[at + 1..]).all(is_aside) {
        return None;
    }
    let mut items = lines.remove(at).items;
    let Some(Item::List(list)) = items.pop() else { return None };
    Some((items.first().and_then(Item::label).cloned(), list))
}

fn first_stray_gap(lines: &[Line]) -> Option<usize> {
    let gaps = |line: &Line| -> Vec<usize> {
        (0..line.items.len()).filter(|&at| matches!(line.items[at], Item::Gap)).collect()
    };
    let first = gaps(lines.first()?);
    let are_alike = lines.iter().all(|line| gaps(line) == first);
    lines.iter().find(|line| !are_alike && !gaps(line).is_empty()).map(|line| line.number)
}

impl<'a> Table<'a> {
    fn add_document(&mut self, mut list: List<'a>) -> Result<(), Error> {
        if list.items.iter().any(Item::is_colon) {
            let mut pairs = pairs(list.items, list.line)?;
            let field = FIELDS.iter().find_map(|&(names, reading)| {
                let at =
                    pairs.iter().position(|(key, value)| key.is_any_of(names) && value.is_nested());
                Some((at?, reading))
            });
            let Some((at, reading)) = field else { return self.add_pairs(pairs, list.line) };
            self.stated = reading;
            let Item::List(value) = pairs.swap_remove(at).1 else { unreachable!("it is nested") };
            return self.add_document(value);
        }
        // A list of one design. In a graph, it is a list of one edge.
        if let [only] = &list.items[..]
            && only.is_nested()
            && self.stated != Reading::Graph
            && let Some(Item::List(inner)) = list.items.pop()
        {
            return self.add_document(inner);
        }
        for item in list.items {
            match item {
                Item::List(row) => self.rows.push(Row::in_brackets(row)?),
                loose => {
                    let cause =
                        format!("`{}` stands outside any node", into_label(loose, list.line)?);
                    let remedy = "put each node's packets in brackets: [[1, 2, 3], [3, 4, 5], …]";
                    return Err(Error::invalid(cause, remedy).at_line(list.line));
                }
            }
        }
        Ok(())
    }

    fn add_pairs(&mut self, pairs: Vec<(Label<'a>, Item<'a>)>, line: usize) -> Result<(), Error> {
        for (name, value) in pairs {
            let Item::List(list) = value else {
                return Err(Error::invalid(
                    format!("`{name}` is not followed by a list, and no field holds a placement"),
                    "give each node a list, or put the nodes in a field named `placement` or `blocks`",
                )
                .at_line(line));
            };
            self.rows.push(Row { name: Some(name), ..Row::in_brackets(list)? });
        }
        Ok(())
    }

    fn add_line(
        &mut self,
        line: usize,
        text: &'a str,
        mut items: Vec<Item<'a>>,
    ) -> Result<(), Error> {
        items.retain(|item| !matches!(item, Item::Gap));
        if items.iter().filter(|item| item.is_colon()).count() > 1 {
            return self.add_pairs(pairs(items, line)?, line);
        }
        // Many sets on a line. With parentheses and more lines, they are coordinates instead.
        if items.len() > 1
            && items.iter().all(Item::is_list)
            && !text.contains('(')
            && !ends_in_attributes(&items)
        {
            return self.add_document(List { line, items });
        }
        self.rows.push(Row::new(line, text, items)?);
        Ok(())
    }

    fn settle_edges(&mut self) {
        if self.header.as_ref().is_some_and(Header::is_of_edges) {
            self.rows.iter_mut().for_each(|row| row.entries.truncate(2));
            self.stated = Reading::Graph;
        } else if self.rows.iter().all(|row| row.is_edge) {
            self.stated = Reading::Graph;
        }
    }

    /// Lists of lists of lists are blocks of coordinates, or parallel classes of blocks.
    fn open_classes(&mut self, reading: Reading, notices: &mut Vec<String>) -> Result<(), Error> {
        fn parts<'l, 'a>(label: &'l Label<'a>) -> &'l [Label<'a>] {
            if let Label::Tuple(parts) = label { parts } else { &[] }
        }
        let is_of_tuples =
            self.entries().next().is_some() && self.entries().all(|e| !parts(e).is_empty());
        if !is_of_tuples || self.stated == Reading::Graph {
            return Ok(());
        }
        let is_class = |row: &Row| {
            let mut seen = BTreeSet::new();
            row.entries.iter().flat_map(parts).all(|point| seen.insert(point))
        };
        let are_classes = self.rows.iter().all(is_class);
        let are_shared = Numbering::of(self.entries()).mostly_repeats();
        // Real coordinates include the likes of (0, 0) or (1, 0), which no sorted set is.
        let could_be_sets = self.entries().all(|entry| parts(entry).is_sorted_by(|a, b| a < b));
        if !are_shared
            && (are_classes || self.rows.len() == 1 || self.is_bare())
            && reading != Reading::Graph
        {
            if self.rows.len() > 1 {
                notices.push(format!(
                    "the sets of all {} groups are taken as the nodes",
                    self.rows.len()
                ));
            }
            let set = |line, entry| {
                let entries =
                    if let Label::Tuple(parts) = entry { parts.into_vec() } else { Vec::new() };
                Row { line, text: "", name: None, entries, is_edge: false }
            };
            let classes = std::mem::take(&mut self.rows).into_iter();
            self.rows = classes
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
}
