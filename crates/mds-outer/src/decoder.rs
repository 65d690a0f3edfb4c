//! Erasure decoding: computing any packets of a stripe from any M others.

use crate::{Error, Matrix, interpolation, kernel::Kernel, shape::Shape, wide};

/// Computes a fixed list of packets from a fixed list of M others. The set-up is done once, so one
/// decoder serves every stripe, or range of a stripe, that has the same erasures.
///
/// Made by [`Code::decoder`](crate::Code::decoder). Threads may share one.
#[derive(Clone, Debug)]
pub struct Decoder {
    shape: Shape,
    /// Where each output comes from.
    sources: Box<[Source]>,
    arithmetic: Arithmetic,
}

/// Where an output's bytes come from. A packet that is given, or that is wanted twice, is copied
/// from the buffer at that position. Only the others cost arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    Input(usize),
    EarlierOutput(usize),
    Computed,
}

/// How the [`Source::Computed`] outputs are computed.
#[derive(Clone, Debug)]
enum Arithmetic {
    /// Over GF(2^8), as one matrix product.
    Narrow(Matrix),
    /// Over GF(2^16).
    Wide(wide::Plan),
}

impl Decoder {
    pub(crate) fn new(
        shape: Shape,
        kernel: Kernel,
        have: &[usize],
        want: &[usize],
    ) -> Result<Self, Error> {
        let Shape { theta, m } = shape;
        if have.len() != m {
            return Err(Error::InputCount { expected: m, actual: have.len() });
        }
        if let Some(&index) = have.iter().chain(want).find(|&&index| index >= theta) {
            return Err(Error::NoSuchPacket { index, theta });
        }

        let mut source_of = vec![Source::Computed; theta];
        for (position, &index) in have.iter().enumerate() {
            if source_of[index] != Source::Computed {
                return Err(Error::RepeatedPacket { index });
            }
            source_of[index] = Source::Input(position);
        }
        let mut missing = Vec::with_capacity(want.len().min(theta - m));
        let mut sources = Vec::with_capacity(want.len());
        for (position, &index) in want.iter().enumerate() {
            sources.push(source_of[index]);
            if source_of[index] == Source::Computed {
                source_of[index] = Source::EarlierOutput(position);
                missing.push(index);
            }
        }

        let arithmetic = if shape.is_wide() {
            let portable = matches!(kernel, Kernel::Portable);
            Arithmetic::Wide(wide::Plan::new(shape, portable, have, missing))
        } else {
            Arithmetic::Narrow(Matrix::new(kernel, m, interpolation::coefficients(have, &missing)))
        };
        Ok(Self { shape, sources: sources.into(), arithmetic })
    }

    /// Overwrites `outputs` with the packets of `want`, given those of `have` in `inputs`, each in
    /// the order of its list.
    ///
    /// Up to 256 packets, this allocates nothing. A wide code keeps work space for each thread.
    ///
    /// # Errors
    ///
    /// If a count is wrong, if lengths differ, or if the length is odd in a wide code.
    pub fn decode(
        &self,
        inputs: &[impl AsRef<[u8]>],
        outputs: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        self.check(inputs, outputs)?;

        let computed = outputs
            .iter_mut()
            .zip(&self.sources)
            .filter(|(_, source)| **source == Source::Computed)
            .map(|(output, _)| output.as_mut());
        let given = inputs.iter().map(AsRef::as_ref);
        match &self.arithmetic {
            Arithmetic::Narrow(matrix) => matrix.multiply(given, computed),
            Arithmetic::Wide(plan) => {
                plan.run(&given.collect::<Vec<_>>(), &mut computed.collect::<Vec<_>>());
            }
        }

        for (position, source) in self.sources.iter().enumerate() {
            let (before, rest) = outputs.split_at_mut(position);
            match *source {
                Source::Input(from) => rest[0].as_mut().copy_from_slice(inputs[from].as_ref()),
                Source::EarlierOutput(from) => {
                    rest[0].as_mut().copy_from_slice(before[from].as_mut());
                }
                Source::Computed => {}
            }
        }
        Ok(())
    }

    fn check(
        &self,
        inputs: &[impl AsRef<[u8]>],
        outputs: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        if inputs.len() != self.shape.m {
            return Err(Error::InputCount { expected: self.shape.m, actual: inputs.len() });
        }
        if outputs.len() != self.sources.len() {
            return Err(Error::OutputCount { expected: self.sources.len(), actual: outputs.len() });
        }
        let expected = inputs[0].as_ref().len();
        let differs = |&(_, actual): &(usize, usize)| actual != expected;
        let input_lengths = inputs.iter().map(|input| input.as_ref().len());
        if let Some((position, actual)) = input_lengths.enumerate().find(differs) {
            return Err(Error::InputLength { position, expected, actual });
        }
        let output_lengths = outputs.iter_mut().map(|output| output.as_mut().len());
        if let Some((position, actual)) = output_lengths.enumerate().find(differs) {
            return Err(Error::OutputLength { position, expected, actual });
        }
        if !expected.is_multiple_of(self.shape.symbol_bytes()) {
            return Err(Error::OddLength { actual: expected });
        }
        Ok(())
    }
}
