//! Multiplication by byte shuffles, which look up each nibble's product in a table.

use std::{arch::x86_64::*, ops::Range};

use crate::kernel::simd::{NIBBLE_PRODUCTS, Simd};
use crate::kernel::{Product, block};

/// Proof that the CPU has AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

impl Simd for Avx2 {
    type Vector = __m256i;
    type Operand = [__m256i; 2];
    type Factor = [__m256i; 2];

    /// A block of five rows is a little too large for the registers, but one pass over the inputs
    /// still beats two. Six rows gain nothing more.
    const MAX_ROWS: usize = 5;

    #[inline(always)]
    fn zero(self) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_setzero_si256() }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_xor_si256(a, b) }
    }

    #[inline(always)]
    fn operand(self, vector: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let nibble = _mm256_set1_epi8(0x0f);
            [
                _mm256_and_si256(vector, nibble),
                _mm256_and_si256(_mm256_srli_epi16::<4>(vector), nibble),
            ]
        }
    }

    #[inline(always)]
    fn factor(self, coefficient: u8) -> [__m256i; 2] {
        let [low, high] = &NIBBLE_PRODUCTS[usize::from(coefficient)];
        // SAFETY: `self` proves AVX2, and each table has the 16 bytes that are loaded.
        unsafe {
            [
                _mm256_broadcastsi128_si256(_mm_loadu_si128(low.as_ptr().cast())),
                _mm256_broadcastsi128_si256(_mm_loadu_si128(high.as_ptr().cast())),
            ]
        }
    }

    #[inline(always)]
    fn mul(self, [low, high]: [__m256i; 2], tables: [__m256i; 2]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            self.add(_mm256_shuffle_epi8(tables[0], low), _mm256_shuffle_epi8(tables[1], high))
        }
    }

    #[target_feature(enable = "avx2")]
    unsafe fn pass<const ROWS: usize>(self, product: &mut Product, row: usize, tile: Range<usize>) {
        match ROWS {
            1 => block::pass::<Self, ROWS, 4>(self, product, row, tile),
            2 => block::pass::<Self, ROWS, 3>(self, product, row, tile),
            _ => block::pass::<Self, ROWS, 2>(self, product, row, tile),
        }
    }
}
