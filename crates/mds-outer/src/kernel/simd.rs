//! What the vector algorithm needs of an instruction set.

use std::ops::Range;

use super::Product;
use crate::field::{self, ORDER};

/// The size of the widest vector, and of a cache line.
pub(super) const LINE_BYTES: usize = 64;

/// An instruction set. A value of the type proves that the CPU has it.
pub(super) trait Simd: Copy {
    /// A register of field elements, of at most [`LINE_BYTES`].
    type Vector: Copy;
    /// An input vector in the form that `mul` takes, such as split into its low and high nibbles.
    type Operand: Copy;
    /// A coefficient in the form that `mul` takes: two look-up tables, or a matrix of bits.
    type Factor: Copy;

    /// The most outputs that one pass computes, which the number of registers limits. At most 12.
    const MAX_ROWS: usize;
    /// Whether `add_three` is one instruction, so that inputs are best taken in pairs.
    const ADDS_THREE: bool = false;

    fn zero(self) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn operand(self, vector: Self::Vector) -> Self::Operand;
    fn factor(self, coefficient: u8) -> Self::Factor;
    fn mul(self, operand: Self::Operand, factor: Self::Factor) -> Self::Vector;

    #[inline(always)]
    fn add_three(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
        self.add(self.add(a, b), c)
    }

    /// Calls [`pass`](super::block::pass) in a function compiled for this instruction set.
    ///
    /// # Safety
    ///
    /// The caller has nothing to uphold, since `self` proves that the CPU has the instructions. The
    /// method is unsafe only because Rust allows `target_feature` on no other trait method.
    unsafe fn pass<const ROWS: usize>(self, product: &mut Product, row: usize, tile: Range<usize>);
}

/// For each coefficient, its products with every low nibble and with every high nibble. A byte
/// shuffle looks up a whole vector in such a table at once, and the sum of the two look-ups is the
/// product. This is the split-table method of Plank, Greenan and Miller (FAST 2013).
pub(super) static NIBBLE_PRODUCTS: [[[u8; 16]; 2]; ORDER] = {
    let mut tables = [[[0; 16]; 2]; ORDER];
    let mut n = 0;
    while n < ORDER * 16 {
        let (coefficient, nibble) = (n / 16, n % 16);
        tables[coefficient][0][nibble] = field::mul(coefficient as u8, nibble as u8);
        tables[coefficient][1][nibble] = field::mul(coefficient as u8, (nibble as u8) << 4);
        n += 1;
    }
    tables
};
