//! One node, edge or line of a matrix, from the items that spell it.

use super::heading;
use super::label::{Label, Word};
use super::syntax::{Item, List};
use crate::Error;

pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// The line as written; empty if the row was in brackets.
    pub(super) text: &'a str,
    pub(super) name: Option<Label<'a>>,
    pub(super) entries: Vec<Label<'a>>,
    /// Whether it ended in an edge's attributes: networkx's `{}` or SageMath's `None`.
    pub(super) is_edge: bool,
}

impl<'a> Row<'a> {
    /// A row whose name and entries are known, so that its text need not be looked at again.
    pub(super) fn of_cells(line: usize, name: Option<Label<'a>>, entries: Vec<Label<'a>>) -> Self {
        Self { line, text: "", name, entries, is_edge: false }
    }

    pub(super) fn new(
        line: usize,
        mut text: &'a str,
        mut items: Vec<Item<'a>>,
    ) -> Result<Self, Error> {
        let is_edge = ends_in_attributes(&items);
        if is_edge {
            items.pop();
        }
        let is_name_and_set = matches!(items.split_last(), Some((Item::List(_), name))
            if !is_edge && !name.is_empty() && !name.iter().any(Item::is_list));
        let colon = items.iter().position(Item::is_colon);
        let mut name = None;
        if let Some(length) = colon.or(is_name_and_set.then(|| items.len() - 1)) {
            let mut parts: Vec<_> = items.drain(..length).collect();
            items.retain(|item| !item.is_colon());
            name = Some(match parts.pop() {
                Some(only) if parts.is_empty() => into_label(only, line)?,
                _ => Label::Word(Word(written_name(text, line)?)),
            });
        }
        if let [Item::List(_)] = &items[..]
            && let Some(Item::List(list)) = items.pop()
        {
            let inner = Self::in_brackets(list)?;
            return Ok(Self { line, name: name.or(inner.name), ..inner });
        }
        if name.is_some() && colon.is_none() {
            text = "";
        }
        let entries = items.into_iter().map(|item| into_label(item, line));
        Ok(Self { line, text, name, entries: entries.collect::<Result<_, _>>()?, is_edge })
    }

    pub(super) fn in_brackets(List { line, mut items }: List<'a>) -> Result<Self, Error> {
        if items.iter().filter(|item| item.is_colon()).count() * 3 == items.len()
            && !items.is_empty()
        {
            return Self::from_record(pairs(items, line)?, line);
        }
        if items.iter().any(Item::is_colon) {
            return Self::new(line, "", items);
        }
        let is_edge = ends_in_attributes(&items);
        items.truncate(items.len() - usize::from(is_edge));
        let entries = items.into_iter().map(|item| into_label(item, line));
        Ok(Self { is_edge, ..Self::of_cells(line, None, entries.collect::<Result<_, _>>()?) })
    }

    /// `{"node": 1, "packets": [1, 2]}`, `{"source": 1, "target": 2}` or networkx's `{1: {}, 4: {}}`.
    fn from_record(mut pairs: Vec<(Label<'a>, Item<'a>)>, line: usize) -> Result<Self, Error> {
        let is_neighbours = pairs.iter().all(|(_, value)| is_attributes(value));
        let mut take = |is_wanted: &dyn Fn(&str) -> bool| {
            let at = pairs.iter().position(|(key, _)| key.word().is_some_and(is_wanted))?;
            Some(pairs.remove(at).1)
        };
        let mut row = Self::of_cells(line, None, Vec::new());
        if is_neighbours {
            row.entries = pairs.into_iter().map(|(neighbour, _)| neighbour).collect();
        } else if let Some(Item::List(packets)) = take(&heading::names_packets) {
            let name = take(&heading::names_nodes).map(|name| into_label(name, line));
            row = Self { name: name.transpose()?, ..Self::in_brackets(packets)? };
        } else if let (Some(a), Some(b)) =
            (take(&|key| key == "source"), take(&|key| key == "target"))
        {
            (row.entries, row.is_edge) = (vec![into_label(a, line)?, into_label(b, line)?], true);
        } else {
            return Err(Error::invalid(
                "a record stands where a node's packets should",
                "keep one design in the file, and give each node a list or a field named `packets`",
            )
            .at_line(line));
        }
        Ok(row)
    }
}

/// A name of many words, such as the `Node 1` of `Node 1: 1 2 3`.
fn written_name(text: &str, line: usize) -> Result<&str, Error> {
    let name = text
        .split([':', '=', '→', '[', '{', '(', ',', ';', '"'])
        .find(|part| !part.trim().is_empty());
    let name = name.map(|name| name.trim_end_matches(['-', ' ']).trim());
    name.filter(|name| name.contains(char::is_alphabetic)).ok_or_else(|| {
        Error::invalid("cannot tell the node's name from its packets", "write `name: 1 2 3`")
            .at_line(line)
    })
}

fn is_attributes(item: &Item) -> bool {
    match item {
        Item::List(list) => list.items.is_empty() || list.items.iter().any(Item::is_colon),
        _ => item.label().is_some_and(|label| label.is_any_of(&["none"])),
    }
}

pub(super) fn ends_in_attributes(items: &[Item]) -> bool {
    matches!(items, [a, b, last] if is_attributes(last) && !b.is_colon() && !is_attributes(a))
}

/// The keys and values of a dictionary or a record.
pub(super) fn pairs(
    items: Vec<Item<'_>>,
    line: usize,
) -> Result<Vec<(Label<'_>, Item<'_>)>, Error> {
    let mut pairs = Vec::new();
    let mut items = items.into_iter().peekable();
    while let Some(key) = items.next() {
        let (Some(Item::Colon), Some(value)) = (items.next(), items.next()) else {
            return Err(stray_colon(line));
        };
        pairs.push((into_label(key, line)?, value));
    }
    Ok(pairs)
}

pub(super) fn into_label(item: Item<'_>, line: usize) -> Result<Label<'_>, Error> {
    match item {
        Item::Label(label) => Ok(label),
        Item::List(List { line, items }) => items
            .into_iter()
            .map(|item| into_label(item, line))
            .collect::<Result<_, _>>()
            .map(Label::Tuple),
        Item::Colon | Item::Gap => Err(stray_colon(line)),
    }
}

fn stray_colon(line: usize) -> Error {
    Error::invalid(
        "a `:` or `=` does not stand between a name and its list",
        "write `name: [1, 2, 3]`, or start the line with `#` if it is a remark",
    )
    .at_line(line)
}
