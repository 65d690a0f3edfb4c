//! The ring code: packets are dealt in turn to the gaps between nodes on a circle.
//!
//! Gupta, Agrawal and Yadav, "On weak Dress codes for cloud storage" (2013), section V. This
//! follows the text, from which the paper's Figure 7 differs.

use super::blocks::Blocks;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;
use crate::limits::check_size;

pub(in crate::families) const RING: Family = Family {
    name: "ring",
    summary: "Packets dealt round a ring of nodes, each to two neighbours",
    good_for: "Two copies for any number of packets, repaired by just two helpers; files are small",
    example: "ring:n=9,theta=31",
    parameters: &[Parameter::size("n", 2, "nodes"), Parameter::size("theta", 1, "packets")],
    plan,
    guesses: |shape| vec![vec![shape.n, shape.theta()]],
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [n, theta] = values.required();
    check_size(n as u128, 2 * theta as u128)?;
    if theta + 1 < n {
        let reason = format!("{theta} packets reach only {} of the {n} nodes", theta + 1);
        return Err(Refusal::cannot_exist("theta", reason));
    }
    // A node lies between two gaps, and the first θ mod n gaps have one packet more.
    let (rounds, extra) = (theta / n, theta % n);
    let (least, most) = (2 * rounds + usize::from(extra == n - 1), 2 * rounds + extra.min(2));
    let construct = move || {
        let mut packets = Blocks::new(n, 2, theta);
        let gaps = (0..n).map(|node| [node, if node + 1 < n { node + 1 } else { 0 }]);
        gaps.cycle().take(theta).for_each(|gap| packets.push(gap));
        let placement = packets.into_packets()?;
        check::sizes(&placement, n, theta, least..=most, 2)?;
        check::ring(&placement)?;
        Ok(placement)
    };
    Ok(match Shape::exactly(n, most, 2).filter(|_| least == most) {
        Some(shape) => Plan::new(shape, construct),
        None => Plan::without_shape(construct),
    })
}
