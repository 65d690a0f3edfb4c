//! The buffers that all codecs work on: one stripe of θ packets, and its erasures.

use std::fmt;

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CACHE_LINE_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Encode,
    /// From the last M packets, so that as many data packets as possible are erased.
    Decode,
}

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) theta: usize,
    pub(crate) m: usize,
}

impl Shape {
    /// The packets that a decode is given.
    pub(crate) fn have(self) -> Vec<usize> {
        (self.theta - self.m..self.theta).collect()
    }

    /// The data packets that a decode restores.
    pub(crate) fn want(self) -> Vec<usize> {
        (0..self.m.min(self.theta - self.m)).collect()
    }

    /// For each packet, whether a decode is given it.
    pub(crate) fn present(self) -> Vec<bool> {
        (0..self.theta).map(|packet| packet >= self.theta - self.m).collect()
    }

    /// The inputs and outputs of the operation.
    pub(crate) fn split<'a, 'packet>(
        self,
        operation: Operation,
        packets: &'a mut [&'packet mut [u8]],
    ) -> (Vec<&'a [u8]>, &'a mut [&'packet mut [u8]]) {
        let (inputs, outputs) = match operation {
            Operation::Encode => packets.split_at_mut(self.m),
            Operation::Decode => {
                let (erased, kept) = packets.split_at_mut(self.theta - self.m);
                (kept, &mut erased[..self.want().len()])
            }
        };
        (inputs.iter().map(|input| &**input).collect(), outputs)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.theta, self.m)
    }
}

/// A valid stripe in one allocation.
pub(crate) struct Stripe {
    memory: Vec<u8>,
    theta: usize,
    packet_bytes: usize,
    stride: usize,
}

impl Stripe {
    /// Random data and its parity. The first packet starts a cache line, and `gap_bytes` lie
    /// between each packet and the next.
    pub(crate) fn new(Shape { theta, m }: Shape, packet_bytes: usize, gap_bytes: usize) -> Self {
        let stride = packet_bytes + gap_bytes;
        let mut memory = vec![0; theta * stride + CACHE_LINE_BYTES];
        ChaCha8Rng::seed_from_u64(0).fill_bytes(&mut memory);
        let mut stripe = Self { memory, theta, packet_bytes, stride };
        let mut packets = stripe.packets();
        let (data, parity) = packets.split_at_mut(m);
        mds_outer::Code::new(theta, m).unwrap().encode(data, parity).unwrap();
        stripe
    }

    pub(crate) fn packets(&mut self) -> Vec<&mut [u8]> {
        let start = self.memory.as_ptr().align_offset(CACHE_LINE_BYTES);
        let slots = self.memory[start..].chunks_mut(self.stride).take(self.theta);
        slots.map(|slot| &mut slot[..self.packet_bytes]).collect()
    }
}
