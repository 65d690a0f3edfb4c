//! Each row is a group of a cluster, and its entries are the group's nodes, whose order matters.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::heading::{self, Header};
use super::label::{Label, Numbering};
use super::row::Row;
use super::sheet::members;
use super::syntax::{self, Item, Line};
use super::table::Table;
use super::text::{excerpt, is_missing_value};
use super::{Reading, lists, sets};
use crate::{Error, Node};

/// What a header may call the column of the groups' names.
const GROUP_WORDS: [&str; 11] =
    ["group", "pg", "pgid", "set", "copyset", "stripe", "block", "row", "index", "name", "id"];

/// What Ceph writes for a place that has no disk.
const NO_DISK: [i64; 2] = [i32::MAX as i64, -1];

/// A group as a file has it.
pub struct Group<'a> {
    /// What messages call it.
    pub name: String,
    /// Its line, from 1, if that is known.
    pub line: Option<usize>,
    labels: Vec<Label<'a>>,
}

/// Groups of one size, with their nodes numbered as the packets of a placement are.
pub struct Groups {
    /// The nodes of one group after another.
    pub members: Vec<Node>,
    /// How many different nodes there are.
    pub nodes: usize,
}

impl<'a> Group<'a> {
    /// A group on the nodes with these labels.
    pub fn new(name: String, line: Option<usize>, nodes: impl Iterator<Item = &'a str>) -> Self {
        Self { name, line, labels: nodes.map(Label::parse).collect() }
    }

    /// How many places it has.
    pub fn size(&self) -> usize {
        self.labels.len()
    }

    /// An error that names the group, as the subject of `fault`.
    pub fn error(&self, fault: &str, remedy: impl Into<String>) -> Error {
        let error = Error::invalid(format!("group {} {fault}", excerpt(&self.name)), remedy);
        self.line.into_iter().fold(error, Error::at_line)
    }

    fn check_filled(&self) -> Result<(), Error> {
        let is_vacant = |label: &&Label| {
            label.number().is_some_and(|number| NO_DISK.contains(&number))
                || label.word().is_some_and(is_missing_value)
        };
        self.labels.iter().find(is_vacant).map_or(Ok(()), |mark| {
            Err(self.error(
                &format!("has a place with no disk, marked `{mark}`"),
                "a layout is that of a healthy cluster: name a disk there, or remove the group",
            ))
        })
    }
}

/// Numbers the nodes of groups that must each lie on `n` different ones. `remedy` says what to do
/// about a group of another size.
pub fn number(
    groups: &[Group],
    n: usize,
    remedy: &str,
    notices: &mut Vec<String>,
) -> Result<Groups, Error> {
    let nodes = Numbering::of(groups.iter().flat_map(|group| &group.labels));
    let mut members = Vec::new();
    let mut last_group = vec![None; nodes.len()];
    for (at, group) in groups.iter().enumerate() {
        group.check_filled()?;
        if group.size() != n {
            let noun = if group.size() == 1 { "node" } else { "nodes" };
            let fault = format!("has {} {noun}, but the code has {n}", group.size());
            return Err(group.error(&fault, remedy));
        }
        for label in &group.labels {
            let index = nodes.index(label);
            if last_group[index].replace(at) == Some(at) {
                let remedy = format!("give each group {n} different nodes");
                return Err(group.error(&format!("has node `{label}` twice"), remedy));
            }
            members.push(Node::from_index(index));
        }
    }
    nodes.report("nodes", notices);
    Ok(Groups { members, nodes: nodes.len() })
}

/// The groups of a text in any form that the sets of a placement may have.
pub fn read<'a>(text: &'a str, notices: &mut Vec<String>) -> Result<Vec<Group<'a>>, Error> {
    if let Some(rows) = members::read(text, names_groups, notices)? {
        let table = Table { rows, ..Table::empty() };
        let names = table.rows.iter().flat_map(|row| &row.name).map(Label::to_string).collect();
        let groups = checked_groups(names, &table)?;
        let has_one_member_per_row = table.width() == Some(1);
        return Ok(if has_one_member_per_row { merge_by_name(groups) } else { groups });
    }
    let mut lines = syntax::parse(text, Reading::Blocks)?;
    let header = take_header(&mut lines, notices);
    if lines.is_empty() {
        return Err(Error::invalid(
            "the file holds no group",
            "list each group's nodes on a line of its own, as in `1 2 3`",
        ));
    }
    let mut table = lists::build(lines, Reading::Blocks, notices)?;
    let has_names =
        header.as_ref().is_some_and(starts_with_groups) || starts_with_words(&table.rows);
    let names = (1_usize..).zip(&mut table.rows).map(|(number, row)| match &row.name {
        Some(name) => name.to_string(),
        None if has_names => take_name(row),
        None => number.to_string(),
    });
    let groups = checked_groups(names.collect(), &table)?;
    let has_one_member_per_row = has_names && header.is_some_and(|header| header.cells.len() == 2);
    Ok(if has_one_member_per_row { merge_by_name(groups) } else { groups })
}

/// A group for each row, unless one has a label that is no node's.
fn checked_groups<'a>(names: Vec<String>, table: &Table<'a>) -> Result<Vec<Group<'a>>, Error> {
    let groups: Vec<_> = (names.into_iter().zip(&table.rows))
        .map(|(name, row)| Group { name, line: Some(row.line), labels: row.entries.clone() })
        .collect();
    groups.iter().try_for_each(Group::check_filled)?;
    sets::check_labels(table, &Numbering::of(table.entries()))?;
    Ok(groups)
}

/// Whether a column with this name holds the groups' names.
fn names_groups(name: &str) -> bool {
    let is_word = GROUP_WORDS.contains(&heading::keyword(name).as_str());
    name.is_empty() || (is_word && !name.contains(|c: char| c.is_ascii_digit()))
}

fn starts_with_groups(header: &Header) -> bool {
    names_groups(header.corner())
}

/// Removes a header that is plainly one of groups or of nodes, and the titles above it.
fn take_header<'a>(lines: &mut Vec<Line<'a>>, notices: &mut Vec<String>) -> Option<Header<'a>> {
    let last = Header::of(lines.last()?);
    let is_word = |item: &Item| item.label().and_then(Label::word).is_some();
    let is_header = |line: &Line| {
        let header = Header::of(line);
        // A row may begin with such a word too, as `host1` does, but then so do the others.
        let is_of_groups = starts_with_groups(&header) && header.corner() != last.corner();
        let is_of_nodes = header.cells.iter().all(|cell| heading::names_nodes(cell))
            && heading::keyword(header.corner()) != heading::keyword(last.corner());
        let is_alone =
            lines.len() == 1 && starts_with_groups(&header) && line.items.iter().all(is_word);
        (is_of_groups || is_of_nodes || is_alone)
            && header.cells.len() > 1
            && header.is_delimited == last.is_delimited
            && line.items.iter().all(|item| !item.is_colon() && !item.is_list())
    };
    let is_title =
        |line: &Line| heading::is_prose(line) && Header::of(line).cells.len() != last.cells.len();
    let at = lines.iter().position(|line| is_header(line) || !is_title(line))?;
    let header = is_header(&lines[at]).then(|| Header::of(&lines[at]))?;
    notices
        .extend(lines.drain(..=at).take(at).map(|line| heading::skipped(line.number, line.text)));
    Some(header)
}

/// Whether each row is a word and then numbers, as in `g1 4 2 6`.
fn starts_with_words(rows: &[Row]) -> bool {
    rows.iter().all(|row| {
        row.entries.split_first().is_some_and(|(first, rest)| {
            first.word().is_some() && !rest.is_empty() && rest.iter().all(|e| e.number().is_some())
        })
    })
}

/// Takes the first cell, which may hold several words, from the row's entries.
fn take_name(row: &mut Row) -> String {
    let cell = heading::cells(row.text).into_iter().find(|cell| !cell.is_empty()).unwrap_or("");
    let is_quoted = row.entries.first().and_then(Label::word) == Some(cell);
    let words = if is_quoted { 1 } else { cell.split_whitespace().count() };
    row.entries.drain(..words.min(row.entries.len()));
    cell.to_owned()
}

/// Joins the rows of a table with a row for each member, as a database would export it.
fn merge_by_name(rows: Vec<Group>) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), BTreeMap::<String, usize>::new());
    for mut row in rows {
        match places.entry(row.name.clone()) {
            Entry::Occupied(place) => groups[*place.get()].labels.append(&mut row.labels),
            Entry::Vacant(place) => {
                place.insert(groups.len());
                groups.push(row);
            }
        }
    }
    groups
}
