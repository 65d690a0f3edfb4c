//! The outer loops of the matrix product, which all instruction sets share.
//!
//! The registers hold sums for only a few outputs, so many outputs take several *passes* over the
//! inputs. So that only the first pass has to fetch them from memory, the packets are cut into
//! *tiles*, short ranges of bytes, and all the passes over one tile come before the next (loop
//! tiling).

use super::{
    Product, StackList,
    simd::{LINE_BYTES, Simd},
};

const TILE_BYTES: usize = 1024;

pub(super) fn multiply<S: Simd>(simd: S, mut product: Product) {
    let (rows, packet_bytes) = (product.rows(), product.packet_bytes());
    if rows == 0 || packet_bytes == 0 {
        return;
    }
    if packet_bytes < size_of::<S::Vector>() {
        return multiply_padded(simd, product);
    }
    let passes = rows.div_ceil(S::MAX_ROWS);
    let tile_bytes = if passes == 1 { packet_bytes } else { TILE_BYTES };
    for start in (0..packet_bytes).step_by(tile_bytes) {
        let tile = start..packet_bytes.min(start + tile_bytes);
        let mut row = 0;
        for passes_left in (1..=passes).rev() {
            // The rows are split evenly, since a pass with few rows does little work for each load.
            let pass_rows = (rows - row).div_ceil(passes_left);
            // The count must be a constant of the inner loop, for the sums to stay in registers.
            macro_rules! dispatch {
                ($($rows:literal)*) => {
                    match pass_rows {
                        $($rows if const { $rows <= S::MAX_ROWS } => {
                            // SAFETY: `simd` proves that the CPU has the instructions.
                            unsafe { simd.pass::<$rows>(&mut product, row, tile.clone()) }
                        })*
                        _ => unreachable!("a pass has at most `MAX_ROWS` rows"),
                    }
                };
            }
            dispatch!(1 2 3 4 5 6 7 8 9 10 11 12);
            row += pass_rows;
        }
    }
}

/// Multiplies packets that are shorter than a vector, by copying them to buffers that are not.
#[inline(never)]
fn multiply_padded(simd: impl Simd, mut product: Product) {
    let (columns, packet_bytes) = (product.columns(), product.packet_bytes());
    let (mut inputs, mut outputs) = (StackList::new(), StackList::new());
    let inputs = inputs.fill((0..columns).map(|_| [0; LINE_BYTES]));
    let outputs = outputs.fill((0..product.rows()).map(|_| [0; LINE_BYTES]));
    for (line, input) in inputs.iter_mut().zip(product.inputs()) {
        line[..packet_bytes].copy_from_slice(input);
    }
    multiply(
        simd,
        Product::new(
            product.coefficients(),
            StackList::new().fill(inputs.iter().map(|line| &line[..])),
            StackList::new().fill(outputs.iter_mut().map(|line| &mut line[..])),
        ),
    );
    for (row, line) in outputs.iter().enumerate() {
        product.output(row).copy_from_slice(&line[..packet_bytes]);
    }
}
