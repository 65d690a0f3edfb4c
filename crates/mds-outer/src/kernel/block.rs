//! The inner loops of the matrix product (register blocking).
//!
//! A *block* keeps a few vectors of a few outputs in registers while it runs through all the
//! inputs, so that each load feeds many multiplications and each output is stored once.
//!
//! Everything here must be inlined into [`Simd::pass`] to be compiled with the instruction set.
//! A closure cannot be forced inline, so there are plain loops in place of iterator adapters.

use std::ops::Range;

use super::{
    Product,
    simd::{LINE_BYTES, Simd},
};

/// The CPU's own prefetcher can follow fewer packets than this, and explicit prefetches then only
/// cost time.
const PREFETCH_MIN_PACKETS: usize = 16;
/// If all packets together are smaller than this, they are probably in the cache already.
const PREFETCH_MIN_BYTES: usize = 1 << 20;
/// How far ahead of the block each input is prefetched.
const PREFETCH_AHEAD_BYTES: usize = 256;

/// Computes the bytes in `tile` of `ROWS` outputs from `row` on, `VECTORS` vectors at a time.
///
/// A block that would overrun the packets is moved back to end with them. It then computes some
/// bytes a second time, which is harmless because no output is also an input.
#[inline(always)]
pub(super) fn pass<S: Simd, const ROWS: usize, const VECTORS: usize>(
    simd: S,
    product: &mut Product,
    row: usize,
    tile: Range<usize>,
) {
    let (packet_bytes, vector_bytes) = (product.packet_bytes(), size_of::<S::Vector>());
    let packets = product.rows() + product.columns();
    let prefetch = packets >= PREFETCH_MIN_PACKETS
        && packets.saturating_mul(packet_bytes) >= PREFETCH_MIN_BYTES;

    let mut offset = tile.start;
    if let Some(last) = packet_bytes.checked_sub(VECTORS * vector_bytes) {
        while offset + (VECTORS - 1) * vector_bytes < tile.end {
            let block = Block::<S, ROWS, VECTORS>::new(simd, product, row, offset.min(last));
            if prefetch {
                block.compute::<true>();
            } else {
                block.compute::<false>();
            }
            offset += VECTORS * vector_bytes;
        }
    }
    // What is left is shorter than a block, and goes one vector at a time.
    while offset < tile.end {
        let last = packet_bytes - vector_bytes;
        Block::<S, ROWS, 1>::new(simd, product, row, offset.min(last)).compute::<false>();
        offset += vector_bytes;
    }
}

/// A rectangle of the outputs: `ROWS` of them from `row` on, and of each `VECTORS` vectors from
/// byte `offset` on. [`Block::new`] checks that it lies within the product.
struct Block<'block, 'a, 'packet, S, const ROWS: usize, const VECTORS: usize> {
    simd: S,
    product: &'block mut Product<'a, 'packet>,
    row: usize,
    offset: usize,
}

impl<'block, 'a, 'packet, S: Simd, const ROWS: usize, const VECTORS: usize>
    Block<'block, 'a, 'packet, S, ROWS, VECTORS>
{
    #[inline(always)]
    fn new(simd: S, product: &'block mut Product<'a, 'packet>, row: usize, offset: usize) -> Self {
        let (rows, packet_bytes) = (product.rows(), product.packet_bytes());
        let block_bytes = VECTORS * size_of::<S::Vector>();
        assert!(ROWS <= rows && row <= rows - ROWS);
        assert!(block_bytes <= packet_bytes && offset <= packet_bytes - block_bytes);
        Self { simd, product, row, offset }
    }

    /// Sums each input's multiples in registers, and stores the sums.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "each index serves several arrays")]
    fn compute<const PREFETCH: bool>(self) {
        let simd = self.simd;
        let columns = self.product.columns();
        let pairs = if S::ADDS_THREE { columns / 2 } else { 0 };
        let mut sums = [[simd.zero(); VECTORS]; ROWS];
        for pair in 0..pairs {
            // SAFETY: the pairs lie below `columns`.
            let ((a, a_coefficients), (b, b_coefficients)) =
                unsafe { (self.load::<PREFETCH>(2 * pair), self.load::<PREFETCH>(2 * pair + 1)) };
            for r in 0..ROWS {
                let (p, q) = (simd.factor(a_coefficients[r]), simd.factor(b_coefficients[r]));
                for v in 0..VECTORS {
                    sums[r][v] = simd.add_three(sums[r][v], simd.mul(a[v], p), simd.mul(b[v], q));
                }
            }
        }
        for column in 2 * pairs..columns {
            // SAFETY: `column` is below `columns`.
            let (a, a_coefficients) = unsafe { self.load::<PREFETCH>(column) };
            for r in 0..ROWS {
                let p = simd.factor(a_coefficients[r]);
                for v in 0..VECTORS {
                    sums[r][v] = simd.add(sums[r][v], simd.mul(a[v], p));
                }
            }
        }
        for r in 0..ROWS {
            let output = self.product.output(self.row + r).as_mut_ptr();
            let start = output.wrapping_add(self.offset).cast::<[S::Vector; VECTORS]>();
            // SAFETY: an output has `packet_bytes`, and `new` checked that the block lies in them.
            unsafe { start.write_unaligned(sums[r]) };
        }
    }

    /// The block's bytes of one input, and the coefficients that take them to the block's outputs.
    ///
    /// # Safety
    ///
    /// The product must have this column.
    #[inline(always)]
    unsafe fn load<const PREFETCH: bool>(
        &self,
        column: usize,
    ) -> ([S::Operand; VECTORS], &[u8; ROWS]) {
        let (simd, product) = (self.simd, &*self.product);
        // SAFETY: the column exists, so it has an input of `packet_bytes` and `rows` coefficients.
        // `new` checked that the block lies within both. Any bytes are valid vectors.
        let (start, vectors, coefficients) = unsafe {
            let start = product.inputs().get_unchecked(column).as_ptr().add(self.offset);
            let coefficients =
                product.coefficients().as_ptr().add(column * product.rows() + self.row);
            (start, start.cast::<[S::Vector; VECTORS]>().read_unaligned(), &*coefficients.cast())
        };
        if PREFETCH {
            for line in 0..size_of_val(&vectors).div_ceil(LINE_BYTES) {
                prefetch(start.wrapping_add(PREFETCH_AHEAD_BYTES + line * LINE_BYTES));
            }
        }
        let mut operands = [simd.operand(simd.zero()); VECTORS];
        for v in 0..VECTORS {
            operands[v] = simd.operand(vectors[v]);
        }
        (operands, coefficients)
    }
}

/// Asks the CPU to fetch a cache line. It does nothing on AArch64, where no gain has been measured.
#[inline(always)]
fn prefetch(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction, and it faults on no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
