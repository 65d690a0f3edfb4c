//! The operands of one multiplication, gathered and checked.

use std::{mem::MaybeUninit, slice};

use crate::field::ORDER;

/// A matrix with an input for each column and an output for each row, all of one length.
///
/// The kernels' memory safety rests on this. It is checked here on the very slices that they use,
/// because a caller's `AsRef` need not return the same slice twice.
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

/// Room on the stack for one item for each packet. Leaving it uninitialized saves about as much
/// time as a small code takes to encode 4 KiB packets.
pub(super) struct Slots<T>([MaybeUninit<T>; ORDER]);

impl<T> Slots<T> {
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; ORDER])
    }

    /// Stores the items, which are never dropped.
    ///
    /// # Panics
    ///
    /// If there are more items than a code can have packets.
    pub(super) fn fill(&mut self, items: impl Iterator<Item = T>) -> &mut [T] {
        let mut count = 0;
        for item in items {
            self.0[count].write(item);
            count += 1;
        }
        // SAFETY: the first `count` slots have just been written, and stay borrowed.
        unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), count) }
    }
}
