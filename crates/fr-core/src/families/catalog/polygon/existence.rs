//! The theorems that rule out a generalized polygon of order (q, t), where both are 2 or more.

use num_bigint::BigUint;

use crate::families::catalog::field::factors;
use crate::families::refusal::Refusal;

/// Refuses an order that a theorem rules out. `blamed` is the parameter to change if it is the
/// order, and not the number of sides, that is at fault.
pub(super) fn require_possible(
    gon: usize,
    q: usize,
    t: usize,
    blamed: &'static str,
) -> Result<(), Refusal> {
    if ![3, 4, 6, 8].contains(&gon) {
        let reason =
            "by the Feit–Higman theorem, one with q and t of 2 or more has 3, 4, 6 or 8 sides";
        return Err(Refusal::cannot_exist("gon", reason));
    }
    why_no_order(gon, q as u128, t as u128)
        .map_or(Ok(()), |reason| Err(Refusal::cannot_exist(blamed, reason)))
}

fn why_no_order(gon: usize, q: u128, t: u128) -> Option<String> {
    let is_square = |number: u128| number.isqrt().pow(2) == number;
    let (small, large) = (q.min(t), q.max(t));
    let reason = match gon {
        3 if q != t => "in a projective plane t equals q",
        6 if !is_square(q * t) => "by the Feit–Higman theorem, qt is a square in a hexagon",
        8 if !is_square(2 * q * t) => "by the Feit–Higman theorem, 2qt is a square in an octagon",
        4 | 8 if large > small.pow(2) => {
            "by Higman's inequality, neither of q and t exceeds the square of the other"
        }
        6 if large > small.pow(3) => {
            "by the inequality of Haemers and Roos, neither of q and t exceeds the cube of the other"
        }
        4 if !has_whole_multiplicity(2, q, t) => "in a quadrangle, q + t divides qt(q + 1)(t + 1)",
        6 if !has_whole_multiplicity(3, q, t) => {
            "in a hexagon, q² + qt + t² divides q³(1 + qt + q²t²)"
        }
        8 if !has_whole_multiplicity(4, q, t) => {
            "in an octagon, (q + t)(q² + t²) divides q⁴(1 + qt)(1 + q²t²)"
        }
        _ => return None,
    };
    Some(reason.into())
}

/// Whether the least eigenvalue of the collinearity graph of a 2m-gon would have a whole
/// multiplicity, which is qᵐ·Σ(qt)ⁱ / Σqⁱtᵐ⁻¹⁻ⁱ over i below m.
fn has_whole_multiplicity(m: u32, q: u128, t: u128) -> bool {
    let (q, t) = (BigUint::from(q), BigUint::from(t));
    let above: BigUint = (0..m).map(|i| (&q * &t).pow(i)).sum();
    let below: BigUint = (0..m).map(|i| q.pow(i) * t.pow(m - 1 - i)).sum();
    q.pow(m) * above % below == BigUint::ZERO
}

/// The theorem that rules out a projective plane of this order, if one does.
pub(in crate::families::catalog) fn why_no_plane(order: usize) -> Option<String> {
    let sum_of_two_squares = factors(order).iter().all(|&(p, e)| p % 4 != 3 || e % 2 == 0);
    let proof = match order % 4 {
        1 | 2 if !sum_of_two_squares => "the Bruck–Ryser theorem",
        _ if order == 10 => "the search of Lam, Thiel and Swiercz",
        _ => return None,
    };
    Some(format!("{proof} rules out a projective plane of order {order}"))
}
