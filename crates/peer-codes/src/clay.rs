//! Clay codes (Vajha et al., FAST 2018), through `clay-codes`.
//!
//! With q = d − k + 1, the packets stand in t *sections* of q. If q does not divide n, the code is
//! *shortened*: imaginary packets of zeros, between the data and the parity, fill the sections.
//! A packet has q^t sub-packets, whose numbers in base q have one digit for each section. To repair
//! the packet at place x of section y, each helper sends the sub-packets whose digit y is x.

use std::sync::Arc;

use clay_codes::ClayCode;

use crate::construction::{Construction, Shape, Transform};
use crate::family::{Family, Refusal, Values};
use crate::reed_solomon::ReedSolomon;
use crate::regenerating::{PARAMETERS, Sizes};

/// The most sub-packets in all n packets together, so that 64 columns of them take 8 MiB.
const MAX_SUB_PACKETS: usize = 1 << 17;

/// The library pads the data unless a sub-packet's width is even.
const ALIGNMENT: usize = 2;

const CHECKED: &str = "the library refuses only sizes and packet numbers, which have been checked";

pub(crate) const FAMILY: Family = Family {
    name: "clay",
    summary: "A Clay code: a minimum-storage regenerating code, as in Ceph",
    good_for: "Reed–Solomon's storage, with far less traffic and reading in a repair",
    example: "clay:n=14,k=10,d=13",
    parameters: PARAMETERS,
    check,
    build: |values, backend| match Sizes::new(values) {
        sizes if sizes.d == sizes.k => Box::new(ReedSolomon::new(sizes, backend)),
        sizes => Box::new(Clay::new(sizes)),
    },
};

fn check(values: Values) -> Result<(), Refusal> {
    let sizes @ Sizes { n, k, d } = Sizes::new(values);
    sizes.check()?;
    let q = d - k + 1;
    let fits = |n: usize| {
        q.checked_pow(n.div_ceil(q) as u32).is_some_and(|alpha| alpha <= MAX_SUB_PACKETS / n)
    };
    if fits(n) {
        return Ok(());
    }
    // Dropping data packets keeps the number of parities and the share that a helper sends.
    let dropped = (1..k).find(|dropped| fits(n - dropped));
    Err(Refusal {
        blamed: "d",
        reason: format!(
            "its {n} packets would have {q}^{} sub-packets each, and the limit is \
             {MAX_SUB_PACKETS} in all",
            n.div_ceil(q)
        ),
        alternative: dropped.map(|dropped| values.map(|value| Some(value? - dropped))),
    })
}

struct Clay {
    sizes: Sizes,
    library: Arc<ClayCode>,
}

impl Clay {
    fn new(sizes @ Sizes { n, k, d }: Sizes) -> Self {
        Self { sizes, library: Arc::new(ClayCode::new(k, n - k, d).expect(CHECKED)) }
    }

    /// A packet's section, and its place in that section.
    fn coordinates(&self, packet: usize) -> (usize, usize) {
        let ClayCode { k, q, nu: imaginary, .. } = *self.library;
        let position = if packet < k { packet } else { packet + imaginary };
        (position / q, position % q)
    }
}

impl Construction for Clay {
    fn shape(&self) -> Shape {
        let ClayCode { k, sub_chunk_no: sub_packets, beta, .. } = *self.library;
        Shape {
            sub_packets,
            pieces: k * sub_packets,
            alignment: ALIGNMENT,
            sent: beta,
            read: beta,
            ..self.sizes.unsplit()
        }
    }

    /// The rest of the lost packet's section.
    fn compulsory_helpers(&self, lost: usize) -> Option<Vec<usize>> {
        let section = |packet| self.coordinates(packet).0;
        let others = (0..self.sizes.n).filter(|&packet| packet != lost);
        Some(others.filter(|&packet| section(packet) == section(lost)).collect())
    }

    fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]) {
        self.library.encode_into(data, packets).expect(CHECKED);
    }

    fn decoder(&self, have: &[usize]) -> Transform {
        let (library, have) = (Arc::clone(&self.library), have.to_vec());
        Arc::new(move |packets, data| {
            let slots = by_packet(library.n, &have, packets);
            if slots[..library.k].contains(&None) {
                return data.copy_from_slice(&library.decode_rows(&slots).expect(CHECKED));
            }
            // All the data is here, and the library would still compute every parity packet.
            for (part, packet) in
                data.chunks_exact_mut(packets[0].len()).zip(slots.iter().flatten())
            {
                part.copy_from_slice(packet);
            }
        })
    }

    fn help(&self, lost: usize, packet: &[u8], sent: &mut [u8]) -> usize {
        let (q, (section, place)) = (self.library.q, self.coordinates(lost));
        // Section 0 has the leading digit, so a later section's digit changes more often.
        let stretch_bytes = packet.len() / q.pow(section as u32 + 1);
        let stretches = packet.chunks_exact(stretch_bytes).skip(place).step_by(q);
        let mut read = 0;
        for stretch in stretches {
            sent[read..][..stretch_bytes].copy_from_slice(stretch);
            read += stretch_bytes;
        }
        read
    }

    fn repair(&self, lost: usize, helpers: &[usize]) -> Transform {
        let (library, helpers) = (Arc::clone(&self.library), helpers.to_vec());
        Arc::new(move |sent, packet| {
            let slots = by_packet(library.n, &helpers, sent);
            packet
                .copy_from_slice(&library.repair_rows(lost, &slots, packet.len()).expect(CHECKED));
        })
    }
}

/// The buffers as the library takes them, with a slot for each of the n packets.
fn by_packet<'a>(n: usize, packets: &[usize], buffers: &[&'a [u8]]) -> Vec<Option<&'a [u8]>> {
    let mut slots = vec![None; n];
    for (&packet, &buffer) in packets.iter().zip(buffers) {
        slots[packet] = Some(buffer);
    }
    slots
}
