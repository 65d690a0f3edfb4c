//! The classical polygons of order (q, q), in coordinates.
//!
//! They are those of Van Maldeghem, "Generalized Polygons" (1998), chapter 3. In an n-gon the
//! points, and likewise the lines, are the tuples over GF(q) of fewer than n entries. A tuple is
//! incident with the one of the other kind that lacks its last entry, the two empty tuples are
//! incident, and equations say which of the longest are.

use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::{Field, digits, from_digits};

/// The number of tuples over GF(q) with fewer than `length` entries. Tuples are numbered by length
/// and then as digits, so this is also the number of the first one of that length.
pub(in crate::families::catalog) fn tuples_shorter_than(length: usize, q: usize) -> usize {
    from_digits(std::iter::repeat_n(1, length), q)
}

/// PG(2, q), the symplectic quadrangle W(q), or the split Cayley hexagon H(q).
pub(in crate::families::catalog) struct Polygon {
    gon: usize,
    field: Field,
}

impl Polygon {
    pub(in crate::families::catalog) fn new(gon: usize, q: usize) -> Self {
        Self { gon, field: Field::new(q) }
    }

    /// For each point, the lines through it.
    pub(in crate::families::catalog) fn pencils(&self) -> Blocks {
        let q = self.field.order();
        let (count, longest) =
            (tuples_shorter_than(self.gon, q), tuples_shorter_than(self.gon - 1, q));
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

    /// The points and lines with the most coordinates are those farthest from the flag of the two
    /// empty tuples. This lists such lines through such a point, both numbered by their digits
    /// alone. They come in the order of their first coordinate, k.
    pub(in crate::families::catalog) fn far_lines(
        &self,
        point: usize,
    ) -> impl Iterator<Item = usize> {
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
