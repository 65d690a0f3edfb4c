//! What each code can decode and repair, worked out apart from the routines that the engine asks.
//!
//! The helpers of a cheap repair follow from the papers' definitions. Whether an LRC decodes is
//! found by linear algebra on what its encoder makes of single bits.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use fr_core::Packet;

use crate::model::{Code, Portion};

#[derive(Debug)]
pub(in crate::explore) struct CodeFacts {
    n: usize,
    /// The fewest packets that can rebuild the file.
    pub(super) m: usize,
    family: Family,
}

#[derive(Debug)]
enum Family {
    /// Any M packets rebuild the file, and nothing less restores a packet.
    Mds,
    /// Each bit of a packet's byte is the XOR of some bits of the data. `equations` says which, for
    /// the eight bits of each packet in turn.
    Lrc {
        runs: usize,
        equations: Vec<FixedBitSet>,
    },
    /// The nodes stand in sections of q = d − k + 1.
    Clay {
        q: usize,
    },
    Mbr {
        d: usize,
    },
}

/// A repair of one packet that costs less than decoding the file.
pub(super) struct CheapRepair {
    pub(super) portion: Portion,
    /// The packets that it cannot do without.
    pub(super) compulsory: BTreeSet<Packet>,
    /// The number of packets that it takes in all.
    helpers: usize,
}

impl CheapRepair {
    /// Whether it can be made from these packets, which must not include the lost one.
    pub(super) fn works_with(&self, packets: &BTreeSet<Packet>) -> bool {
        packets.len() >= self.helpers && packets.is_superset(&self.compulsory)
    }
}

impl CodeFacts {
    pub(in crate::explore) fn of(code: &Code) -> Self {
        let family = match code.peer() {
            // An LRC survives any global + 1 failures, so k is data + local − 1.
            Some(lrc) if lrc.k() > lrc.fewest() => {
                Family::Lrc { runs: lrc.k() - lrc.fewest() + 1, equations: equations(lrc) }
            }
            Some(peer) if peer.sent() == peer.sub_packets() => Family::Mds,
            Some(clay) if clay.to_string().starts_with("clay") => {
                Family::Clay { q: clay.sub_packets() / clay.sent() }
            }
            Some(mbr) => Family::Mbr { d: mbr.sub_packets() },
            None => Family::Mds,
        };
        Self { n: code.placement().theta(), m: code.m(), family }
    }

    pub(super) fn decodes_from(&self, packets: &BTreeSet<Packet>) -> bool {
        match &self.family {
            Family::Lrc { equations, .. } if packets.len() >= self.m => {
                let known = packets.iter().flat_map(|it| &equations[8 * it.index()..][..8]);
                determines_all(known, 8 * self.m)
            }
            _ => packets.len() >= self.m,
        }
    }

    pub(super) fn cheap_repair(&self, lost: Packet) -> Option<CheapRepair> {
        let (n, m) = (self.n, self.m);
        let others_like_it = |class: &dyn Fn(usize) -> usize| -> BTreeSet<Packet> {
            let alike = (0..n).filter(|&it| it != lost.index() && class(it) == class(lost.index()));
            alike.map(Packet::from_index).collect()
        };
        let (portion, compulsory, helpers) = match self.family {
            Family::Lrc { runs, .. } if lost.index() < m + runs => {
                let run = |index: usize| if index < m { index / (m / runs) } else { index - m };
                (Portion::Whole, others_like_it(&run), m / runs)
            }
            Family::Clay { q } => {
                // Imaginary nodes after the data nodes fill the sections up.
                let imaginary = n.next_multiple_of(q) - n;
                let section = |index| if index < m { index / q } else { (index + imaginary) / q };
                (Portion::Fragment, others_like_it(&section), m + q - 1)
            }
            Family::Mbr { d } => (Portion::Fragment, BTreeSet::new(), d),
            Family::Mds | Family::Lrc { .. } => return None,
        };
        Some(CheapRepair { portion, compulsory, helpers })
    }
}

/// Encodes a file whose every column has one bit set, and sees which bits of the packets follow it.
fn equations(lrc: &peer_codes::Code) -> Vec<FixedBitSet> {
    let unknowns = 8 * lrc.pieces();
    let mut data = vec![0_u8; lrc.pieces() * unknowns];
    (0..unknowns).for_each(|column| data[column / 8 * unknowns + column] = 1 << (column % 8));
    let mut packets = vec![vec![0_u8; unknowns]; lrc.n()];
    lrc.encode(&data, &mut packets).expect("the buffers have the code's sizes");
    let equation = |(packet, bit): (&Vec<u8>, u8)| {
        let mut terms = FixedBitSet::with_capacity(unknowns);
        terms.extend((0..unknowns).filter(|&column| packet[column] >> bit & 1 == 1));
        terms
    };
    itertools::iproduct!(&packets, 0..8).map(equation).collect()
}

/// Whether these equations over GF(2) have full rank, by Gaussian elimination.
fn determines_all<'a>(equations: impl Iterator<Item = &'a FixedBitSet>, unknowns: usize) -> bool {
    let (mut pivots, mut rank) = (vec![None::<FixedBitSet>; unknowns], 0);
    for mut equation in equations.cloned() {
        while let Some(first) = equation.minimum() {
            let Some(pivot) = &pivots[first] else {
                (pivots[first], rank) = (Some(equation), rank + 1);
                break;
            };
            equation.symmetric_difference_with(pivot);
        }
        if rank == unknowns {
            return true;
        }
    }
    false
}
