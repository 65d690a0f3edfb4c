//! Regular graphs on any number of vertices.
//!
//! El Rouayheb and Ramchandran, "Fractional repetition codes for repair in distributed storage
//! systems" (2010). Any k vertices hold kd packets less the edges among them, so the graph is
//! chosen to have small cliques if it is dense, and no short cycles if it is sparse.

use super::plan::{Plan, Refusal, Shape, Values};
use super::{Family, Parameter, graph};

pub(super) const REGULAR: Family = Family {
    name: "regular",
    summary: "A d-regular graph: each node shares one packet with each of d others",
    good_for: "Two copies, for any n and d whose product is even",
    example: "regular:n=6,d=3",
    parameters: &[Parameter::size("n", 2, "nodes"), Parameter::size("d", 1, "packets on a node")],
    plan,
    guesses: |shape| vec![vec![shape.n, shape.alpha]],
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [n, d] = values.required();
    let shape = Shape::new(n, d, 2)?;
    if d >= n {
        return Err(Refusal::cannot_exist("d", format!("a node has only {} others", n - 1)));
    }
    if n * d % 2 == 1 {
        let reason = format!("{n} × {d} copies is an odd number, and each packet has two");
        return Err(Refusal::cannot_exist("d", reason));
    }
    Ok(Plan::new(shape, move || {
        Ok(graph::placement(n, 3, |v| {
            (v + 1..n).filter(move |&w| {
                let part = n - d;
                let joined = (n / part - 1) * part;
                if v < joined {
                    return v / part != w / part;
                }
                let (m, e, v, w) = (n - joined, d - joined, v - joined, w - joined);
                if m % 2 == 0 {
                    v < m / 2 && w >= m / 2 && (w - v) % (m / 2) < e
                } else {
                    [w - v, m + v - w].iter().any(|&step| step % 2 == 1 && step < e)
                }
            })
        })?)
    }))
}
