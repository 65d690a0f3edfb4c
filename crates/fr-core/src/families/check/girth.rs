//! The check that a placement has no short cycle.

use fixedbitset::FixedBitSet;

use super::each_node::{WORK_LIMIT, from_each_node};
use super::flaw::Flaw;
use crate::{Node, Placement};

/// The most nodes for which a table with a bit for each pair is kept. It then takes 32 MiB.
const MOST_TABULATED: usize = 1 << 14;

/// No cycle of fewer than `girth` nodes is joined up by distinct packets. For a graph this is its
/// girth, and 3 says that two nodes share at most one packet.
pub(in crate::families) fn girth(placement: &Placement, girth: usize) -> Result<(), Flaw> {
    let (n, words) = (placement.n(), placement.n().div_ceil(64));
    match girth {
        3 if n <= MOST_TABULATED => no_pair_twice(placement),
        4 if n <= MOST_TABULATED && placement.copies() * words <= WORK_LIMIT => {
            no_pair_twice(placement).and_then(|()| no_triangle(placement))
        }
        _ => tree_near_each_node(placement, girth),
    }
}

/// Where no two nodes share two packets: no other node meets two holders of one packet.
pub(super) fn no_triangle(placement: &Placement) -> Result<(), Flaw> {
    let met_by = |node: Node| {
        let mut met = FixedBitSet::with_capacity(placement.n());
        let others = placement.stored(node).iter().flat_map(|&packet| placement.holders(packet));
        others.for_each(|other| met.insert(other.index()));
        (met.count_ones(..), met)
    };
    let met: Vec<(usize, FixedBitSet)> = placement.nodes().map(met_by).collect();
    let mut union = FixedBitSet::with_capacity(placement.n());
    for packet in placement.packets() {
        let holders = placement.holders(packet);
        union.clear();
        holders.iter().for_each(|node| union.union_with(&met[node.index()].1));
        let beyond: usize = holders.iter().map(|node| met[node.index()].0 - holders.len()).sum();
        if union.count_ones(..) != holders.len() + beyond {
            return Err(Flaw(format!("packet {packet} is on a cycle through three nodes")));
        }
    }
    Ok(())
}

/// Reads the packets in order, which in a large design is many times faster than a walk.
pub(super) fn no_pair_twice(placement: &Placement) -> Result<(), Flaw> {
    let n = placement.n();
    let mut met = FixedBitSet::with_capacity(n * n);
    for packet in placement.packets() {
        let mut holders = placement.holders(packet);
        while let [a, later @ ..] = holders {
            if let Some(b) = later.iter().find(|b| met.put(a.index() * n + b.index())) {
                return Err(Flaw(format!("nodes {a} and {b} share more than one packet")));
            }
            holders = later;
        }
    }
    Ok(())
}

/// Out to depth `girth` − 1 from a node, the incidence graph must be a tree.
pub(super) fn tree_near_each_node(placement: &Placement, girth: usize) -> Result<(), Flaw> {
    let mut node_root = vec![None; placement.n()];
    let mut packet_root = vec![None; if girth > 3 { placement.theta() } else { 0 }];
    let (mut nodes, mut packets) = (Vec::new(), Vec::new());
    from_each_node(placement, |root| {
        let short_cycle = || Flaw(format!("a cycle near node {root} is shorter than {girth}"));
        let mut steps = 0;
        node_root[root.index()] = Some(root);
        packets.clear();
        packets.extend(placement.stored(root).iter().map(|&packet| (packet, root)));
        for depth in 2..girth {
            if depth % 2 == 0 {
                nodes.clear();
                for &(packet, parent) in &packets {
                    for &node in placement.holders(packet).iter().filter(|&&node| node != parent) {
                        if node_root[node.index()].replace(root) == Some(root) {
                            return Err(short_cycle());
                        }
                        nodes.push((node, packet));
                    }
                }
                steps += nodes.len();
            } else {
                packets.clear();
                for &(node, parent) in &nodes {
                    for &packet in placement.stored(node).iter().filter(|&&other| other != parent) {
                        if packet_root[packet.index()].replace(root) == Some(root) {
                            return Err(short_cycle());
                        }
                        packets.push((packet, node));
                    }
                }
                steps += packets.len();
            }
        }
        Ok(steps)
    })
}
