//! More than two copies of each packet: the incidence graph is then bipartite, with one degree for
//! the nodes and another for the packets, and it has twice the girth of the placement.

use num_integer::gcd;

use super::shrink::{found_none, most_nodes, shrink};
use crate::Placement;
use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::is_prime_power;
use crate::families::catalog::graph::Graph;
use crate::families::catalog::lift;
use crate::families::catalog::polygon::{POLYGON, Polygon};
use crate::families::catalog::steiner::{STEINER, TRANSPOSE};
use crate::families::catalog::transversal::TD;
use crate::families::check::{self, Flaw};
use crate::families::member::Member;
use crate::families::plan::{Failure, Plan};
use crate::families::refusal::Refusal;
use crate::families::shape::{Shape, power, require_room};

/// A plan for d of 3 or more. The placement is the smallest of those built in and those found.
pub(super) fn plan(d: usize, girth: usize, rho: usize) -> Result<Plan, Refusal> {
    let least = moore_bound(d, girth, rho);
    require_room(least, d)?;
    let known = built_in(d, girth, rho).min_by_key(|(n, _)| *n);
    let is_sure = known.is_some();
    let plan = Plan::without_shape(move || {
        let (known_n, known_plan) = known.unzip();
        // The nodes and the packets are both whole multiples of one number.
        let unit = rho / gcd(d, rho);
        let found = shrink(least, most_nodes(d), known_n, |n, draws, budget| {
            let shape = Shape { n: n - n % unit, alpha: d, rho };
            let graph = (shape.n >= least)
                .then(|| lift::attempt_bipartite(shape, 2 * girth, draws, budget))??;
            Some((shape.n, (shape, graph)))
        });
        let placement = match (found, known_plan) {
            (Some((shape, graph)), _) => from_incidence_graph(shape, &graph)?,
            (None, Some(plan)) => plan.run()?,
            (None, None) => return Err(Failure::Refused(found_none())),
        };
        check::shape(&placement, placement.n(), d, rho)?;
        check::girth(&placement, girth)?;
        Ok(placement)
    });
    Ok(if is_sure { plan } else { plan.unsure() })
}

/// The Moore bound: no placement has fewer nodes, since those close to a node, a packet or a copy
/// form a tree. A bound too large for `usize` is `usize::MAX`.
pub(super) fn moore_bound(d: usize, girth: usize, rho: usize) -> usize {
    let branching = (d - 1).saturating_mul(rho - 1);
    let branch =
        (0..girth / 2).fold(0_usize, |size, _| size.saturating_mul(branching).saturating_add(1));
    if girth.is_multiple_of(2) {
        return branch.saturating_mul(rho);
    }
    let around =
        |degree: usize, other: usize| branch.saturating_mul(degree * (other - 1)).saturating_add(1);
    around(d, rho).max(around(rho, d).saturating_mul(rho).div_ceil(d))
}

/// The designs and geometries that have these degrees and at least this girth, with their nodes.
fn built_in(d: usize, girth: usize, rho: usize) -> impl Iterator<Item = (usize, Plan)> {
    let mut members: Vec<Member> =
        (girth..=8).map(|gon| Member::new(&POLYGON, &[gon, d - 1, rho - 1])).collect();
    if girth == 3 {
        members.push(Member::new(&TRANSPOSE, &[d * (rho - 1) + 1, rho]));
        members.push(Member::new(&STEINER, &[rho * (d - 1) + 1, d]));
        members.push(Member::new(&TD, &[rho, d]));
    }
    let whole = members.into_iter().filter_map(|member| member.plan().ok());
    let parts = [3, 4, 6].into_iter().filter(move |&gon| gon >= girth);
    let plans = whole.chain(parts.filter_map(move |gon| part_of_polygon(gon, d, rho)));
    plans.filter_map(|plan| Some((plan.shape()?.n, plan)))
}

/// Of the points and lines of a polygon that are farthest from a flag, the points whose first
/// coordinate is below d, and the lines whose first coordinate is below ρ.
fn part_of_polygon(gon: usize, d: usize, rho: usize) -> Option<Plan> {
    let q = (d.max(rho)..).find(|&q| is_prime_power(q))?;
    let shape = Shape::new(power(q, gon - 2).ok()? * rho, d, rho).ok()?;
    Some(Plan::new(shape, move || {
        let (polygon, mut packets) =
            (Polygon::new(gon, q), Blocks::new(shape.n, rho, shape.theta()));
        (0..shape.theta()).for_each(|point| packets.push(polygon.far_lines(point).take(rho)));
        Ok(packets.into_packets()?)
    }))
}

/// The graph's first vertices are the nodes, and the others the packets.
fn from_incidence_graph(shape: Shape, graph: &Graph) -> Result<Placement, Flaw> {
    let mut packets = Blocks::new(shape.n, shape.rho, shape.theta());
    (shape.n..graph.n).for_each(|packet| packets.push(graph.neighbours(packet)));
    packets.into_packets()
}
