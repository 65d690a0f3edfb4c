//! The nodes, racks and groups that one chain is about.

use fr_core::{Node, Placement};
use itertools::Itertools;

use crate::model::{GroupId, Model};

pub(super) struct Subsystem<'a> {
    pub(super) model: &'a Model,
    /// The distinct lists of members, each with the number of groups that lie on it.
    pub(super) groups: Vec<(usize, &'a [Node])>,
    /// The nodes in classes of *twins*: any two can be exchanged and leave the model as it is.
    pub(super) classes: Vec<Vec<Node>>,
    /// The classes in each rack that can fail.
    pub(super) racks: Vec<Vec<usize>>,
}

impl<'a> Subsystem<'a> {
    pub(super) fn of(model: &'a Model, groups: &[GroupId]) -> Self {
        let groups = groups
            .iter()
            .map(|&it| model.layout.members(it))
            .sorted_unstable()
            .dedup_with_count()
            .collect_vec();
        let rack =
            |node: Node| model.faults.rack_lifetime.map(|_| model.topology.rack_of[node.index()]);
        let classes = match groups[..] {
            [(_, members)] if model.code.is_mds() => twins(model.code.placement(), members, rack),
            _ => groups
                .iter()
                .flat_map(|it| it.1)
                .sorted_unstable()
                .dedup()
                .map(|&node| vec![node])
                .collect(),
        };
        let racks = (0..classes.len())
            .filter_map(|class| Some((rack(classes[class][0])?, class)))
            .sorted_unstable()
            .collect_vec();
        let racks = racks
            .chunk_by(|a, b| a.0 == b.0)
            .map(|rack| rack.iter().map(|it| it.1).collect())
            .collect();
        Self { model, groups, classes, racks }
    }
}

fn twins(
    placement: &Placement,
    members: &[Node],
    rack: impl Fn(Node) -> Option<usize>,
) -> Vec<Vec<Node>> {
    /// A node is held against the latest classes only, since twins are usually neighbours.
    const MOST_COMPARED: usize = 32;
    let mut classes: Vec<Vec<Node>> = Vec::new();
    for node in placement.nodes() {
        let is_twin = |class: &&mut Vec<Node>| {
            rack(members[class[0].index()]) == rack(members[node.index()])
                && can_swap(placement, class[0], node)
        };
        match classes.iter_mut().rev().take(MOST_COMPARED).find(is_twin) {
            Some(class) => class.push(node),
            None => classes.push(vec![node]),
        }
    }
    classes
        .iter()
        .map(|class| class.iter().map(|position| members[position.index()]).collect())
        .collect()
}

/// Whether the packets that only one of the two holds have the same other holders.
fn can_swap(placement: &Placement, a: Node, b: Node) -> bool {
    let company = |node: Node, other: Node| {
        let own = placement
            .stored(node)
            .iter()
            .filter(move |&&packet| placement.copy_index(other, packet).is_none());
        own.map(move |&packet| {
            placement.holders(packet).iter().filter(move |&&holder| holder != node)
        })
    };
    // Most pairs differ in the first packet, which saves sorting them all.
    let has_match = company(a, b)
        .next()
        .is_none_or(|first| company(b, a).any(|holders| holders.eq(first.clone())));
    let sorted = |node, other| company(node, other).map(Itertools::collect_vec).sorted_unstable();
    has_match && sorted(a, b).eq(sorted(b, a))
}
