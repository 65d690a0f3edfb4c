//! One shape, packet size and operation, run by every peer on the same buffers.

use std::{hint::black_box, time::Duration};

use mds_outer::{Code, Decoder};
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
        let (have, want): (Vec<_>, _) =
            ((theta - m..theta).collect(), (0..m.min(theta - m)).collect());
        // The library caches the inverse for a pattern, which keeps its set-up out of the timing.
        let mut shards: Vec<_> = (0..theta).map(|index| ([0], have.contains(&index))).collect();
        library.reconstruct_data(&mut shards).unwrap();
        Self { ours, library, generator: generator.concat(), have, want }
    }

    /// The inputs and outputs of the operation.
    fn split<'a, 'packet>(
        &self,
        operation: Operation,
        packets: &'a mut [&'packet mut [u8]],
    ) -> (Vec<&'a [u8]>, &'a mut [&'packet mut [u8]]) {
        let (inputs, outputs) = match operation {
            Operation::Encode => packets.split_at_mut(self.ours.m()),
            Operation::Decode => {
                let (lost, kept) = packets.split_at_mut(self.have[0]);
                (kept, &mut lost[..self.want.len()])
            }
        };
        (inputs.iter().map(|input| &**input).collect(), outputs)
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
    /// If the peers' outputs differ, or if decoding does not give back the data.
    pub(crate) fn time(
        &self,
        operation: Operation,
        packet_bytes: usize,
        gap_bytes: usize,
        budget: Duration,
    ) -> Times {
        let stride = packet_bytes + gap_bytes;
        let mut arena = vec![0; self.ours.theta() * stride + 64];
        ChaCha8Rng::seed_from_u64(0).fill_bytes(&mut arena);
        let start = arena.as_ptr().align_offset(64);
        let slots = arena[start..].chunks_mut(stride).take(self.ours.theta());
        let mut cell = Cell::new(self, operation, slots.map(|p| &mut p[..packet_bytes]).collect());

        let expected: Vec<Vec<u8>> = cell.split().1.iter().map(|output| output.to_vec()).collect();
        let [first_library_seconds, ..] =
            [Peer::Library, Peer::Ours, Peer::Isal, Peer::IsalInSlices].map(|peer| {
                cell.split().1.iter_mut().for_each(|output| output.fill(0));
                let seconds = cell.turn(peer);
                assert!(*cell.split().1 == *expected, "the output of {peer:?} differs");
                seconds
            });

        // One call of the library can take seconds, so it sits out once it has had its share.
        let mut library_turns = (budget.as_secs_f64() / 4.0 / first_library_seconds) as usize;
        let [ours, whole, sliced, memcpy, library] = best_of(budget, || {
            let [ours, whole, sliced, memcpy] =
                [Peer::Ours, Peer::Isal, Peer::IsalInSlices, Peer::Memcpy]
                    .map(|peer| cell.turn(peer));
            let library =
                if library_turns > 0 { cell.turn(Peer::Library) } else { first_library_seconds };
            library_turns = library_turns.saturating_sub(1);
            [ours, whole, sliced, memcpy, library]
        });
        Times { ours, isal: whole.min(sliced), library, memcpy }
    }
}

#[derive(Clone, Copy, Debug)]
enum Peer {
    Ours,
    Isal,
    IsalInSlices,
    Library,
    /// The yardstick: every input copied to some output.
    Memcpy,
}

/// A code word, and everything that the peers may prepare before the clock starts.
struct Cell<'a> {
    peers: &'a Peers,
    operation: Operation,
    packets: Vec<&'a mut [u8]>,
    decoder: Decoder,
    tables: Tables,
}

impl<'a> Cell<'a> {
    fn new(peers: &'a Peers, operation: Operation, mut packets: Vec<&'a mut [u8]>) -> Self {
        let Peers { ours, generator, have, want, .. } = peers;
        let (data, parity) = packets.split_at_mut(ours.m());
        ours.encode(data, parity).unwrap();
        let tables = match operation {
            Operation::Encode => Tables::new(ours, &generator[ours.m() * ours.m()..]),
            Operation::Decode => Tables::decoding(ours, generator, have, want),
        };
        Self { peers, operation, packets, decoder: ours.decoder(have, want).unwrap(), tables }
    }

    fn split(&mut self) -> (Vec<&[u8]>, &mut [&'a mut [u8]]) {
        self.peers.split(self.operation, &mut self.packets)
    }

    fn turn(&mut self, peer: Peer) -> f64 {
        let Peers { ours, library, have, .. } = self.peers;
        let (inputs, outputs) = self.peers.split(self.operation, &mut self.packets);
        match (peer, self.operation) {
            (Peer::Ours, Operation::Encode) => turn(|| ours.encode(&inputs, outputs).unwrap()),
            (Peer::Ours, Operation::Decode) => {
                turn(|| self.decoder.decode(&inputs, outputs).unwrap())
            }
            (Peer::Isal, _) => {
                let mut call = self.tables.bind(&inputs, outputs);
                turn(|| call.run(usize::MAX))
            }
            (Peer::IsalInSlices, _) => {
                let mut call = self.tables.bind(&inputs, outputs);
                turn(|| call.run(ISAL_SLICE_BYTES))
            }
            (Peer::Library, Operation::Encode) => {
                turn(|| library.encode_sep(&inputs, outputs).unwrap())
            }
            (Peer::Library, Operation::Decode) => {
                let mut shards: Vec<_> = (self.packets.iter_mut().enumerate())
                    .map(|(index, packet)| (&mut **packet, have.contains(&index)))
                    .collect();
                turn(|| library.reconstruct_data(&mut shards).unwrap())
            }
            (Peer::Memcpy, _) => turn(|| {
                for (input, to) in inputs.iter().zip((0..outputs.len()).cycle()) {
                    black_box(&mut outputs[to]).copy_from_slice(input);
                }
            }),
        }
    }
}
