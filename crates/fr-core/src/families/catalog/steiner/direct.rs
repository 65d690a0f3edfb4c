//! Steiner systems that are written down directly, by formula or from base blocks.

use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::Field;

/// Every pair of `v` points.
pub(super) fn pairs(design: &mut Blocks, v: usize) {
    for a in 0..v {
        (a + 1..v).for_each(|b| design.push([a, b]));
    }
}

/// Bose's triples for v ≡ 3 and Skolem's for v ≡ 1 (mod 6). Both take three levels of m points, and
/// join each pair of a level to the point half way between them on the next.
pub(super) fn triples(design: &mut Blocks, v: usize) {
    let m = v / 3;
    let halves: Vec<usize> = (0..2 * m).map(|sum| (sum % m + sum % m % 2 * m) / 2).collect();
    let point = |x: usize, level: usize| level % 3 * m + x;
    for x in 0..m {
        // Halving x + x gives x again, except for half of the points when m is even.
        match halves[2 * x] {
            half if half == x => design.push([0, 1, 2].map(|level| point(x, level))),
            half => (0..3).for_each(|i| design.push([point(x, i), point(half, i + 1), v - 1])),
        }
        for level in 0..3 {
            for y in x + 1..m {
                design.push([point(x, level), point(y, level), point(halves[x + y], level + 1)]);
            }
        }
    }
}

/// Base blocks whose differences are each element of a group once, so that their shifts cover
/// each pair once.
pub(super) struct DifferenceFamily {
    v: usize,
    /// The group is Z_modulus, or its square, with elements numbered as two digits.
    modulus: usize,
    bases: &'static [&'static [usize]],
}

const fn cyclic(v: usize, bases: &'static [&'static [usize]]) -> DifferenceFamily {
    DifferenceFamily { v, modulus: v, bases }
}

/// The orders up to 200 that neither a geometry nor the recursion reaches. The families for 25, 37
/// and 161 are known ones, as tabulated in SageMath.
const DIFFERENCE_FAMILIES: &[DifferenceFamily] = &[
    DifferenceFamily { v: 25, modulus: 5, bases: &[&[0, 1, 5, 12], &[0, 2, 10, 24]] },
    cyclic(37, &[&[0, 1, 3, 24], &[0, 4, 26, 32], &[0, 10, 18, 30]]),
    cyclic(41, &[&[1, 10, 16, 18, 37], &[9, 8, 21, 39, 5]]),
    cyclic(61, &[&[1, 9, 20, 34, 58], &[4, 36, 19, 14, 49], &[16, 22, 15, 56, 13]]),
    cyclic(
        81,
        &[&[0, 5, 13, 38, 40], &[0, 7, 17, 18, 39], &[0, 3, 9, 37, 61], &[0, 36, 50, 62, 66]],
    ),
    cyclic(
        141,
        &[
            &[0, 29, 70, 106, 130],
            &[0, 2, 69, 86, 113],
            &[0, 22, 26, 68, 118],
            &[0, 66, 78, 87, 125],
            &[0, 31, 65, 79, 116],
            &[0, 3, 8, 18, 61],
            &[0, 13, 19, 20, 52],
        ],
    ),
    cyclic(
        161,
        &[
            &[0, 19, 34, 73, 80],
            &[0, 16, 44, 71, 79],
            &[0, 12, 33, 74, 78],
            &[0, 13, 30, 72, 77],
            &[0, 11, 36, 67, 76],
            &[0, 18, 32, 69, 75],
            &[0, 10, 48, 68, 70],
            &[0, 3, 29, 52, 53],
        ],
    ),
];

impl DifferenceFamily {
    pub(super) fn find(v: usize, k: usize) -> Option<&'static Self> {
        DIFFERENCE_FAMILIES.iter().find(|family| (family.v, family.bases[0].len()) == (v, k))
    }

    pub(super) fn develop(&self, design: &mut Blocks) {
        let m = self.modulus;
        let add = |a: usize, b: usize| (a / m + b / m) % m * m + (a + b) % m;
        for base in self.bases {
            (0..self.v).for_each(|shift| design.push(base.iter().map(|&point| add(point, shift))));
        }
    }
}

/// Blocks of five on Z₅ × GF(q), for q = 4e + 1, as tabulated in SageMath.
pub(super) fn five_levels(design: &mut Blocks, q: usize) {
    let (field, e) = (Field::new(q), q / 4);
    let point = |level: usize, x: usize| level % 5 * q + x;
    for b in 0..q {
        design.push((0..5).map(|level| point(level, b)));
        for j in 0..e {
            // A primitive element to the power 2e is −1.
            let [w, x, y, z] =
                [0, 2, 1, 3].map(|turn| field.add(b, field.primitive_power(j + turn * e)));
            for i in 0..5 {
                design.push(
                    [(i, b), (i + 1, w), (i + 1, x), (i + 4, y), (i + 4, z)]
                        .map(|(i, x)| point(i, x)),
                );
            }
        }
    }
}
