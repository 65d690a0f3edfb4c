//! Hadamard designs from the quadratic residues of GF(q), for q ≡ 3 (mod 4).
//!
//! Olmez and Ramamoorthy, "Repairable replication-based storage systems using resolvable designs"
//! (2012), section III-B. The packets are the field's elements and then ∞. Class g has two nodes:
//! the residues shifted by g together with ∞, and the rest.

use super::blocks::Blocks;
use super::field::{Field, require_field};
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

pub(super) const HADAMARD: Family = Family {
    name: "hadamard",
    summary: "A Hadamard design: pairs of nodes that split q + 1 packets in half",
    good_for: "Repair from just two helpers, (q + 1)/4 packets from each, for any number of copies",
    example: "hadamard:q=11,classes=3",
    parameters: &[
        Parameter::size("q", 3, "a prime power that is 3 mod 4"),
        Parameter::size("classes", 1, "pairs of nodes, which is copies of a packet").or("all q"),
    ],
    plan,
    guesses: |shape| vec![vec![shape.theta() - 1, shape.rho]],
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [q] = values.required();
    let classes = values.optional(1).unwrap_or(q);
    if classes > q {
        return Err(Refusal::cannot_exist("classes", format!("there are only {q} classes")));
    }
    let shape = Shape::new(2 * classes, q.div_ceil(2), classes)?;
    if q % 4 != 3 {
        let reason = format!("two nodes share a quarter of the packets, and there are {}", q + 1);
        return Err(Refusal::cannot_exist("q", reason));
    }
    require_field(q)?;
    Ok(Plan::new(shape, move || {
        let placement = holders(&Field::new(q), classes).into_packets()?;
        check::resolvable(&placement, 2, q.div_ceil(4)..=q.div_ceil(4))?;
        Ok(placement)
    }))
}

fn holders(field: &Field, classes: usize) -> Blocks {
    let q = field.order();
    let mut is_residue = vec![false; q];
    (1..q).for_each(|x| is_residue[field.mul(x, x)] = true);
    let negatives: Vec<usize> = (0..classes).map(|g| field.sub(0, g)).collect();
    let mut holders = Blocks::new(2 * classes, classes, q + 1);
    for x in 0..q {
        let node = |g: usize| 2 * g + usize::from(!is_residue[field.add(x, negatives[g])]);
        holders.push((0..classes).map(node));
    }
    holders.push((0..classes).map(|g| 2 * g));
    holders
}
