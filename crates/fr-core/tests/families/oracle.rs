//! Slow and obviously right answers, which share no code with the crate's own checks.

use std::collections::VecDeque;

use fr_core::{Node, Placement, families};

pub(crate) fn build(name: &str) -> Placement {
    families::build(name).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// n, α, ρ and θ of a placement whose nodes are alike, and whose packets are.
pub(crate) fn parameters(placement: &Placement) -> [usize; 4] {
    let (alpha, rho) = (placement.alpha(), placement.rho());
    assert!(alpha.start() == alpha.end() && rho.start() == rho.end(), "{alpha:?}, {rho:?}");
    [placement.n(), *alpha.start(), *rho.start(), placement.theta()]
}

/// M(k), over every set of k nodes.
pub(crate) fn file_size(placement: &Placement, k: usize) -> usize {
    fn fewest(nodes: &[u128], k: usize, held: u128) -> u32 {
        let with = |first: usize| fewest(&nodes[first + 1..], k - 1, held | nodes[first]);
        if k == 0 { held.count_ones() } else { (0..=nodes.len() - k).map(with).min().unwrap() }
    }
    assert!(placement.theta() <= 128);
    let bits = |node| placement.stored(node).iter().map(|packet| 1 << packet.index()).sum();
    fewest(&placement.nodes().map(bits).collect::<Vec<_>>(), k, 0) as usize
}

/// M(1), …, M(`count`).
pub(crate) fn file_sizes(placement: &Placement, count: usize) -> Vec<usize> {
    (1..=count).map(|k| file_size(placement, k)).collect()
}

/// For each pair of node indices, the lower first, the number of packets that they share.
pub(crate) fn overlaps(placement: &Placement) -> Vec<(usize, usize, usize)> {
    let n = placement.n();
    let mut shared = vec![0; n * n];
    for holders in placement.packets().map(|packet| placement.holders(packet)) {
        for a in holders {
            holders.iter().for_each(|b| shared[a.index() * n + b.index()] += 1);
        }
    }
    (0..n)
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .map(|(a, b)| (a, b, shared[a * n + b]))
        .collect()
}

/// Asserts that runs of `size` nodes are disjoint, and that any other two share `beta` packets.
pub(crate) fn assert_affine_resolvable(placement: &Placement, size: usize, beta: usize) {
    for (a, b, shared) in overlaps(placement) {
        assert_eq!(shared, if a / size == b / size { 0 } else { beta }, "indices {a} and {b}");
    }
}

/// The fewest nodes in a cycle: for each copy, the shortest other way from its node to its packet.
pub(crate) fn girth(placement: &Placement) -> usize {
    let detour = |start: Node, target| {
        let mut distances = vec![None; placement.n()];
        distances[start.index()] = Some(1);
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            let distance = distances[node.index()]?;
            if node != start && placement.stored(node).contains(&target) {
                return Some(distance);
            }
            let packets = placement.stored(node).iter().filter(|&&packet| packet != target);
            for &next in packets.flat_map(|&packet| placement.holders(packet)) {
                if distances[next.index()].is_none() {
                    distances[next.index()] = Some(distance + 1);
                    queue.push_back(next);
                }
            }
        }
        None
    };
    let through = |node| placement.stored(node).iter().filter_map(move |&p| detour(node, p)).min();
    placement.nodes().filter_map(through).min().unwrap_or(usize::MAX)
}
