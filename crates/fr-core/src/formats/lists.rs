//! From lines and nested lists to a table.

use itertools::Itertools;

use super::heading::{self, Header};
use super::label::Label;
use super::row::{Row, ends_in_attributes, into_label, pairs};
use super::syntax::{Item, Line, List};
use super::table::Table;
use super::{Reading, classes, graph};
use crate::Error;

/// The fields of a record that hold a placement, and what each says of it. The first present wins.
const FIELDS: [(&[&str], Reading); 3] = [
    (&["placement", "blocks"], Reading::Blocks),
    (&["edges", "links", "adjacency"], Reading::Graph),
    (&["nodes", "sets", "matrix"], Reading::Detect),
];

pub(super) fn build<'a>(
    mut lines: Vec<Line<'a>>,
    reading: Reading,
    notices: &mut Vec<String>,
) -> Result<Table<'a>, Error> {
    let mut table = Table::empty();
    if let Some((name, list)) = take_document(&mut lines) {
        notices.extend(lines.iter().map(|line| heading::skipped(line.number, line.text)));
        table.stated = name.and_then(|name| field_reading(&name)).unwrap_or(Reading::Detect);
        table.add_document(list)?;
    } else {
        table.header = heading::remove(&mut lines, notices);
        table.is_explained = table.header.as_ref().is_some_and(Header::mentions_packets);
        table.note_gaps(&lines);
        for line in lines {
            table.add_line(line.number, line.text, line.items)?;
        }
    }
    if table.rows.is_empty() && [reading, table.stated].contains(&Reading::Graph) {
        return Err(graph::no_edges());
    } else if table.rows.is_empty() {
        return Err(Error::invalid(
            "the file holds no placement",
            "list each node's packets on a line of its own, as in `1 2 3`",
        ));
    }
    if table.rows.iter().all(|row| row.is_edge) {
        table.stated = Reading::Graph;
    }
    classes::flatten(&mut table, reading, notices)?;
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

impl<'a> Table<'a> {
    fn note_gaps(&mut self, lines: &[Line]) {
        let gaps = |line: &Line| -> Vec<usize> {
            (0..line.items.len()).filter(|&at| matches!(line.items[at], Item::Gap)).collect()
        };
        match lines.iter().map(gaps).all_equal_value() {
            Ok(columns) => self.blank_columns = columns,
            Err(_) => {
                self.gap_line = lines.iter().find(|it| !gaps(it).is_empty()).map(|it| it.number);
            }
        }
    }

    fn add_document(&mut self, mut list: List<'a>) -> Result<(), Error> {
        if list.items.iter().any(Item::is_colon) {
            let mut pairs = pairs(list.items, list.line)?;
            let field = FIELDS.iter().find_map(|&(names, reading)| {
                // An empty list of edges must not give way to the list of vertices beside it.
                let fits = |value: &Item| {
                    value.is_nested() || (reading == Reading::Graph && value.is_list())
                };
                let at = pairs.iter().position(|(key, value)| key.is_any_of(names) && fits(value));
                Some((at?, reading))
            });
            let Some((at, reading)) = field else { return self.add_pairs(pairs, list.line) };
            self.stated = reading;
            let Item::List(value) = pairs.swap_remove(at).1 else { unreachable!("it is a list") };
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
}
