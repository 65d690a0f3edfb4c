//! `cluster.racks`: a number of racks, or the nodes of each.

use fr_core::Node;
use itertools::Itertools;

use crate::Error;
use crate::scenario::document::{Item, Value};

const WANTED: &str = "each rack's nodes, as in [[1, 2, 3], [4, 5, 6, 7]]";

/// The nodes of each rack in order, and each node's index among the racks.
pub(super) fn read(
    item: Option<&Item>,
    nodes: usize,
) -> Result<(Vec<Vec<Node>>, Vec<usize>), Error> {
    const REMEDY: &str = "put each node in exactly one rack";
    let Some(item) = item else { return Ok((Vec::new(), vec![0; nodes])) };
    if let Value::Integer(_) | Value::Float(_) = item.value {
        return Ok(consecutive(count(item, nodes)?, nodes));
    }
    let mut racks = Vec::new();
    let mut rack_of = vec![None; nodes];
    for rack in item.list(&format!("a number of racks, or {WANTED}"))? {
        let members = rack.nodes(nodes, WANTED)?;
        if let Some(node) =
            members.iter().find(|node| rack_of[node.index()].replace(racks.len()).is_some())
        {
            return Err(rack.error(format!("node {node} is in two racks"), REMEDY));
        }
        racks.push(members);
    }
    let rack = |(number, rack): (usize, Option<usize>)| {
        rack.ok_or_else(|| item.error(format!("node {number} is in no rack"), REMEDY))
    };
    Ok((racks, (1..).zip(rack_of).map(rack).try_collect()?))
}

fn count(item: &Item, nodes: usize) -> Result<usize, Error> {
    match item.value {
        Value::Integer(racks) if racks > nodes as i128 => Err(item.error(
            format!("racks = {racks}, but the cluster has only {nodes} nodes"),
            format!("choose racks from 1 to {nodes}, or raise `nodes`"),
        )),
        _ => item.whole(1..=nodes),
    }
}

/// The first racks take one node more, if the nodes do not divide evenly.
fn consecutive(racks: usize, nodes: usize) -> (Vec<Vec<Node>>, Vec<usize>) {
    let sizes = (0..racks).map(|rack| nodes / racks + usize::from(rack < nodes % racks));
    let rack_of =
        sizes.clone().enumerate().flat_map(|(rack, size)| std::iter::repeat_n(rack, size));
    let mut all = (0..nodes).map(Node::from_index);
    (sizes.map(|size| all.by_ref().take(size).collect()).collect(), rack_of.collect())
}
