//! Steiner systems S(2, k, v): blocks of k among v points, with every two points in one block.
//!
//! El Rouayheb and Ramchandran, "Fractional repetition codes for repair in distributed storage
//! systems" (2010), constructions 12 and 14. The systems themselves come from [`recipe`].

mod direct;
mod geometry;
mod recipe;

use self::recipe::Recipe;
use super::polygon::why_no_plane;
use crate::Placement;
use crate::families::check::{self, Flaw};
use crate::families::family::{Family, Parameter};
use crate::families::plan::{NamedValue, Plan};
use crate::families::refusal::Refusal;
use crate::families::shape::Shape;

pub(super) const STEINER: Family = Family {
    name: "steiner",
    summary: "A Steiner system S(2, block, v) whose blocks are nodes and whose points are packets",
    good_for: "Small nodes and many copies: two nodes share at most one packet",
    example: "steiner:v=9,block=3",
    parameters: &[
        Parameter::size("v", 2, "points, which is packets"),
        Parameter::size("block", 2, "points in a block, which is packets on a node"),
    ],
    plan: |values| {
        let [v, k] = values.required();
        let r = (v - 1) / (k - 1);
        let shape = Shape::new(v.saturating_mul(r) / k, k, r)?;
        let recipe = find((v, "v"), (k, "block"))?;
        Ok(Plan::new(shape, move || Ok(points_as_nodes(&recipe)?.dual().map_err(Flaw::from)?)))
    },
    guesses: |shape| vec![vec![shape.theta(), shape.alpha]],
};

pub(super) const TRANSPOSE: Family = Family {
    name: "transpose",
    summary: "A Steiner system S(2, rho, n) whose points are nodes and whose blocks are packets",
    good_for: "A chosen number of nodes and copies, with every two nodes sharing exactly one packet",
    example: "transpose:n=9,rho=3",
    parameters: &[
        Parameter::size("n", 2, "nodes"),
        Parameter::size("rho", 2, "copies of a packet"),
    ],
    plan: |values| {
        let [v, k] = values.required();
        let shape = Shape::new(v, (v - 1) / (k - 1), k)?;
        let recipe = find((v, "n"), (k, "rho"))?;
        Ok(Plan::new(shape, move || Ok(points_as_nodes(&recipe)?)))
    },
    guesses: |shape| vec![vec![shape.n, shape.rho]],
};

fn find((v, points): NamedValue, (k, size): NamedValue) -> Result<Recipe, Refusal> {
    if k > v {
        return Err(Refusal::cannot_exist(size, format!("a block of {k} needs as many points")));
    }
    if let Some(reason) = why_no_system(v, k) {
        return Err(Refusal::cannot_exist(points, reason));
    }
    Recipe::find(v, k).ok_or_else(|| {
        let reason =
            format!("the counts allow an S(2, {k}, {v}), but no built-in recipe gives one");
        Refusal::not_known(points, reason)
    })
}

fn why_no_system(v: usize, k: usize) -> Option<String> {
    if !(v - 1).is_multiple_of(k - 1) {
        return Some(format!(
            "a point meets {} others, which do not come {} to a block",
            v - 1,
            k - 1
        ));
    }
    let r = (v - 1) / (k - 1);
    match r {
        _ if !(v * r).is_multiple_of(k) => {
            Some(format!("{v} points, each in {r} blocks, do not make whole blocks of {k}"))
        }
        1 => None,
        _ if r < k => {
            Some("it would have fewer blocks than points, against Fisher's inequality".into())
        }
        // These are a projective and an affine plane.
        _ if r == k || r == k + 1 => why_no_plane(r - 1),
        _ if (k, v) == (6, 46) => {
            Some("the search of Houghten, Thiel, Janssen and Lam rules it out".into())
        }
        _ => None,
    }
}

/// A point's (v − 1)/(k − 1) blocks reach all others if none is reached twice, so with the shape
/// this checks that it is a Steiner system.
fn points_as_nodes(recipe: &Recipe) -> Result<Placement, Flaw> {
    let placement = recipe.build().into_packets()?;
    check::girth(&placement, 3)?;
    Ok(placement)
}
