//! The generalized quadrangles of unequal order, each as the points of its lines.
//!
//! Payne and Thas, "Finite Generalized Quadrangles" (1984), chapter 3, has both.

use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::{Field, digits, from_digits};

/// Order (q, q²): the elliptic quadric of PG(5, q), as Tits builds it from one of PG(3, q).
///
/// The smaller quadric gives q² + 1 directions in the affine space of dimension 4, each with a
/// class of parallel tangent hyperplanes. The points are the affine points, those hyperplanes, and
/// one point at infinity. An affine line in one of the directions also has the hyperplane that it
/// lies in, and each class makes a line with the point at infinity.
pub(super) fn elliptic(q: usize) -> Blocks {
    let field = Field::new(q);
    let sum = |terms: &[(isize, &[usize])]| field.polynomial(terms);
    // The quadric is v₀v₃ = v₁² + v₁v₂ + cv₂², where the right side has no root.
    let has_no_root = |&c: &usize| (0..q).all(|x| sum(&[(1, &[x, x]), (1, &[x]), (1, &[c])]) != 0);
    let c = (1..q).find(has_no_root).expect("some quadratic has no root");
    let on_quadric = |(x, y)| [1, x, y, sum(&[(1, &[x, x]), (1, &[x, y]), (1, &[c, y, y])])];
    let directions =
        (0..q * q).map(|pair| (pair / q, pair % q)).map(on_quadric).chain([[0, 0, 0, 1]]);

    let (affine, classes) = (q.pow(4), q * q + 1);
    let infinity = affine + classes * q;
    let mut lines = Blocks::new(infinity + 1, q + 1, classes * (q.pow(3) + 1));
    for (class, d) in directions.enumerate() {
        let hyperplanes = affine + class * q;
        // Each line has one point with a 0 where the direction has its first 1.
        for rest in 0..q.pow(3) {
            let mut v = digits(rest, q, 3);
            v.insert(if d[0] == 1 { 0 } else { 3 }, 0);
            let tangent = sum(&[
                (1, &[d[0], v[3]]),
                (1, &[d[3], v[0]]),
                (-2, &[d[1], v[1]]),
                (-1, &[d[1], v[2]]),
                (-1, &[d[2], v[1]]),
                (-2, &[c, d[2], v[2]]),
            ]);
            lines.push(affine_line(&field, &v, &d).chain([hyperplanes + tangent]));
        }
        lines.push((hyperplanes..hyperplanes + q).chain([infinity]));
    }
    lines
}

/// Order (s − 1, s + 1): Payne's derivation of the symplectic quadrangle W(s) at a point.
///
/// The points that are not collinear with it are the triples (a, b, c). The lines of W(s) through
/// such a point have the directions (u, v, av − bu), and the hyperbolic line has (0, 0, 1).
pub(super) fn payne(s: usize) -> Blocks {
    let field = Field::new(s);
    let mut lines = Blocks::new(s.pow(3), s, s * s * (s + 2));
    for (x, c) in (0..s * s).map(|pair| (pair / s, pair % s)) {
        for v in 0..s {
            lines.push(affine_line(&field, &[0, x, c], &[1, v, field.sub(0, x)]));
        }
        lines.push(affine_line(&field, &[x, 0, c], &[0, 1, x]));
        lines.push(affine_line(&field, &[x, c, 0], &[0, 0, 1]));
    }
    lines
}

/// The points `start` + λ·`direction`, each numbered by its coordinates as digits.
fn affine_line(field: &Field, start: &[usize], direction: &[usize]) -> impl Iterator<Item = usize> {
    (0..field.order()).map(move |lambda| {
        let point = start.iter().zip(direction).map(|(&a, &d)| field.add(a, field.mul(lambda, d)));
        from_digits(point, field.order())
    })
}
