//! The layouts whose sets are given: in a list, in a file, or as a design.

use std::path::PathBuf;

use fr_core::Node;
use fr_core::families::{CodeName, FAMILIES, Family};
use itertools::Itertools;

use super::pattern;
use crate::Error;
use crate::input::{load_layout, load_placement};
use crate::limits::MAX_CLUSTER_NODES;
use crate::scenario::document::{Item, Value};

const WANTED: &str = "\"random\", \"partitioned\", \"copysets:scatter=10\", \"file:PATH\", a code \
                      name, or each group's nodes, as in [[4, 2, 6], [1, 5, 3]]";

#[derive(Debug, Default)]
pub(super) struct GivenSets {
    /// One set after another.
    pub(super) members: Vec<Node>,
    /// The highest number of a node.
    pub(super) nodes: usize,
    pub(super) notices: Vec<String>,
    pub(super) file: Option<PathBuf>,
}

impl GivenSets {
    pub(super) fn read(item: &Item, n: usize) -> Result<Self, Error> {
        let sets = match &item.value {
            Value::Text(_) => item.blame(Self::named(item, n))?,
            _ => Self::listed(item, n)?,
        };
        if sets.nodes > MAX_CLUSTER_NODES {
            let cause = format!(
                "the layout has {} nodes, and the limit is {MAX_CLUSTER_NODES}",
                sets.nodes
            );
            return Err(item.error(cause, "model a part of the cluster"));
        }
        Ok(sets)
    }

    fn named(item: &Item, n: usize) -> Result<Self, Error> {
        let name = item.text_with_path()?;
        let (head, path) = name.split_once(':').unwrap_or((name, ""));
        let head = head.trim().to_lowercase();
        if head == "file" && !path.trim().is_empty() {
            let mut notices = Vec::new();
            let (groups, file) = load_layout(path, item.folder(), n, &mut notices)?;
            return Ok(Self {
                members: groups.members,
                nodes: groups.nodes,
                notices,
                file: Some(file),
            });
        }
        // The errors of code names know nothing of the other layouts, so they would mislead here.
        if name.parse::<CodeName>().is_err() {
            if let Some(nearest) =
                fr_core::closest(&head, pattern::NAMES).filter(|&name| name != head)
            {
                let remedy = format!("did you mean `{nearest}`?");
                return Err(Error::input(format!("unknown layout `{head}`"), remedy));
            }
            let is_word = name.chars().all(char::is_alphabetic);
            if is_word && fr_core::closest(&head, FAMILIES.iter().map(Family::name)).is_none() {
                return Err(Error::input(
                    format!("unknown layout `{head}`"),
                    format!("write {WANTED}"),
                ));
            }
        }
        Self::design(name, item, n)
    }

    /// Each node of the design is a group here, and each of its packets a node.
    fn design(name: &str, item: &Item, n: usize) -> Result<Self, Error> {
        let loaded = load_placement(name, item.folder())?;
        let design = &loaded.placement;
        let mut members = Vec::with_capacity(design.copies());
        for (number, set) in (1..).zip(design.nodes().map(|block| design.stored(block))) {
            check_size(number, set.len(), n)?;
            members.extend(set.iter().map(|point| Node::from_index(point.index())));
        }
        Ok(Self { members, nodes: design.theta(), notices: loaded.notices, file: loaded.file })
    }

    fn listed(item: &Item, n: usize) -> Result<Self, Error> {
        let mut members = Vec::new();
        for (number, group) in (1..).zip(item.list(WANTED)?) {
            let node = |node: &Item| node.numbered("node", MAX_CLUSTER_NODES).map(Node::new);
            let nodes: Vec<_> = group.list(WANTED)?.iter().map(node).try_collect()?;
            group.blame(check_size(number, nodes.len(), n))?;
            if let Some(node) = nodes.iter().duplicates().next() {
                let remedy = format!("give each group {n} different nodes");
                return Err(group.error(format!("group {number} has node {node} twice"), remedy));
            }
            members.extend(nodes);
        }
        let highest = members
            .iter()
            .max()
            .ok_or_else(|| item.error("`layout` lists no group", format!("write {WANTED}")))?;
        Ok(Self { nodes: highest.number(), members, ..Self::default() })
    }
}

fn check_size(group: usize, size: usize, n: usize) -> Result<(), Error> {
    if size == n {
        return Ok(());
    }
    let noun = if size == 1 { "node" } else { "nodes" };
    Err(Error::input(
        format!("group {group} has {size} {noun}, but the code has {n}"),
        format!("choose a `layout` with sets of {n}, or a code of their size"),
    ))
}
