//! Seeded code words, round trips on bytes, and slow linear algebra as an oracle.

use peer_codes::Code;
use rand::{RngCore, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

/// What outputs hold before a call, so that one that is skipped or added to shows.
pub(crate) const STALE: u8 = 0xa5;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

#[track_caller]
pub(crate) fn code(name: &str) -> Code {
    Code::from_name(name).unwrap().unwrap()
}

pub(crate) fn lrc(data: usize, local: usize, global: usize) -> Code {
    code(&format!("lrc:data={data},local={local},global={global}"))
}

pub(crate) fn shuffled(rng: &mut ChaCha8Rng, n: usize) -> Vec<usize> {
    let mut packets = Vec::from_iter(0..n);
    packets.shuffle(rng);
    packets
}

/// A file and its packets.
pub(crate) struct Word {
    pub(crate) code: Code,
    pub(crate) width: usize,
    pub(crate) data: Vec<u8>,
    pub(crate) packets: Vec<Vec<u8>>,
}

impl Word {
    pub(crate) fn new(code: &Code, data: Vec<u8>) -> Self {
        let width = data.len() / code.pieces();
        let mut packets = vec![vec![STALE; code.sub_packets() * width]; code.n()];
        code.encode(&data, &mut packets).unwrap();
        Self { code: code.clone(), width, data, packets }
    }

    pub(crate) fn random(code: &Code, width: usize, rng: &mut ChaCha8Rng) -> Self {
        let mut data = vec![0; code.pieces() * width];
        rng.fill_bytes(&mut data);
        Self::new(code, data)
    }

    #[track_caller]
    pub(crate) fn assert_decodes(&self, have: &[usize]) {
        let packets: Vec<_> = have.iter().map(|&packet| &self.packets[packet]).collect();
        let mut data = vec![STALE; self.data.len()];
        self.code.decoder(have).unwrap().decode(&packets, &mut data).unwrap();
        assert!(data == self.data, "{} decodes wrongly from {have:?}", self.code);
    }

    /// Returns the bytes that the helpers sent, and the bytes that they read.
    #[track_caller]
    pub(crate) fn assert_repairs(&self, lost: usize, helpers: &[usize]) -> (usize, usize) {
        let Self { code, width, packets, .. } = self;
        let mut sent = vec![vec![STALE; code.sent() * width]; helpers.len()];
        let read = (helpers.iter().zip(&mut sent))
            .map(|(&helper, sent)| code.help(lost, helper, &packets[helper], sent).unwrap())
            .sum();
        let mut packet = vec![STALE; packets[lost].len()];
        code.repair(lost, helpers).unwrap().regenerate(&sent, &mut packet).unwrap();
        assert!(packet == packets[lost], "{code} repairs {lost} wrongly from {helpers:?}");
        assert_eq!(read, helpers.len() * code.read() * width, "{code}");
        (sent.concat().len(), read)
    }
}

/// The generator matrix, found by encoding the identity: piece i is 1 in column i alone.
pub(crate) struct Generator(Word);

impl Generator {
    pub(crate) fn of(code: &Code) -> Self {
        let width = code.pieces().next_multiple_of(code.alignment());
        let identity = (0..code.pieces() * width).map(|at| u8::from(at / width == at % width));
        Self(Word::new(code, identity.collect()))
    }

    /// Whether these packets determine the file.
    pub(crate) fn has_full_rank(&self, packets: &[usize]) -> bool {
        let Word { code, width, packets: all, .. } = &self.0;
        let rows = packets.iter().flat_map(|&packet| all[packet].chunks(*width));
        let mut rows: Vec<Vec<u8>> = rows.map(<[u8]>::to_vec).collect();
        (0..code.pieces()).all(|column| {
            let Some(at) = rows.iter().position(|row| row[column] != 0) else { return false };
            let pivot = rows.remove(at);
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                let factor = row[column];
                for (entry, &above) in row.iter_mut().zip(&pivot) {
                    *entry = mul(*entry, pivot[column]) ^ mul(above, factor);
                }
            }
            true
        })
    }
}

/// Long multiplication modulo x^8 + x^4 + x^3 + x^2 + 1.
pub(crate) fn mul(a: u8, b: u8) -> u8 {
    (0..8).rev().fold(0, |sum, bit| (sum << 1) ^ (0x1d * (sum >> 7)) ^ (a * (b >> bit & 1)))
}
