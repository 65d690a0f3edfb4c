//! Random placements and random regular graphs.
//!
//! Both start from a valid one and mix it by moves that keep it valid, so they never fail, however
//! dense. Enough moves make every outcome equally likely. Their number is fixed, and is smaller for
//! the largest sizes.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;

use super::blocks::Blocks;
use super::graph::Graph;
use super::plan::{Plan, Refusal, Shape, Values};
use super::{Family, Parameter, regular};
use crate::draws::Draws;

pub(super) const RANDOM: Family = Family {
    name: "random",
    summary: "A random placement with exactly these degrees",
    good_for: "Any n, α and ρ for which ρ divides nα; a baseline for what a design gains",
    example: "random:n=30,alpha=6,rho=3,seed=1",
    parameters: &[
        Parameter::size("n", 1, "nodes"),
        Parameter::size("alpha", 1, "packets on a node"),
        Parameter::size("rho", 1, "copies of a packet"),
        Parameter::seed("chooses the placement").or("1"),
    ],
    plan,
    guesses: |_| Vec::new(),
};

const DEFAULT_SEED: u64 = 1;

/// How often to move each of so many copies.
fn sweeps(copies: usize) -> usize {
    (30_000_000 / copies.max(1)).clamp(2, 40)
}

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let ([n, alpha, rho], seed) = (values.required(), values.seed().unwrap_or(DEFAULT_SEED));
    let shape = Shape::new(n, alpha, rho)?;
    if rho > n {
        return Err(Refusal::cannot_exist("rho", format!("{rho} copies need as many nodes")));
    }
    if !(n * alpha).is_multiple_of(rho) {
        let reason = format!("{n} × {alpha} copies do not divide into packets of {rho} each");
        return Err(Refusal::cannot_exist("alpha", reason));
    }
    Ok(Plan::new(shape, move || {
        let mut draws = Draws::new(seed);
        let mut holders = deal(shape, &mut draws);
        trade(&mut holders, shape, &mut draws);
        let mut packets = Blocks::new(n, rho, shape.theta());
        holders.chunks(rho).for_each(|nodes| packets.push(nodes.iter().map(|&node| node as usize)));
        Ok(packets.into_packets()?)
    }))
}

/// Each packet's holders, end to end: α rounds in which every node gets one copy.
fn deal(Shape { n, alpha, rho }: Shape, draws: &mut Draws) -> Vec<u32> {
    let mut holders = Vec::with_capacity(n * alpha);
    let mut round: Vec<u32> = (0..n as u32).collect();
    for _ in 0..alpha {
        // The last nodes of one round hold a packet that the first of the next must complete.
        let begun = holders.len() % rho;
        draws.shuffle(&mut round[..n - begun]);
        draws.shuffle(&mut round[rho - begun..]);
        holders.extend_from_slice(&round);
    }
    holders
}

/// Curveball trades: two packets pool the holders that they do not share, and deal them out anew.
fn trade(holders: &mut [u32], shape: Shape, draws: &mut Draws) {
    let (theta, rho) = (shape.theta(), shape.rho);
    let mut counts = vec![0_u8; shape.n];
    let mut pool = Vec::new();
    let trades = if theta > 1 { sweeps(holders.len()).div_ceil(2) * theta } else { 0 };
    for a in (0..theta).cycle().take(trades) {
        let b = (a + 1 + draws.below(theta - 1)) % theta;
        let places = || (a * rho..(a + 1) * rho).chain(b * rho..(b + 1) * rho);
        places().for_each(|place| counts[holders[place] as usize] += 1);
        pool.extend(
            places().map(|place| holders[place]).filter(|&node| counts[node as usize] == 1),
        );
        draws.shuffle(&mut pool);
        for place in places() {
            if std::mem::take(&mut counts[holders[place] as usize]) == 1 {
                holders[place] = pool.pop().expect("one was pooled for each such place");
            }
        }
    }
}

/// A random d-regular graph on n vertices, by switching edges ab and cd for ac and bd.
pub(super) fn graph(n: usize, d: usize, seed: u64) -> Graph {
    // Most switches would fail in a dense graph, so its complement is drawn.
    if 2 * d > n {
        let absent = graph(n, n - 1 - d, seed);
        return Graph::new(n, 3, move |vertex| {
            let mut joined = vec![true; n];
            absent.neighbours(vertex).into_iter().chain([vertex]).for_each(|v| joined[v] = false);
            (0..n).filter(|&other| joined[other]).collect()
        });
    }
    let mut draws = Draws::new(seed);
    let mut labels: Vec<u32> = (0..n as u32).collect();
    draws.shuffle(&mut labels);
    let mut edges: Vec<[u32; 2]> =
        regular::circulant(n, d).edges().map(|(a, b)| [labels[a], labels[b]]).collect();
    let mut present = EdgeSet::new(n);
    edges.iter().for_each(|&edge| present.set(edge, true));
    for first in (0..edges.len()).cycle().take(sweeps(n * d) * edges.len()) {
        let (second, turn) = (draws.below(edges.len()), draws.below(2));
        let ([a, b], [c, d]) = (edges[first], [edges[second][turn], edges[second][1 - turn]]);
        if a != c && b != d && !present.contains([a, c]) && !present.contains([b, d]) {
            for (index, edge) in [(first, [a, c]), (second, [b, d])] {
                present.set(std::mem::replace(&mut edges[index], edge), false);
                present.set(edge, true);
            }
        }
    }
    Graph::from_edges(n, 3, edges.into_iter().map(|[a, b]| (a as usize, b as usize)))
}

/// Which pairs are joined. It is only ever asked, never listed, so hashing decides nothing.
enum EdgeSet {
    Table(FixedBitSet),
    Hashed(HashSet<u64>),
}

impl EdgeSet {
    fn new(n: usize) -> Self {
        const MOST_VERTICES_IN_TABLE: usize = 1 << 15;
        if n <= MOST_VERTICES_IN_TABLE {
            Self::Table(FixedBitSet::with_capacity(n * (n + 1) / 2))
        } else {
            Self::Hashed(HashSet::new())
        }
    }

    fn key([a, b]: [u32; 2]) -> u64 {
        let (low, high) = (u64::from(a.min(b)), u64::from(a.max(b)));
        high * (high + 1) / 2 + low
    }

    fn contains(&self, edge: [u32; 2]) -> bool {
        match self {
            Self::Table(bits) => bits.contains(Self::key(edge) as usize),
            Self::Hashed(keys) => keys.contains(&Self::key(edge)),
        }
    }

    fn set(&mut self, edge: [u32; 2], present: bool) {
        match self {
            Self::Table(bits) => bits.set(Self::key(edge) as usize, present),
            Self::Hashed(keys) if present => _ = keys.insert(Self::key(edge)),
            Self::Hashed(keys) => _ = keys.remove(&Self::key(edge)),
        }
    }
}
