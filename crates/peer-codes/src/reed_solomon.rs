//! Plain Reed–Solomon, which is what a Clay code with d = k comes to: it has one layer, and each of
//! k helpers sends its whole packet. `clay-codes` does not build that case.

use std::sync::Arc;

use mds_outer::Backend;

use crate::construction::{Construction, Shape, Transform};
use crate::regenerating::Sizes;

const CHECKED: &str = "the sizes, packet numbers and buffers have been checked";

pub(crate) struct ReedSolomon {
    sizes: Sizes,
    code: mds_outer::Code,
}

impl ReedSolomon {
    pub(crate) fn new(sizes: Sizes, backend: Backend) -> Self {
        Self {
            sizes,
            code: mds_outer::Code::with_backend(sizes.n, sizes.k, backend).expect(CHECKED),
        }
    }

    /// From the packets in `have` to those in `want`, one after another.
    fn transform(&self, have: &[usize], want: &[usize]) -> Transform {
        let decoder = self.code.decoder(have, want).expect(CHECKED);
        Arc::new(move |inputs, output| {
            let mut outputs: Vec<_> = output.chunks_exact_mut(inputs[0].len()).collect();
            decoder.decode(inputs, &mut outputs).expect(CHECKED);
        })
    }
}

impl Construction for ReedSolomon {
    fn shape(&self) -> Shape {
        self.sizes.unsplit()
    }

    fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]) {
        let (systematic, parity) = packets.split_at_mut(self.sizes.k);
        for (piece, packet) in data.chunks_exact(data.len() / self.sizes.k).zip(&mut *systematic) {
            packet.copy_from_slice(piece);
        }
        self.code.encode(systematic, parity).expect(CHECKED);
    }

    fn decoder(&self, have: &[usize]) -> Transform {
        self.transform(have, &Vec::from_iter(0..self.sizes.k))
    }

    fn repair(&self, lost: usize, helpers: &[usize]) -> Transform {
        self.transform(helpers, &[lost])
    }
}
