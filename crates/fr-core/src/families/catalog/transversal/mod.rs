//! Transversal designs, which are also sets of orthogonal Latin squares.
//!
//! A TD(k, s) has k groups of s points, and s² blocks that cover each pair of points from two
//! groups once. Points are nodes and blocks are packets. Seen as the cells of an s × s array, the
//! packets fall into rows, columns and the symbols of k − 2 orthogonal Latin squares. Olmez and
//! Ramamoorthy (2012), section IV; Silberstein and Etzion (2014).

mod recipe;

pub(super) use self::recipe::Recipe;
use super::polygon::why_no_plane;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{NamedValue, Plan};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

pub(super) const GRID: Family = Family {
    name: "grid",
    summary: "The rows and the columns of an s × s array of packets",
    good_for: "Two copies on 2s nodes, with larger files than the MBR capacity from k = 3",
    example: "grid:s=3",
    parameters: &[Parameter::size("s", 1, "the side of the array")],
    plan: |values| {
        let [s] = values.required();
        plan((2, "s"), (s, "s"))
    },
    guesses: |shape| vec![vec![shape.alpha]],
};

pub(super) const LATIN: Family = Family {
    name: "latin",
    summary: "The rows, the columns and the symbols of orthogonal Latin squares of order s",
    good_for: "A free choice of copies: each class of s nodes holds every packet once",
    example: "latin:s=10,classes=4",
    parameters: &[
        Parameter::size("s", 2, "the order of the squares"),
        Parameter::size("classes", 2, "parallel classes, which is copies of a packet"),
    ],
    plan: |values| {
        let [s, classes] = values.required();
        plan((classes, "classes"), (s, "s"))
    },
    guesses: |shape| vec![vec![shape.alpha, shape.rho]],
};

pub(super) const TD: Family = Family {
    name: "td",
    summary: "A transversal design: the same placement as `latin`, named by ρ and α",
    good_for: "ρ racks of α nodes, with one copy of every packet in each rack",
    example: "td:rho=3,alpha=4",
    parameters: &[
        Parameter::size("rho", 2, "groups, which is copies of a packet"),
        Parameter::size("alpha", 2, "nodes in a group, which is packets on a node"),
    ],
    plan: |values| {
        let [rho, alpha] = values.required();
        plan((rho, "rho"), (alpha, "alpha"))
    },
    guesses: |shape| vec![vec![shape.rho, shape.alpha]],
};

fn plan((k, groups): NamedValue, (s, order): NamedValue) -> Result<Plan, Refusal> {
    let shape = Shape::new(k.saturating_mul(s), s, k)?;
    if k > s + 1 {
        let reason = format!("order {s} allows at most {} parallel classes", s + 1);
        return Err(Refusal::cannot_exist(groups, reason));
    }
    if s == 6 && k > 3 {
        let reason = "no two Latin squares of order 6 are orthogonal, as Tarry showed";
        return Err(Refusal::cannot_exist(order, reason));
    }
    if let Some(reason) = why_no_plane(s).filter(|_| completes_to_plane(k, s)) {
        return Err(Refusal::cannot_exist(order, format!("it would give a plane, and {reason}")));
    }
    let recipe = Recipe::find(k, s).ok_or_else(|| {
        Refusal::not_known(
            order,
            format!("it takes {} orthogonal Latin squares of order {s}", k - 2),
        )
    })?;
    Ok(Plan::new(shape, move || {
        let placement = recipe.build(k).into_packets()?;
        check::parallel_classes(&placement, s)?;
        check::girth(&placement, 3)?;
        Ok(placement)
    }))
}

/// Bruck's theorem (1963): a net that lacks only a few classes extends to an affine plane.
fn completes_to_plane(k: usize, s: usize) -> bool {
    let x = s.saturating_sub(k) as u128;
    2 * s as u128 > x.pow(4) + 2 * x.pow(3) + 2 * x.pow(2) + 3 * x
}
