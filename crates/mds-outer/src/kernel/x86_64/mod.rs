//! The instruction sets of x86-64.
//!
//! Each `pass` chooses how many vectors of each output a block has. More vectors share the cost of
//! loading a coefficient, but the block should fit in the registers: 16 with AVX2, 32 with AVX-512.

mod avx2;
mod gfni;

pub(super) use self::avx2::Avx2;
pub(super) use self::gfni::{GfniAvx2, GfniAvx512};
