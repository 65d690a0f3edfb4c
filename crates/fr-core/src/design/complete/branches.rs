//! Which of the possible next nodes the search has to try.
//!
//! A packet is *untouched* while no placed node holds it. The nodes to come share the copies of
//! those packets, so some of them must take no more than the mean.
//! Where several must, it is enough to try a list that has at least one of them.

use super::next_node::NextNodes;
use super::partial::{OPENING, Partial};
use crate::Budget;
use crate::analysis::bounds::Shape;
use crate::design::subsets::Mask;

/// Packets with the same holders, and the nodes at the mean that would hold one of them.
struct Twins {
    /// The copies that one of the packets lacks, and that they all do.
    each_lacks: usize,
    all_lack: usize,
    takers: Vec<usize>,
}

/// Indices into `nodes`, to be tried from the last to the first.
pub(super) fn to_try(
    nodes: &NextNodes,
    partial: &Partial,
    shape: Shape,
    budget: &mut Budget<'_>,
) -> Vec<usize> {
    let nodes_left = shape.n - partial.n();
    let copies = (shape.theta - partial.packets().len()) * shape.rho;
    let mean = copies / nodes_left;
    // Nodes below the mean are all tried, and first. In a placement that has none of them, at most
    // this many nodes are above the mean, and the others are at it.
    let above = copies % nodes_left;
    let (at_mean, mut below): (Vec<usize>, Vec<usize>) =
        (0..nodes.len()).partition(|&index| nodes.get(index).unshared == mean);
    below.sort_by_key(|&index| std::cmp::Reverse(nodes.get(index).unshared));
    if at_mean.is_empty() || partial.n() < OPENING {
        return [at_mean, below].concat();
    }

    let twins = twins(nodes, &at_mean, partial.packets(), shape.rho);
    budget.spend((300 + 40 * shape.alpha * at_mean.len()) as u64);
    let mut tried = outside_a_small_cover(&twins, at_mean, nodes.len(), nodes_left - above - 1);
    // The nodes above the mean cannot take all the copies of a packet that lacks more than that.
    for twins in twins.into_iter().filter(|twins| twins.each_lacks > above) {
        if twins.takers.len() < tried.len() {
            tried = twins.takers;
        }
    }
    tried.extend(below);
    tried
}

fn twins(nodes: &NextNodes, indices: &[usize], packets: &[Mask], rho: usize) -> Vec<Twins> {
    let open = |alike: &&[Mask]| (alike[0].count_ones() as usize) < rho;
    let (holders, mut twins): (Vec<Mask>, Vec<Twins>) = (packets
        .chunk_by(|a, b| a == b)
        .filter(open))
    .map(|alike| {
        let each_lacks = rho - alike[0].count_ones() as usize;
        (alike[0], Twins { each_lacks, all_lack: each_lacks * alike.len(), takers: Vec::new() })
    })
    .unzip();
    for &index in indices {
        let mut shared = nodes.get(index).shared;
        for (holders, twins) in holders.iter().zip(&mut twins) {
            if shared.first() == Some(holders) {
                twins.takers.push(index);
                shared = &shared[shared.partition_point(|other| other == holders)..];
            }
        }
    }
    twins
}

/// Leaves out the takers of packets that lack at most `room` copies in all, since a placement has
/// at most `room` such nodes. The packets are chosen greedily, so as to leave out many.
fn outside_a_small_cover(
    twins: &[Twins],
    mut indices: Vec<usize>,
    count: usize,
    mut room: usize,
) -> Vec<usize> {
    let mut is_left_out = vec![false; count];
    loop {
        let gain =
            |twins: &Twins| twins.takers.iter().filter(|&&index| !is_left_out[index]).count();
        let fitting =
            twins.iter().filter(|twins| twins.all_lack <= room).map(|twins| (gain(twins), twins));
        let best =
            fitting.max_by(|(a, one), (b, other)| (a * other.all_lack).cmp(&(b * one.all_lack)));
        let Some((1.., best)) = best else { break };
        best.takers.iter().for_each(|&index| is_left_out[index] = true);
        room -= best.all_lack;
    }
    indices.retain(|&index| !is_left_out[index]);
    indices
}
