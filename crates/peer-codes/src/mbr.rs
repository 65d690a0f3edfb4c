//! Product-matrix minimum-bandwidth regenerating codes (Rashmi, Shah and Kumar, 2011).
//!
//! The pieces of the file fill the symmetric d × d *message matrix* M, in which S is k × k:
//!
//! ```text
//! M = | S   T |
//!     | Tᵀ  0 |
//! ```
//!
//! Packet i is ψᵢᵀM, where ψᵢᵀ is row i of an n × d Vandermonde matrix Ψ. Its first k columns are
//! called Φ, and the others Δ.

use std::{slice, sync::Arc};

use mds_outer::{Backend, Matrix, field::power};

use crate::algebra::{invert, matrix, solve, unit};
use crate::construction::{Construction, Shape, Transform};
use crate::family::Family;
use crate::regenerating::{PARAMETERS, Sizes};

pub(crate) const FAMILY: Family = Family {
    name: "mbr",
    summary: "A product-matrix minimum-bandwidth regenerating code",
    good_for: "The least repair traffic, though every helper reads its whole packet",
    example: "mbr:n=14,k=10,d=13",
    parameters: PARAMETERS,
    check: |values| Sizes::new(values).check(),
    build: |values, backend| Box::new(Mbr::new(Sizes::new(values), backend)),
};

/// The piece at a place of M outside its zero block. The pieces run down each column in turn, as
/// far as the diagonal in S, and through all k rows in T.
fn piece(k: usize, row: usize, column: usize) -> usize {
    let (row, column) = (row.min(column), row.max(column));
    let in_s = column.min(k);
    in_s * (in_s + 1) / 2 + (column - in_s) * k + row
}

struct Mbr {
    sizes: Sizes,
    backend: Backend,
    /// The rows of Ψ.
    rows: Vec<Vec<u8>>,
    psi: Matrix,
    phi: Matrix,
    /// Each row of Ψ on its own.
    projections: Vec<Matrix>,
}

impl Mbr {
    fn new(sizes @ Sizes { n, k, d }: Sizes, backend: Backend) -> Self {
        // The points need only be distinct. The 256th wraps around to 0.
        let row = |point: usize| (0..d).map(|exponent| power(point as u8, exponent)).collect();
        let rows: Vec<Vec<u8>> = (1..=n).map(row).collect();
        let (psi, phi) = (matrix(backend, &rows, d), matrix(backend, &rows, k));
        let projections = rows.iter().map(|row| matrix(backend, slice::from_ref(row), d)).collect();
        Self { sizes, backend, rows, psi, phi, projections }
    }
}

impl Construction for Mbr {
    fn shape(&self) -> Shape {
        let Sizes { k, d, .. } = self.sizes;
        Shape { sub_packets: d, pieces: k * d - k * (k - 1) / 2, read: d, ..self.sizes.unsplit() }
    }

    fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]) {
        let Sizes { k, d, .. } = self.sizes;
        let width = packets[0].len() / d;
        for column in 0..d {
            // Below T there are only zeros, which need no multiplying.
            let (matrix, rows) = if column < k { (&self.psi, d) } else { (&self.phi, k) };
            matrix.multiply(
                (0..rows).map(|row| &data[piece(k, row, column) * width..][..width]),
                packets.iter_mut().map(|packet| &mut packet[column * width..][..width]),
            );
        }
    }

    /// With Φ and Δ cut to the k packets at hand, those packets are C = [ΦS + ΔTᵀ | ΦT]. So Φ⁻¹
    /// gives T from the right part of C, and then S is Φ⁻¹ times the left part, plus Φ⁻¹ΔTᵀ.
    fn decoder(&self, have: &[usize]) -> Transform {
        let Sizes { k, d, .. } = self.sizes;
        let augmented = have.iter().enumerate().map(|(position, &packet)| {
            let (phi, delta) = self.rows[packet].split_at(k);
            [phi, &unit(position, k), delta].concat()
        });
        // These are the rows of [Φ⁻¹ | Φ⁻¹Δ].
        let rows = solve(augmented.collect());
        let for_t = matrix(self.backend, &rows, k);
        // S is symmetric, so each of its columns is needed only as far as the diagonal.
        let for_s: Vec<_> = (1..=k).map(|count| matrix(self.backend, &rows[..count], d)).collect();

        Arc::new(move |packets, data| {
            let width = packets[0].len() / d;
            let received = |at: usize| packets.iter().map(move |it| &it[at * width..][..width]);
            let (s, t) = data.split_at_mut(piece(k, 0, k) * width);
            for (column, pieces) in (k..d).zip(t.chunks_exact_mut(k * width)) {
                for_t.multiply(received(column), pieces.chunks_exact_mut(width));
            }
            let mut s = s.chunks_exact_mut(width);
            for (column, matrix) in for_s.iter().enumerate() {
                let row_of_t = t.chunks_exact(width).skip(column).step_by(k);
                matrix.multiply(received(column).chain(row_of_t), s.by_ref().take(column + 1));
            }
        })
    }

    /// Helper i sends ψᵢᵀMψ_f to repair packet f.
    fn help(&self, lost: usize, packet: &[u8], sent: &mut [u8]) -> usize {
        self.projections[lost].multiply(packet.chunks_exact(sent.len()), [sent]);
        packet.len()
    }

    /// The helpers' rows of Ψ are invertible, which gives Mψ_f. M is symmetric, so that is packet
    /// f.
    fn repair(&self, _lost: usize, helpers: &[usize]) -> Transform {
        let rows = invert(helpers.iter().map(|&helper| self.rows[helper].clone()).collect());
        let inverse = matrix(self.backend, &rows, self.sizes.d);
        Arc::new(move |sent, packet| {
            inverse.multiply(sent.iter().copied(), packet.chunks_exact_mut(sent[0].len()));
        })
    }
}
