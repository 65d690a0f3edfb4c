//! One shape, packet size and operation, run by every peer on the same buffers.

use std::{hint::black_box, time::Duration};

use mds_outer::Code;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reed_solomon_erasure::galois_8::ReedSolomon;

use crate::{
    isal::Tables,
    timing::{best_of, turn},
};

const ISAL_SLICE_BYTES: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Encode,
    Decode,
}

/// Seconds for one call.
pub(crate) struct Times {
    pub(crate) ours: f64,
    pub(crate) isal: f64,
    pub(crate) library: f64,
    pub(crate) memcpy: f64,
}

/// One code, as each peer holds it.
pub(crate) struct Peers {
    ours: Code,
    library: ReedSolomon,
    /// The library's θ × M generator matrix, for ISA-L.
    generator: Vec<u8>,
    /// The erasure pattern with the most data packets missing.
    have: Vec<usize>,
    want: Vec<usize>,
}

impl Peers {
    pub(crate) fn new(ours: Code) -> Self {
        let (theta, m) = (ours.theta(), ours.m());
        let library = ReedSolomon::new(m, theta - m).unwrap();
        // The code word of the identity matrix is the generator.
        let mut generator: Vec<Vec<u8>> =
            (0..theta).map(|row| (0..m).map(|column| u8::from(row == column)).collect()).collect();
        library.encode(&mut generator).unwrap();
        let (have, want) = ((theta - m..theta).collect(), (0..m.min(theta - m)).collect());
        Self { ours, library, generator: generator.concat(), have, want }
    }

    /// Our time and ISA-L's to prepare for the erasure pattern.
    pub(crate) fn time_set_up(&self, budget: Duration) -> [f64; 2] {
        let Self { ours, generator, have, want, .. } = self;
        best_of(budget, || {
            [
                turn(|| drop(black_box(ours.decoder(black_box(have), want).unwrap()))),
                turn(|| drop(black_box(Tables::decoding(ours, generator, black_box(have), want)))),
            ]
        })
    }

    /// Times the operation on packets that lie `gap_bytes` apart, the first on a cache line.
    ///
    /// # Panics
    ///
    /// If any peer's output differs from the library's code word.
    pub(crate) fn time(
        &self,
        operation: Operation,
        packet_bytes: usize,
        gap_bytes: usize,
        budget: Duration,
    ) -> Times {
        let (theta, m) = (self.ours.theta(), self.ours.m());
        let stride = packet_bytes + gap_bytes;
        let mut arena = vec![0; theta * stride + 64];
        ChaCha8Rng::seed_from_u64(0).fill_bytes(&mut arena);
        let start = arena.as_ptr().align_offset(64);
        let mut packets: Vec<&mut [u8]> =
            arena[start..].chunks_mut(stride).take(theta).map(|p| &mut p[..packet_bytes]).collect();

        // The library is far slower than the rest, so it gets one turn, which makes the reference.
        let mut library = turn(|| self.library.encode(&mut packets).unwrap());
        let (inputs, outputs, tables) = match operation {
            Operation::Encode => {
                let (data, parity) = packets.split_at_mut(m);
                (data, parity, Tables::new(&self.ours, &self.generator[m * m..]))
            }
            Operation::Decode => {
                library = self.time_library_decoding(&mut packets);
                let (lost, kept) = packets.split_at_mut(theta - m);
                (
                    kept,
                    &mut lost[..self.want.len()],
                    Tables::decoding(&self.ours, &self.generator, &self.have, &self.want),
                )
            }
        };
        let inputs: Vec<&[u8]> = inputs.iter().map(|input| &**input).collect();
        let expected: Vec<Vec<u8>> = outputs.iter().map(|output| output.to_vec()).collect();
        let decoder = self.ours.decoder(&self.have, &self.want).unwrap();

        let ours = |outputs: &mut [&mut [u8]]| match operation {
            Operation::Encode => turn(|| self.ours.encode(&inputs, black_box(outputs)).unwrap()),
            Operation::Decode => turn(|| decoder.decode(&inputs, black_box(outputs)).unwrap()),
        };
        let isal = |outputs: &mut [&mut [u8]], slice_bytes| {
            let mut call = tables.bind(&inputs, outputs);
            turn(|| call.run(slice_bytes))
        };
        check("mds-outer", outputs, &expected, ours);
        check("ISA-L", outputs, &expected, |outputs| isal(outputs, packet_bytes));
        check("ISA-L in slices", outputs, &expected, |outputs| isal(outputs, ISAL_SLICE_BYTES));

        let [ours, whole, sliced, memcpy] = best_of(budget, || {
            [
                ours(outputs),
                isal(outputs, packet_bytes),
                isal(outputs, ISAL_SLICE_BYTES),
                turn(|| copy(&inputs, outputs)),
            ]
        });
        Times { ours, isal: whole.min(sliced), library, memcpy }
    }

    fn time_library_decoding(&self, packets: &mut [&mut [u8]]) -> f64 {
        let expected: Vec<Vec<u8>> =
            packets[..self.want.len()].iter().map(|data| data.to_vec()).collect();
        let (lost, kept) = packets.split_at_mut(packets.len() - self.have.len());
        check("reed-solomon-erasure", lost, &expected, |lost| {
            let lost = lost.iter_mut().map(|packet| (&mut **packet, false));
            let mut shards: Vec<_> =
                lost.chain(kept.iter_mut().map(|p| (&mut **p, true))).collect();
            // The library caches the inverse, so that this call takes the set-up out of the timing.
            self.library.reconstruct_data(&mut shards).unwrap();
            turn(|| self.library.reconstruct_data(&mut shards).unwrap())
        })
    }
}

/// Runs `work` on wiped outputs, and insists that it fills the first ones with `expected`.
fn check(
    peer: &str,
    outputs: &mut [&mut [u8]],
    expected: &[Vec<u8>],
    work: impl FnOnce(&mut [&mut [u8]]) -> f64,
) -> f64 {
    outputs.iter_mut().for_each(|output| output.fill(0));
    let seconds = work(outputs);
    assert!(outputs[..expected.len()] == *expected, "the output of {peer} is wrong");
    seconds
}

/// The yardstick: every input copied to some output.
fn copy(inputs: &[&[u8]], outputs: &mut [&mut [u8]]) {
    for (position, input) in inputs.iter().enumerate() {
        black_box(&mut outputs[position % outputs.len()]).copy_from_slice(input);
    }
}
