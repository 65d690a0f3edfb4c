//! The Reed–Solomon codecs that are compared. All compute the same code.

use std::hint::black_box;

use mds_outer::{Code, Decoder};

use crate::stripe::{Operation, Shape};
use crate::timing::turn;

/// A codec that has prepared all it can for one shape. Each method takes one [`turn`], and returns
/// the seconds for one call.
pub(crate) trait Codec {
    /// Prepares to decode an erasure pattern that it has not seen.
    fn set_up(&self) -> f64;

    /// Overwrites the operation's outputs among the θ packets.
    fn run(&self, operation: Operation, packets: &mut [&mut [u8]]) -> f64;
}

type Constructor = fn(Shape) -> Box<dyn Codec>;

/// Ours comes first, and the ratios are to it.
pub(crate) const CODECS: &[(&str, Constructor)] = &[
    ("mds-outer", |shape| Box::new(Ours::new(shape))),
    #[cfg(feature = "isa-l")]
    ("ISA-L", |shape| Box::new(crate::isal::Isal::new(shape))),
    ("tape-reed-solomon", |shape| Box::new(Tape::new(shape))),
    ("reed-solomon-erasure", |shape| Box::new(Erasure::new(shape))),
];

struct Ours {
    shape: Shape,
    code: Code,
    decoder: Decoder,
}

impl Ours {
    fn new(shape: Shape) -> Self {
        let code = Code::new(shape.theta, shape.m).unwrap();
        Self { shape, decoder: code.decoder(&shape.have(), &shape.want()).unwrap(), code }
    }
}

impl Codec for Ours {
    fn set_up(&self) -> f64 {
        let (have, want) = (self.shape.have(), self.shape.want());
        turn(|| drop(black_box(self.code.decoder(black_box(&have), &want).unwrap())))
    }

    fn run(&self, operation: Operation, packets: &mut [&mut [u8]]) -> f64 {
        let (inputs, outputs) = self.shape.split(operation, packets);
        match operation {
            Operation::Encode => turn(|| self.code.encode(&inputs, outputs).unwrap()),
            Operation::Decode => turn(|| self.decoder.decode(&inputs, outputs).unwrap()),
        }
    }
}

/// Defines a [`Codec`] for a library with the interface of `reed-solomon-erasure`.
macro_rules! library_codec {
    ($name:ident, $library:ty) => {
        struct $name {
            shape: Shape,
            library: $library,
        }

        impl $name {
            fn new(shape @ Shape { theta, m }: Shape) -> Self {
                Self { shape, library: <$library>::new(m, theta - m).unwrap() }
            }
        }

        impl Codec for $name {
            /// The library keeps the inverse for each pattern, so each call needs a new codec.
            fn set_up(&self) -> f64 {
                let library = Self::new(self.shape).library;
                let mut shards: Vec<_> =
                    self.shape.present().into_iter().map(|it| ([0], it)).collect();
                crate::timing::once(|| library.reconstruct_data(&mut shards).unwrap())
            }

            fn run(&self, operation: Operation, packets: &mut [&mut [u8]]) -> f64 {
                if let Operation::Encode = operation {
                    let (data, parity) = self.shape.split(operation, packets);
                    return turn(|| self.library.encode_sep(&data, parity).unwrap());
                }
                let packets = packets.iter_mut().map(|packet| &mut **packet);
                let mut shards: Vec<_> = packets.zip(self.shape.present()).collect();
                turn(|| self.library.reconstruct_data(&mut shards).unwrap())
            }
        }
    };
}

library_codec!(Tape, tape_reed_solomon::ReedSolomon);
library_codec!(Erasure, reed_solomon_erasure::galois_8::ReedSolomon);
