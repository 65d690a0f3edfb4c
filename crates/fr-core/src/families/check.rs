//! The defining properties. These read a finished placement and know nothing of how it was made.

use std::fmt;
use std::ops::RangeInclusive;

use fixedbitset::FixedBitSet;

use super::plan::Shape;
use crate::{Error, Node, Packet, Placement};

/// The steps after which a check from every node settles for the nodes that it has reached.
const WORK_LIMIT: usize = 100_000_000;

/// The most nodes for which a table with a bit for each pair is kept. It then takes 32 MiB.
const MOST_TABULATED: usize = 1 << 14;

/// How a placement falls short of its definition.
#[derive(Debug)]
pub(super) struct Flaw(String);

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self(error.cause().to_owned())
    }
}

pub(super) fn shape(placement: &Placement, Shape { n, alpha, rho }: Shape) -> Result<(), Flaw> {
    sizes(placement, n, n * alpha / rho, alpha..=alpha, rho)
}

/// There are `n` nodes whose sizes span just `alpha`, and `theta` packets with `rho` copies each.
pub(super) fn sizes(
    placement: &Placement,
    n: usize,
    theta: usize,
    alpha: RangeInclusive<usize>,
    rho: usize,
) -> Result<(), Flaw> {
    let found = (placement.n(), placement.theta(), placement.alpha(), placement.rho());
    let wanted = (n, theta, alpha, rho..=rho);
    if found == wanted {
        return Ok(());
    }
    Err(Flaw(format!("(n, θ, α, ρ) is {found:?}, not {wanted:?}")))
}

/// Each run of `size` nodes is a parallel class: it holds every packet exactly once.
pub(super) fn parallel_classes(placement: &Placement, size: usize) -> Result<(), Flaw> {
    let classes = placement.n().div_ceil(size);
    let once_in_each = |&packet: &Packet| {
        let holders = placement.holders(packet);
        let in_class =
            |(class, node): (usize, &Node)| node.index().wrapping_sub(class * size) < size;
        holders.len() == classes && holders.iter().enumerate().all(in_class)
    };
    match placement.packets().find(|packet| !once_in_each(packet)) {
        Some(packet) => Err(Flaw(format!("packet {packet} is not once in each parallel class"))),
        None => Ok(()),
    }
}

/// Each node holds the packets of the one before, shifted by one round the θ packets.
pub(super) fn cyclic(placement: &Placement) -> Result<(), Flaw> {
    let shifted = |packet: &Packet| Packet::from_index(packet.number() % placement.theta());
    for (before, node) in placement.nodes().zip(placement.nodes().skip(1)) {
        let mut expected: Vec<Packet> = placement.stored(before).iter().map(shifted).collect();
        expected.sort();
        if placement.stored(node) != expected {
            return Err(Flaw(format!("node {node} is not a shift of node {before}")));
        }
    }
    Ok(())
}

/// Each packet is on two nodes that are next to each other round a ring.
pub(super) fn ring(placement: &Placement) -> Result<(), Flaw> {
    let on_neighbours = |&packet: &Packet| match *placement.holders(packet) {
        [a, b] => [1, placement.n() - 1].contains(&(b.index() - a.index())),
        _ => false,
    };
    match placement.packets().find(|packet| !on_neighbours(packet)) {
        Some(packet) => Err(Flaw(format!("packet {packet} is not on two neighbours"))),
        None => Ok(()),
    }
}

/// The runs of `size` nodes are [`parallel_classes`], and two nodes from different ones share a
/// number of packets in `overlap`.
pub(super) fn resolvable(
    placement: &Placement,
    size: usize,
    overlap: RangeInclusive<usize>,
) -> Result<(), Flaw> {
    parallel_classes(placement, size)?;
    let mut shared = vec![0_u32; placement.n()];
    from_each_node(placement, |node| {
        shared.fill(0);
        let mut steps = shared.len();
        for &packet in placement.stored(node) {
            let holders = placement.holders(packet);
            holders.iter().for_each(|holder| shared[holder.index()] += 1);
            steps += holders.len();
        }
        let class = node.index() / size;
        for other in (0..class * size).chain((class + 1) * size..shared.len()).map(Node::from_index)
        {
            let count = shared[other.index()] as usize;
            if !overlap.contains(&count) {
                return Err(Flaw(format!("nodes {node} and {other} share {count} packets")));
            }
        }
        Ok(steps)
    })
}

/// No cycle of fewer than `girth` nodes is joined up by distinct packets. For a graph this is its
/// girth, and 3 says that two nodes share at most one packet.
pub(super) fn girth(placement: &Placement, girth: usize) -> Result<(), Flaw> {
    if girth == 3 && placement.n() <= MOST_TABULATED {
        no_pair_twice(placement)
    } else {
        tree_near_each_node(placement, girth)
    }
}

/// Reads the packets in order, which in a large design is many times faster than a walk.
fn no_pair_twice(placement: &Placement) -> Result<(), Flaw> {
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
fn tree_near_each_node(placement: &Placement, girth: usize) -> Result<(), Flaw> {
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

/// Runs `check`, which counts its steps, from every node, or from nodes spread over the whole
/// placement until the [`WORK_LIMIT`].
fn from_each_node(
    placement: &Placement,
    mut check: impl FnMut(Node) -> Result<usize, Flaw>,
) -> Result<(), Flaw> {
    // A prime above any number of nodes, so that its multiples meet each node once.
    const STRIDE: u64 = 2_654_435_761;
    let n = placement.n() as u64;
    let mut steps = 0;
    for turn in 0..n {
        steps += check(Node::from_index((turn * STRIDE % n) as usize))?;
        if steps > WORK_LIMIT {
            break;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::build;

    fn complaint(result: Result<(), Flaw>) -> String {
        result.unwrap_err().to_string()
    }

    /// The placement with two packets exchanged between two nodes, which keeps every count.
    fn exchanged(name: &str, (a, p): (usize, usize), (b, q): (usize, usize)) -> Placement {
        let placement = build(name).unwrap();
        let exchange = |node: Node, packet: &Packet| match (node.number(), packet.number()) {
            copy if copy == (a, p) => q,
            copy if copy == (b, q) => p,
            (_, number) => number,
        };
        let packets = |node| placement.stored(node).iter().map(move |p| exchange(node, p));
        let changed = Placement::new(placement.nodes().map(packets)).unwrap();
        assert_ne!(changed, placement);
        changed
    }

    #[test]
    fn a_wrong_shape_is_noticed() {
        let fano = build("fano").unwrap();
        assert!(shape(&fano, Shape { n: 7, alpha: 3, rho: 3 }).is_ok());
        for (n, alpha, rho) in [(8, 3, 3), (7, 4, 4), (7, 3, 1)] {
            assert!(shape(&fano, Shape { n, alpha, rho }).is_err());
        }
    }

    #[test]
    fn the_girth_is_judged_exactly() {
        let cages = (3..=8).chain(10..=12).map(|g| (format!("cage:d=3,g={g}"), g));
        let polygons = [3, 4, 6].map(|gon| (format!("polygon:gon={gon},q=2"), gon));
        for (name, g) in cages.chain(polygons) {
            let placement = build(&name).unwrap();
            assert!(girth(&placement, g).is_ok() && girth(&placement, g + 1).is_err(), "{name}");
        }
        let broken = exchanged("fano", (1, 1), (2, 4));
        assert!(complaint(girth(&broken, 3)).contains("share more than one packet"));
    }

    #[test]
    fn one_repeated_pair_is_noticed_wherever_it_is() {
        for twice in 1..30 {
            let path = (1..=30).map(|node| {
                [node, node + 1].into_iter().chain([twice, twice + 1].contains(&node).then_some(32))
            });
            let path = Placement::new(path).unwrap();
            assert!(no_pair_twice(&path).is_err() && tree_near_each_node(&path, 3).is_err());
        }
    }

    #[test]
    fn the_table_of_pairs_agrees_with_the_walk() {
        let mut verdicts = [0, 0];
        for seed in 0..300 {
            let placement = build(&format!("random:n=12,alpha=2,rho=3,seed={seed}")).unwrap();
            let passes = no_pair_twice(&placement).is_ok();
            assert_eq!(passes, tree_near_each_node(&placement, 3).is_ok(), "seed {seed}");
            verdicts[usize::from(passes)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
    }

    #[test]
    fn a_broken_class_or_overlap_is_noticed() {
        let across = exchanged("grid:s=3", (1, 2), (4, 4));
        assert!(complaint(parallel_classes(&across, 3)).contains("packet 2 is not once"));
        let within = exchanged("grid:s=3", (1, 1), (2, 5));
        assert!(parallel_classes(&within, 3).is_ok());
        assert_eq!(complaint(resolvable(&within, 3, 1..=1)), "nodes 1 and 4 share 0 packets");
    }

    #[test]
    fn a_broken_shift_or_ring_is_noticed() {
        let modular = exchanged("modular:n=8,t=2,rho=3", (2, 2), (3, 4));
        assert_eq!(complaint(cyclic(&modular)), "node 2 is not a shift of node 1");
        let chord = exchanged("ring:n=6,theta=6", (1, 1), (4, 4));
        assert_eq!(complaint(ring(&chord)), "packet 1 is not on two neighbours");
    }
}
