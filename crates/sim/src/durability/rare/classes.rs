//! Sorts a cluster's groups by how they lie in the racks, since that decides their fatal sets, and
//! by their slowest node, since that decides how long their repairs take.

use std::collections::BTreeMap;

use fr_core::Node;
use itertools::Itertools;

use crate::model::{GroupId, Model, Resource, Timing};
use crate::random::{self, Stream};

/// Nodes are told apart by speed in steps of this factor.
const SLOWER: f64 = 4.0;

/// The groups that have the same numbers of nodes in their racks, and about the same slowest node.
/// A few that crowd into one rack or share a slow node can carry most of the risk, and this keeps
/// them from being overlooked.
#[derive(Debug)]
pub(super) struct Class {
    /// In sets with the very same fatal sets: those whose racks hold the same nodes of the code.
    alike: Vec<Vec<GroupId>>,
    pub(super) groups: usize,
    /// Roughly how many times slower than most nodes that slowest one is.
    pub(super) slowdown: f64,
}

impl Class {
    pub(super) fn all(model: &Model, racks_matter: bool) -> Vec<Self> {
        let mut classes: BTreeMap<_, BTreeMap<Vec<u32>, Vec<GroupId>>> = BTreeMap::new();
        let slowness = slowness(model);
        if !racks_matter && slowness.iter().all(|&it| it == 0) {
            let alike = vec![model.layout.group_ids().collect()];
            return vec![Self { alike, groups: model.layout.groups(), slowdown: 1.0 }];
        }
        for group in model.layout.group_ids() {
            // Racks are renamed in the order in which the group meets them.
            let (mut racks, mut sizes) = (Vec::new(), Vec::new());
            let mut rename = |rack| {
                let name = racks.iter().position(|&it| it == rack).unwrap_or_else(|| {
                    racks.push(rack);
                    sizes.push(0);
                    racks.len() - 1
                });
                sizes[name] += 1;
                name as u32
            };
            let members = model.layout.members(group).iter().map(|it| it.index());
            let in_racks = members.clone().filter(|_| racks_matter);
            let names = in_racks.map(|it| rename(model.topology.rack_of[it])).collect();
            sizes.sort_unstable();
            let slowest = members.map(|it| slowness[it]).max().unwrap_or(0);
            classes.entry((sizes, slowest)).or_default().entry(names).or_default().push(group);
        }
        let class = |((_, slowest), alike): (_, BTreeMap<_, Vec<_>>)| {
            let (alike, slowdown) = (alike.into_values().collect_vec(), SLOWER.powi(slowest));
            Self { groups: alike.iter().map(Vec::len).sum(), alike, slowdown }
        };
        classes.into_iter().map(class).collect()
    }

    /// The groups that are like one drawn evenly from the class.
    pub(super) fn draw(&self, stream: &mut Stream) -> &[GroupId] {
        let mut index = random::below(stream, self.groups);
        let holds_it = |groups: &&Vec<GroupId>| {
            index.checked_sub(groups.len()).map(|later| index = later).is_none()
        };
        self.alike.iter().find(holds_it).expect("the sets add up to the class")
    }
}

/// For each node, by how many steps it is slower than the median. That matters only on the network.
fn slowness(model: &Model) -> Vec<i32> {
    let speed = |node| {
        let resources = [Resource::link_in(node), Resource::disk(node)];
        resources.map(|it| model.topology.capacity(it)).into_iter().fold(f64::MAX, f64::min)
    };
    let speeds = (0..model.layout.nodes()).map(Node::from_index).map(speed).collect_vec();
    let median = speeds.iter().copied().sorted_by(f64::total_cmp).nth(speeds.len() / 2);
    let median = median.filter(|_| model.timing() == Timing::Rebuilds).unwrap_or(0.0);
    let steps = |speed: f64| libm::log((median / speed).clamp(1.0, 1e9)) / libm::log(SLOWER);
    speeds.into_iter().map(|speed| steps(speed).round() as i32).collect()
}
