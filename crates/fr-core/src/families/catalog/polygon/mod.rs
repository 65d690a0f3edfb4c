//! Generalized polygons: projective planes, quadrangles, hexagons and an octagon.
//!
//! One of order (q, t) has q + 1 points on a line and t + 1 lines through a point. Lines are nodes
//! and points are packets. Planes are the codes of El Rouayheb and Ramchandran (2010), and the
//! others those of Silberstein and Etzion (2014).

mod coordinates;
mod cosets;
mod existence;
mod octagon;
mod quadrangles;

pub(super) use self::coordinates::{Polygon, tuples_shorter_than};
pub(super) use self::existence::why_no_plane;
use super::blocks::Blocks;
use super::field::{is_prime_power, require_field};
use crate::Placement;
use crate::families::check::{self, Flaw};
use crate::families::family::{Family, Parameter};
use crate::families::plan::Plan;
use crate::families::refusal::Refusal;
use crate::families::shape::{Shape, power};

const ORDER: Parameter = Parameter::size("q", 2, "the order, a prime power");

pub(super) const FANO: Family = Family {
    name: "fano",
    summary: "The Fano plane: 7 nodes, 7 packets, 3 copies",
    good_for: "A first example: the smallest design that repairs two failures by copying",
    example: "fano",
    parameters: &[],
    plan: |_| Ok(Plan::new(Shape::new(7, 3, 3)?, || Ok(fano()?))),
    guesses: |_| vec![vec![]],
};

pub(super) const PROJECTIVE: Family = Family {
    name: "projective",
    summary: "The projective plane: q² + q + 1 nodes, of which every two share one packet",
    good_for: "q + 1 copies on the fewest nodes that share at most one packet",
    example: "projective:q=3",
    parameters: &[ORDER],
    plan: |values| {
        let [q] = values.required();
        plan(3, q, None)
    },
    guesses: |shape| vec![vec![shape.alpha - 1]],
};

pub(super) const POLYGON: Family = Family {
    name: "polygon",
    summary: "A generalized polygon of order (q, t): no cycle of fewer than gon nodes",
    good_for: "t + 1 copies with the largest files for small k, given many nodes",
    example: "polygon:gon=4,q=2",
    parameters: &[
        Parameter::size("gon", 3, "sides: 3, 4, 6 or 8"),
        Parameter::size("q", 2, "packets on a node, less one"),
        Parameter::size("t", 2, "copies of a packet, less one").or("q"),
    ],
    plan: |values| {
        let [gon, q] = values.required();
        plan(gon, q, values.optional(2))
    },
    guesses: |Shape { alpha, rho, .. }| {
        let t = (rho != alpha).then_some(rho - 1);
        [3, 4, 6, 8].map(|gon| [gon, alpha - 1].into_iter().chain(t).collect()).into()
    },
};

fn fano() -> Result<Placement, Flaw> {
    let lines = [[1, 2, 3], [3, 4, 5], [1, 5, 6], [1, 4, 7], [2, 5, 7], [3, 6, 7], [2, 4, 6]];
    let placement = Placement::new(lines)?;
    check::girth(&placement, 3)?;
    Ok(placement)
}

fn plan(gon: usize, q: usize, t: Option<usize>) -> Result<Plan, Refusal> {
    let (t, blamed) = t.map_or((q, "q"), |t| (t, "t"));
    let offer_octagon =
        |refusal: Refusal| if gon == 8 { refusal.or_try("polygon", &[8, 2, 4]) } else { refusal };
    existence::require_possible(gon, q, t, blamed).map_err(offer_octagon)?;
    let shape = shape(gon, q, t).map_err(offer_octagon)?;
    if let Some(reason) = why_no_plane(q).filter(|_| gon == 3) {
        return Err(Refusal::cannot_exist("q", reason));
    }
    let build: Box<dyn FnOnce() -> Result<Placement, Flaw>> = if q == t {
        require_field(q)?;
        Box::new(move || Polygon::new(gon, q).pencils().into_packets())
    } else {
        let Some(lines) = unequal(gon, q.min(t), q.max(t)) else {
            let reason = "those of unequal order that are built in are the quadrangles of order \
                          (s, s²) and (s − 1, s + 1) for a prime power s, the octagon of order \
                          (2, 4), and their duals";
            return Err(offer_octagon(Refusal::not_known("t", reason)));
        };
        // With its lines as packets, it is the dual: the one with q above t.
        Box::new(
            move || {
                if q > t { lines().into_packets() } else { Ok(lines().into_packets()?.dual()?) }
            },
        )
    };
    Ok(Plan::new(shape, move || {
        // With these counts, the girth alone makes it a generalized polygon.
        let placement = build()?;
        check::girth(&placement, gon)?;
        Ok(placement)
    }))
}

fn shape(gon: usize, q: usize, t: usize) -> Result<Shape, Refusal> {
    power(q.min(t), gon - 1)?;
    let lines = match gon {
        3 => q * q + q + 1,
        _ => (t + 1).saturating_mul(
            (0..gon / 2).fold(0_usize, |sum, _| sum.saturating_mul(q * t).saturating_add(1)),
        ),
    };
    Shape::new(lines, q + 1, t + 1)
}

/// How to list the points of each line in the polygon of order (`small`, `large`), if it is built
/// in.
fn unequal(gon: usize, small: usize, large: usize) -> Option<Box<dyn FnOnce() -> Blocks>> {
    match gon {
        4 if large == small * small && is_prime_power(small) => {
            Some(Box::new(move || quadrangles::elliptic(small)))
        }
        4 if large == small + 2 && is_prime_power(small + 1) => {
            Some(Box::new(move || quadrangles::payne(small + 1)))
        }
        8 if (small, large) == (2, 4) => Some(Box::new(octagon::lines)),
        _ => None,
    }
}
