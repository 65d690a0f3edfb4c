//! The modular code: the n shifts of {1, t, t², …} mod n.
//!
//! Gupta, Agrawal and Yadav, "On weak Dress codes for cloud storage" (2013), Proposition 2. It is
//! printed with shifts mod n + 1, but its Figure 3 shows them mod n. The paper asks that every
//! power be below n; it is enough that they differ mod n.

use std::collections::BTreeSet;

use crate::Placement;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::{Shape, power};

pub(super) const MODULAR: Family = Family {
    name: "modular",
    summary: "The shifts of {1, t, t², …} mod n: as many packets as nodes",
    good_for: "Any number of nodes with α = ρ, by a rule that needs no table; check its M(k)",
    example: "modular:n=8,t=2,rho=3",
    parameters: &[
        Parameter::size("n", 1, "nodes"),
        Parameter::size("t", 2, "the base of the powers"),
        Parameter::size("rho", 1, "copies of a packet, which is packets on a node"),
    ],
    plan,
    guesses: |Shape { n, rho, .. }| {
        // With two copies or one, other bases give only cycles or single packets again.
        let in_paper = |&t: &usize| t == 2 || rho > 2 && power(t, rho - 1).is_ok_and(|top| top < n);
        (2..).take_while(in_paper).map(|t| vec![n, t, rho]).collect()
    },
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [n, t, rho] = values.required();
    let shape = Shape::new(n, rho, rho)?;
    // Indices start at 0, so the packet numbered x has index x − 1.
    let mut first = BTreeSet::new();
    let mut power = 1 % n;
    while first.len() < rho {
        if !first.insert((power + n - 1) % n) {
            let reason = format!("the powers of {t} mod {n} repeat after {}", first.len());
            return Err(Refusal::cannot_exist("rho", reason));
        }
        power = (power as u64 * t as u64 % n as u64) as usize;
    }
    Ok(Plan::new(shape, move || {
        let first = Vec::from_iter(first);
        let node = |shift: usize| {
            let (staying, wrapping) = first.split_at(first.partition_point(|x| x + shift < n));
            let wrapped = wrapping.iter().map(move |x| x + shift - n);
            wrapped.chain(staying.iter().map(move |x| x + shift))
        };
        let placement = Placement::from_indices((0..n).map(node)).map_err(check::Flaw::from)?;
        check::cyclic(&placement)?;
        Ok(placement)
    }))
}
