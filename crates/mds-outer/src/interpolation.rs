//! The coefficients that compute some packets from M others, over GF(2^8).
//!
//! At each byte position, the θ packets hold the values of one polynomial of degree below M: packet
//! i has its value at the point i. So encoding and decoding are both interpolation, and Lagrange's
//! formula gives the coefficients with no matrix to invert.

use crate::field::{EXP, LOG_DIFFERENCE, ORDER, PERIOD};

/// The matrix that takes a polynomial's values at `known` to its values at `unknown`, one column
/// after another.
///
/// All points are distinct elements of the field, and `known` is not empty.
pub(crate) fn coefficients(known: &[usize], unknown: &[usize]) -> Box<[u8]> {
    // Let P(x) be the product of x − k over the known points k other than x. Then the value at k
    // enters the value at u with the coefficient P(u) / (P(k) (u − k)). This is worked out in
    // logarithms, and two periods are added so that neither subtraction goes below zero.
    let log_p = log_products(known);
    let mut by_column = vec![0; unknown.len() * known.len()].into_boxed_slice();
    for (column, &k) in by_column.chunks_exact_mut(unknown.len().max(1)).zip(known) {
        let log_scale = 2 * PERIOD - usize::from(log_p[k]);
        for (coefficient, &u) in column.iter_mut().zip(unknown) {
            let log = log_scale + usize::from(log_p[u]) - usize::from(LOG_DIFFERENCE[k][u]);
            *coefficient = EXP[log];
        }
    }
    by_column
}

/// For every x, the logarithm of the product of x − k over the `points` k other than x.
fn log_products(points: &[usize]) -> [u8; ORDER] {
    let mut sums = [0_u8; ORDER];
    for &k in points {
        for (sum, &log) in sums.iter_mut().zip(&LOG_DIFFERENCE[k]) {
            // Adding the carry back in (an end-around carry) gives the sum modulo 255. Unlike `%`,
            // it stays within a byte, so the compiler can vectorize the loop.
            let wrapped = sum.wrapping_add(log);
            *sum = wrapped.wrapping_add(u8::from(wrapped < log));
        }
    }
    sums
}
