//! Seeded inputs, and the libraries as oracles.

use mds_outer::{Backend, Code};
use rand::{RngCore, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use reed_solomon_erasure::galois_8::ReedSolomon;

pub(crate) type Packets = Vec<Vec<u8>>;

/// What outputs hold before a call, so that one that is skipped or added to shows.
pub(crate) const STALE: u8 = 0xa5;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn on_every_backend(theta: usize, m: usize) -> impl Iterator<Item = Code> {
    Backend::available()
        .into_iter()
        .map(move |backend| Code::with_backend(theta, m, backend).unwrap())
}

/// Random data, followed by the parity that the library for this θ gives it.
pub(crate) fn random_stripe(rng: &mut ChaCha8Rng, theta: usize, m: usize, bytes: usize) -> Packets {
    let mut packets = vec![vec![0; bytes]; theta];
    packets[..m].iter_mut().for_each(|packet| rng.fill_bytes(packet));
    if bytes == 0 || theta == m {
        return packets;
    }
    if theta <= 256 {
        ReedSolomon::new(m, theta - m).unwrap().encode(&mut packets).unwrap();
    } else {
        let parity = reed_solomon_simd::encode(m, theta - m, &packets[..m]).unwrap();
        packets.splice(m.., parity);
    }
    packets
}

/// `count` distinct packets in random order.
pub(crate) fn some_packets(rng: &mut ChaCha8Rng, theta: usize, count: usize) -> Vec<usize> {
    let mut packets: Vec<usize> = (0..theta).collect();
    packets.shuffle(rng);
    packets.truncate(count);
    packets
}

pub(crate) fn pick<'a>(stripe: &'a Packets, indices: &[usize]) -> Vec<&'a [u8]> {
    indices.iter().map(|&index| &stripe[index][..]).collect()
}

#[track_caller]
pub(crate) fn assert_encodes(code: &Code, stripe: &Packets) {
    let (data, expected) = stripe.split_at(code.m());
    let mut parity = vec![vec![STALE; data[0].len()]; expected.len()];
    code.encode(data, &mut parity).unwrap();
    assert!(parity == expected, "{code:?}, {} bytes", data[0].len());
}

#[track_caller]
pub(crate) fn assert_decodes(code: &Code, stripe: &Packets, have: &[usize], want: &[usize]) {
    let bytes = stripe[0].len();
    let mut outputs = vec![vec![STALE; bytes]; want.len()];
    code.decoder(have, want).unwrap().decode(&pick(stripe, have), &mut outputs).unwrap();
    assert!(outputs == pick(stripe, want), "{code:?}, {bytes} bytes, {want:?} from {have:?}");
}

/// Encodes and decodes in windows of `window_bytes`, and expects the bytes of the whole packets.
#[track_caller]
pub(crate) fn assert_windows_agree(code: &Code, stripe: &Packets, window_bytes: usize) {
    let all: Vec<usize> = (0..code.theta()).collect();
    for start in (0..stripe[0].len()).step_by(window_bytes) {
        let window = start..stripe[0].len().min(start + window_bytes);
        let part = stripe.iter().map(|packet| packet[window.clone()].to_vec()).collect();
        assert_encodes(code, &part);
        assert_decodes(code, &part, &all[code.theta() - code.m()..], &all);
    }
}
