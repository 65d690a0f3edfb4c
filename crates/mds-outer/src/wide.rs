//! Codes of more than 256 packets, over GF(2^16), through `reed-solomon-simd`.
//!
//! The library has two operations: it restores all erased data packets, or it computes all parity
//! packets. To get any packets from any M others, a [`Plan`] runs either one, or both in turn.

use std::{cell::Cell, ops::Range};

use reed_solomon_simd::{
    Error,
    engine::{DefaultEngine, Engine, NoSimd},
    rate::{
        DecoderWork, DefaultRateDecoder, DefaultRateEncoder, EncoderWork, RateDecoder, RateEncoder,
    },
};

use crate::{Backend, WINDOW_ALIGNMENT, shape::Shape};

/// The library copies every packet into its work space, so long packets go through it one *tile*,
/// or range of bytes, at a time. The tiles of all θ packets together have about this many bytes.
const WORK_BYTES: usize = 2 << 20;
/// On shorter tiles, the library spends longer loading its multiplication tables than using them.
const MIN_TILE_BYTES: usize = 256;

// The work spaces are kept between calls, so that each tile does not allocate its own.
thread_local! {
    static DECODER_WORK: Cell<Option<DecoderWork>> = const { Cell::new(None) };
    static ENCODER_WORK: Cell<Option<EncoderWork>> = const { Cell::new(None) };
}

/// The back end that a wide code runs on when asked for this one: the library has no use for GFNI.
pub(crate) fn nearest_backend(backend: Backend) -> Backend {
    match backend {
        Backend::GfniAvx2 | Backend::GfniAvx512 => Backend::Avx2,
        Backend::Portable | Backend::Avx2 | Backend::Neon => backend,
    }
}

/// Which packets of a wide code are given, and which are to be computed from them.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    shape: Shape,
    /// Whether the library must do without vector instructions.
    portable: bool,
    have: Vec<usize>,
    missing: Vec<usize>,
    /// For each data packet, its position in `have`, or `None` if it is erased.
    data_positions: Vec<Option<usize>>,
}

impl Plan {
    /// All indices are distinct and below θ, and `have` holds M of them.
    pub(crate) fn new(shape: Shape, portable: bool, have: &[usize], missing: Vec<usize>) -> Self {
        let mut data_positions = vec![None; shape.m];
        for (position, &index) in have.iter().enumerate().filter(|&(_, &index)| index < shape.m) {
            data_positions[index] = Some(position);
        }
        Self { shape, portable, have: have.into(), missing, data_positions }
    }

    /// Overwrites `outputs` with the missing packets. The caller has checked that there is a buffer
    /// for each packet, given or missing, and that all have the same even length.
    pub(crate) fn run(&self, inputs: &[&[u8]], outputs: &mut [&mut [u8]]) {
        if outputs.is_empty() {
            return;
        }
        let packet_bytes = inputs[0].len();
        let tile_bytes =
            (WORK_BYTES / self.shape.theta).max(MIN_TILE_BYTES).next_multiple_of(WINDOW_ALIGNMENT);
        for start in (0..packet_bytes).step_by(tile_bytes) {
            let tile = start..packet_bytes.min(start + tile_bytes);
            let outcome = if self.portable {
                self.run_tile::<NoSimd>(tile, inputs, outputs)
            } else {
                self.run_tile::<DefaultEngine>(tile, inputs, outputs)
            };
            outcome.expect("the shape, indices and lengths have been checked");
        }
    }

    /// Restores the erased data of one tile, if there is any, and then writes the outputs.
    fn run_tile<E: Engine + Default>(
        &self,
        tile: Range<usize>,
        inputs: &[&[u8]],
        outputs: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        let Shape { theta, m } = self.shape;
        let input = |position: usize| &inputs[position][tile.clone()];
        if !self.data_positions.contains(&None) {
            let data: Vec<_> = self.data_positions.iter().flatten().map(|&at| input(at)).collect();
            return self.write_outputs::<E>(tile, &data, outputs);
        }

        let mut decoder =
            DefaultRateDecoder::new(m, theta - m, tile.len(), E::default(), DECODER_WORK.take())?;
        for (position, &index) in self.have.iter().enumerate() {
            match index.checked_sub(m) {
                None => decoder.add_original_shard(index, input(position))?,
                Some(parity) => decoder.add_recovery_shard(parity, input(position))?,
            }
        }
        let decoded = decoder.decode()?;
        let data: Vec<_> = (0..m)
            .map(|index| self.data_positions[index].map(input).or(decoded.restored_original(index)))
            .map(|packet| packet.expect("a data packet is either given or restored"))
            .collect();
        self.write_outputs::<E>(tile, &data, outputs)?;
        drop(decoded);
        DECODER_WORK.set(Some(decoder.into_parts().1));
        Ok(())
    }

    /// Writes a tile of the missing packets, given that tile of all the data.
    fn write_outputs<E: Engine + Default>(
        &self,
        tile: Range<usize>,
        data: &[&[u8]],
        outputs: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        let Shape { theta, m } = self.shape;
        for (&index, output) in self.missing.iter().zip(&mut *outputs).filter(|(it, _)| **it < m) {
            output[tile.clone()].copy_from_slice(data[index]);
        }
        if self.missing.iter().all(|&index| index < m) {
            return Ok(());
        }

        let mut encoder =
            DefaultRateEncoder::new(m, theta - m, tile.len(), E::default(), ENCODER_WORK.take())?;
        data.iter().try_for_each(|packet| encoder.add_original_shard(packet))?;
        let encoded = encoder.encode()?;
        for (&index, output) in self.missing.iter().zip(outputs).filter(|(it, _)| **it >= m) {
            let parity = encoded.recovery(index - m).expect("the index is below θ");
            output[tile.clone()].copy_from_slice(parity);
        }
        drop(encoded);
        ENCODER_WORK.set(Some(encoder.into_parts().1));
        Ok(())
    }
}
