//! The instruction set of AArch64.

use std::{
    arch::{aarch64::*, is_aarch64_feature_detected},
    ops::Range,
};

use super::{
    Product, block,
    simd::{NIBBLE_PRODUCTS, Simd},
};

/// Proof that the CPU has NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        // The kernel has never run big-endian, where lanes are numbered differently.
        (cfg!(target_endian = "little") && is_aarch64_feature_detected!("neon")).then_some(Self(()))
    }
}

impl Simd for Neon {
    type Vector = uint8x16_t;
    type Operand = [uint8x16_t; 2];
    type Factor = [uint8x16_t; 2];

    const MAX_ROWS: usize = 4;

    #[inline(always)]
    fn zero(self) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { vdupq_n_u8(0) }
    }

    #[inline(always)]
    fn add(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { veorq_u8(a, b) }
    }

    #[inline(always)]
    fn operand(self, vector: uint8x16_t) -> [uint8x16_t; 2] {
        // SAFETY: `self` proves NEON.
        unsafe { [vandq_u8(vector, vdupq_n_u8(0x0f)), vshrq_n_u8::<4>(vector)] }
    }

    #[inline(always)]
    fn factor(self, coefficient: u8) -> [uint8x16_t; 2] {
        let [low, high] = &NIBBLE_PRODUCTS[usize::from(coefficient)];
        // SAFETY: `self` proves NEON, and each table has the 16 bytes that are loaded.
        unsafe { [vld1q_u8(low.as_ptr()), vld1q_u8(high.as_ptr())] }
    }

    #[inline(always)]
    fn mul(self, [low, high]: [uint8x16_t; 2], tables: [uint8x16_t; 2]) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { self.add(vqtbl1q_u8(tables[0], low), vqtbl1q_u8(tables[1], high)) }
    }

    #[target_feature(enable = "neon")]
    unsafe fn pass<const ROWS: usize>(self, product: &mut Product, row: usize, tile: Range<usize>) {
        block::pass::<Self, ROWS, 4>(self, product, row, tile);
    }
}
