//! Multiplication by Intel's Galois Field New Instructions.
//!
//! GFNI's multiply instruction is fixed to another polynomial than ours. But multiplying by a
//! constant is linear over GF(2), so its affine transformation does the job in any field of 256
//! elements.

use std::{arch::x86_64::*, ops::Range};

use super::Avx2;
use crate::field::{self, ORDER};
use crate::kernel::{Product, block, simd::Simd};

/// For each coefficient, multiplication by it as an 8 × 8 matrix over GF(2). In the instruction's
/// layout, byte 7 − i selects the bits of the input that sum to bit i of the product.
static BIT_MATRICES: [i64; ORDER] = {
    let mut matrices = [0; ORDER];
    let mut n = 0;
    while n < ORDER * 64 {
        let (coefficient, from, to) = (n / 64, n / 8 % 8, n % 8);
        let bit = (field::mul(coefficient as u8, 1 << from) >> to) & 1;
        matrices[coefficient] |= (bit as i64) << (8 * (7 - to) + from);
        n += 1;
    }
    matrices
};

/// Proof that the CPU has GFNI and AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GfniAvx2(Avx2);

impl GfniAvx2 {
    pub(crate) fn detect() -> Option<Self> {
        Avx2::detect().filter(|_| is_x86_feature_detected!("gfni")).map(Self)
    }
}

impl Simd for GfniAvx2 {
    type Vector = __m256i;
    type Operand = __m256i;
    type Factor = __m256i;

    const MAX_ROWS: usize = 6;

    #[inline(always)]
    fn zero(self) -> __m256i {
        self.0.zero()
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn operand(self, vector: __m256i) -> __m256i {
        vector
    }

    #[inline(always)]
    fn factor(self, coefficient: u8) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set1_epi64x(BIT_MATRICES[usize::from(coefficient)]) }
    }

    #[inline(always)]
    fn mul(self, operand: __m256i, factor: __m256i) -> __m256i {
        // SAFETY: `self` proves GFNI and AVX2.
        unsafe { _mm256_gf2p8affine_epi64_epi8::<0>(operand, factor) }
    }

    #[target_feature(enable = "gfni,avx2")]
    unsafe fn pass<const ROWS: usize>(self, product: &mut Product, row: usize, tile: Range<usize>) {
        match ROWS {
            1 => block::pass::<Self, ROWS, 8>(self, product, row, tile),
            2 => block::pass::<Self, ROWS, 4>(self, product, row, tile),
            _ => block::pass::<Self, ROWS, 2>(self, product, row, tile),
        }
    }
}

/// Proof that the CPU has GFNI, AVX2, AVX-512F and AVX-512BW.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GfniAvx512(());

impl GfniAvx512 {
    pub(crate) fn detect() -> Option<Self> {
        let found = GfniAvx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw");
        found.then_some(Self(()))
    }
}

impl Simd for GfniAvx512 {
    type Vector = __m512i;
    type Operand = __m512i;
    type Factor = __m512i;

    const MAX_ROWS: usize = 12;
    const ADDS_THREE: bool = true;

    #[inline(always)]
    fn zero(self) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_setzero_si512() }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn add_three(self, a: __m512i, b: __m512i, c: __m512i) -> __m512i {
        const XOR_TRUTH_TABLE: i32 = 0b1001_0110;
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_ternarylogic_epi64::<XOR_TRUTH_TABLE>(a, b, c) }
    }

    #[inline(always)]
    fn operand(self, vector: __m512i) -> __m512i {
        vector
    }

    #[inline(always)]
    fn factor(self, coefficient: u8) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_set1_epi64(BIT_MATRICES[usize::from(coefficient)]) }
    }

    #[inline(always)]
    fn mul(self, operand: __m512i, factor: __m512i) -> __m512i {
        // SAFETY: `self` proves GFNI and AVX-512F.
        unsafe { _mm512_gf2p8affine_epi64_epi8::<0>(operand, factor) }
    }

    #[target_feature(enable = "gfni,avx512f,avx512bw")]
    unsafe fn pass<const ROWS: usize>(self, product: &mut Product, row: usize, tile: Range<usize>) {
        if ROWS <= 5 {
            block::pass::<Self, ROWS, 4>(self, product, row, tile);
        } else {
            block::pass::<Self, ROWS, 2>(self, product, row, tile);
        }
    }
}
