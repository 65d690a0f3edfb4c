//! Locally repairable codes (Huang et al., USENIX ATC 2012).
//!
//! The data packets fall into equal *runs*. Each run has a *local parity*, the XOR of its packets,
//! so that one loss in it is repaired from that run alone. The *global parities* cover all the
//! data.

mod erasures;
mod layout;
mod xor;

use std::sync::Arc;

use mds_outer::{Backend, Matrix};

use self::layout::Layout;
use self::xor::{xor, xor_and_visit};
use crate::algebra::{Span, invert, matrix, unit};
use crate::construction::{Construction, Shape, Transform};
use crate::family::{Family, Parameter};

pub(crate) const FAMILY: Family = Family {
    name: "lrc",
    summary: "A locally repairable code, as in Azure: XOR parities of runs, and global parities",
    good_for: "Repairs from few helpers, for a little more storage than Reed–Solomon",
    example: "lrc:data=12,local=2,global=2",
    parameters: &[
        Parameter { name: "data", meaning: "data nodes", default: None },
        Parameter {
            name: "local",
            meaning: "equal runs of data, each with a parity",
            default: None,
        },
        Parameter { name: "global", meaning: "parities over all the data", default: None },
    ],
    check: |values| Layout::new(values).check(),
    build: |values, backend| Box::new(Lrc::new(Layout::new(values), backend)),
};

struct Lrc {
    layout: Layout,
    backend: Backend,
    /// The generator matrix: for each packet, its coefficient for each data packet.
    generator: Vec<Vec<u8>>,
    /// The generator's rows for the global parities.
    global_encoder: Matrix,
}

impl Lrc {
    fn new(layout @ Layout { data, local, global }: Layout, backend: Backend) -> Self {
        let local_row = |run| (0..data).map(|at| u8::from(layout.run(run).contains(&at))).collect();
        let global_row = |parity| (0..data).map(|at| layout.coefficient(parity, at)).collect();
        let generator: Vec<Vec<u8>> = ((0..data).map(|packet| unit(packet, data)))
            .chain((0..local).map(local_row))
            .chain((0..global).map(global_row))
            .collect();
        let global_encoder = matrix(backend, &generator[layout.global_parities()], data);
        Self { layout, backend, generator, global_encoder }
    }
}

impl Construction for Lrc {
    fn shape(&self) -> Shape {
        let layout @ Layout { data, global, .. } = self.layout;
        Shape {
            n: layout.n(),
            k: layout.n() - global - 1,
            fewest: data,
            sub_packets: 1,
            pieces: data,
            alignment: 1,
            helpers: layout.run_length(),
            sent: 1,
            read: 1,
        }
    }

    fn caveat(&self) -> Option<String> {
        (!self.layout.is_maximally_recoverable()).then(|| {
            format!(
                "is a pyramid code, and may not be maximally recoverable: it survives any {} \
                 failures, but other coefficients might survive more of the larger patterns",
                self.layout.global + 1
            )
        })
    }

    fn rebuilds(&self, has: &dyn Fn(usize) -> bool) -> bool {
        self.decodes(has)
    }

    fn independent(&self, offered: &mut dyn Iterator<Item = usize>) -> Vec<usize> {
        let data = self.layout.data;
        let mut storage = vec![0; data * data];
        let mut span = Span::new(&mut storage);
        offered.filter(|&at| span.insert(&mut self.generator[at].clone())).take(data).collect()
    }

    /// The rest of the lost packet's local group.
    fn compulsory_helpers(&self, lost: usize) -> Option<Vec<usize>> {
        let group = self.layout.group(self.layout.run_of(lost)?);
        Some(group.filter(|&packet| packet != lost).collect())
    }

    fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]) {
        let pieces: Vec<&[u8]> = data.chunks_exact(packets[0].len()).collect();
        let (systematic, parities) = packets.split_at_mut(self.layout.data);
        let (local, global) = parities.split_at_mut(self.layout.local);
        for (run, parity) in local.iter_mut().enumerate() {
            let run = self.layout.run(run);
            let copies = &mut systematic[run.clone()];
            xor_and_visit(&pieces[run], parity, |piece, offset, bytes| {
                copies[piece][offset..][..bytes.len()].copy_from_slice(bytes);
            });
        }
        self.global_encoder.multiply(pieces, global.iter_mut().map(|parity| &mut **parity));
    }

    fn decoder(&self, have: &[usize]) -> Transform {
        // For each data packet, its position among the inputs. Only the others cost arithmetic.
        let positions: Vec<_> =
            (0..self.layout.data).map(|packet| have.iter().position(|&it| it == packet)).collect();
        let inverse = invert(have.iter().map(|&packet| self.generator[packet].clone()).collect());
        let rows = inverse.into_iter().zip(&positions).filter(|(_, position)| position.is_none());
        let rows: Vec<_> = rows.map(|(row, _)| row).collect();
        let decoder = matrix(self.backend, &rows, have.len());

        Arc::new(move |packets, data| {
            let mut erased = Vec::new();
            for (piece, position) in data.chunks_exact_mut(packets[0].len()).zip(&positions) {
                match *position {
                    Some(position) => piece.copy_from_slice(packets[position]),
                    None => erased.push(piece),
                }
            }
            decoder.multiply(packets.iter().copied(), erased);
        })
    }

    fn repair(&self, _lost: usize, _helpers: &[usize]) -> Transform {
        Arc::new(xor)
    }
}
