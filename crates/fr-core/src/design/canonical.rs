//! A renumbering of the nodes under which isomorphic partial placements mostly come out equal.
//!
//! Equal forms prove an isomorphism, since a form is the blocks themselves, renumbered. Ties that
//! colour refinement leaves are broken without backtracking, so now and then isomorphic inputs get
//! different forms. That costs the search a repeat, and never an answer.

use super::rules::MOST_NODES;
use super::subsets::ones;
use crate::Budget;

/// The blocks, each a mask of nodes, renumbered and sorted.
pub(super) fn form(n: usize, blocks: &[u32], budget: &mut Budget<'_>) -> Box<[u32]> {
    let mut colours = [0_u64; MOST_NODES];
    let colours = &mut colours[..n];
    // The blocks that each node is in, to tell twins, whose order does not matter.
    let mut stored = [0_u128; MOST_NODES];
    for (index, &block) in blocks.iter().enumerate() {
        ones(block).for_each(|node| stored[node] |= 1 << index);
    }
    let mut order: Vec<usize> = (0..n).collect();
    let mut classes = 0;
    loop {
        refine(colours, blocks);
        budget.spend((20 * n + 30 * blocks.len()) as u64);
        order.sort_unstable_by_key(|&node| colours[node]);
        let tied = |pair: &&[usize]| colours[pair[0]] == colours[pair[1]];
        let ties = order.windows(2).filter(tied);
        let now = n - ties.clone().count();
        let Some(pair) = ties.into_iter().find(|pair| stored[pair[0]] != stored[pair[1]]) else {
            break;
        };
        if std::mem::replace(&mut classes, now) >= now {
            colours[pair[0]] = mix(colours[pair[0]]);
        }
    }
    let mut bit = [0_u32; MOST_NODES];
    order.iter().enumerate().for_each(|(rank, &node)| bit[node] = 1 << rank);
    let mut form: Box<[u32]> =
        blocks.iter().map(|&b| ones(b).map(|node| bit[node]).sum()).collect();
    form.sort_unstable();
    form
}

/// Recolours each node by its colour and the colours in its blocks.
fn refine(colours: &mut [u64], blocks: &[u32]) {
    let mut around = [0_u64; MOST_NODES];
    for &block in blocks {
        let colour = mix(ones(block).fold(0, |sum, node| sum.wrapping_add(colours[node])));
        ones(block).for_each(|node| around[node] = around[node].wrapping_add(colour));
    }
    for (colour, around) in colours.iter_mut().zip(around) {
        *colour = mix(colour.rotate_left(17) ^ around);
    }
}

fn mix(value: u64) -> u64 {
    let spread = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(32)
}
