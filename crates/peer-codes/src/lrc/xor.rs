//! The sum of packets, which is all the arithmetic of a local parity.

/// A block's sum stays in registers while the inputs are added, so each byte is stored once.
const BLOCK_BYTES: usize = 128;

/// Overwrites `output` with the XOR of the inputs, which are as long as it is.
pub(super) fn xor(inputs: &[&[u8]], output: &mut [u8]) {
    let (blocks, tail) = output.as_chunks_mut::<BLOCK_BYTES>();
    for (index, block) in blocks.iter_mut().enumerate() {
        let mut sum = [0; BLOCK_BYTES];
        for input in inputs {
            add(&mut sum, &input[index * BLOCK_BYTES..][..BLOCK_BYTES]);
        }
        *block = sum;
    }
    tail.fill(0);
    for input in inputs {
        add(tail, &input[blocks.len() * BLOCK_BYTES..]);
    }
}

#[inline(always)]
fn add(sum: &mut [u8], input: &[u8]) {
    sum.iter_mut().zip(input).for_each(|(sum, byte)| *sum ^= byte);
}
