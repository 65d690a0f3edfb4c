//! Slow and obviously right answers, and random inputs to ask about.

use std::collections::BTreeSet;

use fr_core::{Packet, Placement, families};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// M(0), M(1), …, M(n), by trying every set of nodes. Packet indices are below 128.
pub(crate) fn rates(holdings: &[Vec<Packet>]) -> Vec<usize> {
    let mut unions = vec![0_u128];
    for held in holdings {
        let mask = held.iter().fold(0, |mask, packet| mask | 1 << packet.index());
        unions.extend(unions.clone().into_iter().map(|union| union | mask));
    }
    let mut rates = vec![usize::MAX; holdings.len() + 1];
    for (nodes, union) in unions.into_iter().enumerate() {
        let rate = &mut rates[nodes.count_ones() as usize];
        *rate = (*rate).min(union.count_ones() as usize);
    }
    rates
}

/// Up to 13 nodes of unequal sizes. Some are empty or equal, and some packets are held by none.
pub(crate) fn random_holdings(rng: &mut ChaCha8Rng) -> Vec<Vec<Packet>> {
    let (n, theta) = (rng.random_range(1..=13), rng.random_range(1..=24));
    let largest = rng.random_range(1..=8);
    let smallest = rng.random_range(0..=largest);
    let mut node = |_| {
        let draws = 0..rng.random_range(smallest..=largest);
        let held: BTreeSet<usize> = draws.map(|_| rng.random_range(0..theta)).collect();
        held.into_iter().map(Packet::from_index).collect()
    };
    (0..n).map(&mut node).collect()
}

/// A placement of up to 13 nodes and 14 packets, with equal α and ρ about half of the time.
pub(crate) fn random_placement(rng: &mut ChaCha8Rng) -> Placement {
    let is_regular = rng.random();
    loop {
        let drawn = if is_regular {
            let [n, alpha, rho, seed] = [12, 6, 5, 1_000].map(|most| rng.random_range(1..=most));
            families::build(&format!("random:n={n},alpha={alpha},rho={rho},seed={seed}"))
        } else {
            let holdings = random_holdings(rng);
            Placement::new(holdings.iter().map(|held| held.iter().map(|packet| packet.number())))
        };
        if let Some(placement) = drawn.ok().filter(|placement| placement.theta() <= 14) {
            return placement;
        }
    }
}

pub(crate) fn holdings(placement: &Placement) -> Vec<Vec<Packet>> {
    placement.nodes().map(|node| placement.stored(node).to_vec()).collect()
}

pub(crate) fn renumbered(placement: &Placement, rng: &mut ChaCha8Rng) -> Placement {
    let mut numbers: Vec<usize> = (1..=placement.theta()).collect();
    numbers.shuffle(rng);
    let mut nodes = holdings(placement);
    nodes.shuffle(rng);
    Placement::new(nodes.iter().map(|held| held.iter().map(|p| numbers[p.index()]))).unwrap()
}
