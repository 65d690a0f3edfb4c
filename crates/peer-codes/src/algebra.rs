//! Linear algebra over GF(2^8) on coefficients, as opposed to packets.

use mds_outer::field::{inverse, mul};
use mds_outer::{Backend, Matrix};

/// The span of some vectors, kept in echelon form in storage that the caller lends.
pub(crate) struct Span<'a> {
    /// A square matrix. Row i is zero, or else its first nonzero entry is a 1 in column i.
    rows: &'a mut [u8],
}

impl<'a> Span<'a> {
    /// The span of no vectors. The storage is all zero, and its length is the square of theirs.
    pub(crate) fn new(storage: &'a mut [u8]) -> Self {
        Self { rows: storage }
    }

    /// Adds a vector, which is overwritten. Returns whether it was independent of those before.
    pub(crate) fn insert(&mut self, vector: &mut [u8]) -> bool {
        let length = vector.len();
        for pivot in 0..length {
            let (row, factor) = (&mut self.rows[pivot * length..][..length], vector[pivot]);
            if factor != 0 && row[pivot] == 0 {
                add_multiple(row, inverse(factor), vector);
                return true;
            }
            add_multiple(vector, factor, row);
        }
        false
    }
}

/// Gauss–Jordan elimination: turns the rows of [A | B], with A square, into those of A⁻¹B.
///
/// # Panics
/// If A is singular.
pub(crate) fn solve(mut rows: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let size = rows.len();
    for column in 0..size {
        let found = (column..size).find(|&row| rows[row][column] != 0);
        rows.swap(column, found.expect("the rows are independent"));
        let scale = inverse(rows[column][column]);
        let pivot: Vec<u8> = rows[column].iter().map(|&entry| mul(entry, scale)).collect();
        for row in &mut rows {
            let factor = row[column];
            add_multiple(row, factor, &pivot);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|mut row| row.split_off(size)).collect()
}

/// The inverse of a square matrix.
///
/// # Panics
/// If it is singular.
pub(crate) fn invert(rows: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let size = rows.len();
    solve(rows.into_iter().enumerate().map(|(at, row)| [row, unit(at, size)].concat()).collect())
}

/// The vector with a 1 at `position` and zeros elsewhere.
pub(crate) fn unit(position: usize, length: usize) -> Vec<u8> {
    (0..length).map(|at| u8::from(at == position)).collect()
}

/// The first `columns` entries of these rows, ready to multiply packets.
pub(crate) fn matrix(backend: Backend, rows: &[Vec<u8>], columns: usize) -> Matrix {
    Matrix::from_fn(backend, rows.len(), columns, |row, column| rows[row][column])
        .expect("the families' limits keep to the kernels', and the back end has been checked")
}

fn add_multiple(sum: &mut [u8], factor: u8, vector: &[u8]) {
    if factor != 0 {
        sum.iter_mut().zip(vector).for_each(|(sum, &entry)| *sum ^= mul(factor, entry));
    }
}
