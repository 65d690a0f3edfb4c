//! Products of packets with any matrix over GF(2^8).

use crate::{Backend, Error, field::ORDER, kernel::Kernel};

/// A matrix over the [`field`](crate::field), ready to multiply packets on one back end.
///
/// ```
/// use mds_outer::{Backend, Matrix};
///
/// let entries = [[1, 1], [0, 2]];
/// let matrix = Matrix::from_fn(Backend::preferred()?, 2, 2, |row, column| entries[row][column])?;
/// let (mut sum, mut double) = ([0; 3], [0; 3]);
/// matrix.multiply([&[1, 2, 3][..], &[4, 4, 5]], [&mut sum[..], &mut double]);
/// assert_eq!((sum, double), ([5, 6, 6], [8, 8, 10]));
/// # Ok::<(), mds_outer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    kernel: Kernel,
    columns: usize,
    /// The entries, one column after another.
    by_column: Box<[u8]>,
}

impl Matrix {
    /// The matrix that has `entry(row, column)` at each place.
    ///
    /// # Errors
    ///
    /// Unless there are 0 to 256 rows and 1 to 256 columns, or if this CPU cannot run the back end.
    pub fn from_fn(
        backend: Backend,
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> u8,
    ) -> Result<Self, Error> {
        if rows > ORDER || !(1..=ORDER).contains(&columns) {
            return Err(Error::MatrixSize { rows, columns });
        }
        let by_column = (0..rows * columns).map(|at| entry(at % rows, at / rows)).collect();
        Ok(Self::new(backend.kernel()?, columns, by_column))
    }

    pub(crate) fn new(kernel: Kernel, columns: usize, by_column: Box<[u8]>) -> Self {
        Self { kernel, columns, by_column }
    }

    /// Overwrites each output with its row of the matrix times the inputs. It allocates nothing.
    ///
    /// # Panics
    ///
    /// Unless there is an input for each column and an output for each row, all of one length.
    pub fn multiply<'a, 'b>(
        &self,
        inputs: impl IntoIterator<Item = &'a [u8]>,
        outputs: impl IntoIterator<Item = &'b mut [u8]>,
    ) {
        self.kernel.multiply(
            &self.by_column,
            self.columns,
            inputs.into_iter(),
            outputs.into_iter(),
        );
    }
}
