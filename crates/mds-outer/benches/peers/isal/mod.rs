//! Intel's ISA-L, used as its own examples use it.

mod tables;

use std::{cell::Cell, hint::black_box};

use mds_outer::Code;

use self::tables::Tables;
use crate::codecs::Codec;
use crate::stripe::{Operation, Shape};
use crate::timing::turn;

/// With many outputs, ISA-L is faster when called on slices that stay in the cache. Its turns
/// alternate between such slices and whole packets, so that the better of the two counts.
const SLICE_BYTES: usize = 4096;

pub(crate) struct Isal {
    shape: Shape,
    code: Code,
    /// The θ × M generator matrix, one row after another.
    generator: Vec<u8>,
    encoding: Tables,
    decoding: Tables,
    sliced: Cell<bool>,
}

impl Isal {
    pub(crate) fn new(shape @ Shape { theta, m }: Shape) -> Self {
        let code = Code::new(theta, m).unwrap();
        // Encoding the identity matrix gives the generator matrix.
        let mut rows: Vec<Vec<u8>> =
            (0..theta).map(|row| (0..m).map(|column| u8::from(row == column)).collect()).collect();
        let (data, parity) = rows.split_at_mut(m);
        code.encode(data, parity).unwrap();
        let generator = rows.concat();
        let encoding = Tables::new(&code, &generator[m * m..]);
        let decoding = Tables::decoding(&code, &generator, &shape.have(), &shape.want());
        Self { shape, code, generator, encoding, decoding, sliced: Cell::new(false) }
    }
}

impl Codec for Isal {
    fn set_up(&self) -> f64 {
        let (have, want) = (self.shape.have(), self.shape.want());
        turn(|| drop(black_box(Tables::decoding(&self.code, &self.generator, &have, &want))))
    }

    fn run(&self, operation: Operation, packets: &mut [&mut [u8]]) -> f64 {
        let tables = match operation {
            Operation::Encode => &self.encoding,
            Operation::Decode => &self.decoding,
        };
        let (inputs, outputs) = self.shape.split(operation, packets);
        let mut call = tables.bind(&inputs, outputs);
        self.sliced.set(!self.sliced.get());
        let slice_bytes = if self.sliced.get() { SLICE_BYTES } else { usize::MAX };
        turn(|| call.run(slice_bytes))
    }
}
