//! The sum of packets, which is all the arithmetic of a local parity.

/// A block's sum stays in registers while the inputs are added, so each byte is stored once.
const BLOCK_BYTES: usize = 128;

/// Overwrites `output` with the XOR of the inputs, which are as long as it is.
pub(super) fn xor(inputs: &[&[u8]], output: &mut [u8]) {
    xor_and_visit(inputs, output, |_, _, _| {});
}

/// Like [`xor`], and calls `visit(input, offset, bytes)` on each stretch of each input as it is
/// read, so that the caller can copy it without reading it again.
pub(super) fn xor_and_visit(
    inputs: &[&[u8]],
    output: &mut [u8],
    mut visit: impl FnMut(usize, usize, &[u8]),
) {
    let (blocks, tail) = output.as_chunks_mut::<BLOCK_BYTES>();
    let mut offset = 0;
    for block in blocks {
        let mut sum = [0; BLOCK_BYTES];
        for (position, input) in inputs.iter().enumerate() {
            let bytes = &input[offset..][..BLOCK_BYTES];
            add(&mut sum, bytes);
            visit(position, offset, bytes);
        }
        *block = sum;
        offset += BLOCK_BYTES;
    }
    tail.fill(0);
    for (position, input) in inputs.iter().enumerate() {
        add(tail, &input[offset..]);
        visit(position, offset, &input[offset..]);
    }
}

#[inline(always)]
fn add(sum: &mut [u8], input: &[u8]) {
    sum.iter_mut().zip(input).for_each(|(sum, byte)| *sum ^= byte);
}
