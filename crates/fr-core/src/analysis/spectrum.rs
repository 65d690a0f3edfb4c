//! The expander bound on M(k), for large k where no search can reach.
//!
//! Let A hold the overlaps, with zeros on its diagonal, and J all ones. If λI + cJ − A is positive
//! definite, the overlaps among any k nodes add up to less than λk + ck². Power iteration only
//! guesses λ and c; a Cholesky factorization is the proof.

use super::floors;
use super::incidence::View;
use super::overlaps::Overlaps;
use crate::Budget;
use crate::draws::Draws;

/// The matrix for more nodes would take over 32 MB, and its factorization seconds.
const MOST_NODES: usize = 2_000;
const ITERATIONS: usize = 150;

/// About how many steps [`floors()`] takes.
pub(super) fn steps(view: View<'_>) -> u64 {
    if view.n() > MOST_NODES {
        return u64::MAX;
    }
    let n = view.n() as u64;
    Overlaps::steps(view) + ITERATIONS as u64 * n * n + n * n * n / 4
}

/// A floor for every k = 0…n.
pub(super) fn floors(
    view: View<'_>,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Vec<usize>> {
    let n = view.n();
    let mut matrix = vec![0.0; n * n];
    let mut overlaps = Overlaps::new(view);
    for (node, row) in matrix.chunks_mut(n).enumerate() {
        overlaps.of(node, budget).for_each(|(other, shared)| row[other] = shared as f64);
    }
    let alpha = view.stored.longest() as f64;
    let guess = second_eigenvalue(&matrix, n, alpha, draws, budget)?;
    let mean_row = matrix.iter().sum::<f64>() / n as f64;
    for slack in [1e-5, 1e-2, 1e-1, 1.0] {
        let lambda = guess + slack * (guess + alpha + 1.0);
        let c = ((mean_row - guess) / n as f64).max(0.0);
        if is_positive_definite(&matrix, n, lambda, c, budget)? {
            // A factorization that succeeds is exact for a matrix within about n·2⁻⁵³ times the
            // trace. This allows thousands of times as much.
            let lambda = lambda + 1e-12 * (n * n) as f64 * (lambda.abs() + c + alpha);
            let pairs = |k: usize| (lambda * k as f64 + c * (k * k) as f64) as usize / 2 * 2;
            return Some(floors::by_pairs(view, pairs));
        }
    }
    None
}

/// Estimates the largest eigenvalue on the vectors that sum to zero. None lies below −`shift`.
fn second_eigenvalue(
    matrix: &[f64],
    n: usize,
    shift: f64,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<f64> {
    let mut vector: Vec<f64> = (0..n).map(|_| draws.below(1 << 20) as f64).collect();
    let mut estimate = 0.0;
    for _ in 0..ITERATIONS {
        budget.spend((n * n) as u64).then_some(())?;
        let mean = vector.iter().sum::<f64>() / n as f64;
        vector.iter_mut().for_each(|entry| *entry -= mean);
        let norm = dot(&vector, &vector).sqrt().max(f64::MIN_POSITIVE);
        vector.iter_mut().for_each(|entry| *entry /= norm);
        let image: Vec<f64> = matrix.chunks(n).map(|row| dot(row, &vector)).collect();
        estimate = dot(&image, &vector);
        vector.iter_mut().zip(image).for_each(|(entry, image)| *entry = image + shift * *entry);
    }
    Some(estimate)
}

/// Whether the Cholesky factorization of λI + cJ − `matrix` succeeds.
fn is_positive_definite(
    matrix: &[f64],
    n: usize,
    lambda: f64,
    c: f64,
    budget: &mut Budget<'_>,
) -> Option<bool> {
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(n);
    for (i, overlaps) in matrix.chunks(n).enumerate() {
        budget.spend((i * i / 2 + 20 * i) as u64).then_some(())?;
        let mut row = Vec::with_capacity(i + 1);
        for (j, above) in factor.iter().enumerate() {
            row.push((c - overlaps[j] - dot(&row, above)) / above[j]);
        }
        let pivot = lambda + c - dot(&row, &row);
        if !pivot.is_normal() || pivot < 0.0 {
            return Some(false);
        }
        row.push(pivot.sqrt());
        factor.push(row);
    }
    Some(true)
}

/// Over the length of the shorter.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
