//! The keys of `[cluster]` that say where the groups lie: `nodes`, `groups`, `layout` and `racks`.

mod cache;
mod given;
mod pattern;
mod racks;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

pub(super) use cache::LayoutCache;
use cache::Recipe;
use fr_core::Node;
use pattern::Pattern;

use super::document::{Item, Table, Value};
use crate::Error;
use crate::limits::{MAX_CLUSTER_NODES, MAX_GROUPS, MAX_SHARES};
use crate::model::{Dimensions, Layout};

/// The groups and the racks of a cluster.
#[derive(Debug)]
pub(super) struct Placed {
    pub(super) layout: Arc<Layout>,
    /// Empty if the scenario names no racks.
    pub(super) racks: Vec<Vec<Node>>,
    /// Each node's index into `racks`, or 0 if there are none.
    pub(super) rack_of: Vec<usize>,
    /// For a generated layout, the value of `layout` that gives the same one under any seed.
    pub(super) pinned_name: Option<String>,
}

/// Reads the layout of a code on `n` nodes, and adds the file that it may come from to `inputs`.
pub(super) fn read(
    cluster: Table<'_>,
    n: usize,
    seed: u64,
    cache: &mut LayoutCache,
    notices: &mut Vec<String>,
    inputs: &mut Vec<PathBuf>,
) -> Result<Placed, Error> {
    let Some(item) = ["layout", "groups", "nodes"].into_iter().find_map(|key| cluster.get(key))
    else {
        let (racks, rack_of) = racks::read(cluster.get("racks"), n)?;
        return Ok(Placed {
            layout: Arc::new(Layout::single(n)),
            racks,
            rack_of,
            pinned_name: None,
        });
    };
    let pattern = match &item.value {
        _ if item.key != "layout" => Some((Pattern::Random, None)),
        Value::Text(text) => item.blame(Pattern::parse(text))?,
        _ => None,
    };
    let keys = Keys { cluster, item, n };
    match pattern {
        Some((pattern, own_seed)) => {
            keys.generated(pattern, own_seed.unwrap_or(seed), cache, notices)
        }
        None => keys.given(cache, notices, inputs),
    }
}

struct Keys<'a> {
    cluster: Table<'a>,
    /// `layout`, or without it a key that called for the default one.
    item: &'a Item,
    n: usize,
}

impl Keys<'_> {
    fn generated(
        &self,
        pattern: Pattern,
        seed: u64,
        cache: &mut LayoutCache,
        notices: &mut Vec<String>,
    ) -> Result<Placed, Error> {
        let nodes = self.nodes(self.n, &format!("the code needs {}", self.n))?;
        let sets = self.item.blame(pattern.sets(self.n, nodes))?;
        let size = self.size(nodes, sets)?;
        if let Some(sets) = sets.filter(|&sets| size.groups < sets) {
            let groups = size.groups;
            notices.push(format!("with groups = {groups}, only the first {groups} of the layout's {sets} sets hold data"));
        }
        let racks_item = self.cluster.get("racks");
        let (racks, rack_of) = racks::read(racks_item, nodes)?;
        // Without racks a partition is consecutive, so every seed gives the same one.
        let seed = if pattern == Pattern::Partitioned && racks.is_empty() { 0 } else { seed };
        let recipe = Recipe::Generated { pattern, seed, racks: racks_item.map(Item::to_string) };
        let layout =
            self.item.blame(cache.layout(size, recipe, || pattern.build(size, &racks, seed)))?;
        Ok(Placed { layout, racks, rack_of, pinned_name: Some(pattern.name(seed)) })
    }

    fn given(
        &self,
        cache: &mut LayoutCache,
        notices: &mut Vec<String>,
        inputs: &mut Vec<PathBuf>,
    ) -> Result<Placed, Error> {
        let given = cache.given(self.item, self.n)?;
        notices.extend_from_slice(&given.notices);
        inputs.extend(given.file.clone());
        let nodes = self.nodes(given.nodes, &format!("`layout` names node {}", given.nodes))?;
        let sets = given.members.len() / self.n;
        let size = self.size(nodes, Some(sets))?;
        if let Some(groups) = self.cluster.get("groups").filter(|_| size.groups < sets) {
            return Err(groups.error(
                format!("groups = {}, but `layout` has {sets} sets", size.groups),
                format!("leave `groups` out, or choose at least {sets}"),
            ));
        }
        let (racks, rack_of) = racks::read(self.cluster.get("racks"), nodes)?;
        let recipe = Recipe::Given(cache::written(self.item));
        let build = || Layout::from_sets(size, given.members.clone());
        let layout = self.item.blame(cache.layout(size, recipe, build))?;
        Ok(Placed { layout, racks, rack_of, pinned_name: None })
    }

    /// The number of nodes, which for this `reason` is at least `least`.
    fn nodes(&self, least: usize, reason: &str) -> Result<usize, Error> {
        let Some(item) = self.cluster.get("nodes") else { return Ok(least) };
        match within_limit(item, MAX_CLUSTER_NODES)? {
            nodes if nodes < least => Err(item.error(
                format!("nodes = {nodes}, but {reason}"),
                format!("choose at least {least} nodes"),
            )),
            nodes => Ok(nodes),
        }
    }

    /// The size of a layout with so many `sets`, or with a set for each group.
    fn size(&self, nodes: usize, sets: Option<usize>) -> Result<Dimensions, Error> {
        let (n, item) = (self.n, self.cluster.get("groups"));
        let groups = match (item, sets) {
            (Some(item), _) => within_limit(item, MAX_GROUPS)?,
            (None, Some(sets)) if sets <= MAX_GROUPS => sets,
            (None, Some(_)) => {
                let cause =
                    format!("the layout has more sets than the limit of {MAX_GROUPS} groups");
                return Err(self.item.error(cause, "choose smaller parameters"));
            }
            (None, None) => {
                return Err(self.item.error(
                    "a random layout needs `groups`",
                    "add their number, as in groups = 1000, or choose layout = \"partitioned\"",
                ));
            }
        };
        if groups.saturating_mul(n) > MAX_SHARES {
            return Err(item.unwrap_or(self.item).error(
                format!(
                    "{groups} groups of {n} nodes are past the limit of {MAX_SHARES} for groups × n"
                ),
                format!("choose at most {} groups", MAX_SHARES / n),
            ));
        }
        Ok(Dimensions { n, nodes, groups })
    }
}

fn within_limit(item: &Item, limit: usize) -> Result<usize, Error> {
    match item.value {
        Value::Integer(number) if number > limit as i128 => Err(item.error(
            format!("{} = {number} is past the limit of {limit}", item.key),
            "model a part of the cluster",
        )),
        _ => item.whole(1..=limit),
    }
}
