//! Multiplying packets by a matrix over GF(2^8): the only `unsafe` code of the library.
//!
//! [`Kernel::multiply`] is safe whatever it is given. That rests on two kinds of type:
//!
//! - A [`Product`] can be made only from buffers that fit its matrix.
//! - Each instruction set has a token type, such as `Avx2`, which can be made only on a CPU that
//!   has those instructions.
//!
//! All instruction sets run one algorithm, written against the trait in `simd`. Its outer loops are
//! in `vector`, and its inner loops in `block`.

#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod block;
mod portable;
mod product;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;
mod stack_list;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86_64;

use self::{product::Product, stack_list::StackList};
use crate::Backend;

/// A back end that this CPU can run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86_64::Avx2),
    #[cfg(target_arch = "x86_64")]
    GfniAvx2(x86_64::GfniAvx2),
    #[cfg(target_arch = "x86_64")]
    GfniAvx512(x86_64::GfniAvx512),
    #[cfg(target_arch = "aarch64")]
    Neon(aarch64::Neon),
}

impl Kernel {
    pub(crate) fn new(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Portable => Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => x86_64::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::GfniAvx2 => x86_64::GfniAvx2::detect().map(Self::GfniAvx2),
            #[cfg(target_arch = "x86_64")]
            Backend::GfniAvx512 => x86_64::GfniAvx512::detect().map(Self::GfniAvx512),
            #[cfg(target_arch = "aarch64")]
            Backend::Neon => aarch64::Neon::detect().map(Self::Neon),
            _ => None,
        }
    }

    /// Overwrites each output with its row of `matrix` times the inputs. The matrix is stored one
    /// column after another.
    ///
    /// # Panics
    ///
    /// Unless there is an input for each column and an output for each row, all of one length.
    pub(crate) fn multiply<'a, 'b>(
        self,
        matrix: &[u8],
        columns: usize,
        inputs: impl Iterator<Item = &'a [u8]>,
        outputs: impl Iterator<Item = &'b mut [u8]>,
    ) {
        let (mut input_list, mut output_list) = (StackList::new(), StackList::new());
        let inputs = input_list.fill(inputs);
        assert!(inputs.len() == columns, "the buffers do not fit the matrix");
        // Reborrowing shortens the outputs' lifetime to one that the inputs share.
        let outputs = output_list.fill(outputs.map(|output| &mut *output));
        self.run(Product::new(matrix, inputs, outputs));
    }

    fn run(self, product: Product) {
        match self {
            Self::Portable => portable::multiply(product),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => vector::multiply(simd, product),
            #[cfg(target_arch = "x86_64")]
            Self::GfniAvx2(simd) => vector::multiply(simd, product),
            #[cfg(target_arch = "x86_64")]
            Self::GfniAvx512(simd) => vector::multiply(simd, product),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => vector::multiply(simd, product),
        }
    }
}
