//! The Steiner systems that finite geometries give.

use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::{Field, digits, from_digits};
use crate::families::catalog::polygon::tuples_shorter_than;

/// The lines of AG(m, q), whose points are numbered as digits.
pub(super) fn affine_lines(design: &mut Blocks, q: usize, m: usize) {
    for_each_line(&Field::new(q), m, |_, points| design.push(points.iter().copied()));
}

/// The lines of PG(m, q). It is AG(m, q) with PG(m − 1, q) at infinity, whose points come first.
pub(super) fn projective_lines(design: &mut Blocks, q: usize, m: usize) {
    let field = Field::new(q);
    for dimension in 1..=m {
        let first = tuples_shorter_than(dimension, q);
        for_each_line(&field, dimension, |direction, points| {
            design.push(points.iter().map(|point| first + point).chain([direction]));
        });
    }
}

/// Visits each line of AG(m, q) with its direction, as a point of PG(m − 1, q), and its points.
fn for_each_line(field: &Field, m: usize, mut visit: impl FnMut(usize, &[usize])) {
    let q = field.order();
    let mut points = Vec::with_capacity(q);
    // A direction is zeros, a one, and then a tail. Each line has one point with 0 under the one.
    for tail_length in 0..m {
        let tails = q.pow(tail_length as u32);
        for tail in 0..tails {
            let direction = digits(tail, q, tail_length);
            for start in 0..tails {
                let start = digits(start, q, tail_length);
                let at = |t| {
                    start.iter().zip(&direction).map(move |(&a, &b)| field.add(a, field.mul(t, b)))
                };
                let line: Vec<usize> = (0..q).map(|t| t * tails + from_digits(at(t), q)).collect();
                for head in (0..q.pow(m as u32)).step_by(q * tails) {
                    points.clear();
                    points.extend(line.iter().map(|point| head + point));
                    visit(tuples_shorter_than(tail_length, q) + tail, &points);
                }
            }
        }
    }
}

/// The Hermitian unital S(2, q + 1, q³ + 1): the points of y^q + y = x^(q+1) over GF(q²) and one at
/// infinity, with the lines that are not tangents.
pub(super) fn unital(design: &mut Blocks, q: usize) {
    let (field, order) = (Field::new(q * q), q * q);
    let on_curve = |&(x, y): &_| field.add(field.pow(y, q), y) == field.pow(x, q + 1);
    let curve: Vec<_> =
        (0..order * order).map(|xy| (xy / order, xy % order)).filter(on_curve).collect();
    for first in (0..curve.len()).step_by(q) {
        design.push((first..first + q).chain([curve.len()]));
    }
    for slope in 0..order {
        let mut lines = vec![Vec::new(); order];
        for (point, &(x, y)) in curve.iter().enumerate() {
            lines[field.sub(y, field.mul(slope, x))].push(point);
        }
        lines.into_iter().filter(|line| line.len() > 1).for_each(|line| design.push(line));
    }
}
