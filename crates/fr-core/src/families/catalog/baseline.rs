//! Plain Reed–Solomon and plain replication, as placements to compare against.

use super::blocks::Blocks;
use crate::families::family::{Family, Parameter};
use crate::families::member::Member;
use crate::families::plan::Plan;
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

const NODES: Parameter = Parameter::size("n", 1, "nodes");

pub(super) const RS: Family = Family {
    name: "rs",
    summary: "Plain Reed–Solomon: one packet on each node, with no copies",
    good_for: "A baseline: the least storage, but every repair decodes",
    example: "rs:n=14",
    parameters: &[
        NODES,
        Parameter::size("k", 1, "nodes that rebuild the file").or("the scenario's code.k"),
    ],
    plan: |values| {
        let [n] = values.required();
        if values.optional(1).is_some_and(|k| k > n) {
            return Err(Refusal::invalid("k", "k must be at most n"));
        }
        one_packet_each(n, 1)
    },
    guesses: |shape| vec![vec![shape.n]],
};

pub(super) const REPLICATION: Family = Family {
    name: "replication",
    summary: "Plain replication: the same packet on every node",
    good_for: "A baseline: the simplest repair, but the most storage",
    example: "replication:n=3",
    parameters: &[NODES],
    plan: |values| {
        let [n] = values.required();
        one_packet_each(n, n)
    },
    guesses: |shape| vec![vec![shape.n]],
};

/// The k that a member's name states or implies, which only these two families do.
pub(in crate::families) fn k(member: &Member) -> Option<usize> {
    match member.family.name {
        name if name == RS.name => member.values.optional(1),
        name if name == REPLICATION.name => Some(1),
        _ => None,
    }
}

fn one_packet_each(n: usize, rho: usize) -> Result<Plan, Refusal> {
    Ok(Plan::new(Shape::new(n, 1, rho)?, move || {
        let mut packets = Blocks::new(n, rho, n / rho);
        (0..n).step_by(rho).for_each(|first| packets.push(first..first + rho));
        Ok(packets.into_packets()?)
    }))
}
