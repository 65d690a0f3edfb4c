//! Named random streams, so that a draw for one concern never shifts another's.

mod ziggurat;

use std::collections::BTreeSet;

use fr_core::Node;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use twox_hash::XxHash3_64;

pub(crate) use ziggurat::exponential;

pub(crate) type Stream = ChaCha8Rng;

/// The stream of `concern` under `seed`. `index` tells apart its uses: the step, node or run.
pub(crate) fn stream(seed: u64, concern: &str, index: u64) -> Stream {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&XxHash3_64::oneshot(concern.as_bytes()).to_le_bytes());
    key[16..24].copy_from_slice(&index.to_le_bytes());
    Stream::from_seed(key)
}

/// A seed for one of many runs. It fits a TOML integer, so that the run can be saved.
pub(crate) fn seed(stream: &mut impl rand::RngCore) -> u64 {
    stream.next_u64() >> 1
}

/// A uniform draw from 0…`bound` − 1. Written out so that no release of `rand` can change a run.
pub(crate) fn below(stream: &mut impl rand::RngCore, bound: usize) -> usize {
    ((u128::from(stream.next_u64()) * bound as u128) >> 64) as usize
}

/// A uniform draw from the open interval (0, 1).
pub(crate) fn uniform(stream: &mut impl rand::RngCore) -> f64 {
    ((stream.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
}

/// `count` of `items`, each set equally likely, in sorted order.
pub(crate) fn choose<T: Copy + Ord>(
    stream: &mut impl rand::RngCore,
    items: &[T],
    count: usize,
) -> Vec<T> {
    let mut pool = items.to_vec();
    for taken in 0..count {
        let pick = taken + below(stream, pool.len() - taken);
        pool.swap(taken, pick);
    }
    pool.truncate(count);
    pool.sort_unstable();
    pool
}

/// `count` of a cluster's nodes in sorted order: those `included`, and others drawn evenly.
pub(crate) fn nodes_with(
    stream: &mut impl rand::RngCore,
    nodes: usize,
    count: usize,
    included: &[Node],
) -> Vec<Node> {
    let mut chosen: BTreeSet<Node> = included.iter().copied().collect();
    while chosen.len() < count {
        chosen.insert(Node::from_index(below(stream, nodes)));
    }
    chosen.into_iter().collect()
}

/// An index drawn by these weights, or with probability `even` regardless of them, and its chance.
pub(crate) fn weighted(
    stream: &mut impl rand::RngCore,
    weights: impl ExactSizeIterator<Item = f64> + Clone,
    even: f64,
) -> Option<(usize, f64)> {
    let (total, count): (f64, f64) = (weights.clone().sum(), weights.len() as f64);
    let mut ahead = uniform(stream);
    let chances = weights.map(|weight| (1.0 - even) * weight / total + even / count);
    chances.enumerate().find(|(_, chance)| {
        ahead -= chance;
        ahead < 0.0
    })
}
