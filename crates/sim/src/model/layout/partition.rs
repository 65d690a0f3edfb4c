//! Layouts that cut the nodes into disjoint sets, once or several times.

use fr_core::Node;
use itertools::Itertools;

use super::{Dimensions, Layout, draw, racks_or_one, shuffle};
use crate::random::{self, Stream};

impl Layout {
    /// Groups on ⌊nodes / n⌋ disjoint sets, which are consecutive if there are no racks.
    pub(crate) fn partitioned(size: Dimensions, racks: &[Vec<Node>], seed: u64) -> Self {
        let sets = if racks.is_empty() {
            (0..size.nodes / size.n * size.n).map(Node::from_index).collect()
        } else {
            partition(size, racks, &mut random::stream(seed, "partitioned layout", 0))
        };
        Self::from_sets(size, sets)
    }

    /// Groups on the sets of so many random partitions: the copysets of Cidon et al. (USENIX ATC
    /// 2013). Each partition gives a node up to n − 1 more nodes to share groups with.
    pub(crate) fn copysets(
        size: Dimensions,
        partitions: usize,
        racks: &[Vec<Node>],
        seed: u64,
    ) -> Self {
        let stream = &mut random::stream(seed, "copysets layout", 0);
        let racks = racks_or_one(racks, size.nodes);
        let used = partitions.min(size.groups.div_ceil(size.nodes / size.n));
        Self::from_sets(size, (0..used).flat_map(|_| partition(size, &racks, stream)).collect())
    }
}

/// Random disjoint sets, one after another, among which each rack is shared out evenly.
fn partition(size: Dimensions, racks: &[Vec<Node>], stream: &mut Stream) -> Vec<Node> {
    let count = size.nodes / size.n;
    let kept = without_leftovers(size, racks, stream);
    let mut racks = kept.iter().collect_vec();
    shuffle(stream, &mut racks);

    // The sets take turns in rounds, each round in a new order, so that all fill up together.
    let mut sets = vec![Vec::with_capacity(size.n); count];
    let (mut order, mut served) = ((0..count).collect_vec(), 0);
    for rack in racks {
        let (for_every_set, rest) = rack.split_at(rack.len() / count * count);
        for_every_set.iter().enumerate().for_each(|(at, &node)| sets[at % count].push(node));
        // If the round ends within this rack, the sets that it has served are then last in `order`.
        // They must not be served by it again.
        let served_before = served;
        let mut eligible = count;
        for &node in rest {
            sets[draw(stream, &mut order[..eligible], served)].push(node);
            served += 1;
            if served == count {
                (served, eligible) = (0, served_before);
            }
        }
    }
    sets.iter_mut().for_each(|set| shuffle(stream, set));
    sets.concat()
}

/// Each rack's nodes in random order, less the nodes that are too few for another set. Those are
/// taken from the racks that would crowd a set most, and otherwise at random.
fn without_leftovers(size: Dimensions, racks: &[Vec<Node>], stream: &mut Stream) -> Vec<Vec<Node>> {
    let count = size.nodes / size.n;
    let mut nodes = Vec::with_capacity(size.nodes);
    for (rack, members) in racks.iter().enumerate() {
        nodes.extend(members.iter().map(|&node| (rack, node)));
    }
    shuffle(stream, &mut nodes);

    // A rack's first `count` nodes each get a set to themselves, the next `count` have to share
    // theirs with one node of the rack, and so on.
    let mut seen = vec![0; racks.len()];
    let mut crowding = vec![0; size.nodes];
    for &(rack, node) in &nodes {
        crowding[node.index()] = seen[rack] / count;
        seen[rack] += 1;
    }
    nodes.sort_by_key(|(_, node)| crowding[node.index()]);

    let mut kept = vec![Vec::new(); racks.len()];
    nodes[..count * size.n].iter().for_each(|&(rack, node)| kept[rack].push(node));
    kept
}
