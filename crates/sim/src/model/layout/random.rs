//! The layout in which each group draws its own nodes.

use fr_core::Node;
use itertools::Itertools;

use super::sampler::Sampler;
use super::{Dimensions, Layout, draw, racks_or_one, shuffle};
use crate::random;

impl Layout {
    /// Groups that are drawn independently, each spread over the racks as evenly as can be. As far
    /// as that allows, every node is equally likely to be in a group.
    pub(crate) fn random(size: Dimensions, racks: &[Vec<Node>], seed: u64) -> Self {
        let stream = &mut random::stream(seed, "random layout", 0);
        let mut racks = racks_or_one(racks, size.nodes);
        let sizes = racks.iter().map(Vec::len).collect_vec();

        // Every rack gives `level` nodes, or all that it has, and `extra` racks give one more.
        let given = |level: usize| sizes.iter().map(|&size| size.min(level)).sum::<usize>();
        let level = (1..=size.n).collect_vec().partition_point(|&level| given(level) <= size.n);
        let extra = size.n - given(level);
        let mut sampler = Sampler::new(&chances_of_one_more(&sizes, level, extra), extra);

        let mut members = Vec::with_capacity(size.groups * size.n);
        for _ in 0..size.groups {
            let start = members.len();
            if level > 0 {
                for rack in &mut racks {
                    members.extend((0..level.min(rack.len())).map(|at| draw(stream, rack, at)));
                }
            }
            for &rack in sampler.sample(stream) {
                members.push(draw(stream, &mut racks[rack], level));
            }
            shuffle(stream, &mut members[start..]);
        }
        Self::from_sets(size, members)
    }
}

/// For each rack, the probability that it gives a group one node more than `level`. These add up to
/// `extra`, and make the load on the nodes as even as probabilities can.
fn chances_of_one_more(sizes: &[usize], level: usize, extra: usize) -> Vec<f64> {
    // A rack whose nodes are each in a share `load` of the groups gives `load * size` nodes to one.
    let chances = |load: f64| {
        sizes.iter().map(move |&size| (load * size as f64 - level as f64).clamp(0.0, 1.0))
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..100 {
        let load = f64::midpoint(low, high);
        if chances(load).sum::<f64>() < extra as f64 { low = load } else { high = load }
    }
    chances(high).collect()
}
