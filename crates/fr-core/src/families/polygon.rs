//! Generalized polygons of order (q, q): projective planes, quadrangles and hexagons.
//!
//! Lines are nodes and points are packets. Planes are the codes of El Rouayheb and Ramchandran
//! (2010), and the others those of Silberstein and Etzion (2014).
//!
//! The coordinates are those of Van Maldeghem, "Generalized Polygons" (1998), chapter 3. In an
//! n-gon the points, and likewise the lines, are the tuples over GF(q) of fewer than n entries. A
//! tuple is incident with the one of the other kind that lacks its last entry, the two empty tuples
//! are incident, and equations say which of the longest are.

use super::blocks::Blocks;
use super::check::{self, Flaw};
use super::field::{Field, digits, factors, from_digits};
use super::plan::{Plan, Refusal, Shape, power, require_field};
use super::{Family, Parameter};
use crate::Placement;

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
        plan(3, q)
    },
    guesses: |shape| vec![vec![shape.alpha - 1]],
};

pub(super) const POLYGON: Family = Family {
    name: "polygon",
    summary: "A generalized polygon of order (q, q): no cycle of fewer than gon nodes",
    good_for: "q + 1 copies with the largest files for small k, given many nodes",
    example: "polygon:gon=4,q=2",
    parameters: &[Parameter::size("gon", 3, "sides: 3, 4 or 6"), ORDER],
    plan: |values| {
        let [gon, q] = values.required();
        plan(gon, q)
    },
    guesses: |shape| [3, 4, 6].map(|gon| vec![gon, shape.alpha - 1]).into(),
};

fn fano() -> Result<Placement, Flaw> {
    let lines = [[1, 2, 3], [3, 4, 5], [1, 5, 6], [1, 4, 7], [2, 5, 7], [3, 6, 7], [2, 4, 6]];
    let placement = Placement::new(lines)?;
    check::girth(&placement, 3)?;
    Ok(placement)
}

fn plan(gon: usize, q: usize) -> Result<Plan, Refusal> {
    if ![3, 4, 6].contains(&gon) {
        let reason = "by the Feit–Higman theorem, one of order (q, q) has 3, 4 or 6 sides";
        return Err(Refusal::cannot_exist("gon", reason));
    }
    power(q, gon - 1)?;
    let shape = Shape::new(shorter_than(gon, q), q + 1, q + 1)?;
    if let Some(reason) = why_no_plane(q).filter(|_| gon == 3) {
        return Err(Refusal::cannot_exist("q", reason));
    }
    require_field(q)?;
    Ok(Plan::new(shape, move || {
        // With these counts, the girth alone makes it a generalized polygon.
        let placement = Polygon::new(gon, q).pencils().into_packets()?;
        check::girth(&placement, gon)?;
        Ok(placement)
    }))
}

/// The theorem that rules out a projective plane of this order, if one does.
pub(super) fn why_no_plane(order: usize) -> Option<String> {
    let sum_of_two_squares = factors(order).iter().all(|&(p, e)| p % 4 != 3 || e % 2 == 0);
    let proof = match order % 4 {
        1 | 2 if !sum_of_two_squares => "the Bruck–Ryser theorem",
        _ if order == 10 => "the search of Lam, Thiel and Swiercz",
        _ => return None,
    };
    Some(format!("{proof} rules out a projective plane of order {order}"))
}

/// The number of tuples over GF(q) with fewer than `length` entries. Tuples are numbered by length
/// and then as digits, so this is also the number of the first one of that length.
pub(super) fn shorter_than(length: usize, q: usize) -> usize {
    from_digits(std::iter::repeat_n(1, length), q)
}

/// PG(2, q), the symplectic quadrangle W(q), or the split Cayley hexagon H(q).
pub(super) struct Polygon {
    gon: usize,
    field: Field,
}

impl Polygon {
    pub(super) fn new(gon: usize, q: usize) -> Self {
        Self { gon, field: Field::new(q) }
    }

    /// For each point, the lines through it.
    pub(super) fn pencils(&self) -> Blocks {
        let q = self.field.order();
        let (count, longest) = (shorter_than(self.gon, q), shorter_than(self.gon - 1, q));
        let mut pencils = Blocks::new(count, q + 1, count);
        for point in 0..count {
            let prefix = std::iter::once(point.saturating_sub(1) / q);
            match point.checked_sub(longest) {
                None => pencils.push(prefix.chain(point * q + 1..=point * q + q)),
                Some(far) => pencils.push(prefix.chain(self.far_lines(far).map(|l| longest + l))),
            }
        }
        pencils
    }

    /// The longest lines through one of the longest points, both numbered by their digits alone.
    /// They come in the order of their first coordinate, k.
    pub(super) fn far_lines(&self, point: usize) -> impl Iterator<Item = usize> {
        let (field, q) = (&self.field, self.field.order());
        let point = digits(point, q, self.gon - 1);
        let sum = |terms: &[(isize, &[usize])]| field.polynomial(terms);
        (0..q).map(move |k| match point[..] {
            [a, l] => from_digits([k, sum(&[(1, &[l]), (-1, &[a, k])])], q),
            [a, l, a1] => {
                let b = sum(&[(1, &[a1]), (-1, &[a, k])]);
                let k1 = sum(&[(1, &[a, a, k]), (1, &[l]), (-2, &[a, a1])]);
                from_digits([k, b, k1], q)
            }
            [a, l, a1, l1, a2] => {
                let b = sum(&[(1, &[a2]), (-1, &[a, k])]);
                let k1 = sum(&[
                    (1, &[a, a, a, k, k]),
                    (1, &[l1]),
                    (-1, &[k, l]),
                    (-3, &[a, a, a2, k]),
                    (-3, &[a1, a2]),
                    (3, &[a, a2, a2]),
                ]);
                let b1 = sum(&[(1, &[a, a, k]), (1, &[a1]), (-2, &[a, a2])]);
                let k2 = sum(&[(1, &[a, a, a, k]), (1, &[l]), (-3, &[a, a, a2]), (3, &[a, a1])]);
                from_digits([k, b, k1, b1, k2], q)
            }
            _ => unreachable!("a polygon has 3, 4 or 6 sides"),
        })
    }
}
