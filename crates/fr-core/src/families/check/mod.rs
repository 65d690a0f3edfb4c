//! The defining properties. These read a finished placement and know nothing of how it was made.

mod each_node;
mod flaw;
mod girth;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use self::each_node::from_each_node;
pub(super) use self::flaw::Flaw;
pub(super) use self::girth::girth;
use crate::{Node, Packet, Placement};

pub(super) fn shape(placement: &Placement, n: usize, alpha: usize, rho: usize) -> Result<(), Flaw> {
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
