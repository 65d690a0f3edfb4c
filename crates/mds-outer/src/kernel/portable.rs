//! The kernel for any CPU: one table look-up for each byte, through `reed-solomon-erasure`.

use reed_solomon_erasure::galois_8::mul_slice_xor;

use super::Product;

/// The packets are taken this many bytes at a time, so that an output stays in the first-level
/// cache while the inputs are added to it.
const TILE_BYTES: usize = 4096;

pub(super) fn multiply(mut product: Product) {
    let (coefficients, inputs) = (product.coefficients(), product.inputs());
    let (rows, packet_bytes) = (product.rows(), product.packet_bytes());
    for start in (0..packet_bytes).step_by(TILE_BYTES) {
        let tile = start..packet_bytes.min(start + TILE_BYTES);
        for row in 0..rows {
            let output = &mut product.output(row)[tile.clone()];
            output.fill(0);
            for (column, input) in coefficients.chunks(rows).zip(inputs) {
                mul_slice_xor(column[row], &input[tile.clone()], output);
            }
        }
    }
}
