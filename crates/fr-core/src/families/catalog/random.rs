//! Random placements.
//!
//! A valid one is mixed by moves that keep it valid, so this never fails, however dense it is.
//! Enough moves make every outcome equally likely. Their number is fixed, and is smaller for the
//! largest sizes.

use super::blocks::Blocks;
use crate::draws::Draws;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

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
pub(super) fn sweeps(copies: usize) -> usize {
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
