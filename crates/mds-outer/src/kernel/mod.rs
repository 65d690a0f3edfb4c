//! Multiplying packets by a matrix over GF(2^8).

use reed_solomon_erasure::galois_8::mul_slice_xor;

use crate::{Backend, matrix::Matrix};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    Portable,
}

impl Kernel {
    pub(crate) fn new(backend: Backend) -> Option<Self> {
        (backend == Backend::Portable).then_some(Self::Portable)
    }

    pub(crate) fn multiply<'a>(
        self,
        matrix: &Matrix,
        packet_bytes: usize,
        inputs: impl Iterator<Item = &'a [u8]> + Clone,
        outputs: impl Iterator<Item = &'a mut [u8]>,
    ) {
        for (row, output) in outputs.enumerate() {
            output[..packet_bytes].fill(0);
            for (column, input) in (0..matrix.columns()).zip(inputs.clone()) {
                mul_slice_xor(matrix.by_column()[column * matrix.rows() + row], input, output);
            }
        }
    }
}
