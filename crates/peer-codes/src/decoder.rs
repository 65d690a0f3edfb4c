//! Decodes and repairs that are prepared once, and then run on any number of column ranges.

use std::fmt;

use crate::Error;
use crate::buffers::Buffers;
use crate::construction::{Shape, Transform};

/// Rebuilds the data from one list of packets. Made by [`Code::decoder`](crate::Code::decoder).
///
/// It is cheap to clone, and threads may share one.
#[derive(Clone, Debug)]
pub struct Decoder(Checked);

impl Decoder {
    pub(crate) fn new(shape: Shape, transform: Transform) -> Self {
        let inputs =
            Buffers { name: "packet", count: shape.fewest, sub_packets: shape.sub_packets };
        let output = Buffers::one("data", shape.pieces);
        Self(Checked { inputs, output, alignment: shape.alignment, transform })
    }

    /// Overwrites `data`, given the packets in the order in which the decoder's list has them.
    ///
    /// # Errors
    /// If the number of packets or the length of a buffer is wrong.
    pub fn decode(&self, packets: &[impl AsRef<[u8]>], data: &mut [u8]) -> Result<(), Error> {
        self.0.run(packets, data)
    }
}

/// Regenerates one packet from one list of helpers. Made by [`Code::repair`](crate::Code::repair).
///
/// It is cheap to clone, and threads may share one.
#[derive(Clone, Debug)]
pub struct Repair(Checked);

impl Repair {
    pub(crate) fn new(shape: Shape, transform: Transform) -> Self {
        let inputs = Buffers { name: "message", count: shape.helpers, sub_packets: shape.sent };
        let output = Buffers::one("packet", shape.sub_packets);
        Self(Checked { inputs, output, alignment: shape.alignment, transform })
    }

    /// Overwrites `packet`, given what [`Code::help`](crate::Code::help) made for each helper, in
    /// the order in which the repair's list has them.
    ///
    /// # Errors
    /// If the number of helpers or the length of a buffer is wrong.
    pub fn regenerate(&self, sent: &[impl AsRef<[u8]>], packet: &mut [u8]) -> Result<(), Error> {
        self.0.run(sent, packet)
    }
}

/// A transform behind the checks on its buffers.
#[derive(Clone)]
struct Checked {
    inputs: Buffers,
    output: Buffers,
    alignment: usize,
    transform: Transform,
}

impl Checked {
    fn run(&self, inputs: &[impl AsRef<[u8]>], output: &mut [u8]) -> Result<(), Error> {
        let inputs: Vec<&[u8]> = inputs.iter().map(AsRef::as_ref).collect();
        let width = self.output.width(output.len(), self.alignment)?;
        self.inputs.check(inputs.iter().map(|input| input.len()), width)?;
        if width > 0 {
            (self.transform)(&inputs, output);
        }
        Ok(())
    }
}

impl fmt::Debug for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} to {:?}", self.inputs, self.output)
    }
}
