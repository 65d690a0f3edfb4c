//! The subspaces of GF(q)^m.

use super::field::{Field, digits};
use crate::draws::Draws;

type Vector = Vec<usize>;

/// A subspace, by its one basis in reduced row echelon form.
#[derive(Clone, PartialEq)]
pub(super) struct Subspace(Vec<Vector>);

impl Subspace {
    fn spanned_by(field: &Field, vectors: impl IntoIterator<Item = Vector>) -> Self {
        let eliminate = |vector: &mut Vector, by: &Vector| {
            let factor = vector[pivot(by)];
            vector.iter_mut().zip(by).for_each(|(a, &b)| *a = field.sub(*a, field.mul(factor, b)));
        };
        let mut basis: Vec<Vector> = Vec::new();
        for mut vector in vectors {
            basis.iter().for_each(|row| eliminate(&mut vector, row));
            let Some(&leading) = vector.iter().find(|&&a| a != 0) else { continue };
            vector.iter_mut().for_each(|a| *a = field.mul(*a, field.inverse(leading)));
            basis.iter_mut().for_each(|row| eliminate(row, &vector));
            basis.push(vector);
        }
        basis.sort_by_key(|row| pivot(row));
        Self(basis)
    }

    pub(super) fn basis(&self) -> &[Vector] {
        &self.0
    }

    /// The vectors whose product with each of these is 0.
    pub(super) fn normals(&self, field: &Field) -> Self {
        let m = self.0[0].len();
        let free = (0..m).filter(|&column| self.0.iter().all(|row| pivot(row) != column));
        let normal = |column| {
            let mut normal = unit(m, column);
            self.0.iter().for_each(|row| normal[pivot(row)] = field.sub(0, row[column]));
            normal
        };
        Self::spanned_by(field, free.map(normal))
    }
}

fn pivot(row: &[usize]) -> usize {
    row.iter().take_while(|&&a| a == 0).count()
}

fn unit(m: usize, column: usize) -> Vector {
    (0..m).map(|position| usize::from(position == column)).collect()
}

/// The number of subspaces of this dimension, if it fits in 32 bits. So must q^m.
pub(super) fn count(q: usize, m: usize, dimension: usize) -> Option<usize> {
    let units = |exponent: usize| (q as u64).pow(exponent as u32) - 1;
    let next = |count: u32, i| u32::try_from(u64::from(count) * units(m - i) / units(i + 1)).ok();
    (0..dimension.min(m - dimension)).try_fold(1, next).map(|count| count as usize)
}

/// Every subspace of this dimension once, starting with some in general position.
pub(super) fn independent_first(
    field: &Field,
    m: usize,
    dimension: usize,
) -> impl Iterator<Item = Subspace> {
    let first = in_general_position(field, m, dimension);
    let rest = all(field.order(), m, dimension);
    first.clone().into_iter().chain(rest.filter(move |subspace| !first.contains(subspace)))
}

/// Every subspace of this dimension: each choice of pivots, with each filling of the free entries.
fn all(q: usize, m: usize, dimension: usize) -> impl Iterator<Item = Subspace> {
    let choices = (0..1_u32 << m).filter(move |pivots| pivots.count_ones() as usize == dimension);
    choices.flat_map(move |pivots| {
        let is_pivot = move |column: &usize| pivots >> column & 1 == 1;
        let units: Vec<Vector> = (0..m).filter(is_pivot).map(|column| unit(m, column)).collect();
        let free_in = |(row, unit): (usize, &Vector)| {
            (pivot(unit)..m)
                .filter(move |column| !is_pivot(column))
                .map(move |column| (row, column))
        };
        let free: Vec<(usize, usize)> = units.iter().enumerate().flat_map(free_in).collect();
        (0..q.saturating_pow(free.len() as u32)).map(move |filling| {
            let mut basis = units.clone();
            for (&(row, column), entry) in free.iter().zip(digits(filling, q, free.len())) {
                basis[row][column] = entry;
            }
            Subspace(basis)
        })
    })
}

/// Chooses subspaces greedily so that any t of them are independent. At first t is as many as fit
/// in the space. When no candidate is left, t is lowered by one, down to two.
fn in_general_position(field: &Field, m: usize, dimension: usize) -> Vec<Subspace> {
    /// More copies than this are of no practical use, and the test grows with 2 to this power.
    const MOST: usize = 12;
    const CANDIDATES: usize = 256;

    let (q, fitting) = (field.order(), m / dimension);
    let axes = |run: usize| (run * dimension..(run + 1) * dimension).map(|column| unit(m, column));
    let mut chosen: Vec<_> = (0..fitting).map(|run| Subspace(axes(run).collect())).collect();
    let mut draws = Draws::fixed();
    let scattered = std::iter::repeat_with(|| {
        let vector = |_| (0..m).map(|_| draws.below(q)).collect();
        Subspace::spanned_by(field, (0..dimension).map(vector))
    });
    let scattered = scattered.filter(|subspace| subspace.0.len() == dimension).take(CANDIDATES);
    let candidates: Vec<_> = all(q, m, dimension).take(CANDIDATES).chain(scattered).collect();
    for together in (2..=fitting).rev() {
        for candidate in &candidates {
            if chosen.len() < MOST && is_independent(field, candidate, &chosen, together - 1) {
                chosen.push(candidate.clone());
            }
        }
    }
    chosen
}

/// Whether `span` is independent of any `count` of the `others`.
fn is_independent(field: &Field, span: &Subspace, others: &[Subspace], count: usize) -> bool {
    count == 0
        || (count - 1..others.len()).all(|last| {
            let vectors = span.0.iter().chain(&others[last].0);
            let sum = Subspace::spanned_by(field, vectors.clone().cloned());
            sum.0.len() == vectors.count()
                && is_independent(field, &sum, &others[..last], count - 1)
        })
}
