//! A matrix and the buffers of one multiplication, checked to fit each other.

/// A matrix with an input for each column and an output for each row, all of one length.
///
/// The kernels read and write without bounds checks, so their memory safety rests on this.
/// `Decoder` has checked the lengths already, but they are checked again on the slices that the
/// kernels get, because a caller's `AsRef` need not return the same slice twice.
pub(super) struct Product<'a, 'packet> {
    coefficients: &'a [u8],
    inputs: &'a [&'packet [u8]],
    outputs: &'a mut [&'packet mut [u8]],
    packet_bytes: usize,
}

impl<'a, 'packet> Product<'a, 'packet> {
    /// # Panics
    ///
    /// If the buffers do not fit the matrix or each other.
    pub(super) fn new(
        coefficients: &'a [u8],
        inputs: &'a [&'packet [u8]],
        outputs: &'a mut [&'packet mut [u8]],
    ) -> Self {
        let packet_bytes = inputs[0].len();
        assert!(
            inputs.len().checked_mul(outputs.len()) == Some(coefficients.len())
                && inputs.iter().all(|input| input.len() == packet_bytes)
                && outputs.iter().all(|output| output.len() == packet_bytes),
            "the buffers do not fit the matrix"
        );
        Self { coefficients, inputs, outputs, packet_bytes }
    }

    pub(super) fn rows(&self) -> usize {
        self.outputs.len()
    }

    pub(super) fn columns(&self) -> usize {
        self.inputs.len()
    }

    /// The matrix, one column after another.
    pub(super) fn coefficients(&self) -> &'a [u8] {
        self.coefficients
    }

    pub(super) fn inputs(&self) -> &'a [&'packet [u8]] {
        self.inputs
    }

    pub(super) fn output(&mut self, row: usize) -> &mut [u8] {
        self.outputs[row]
    }

    pub(super) fn packet_bytes(&self) -> usize {
        self.packet_bytes
    }
}
