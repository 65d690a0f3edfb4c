//! Codes of more than 256 packets, over GF(2^16), through `reed-solomon-simd`.

use std::{cell::RefCell, ops::Range};

use reed_solomon_simd::{Error, ReedSolomonDecoder, ReedSolomonEncoder};

use crate::{WINDOW_ALIGNMENT, code::Shape};

/// The library copies every packet into work space, so long packets go through it in tiles that
/// hold about this much in all.
const TILE_BYTES: usize = 2 << 20;

thread_local! {
    static WORK: RefCell<Work> = const { RefCell::new(Work { encoder: None, decoder: None }) };
}

struct Work {
    encoder: Option<ReedSolomonEncoder>,
    decoder: Option<ReedSolomonDecoder>,
}

/// How to make the `missing` packets from those in `have`.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    shape: Shape,
    have: Vec<usize>,
    missing: Vec<usize>,
    /// For each data packet, its place in `have`.
    data_positions: Vec<Option<usize>>,
}

impl Plan {
    pub(crate) fn new(shape: Shape, have: &[usize], missing: Vec<usize>) -> Self {
        let mut data_positions = vec![None; shape.m];
        for (position, &index) in have.iter().enumerate().filter(|&(_, &index)| index < shape.m) {
            data_positions[index] = Some(position);
        }
        Self { shape, have: have.into(), missing, data_positions }
    }

    pub(crate) fn run(&self, packet_bytes: usize, inputs: Vec<&[u8]>, mut outputs: Vec<&mut [u8]>) {
        if self.missing.is_empty() {
            return;
        }
        let tile_bytes = (TILE_BYTES / self.shape.theta).next_multiple_of(WINDOW_ALIGNMENT);
        WORK.with_borrow_mut(|work| {
            for start in (0..packet_bytes).step_by(tile_bytes) {
                let tile = start..packet_bytes.min(start + tile_bytes);
                self.run_tile(work, tile, &inputs, &mut outputs)
                    .expect("the shape, indices and lengths have been checked");
            }
        });
    }

    fn run_tile(
        &self,
        work: &mut Work,
        tile: Range<usize>,
        inputs: &[&[u8]],
        outputs: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        let Shape { theta, m } = self.shape;
        let mut decoded = None;
        if self.data_positions.contains(&None) {
            let decoder = match &mut work.decoder {
                Some(decoder) => decoder,
                empty => empty.insert(ReedSolomonDecoder::new(m, theta - m, tile.len())?),
            };
            decoder.reset(m, theta - m, tile.len())?;
            for (&index, input) in self.have.iter().zip(inputs) {
                match index.checked_sub(m) {
                    None => decoder.add_original_shard(index, &input[tile.clone()])?,
                    Some(parity) => decoder.add_recovery_shard(parity, &input[tile.clone()])?,
                }
            }
            decoded = Some(decoder.decode()?);
        }
        let data = |index: usize| match self.data_positions[index] {
            Some(position) => &inputs[position][tile.clone()],
            None => decoded.as_ref().and_then(|d| d.restored_original(index)).expect("decoded"),
        };
        let mut encoded = None;
        if self.missing.iter().any(|&index| index >= m) {
            let encoder = match &mut work.encoder {
                Some(encoder) => encoder,
                empty => empty.insert(ReedSolomonEncoder::new(m, theta - m, tile.len())?),
            };
            encoder.reset(m, theta - m, tile.len())?;
            (0..m).try_for_each(|index| encoder.add_original_shard(data(index)))?;
            encoded = Some(encoder.encode()?);
        }
        for (&index, output) in self.missing.iter().zip(outputs) {
            output[tile.clone()].copy_from_slice(match index.checked_sub(m) {
                None => data(index),
                Some(parity) => encoded.as_ref().and_then(|e| e.recovery(parity)).expect("encoded"),
            });
        }
        Ok(())
    }
}
