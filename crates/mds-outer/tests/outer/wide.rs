//! Codes of more than 256 packets against `reed-solomon-simd`.

use mds_outer::{Code, MAX_PACKETS, WINDOW_ALIGNMENT};
use rand::Rng;

use crate::support::*;

#[test]
fn random_shapes_lengths_and_erasures() {
    let rng = &mut rng(1);
    for _ in 0..25 {
        let theta = rng.random_range(257..1100);
        let m = rng.random_range(1..=theta);
        let bytes = 2 * rng.random_range(0..150);
        let stripe = random_stripe(rng, theta, m, bytes);
        for code in on_every_backend(theta, m) {
            assert_encodes(&code, &stripe);
            for wanted in [1, rng.random_range(0..=theta)] {
                let have = some_packets(rng, theta, m);
                assert_decodes(&code, &stripe, &have, &some_packets(rng, theta, wanted));
            }
        }
    }
}

#[test]
fn the_extreme_shapes() {
    let rng = &mut rng(2);
    for theta in [257, MAX_PACKETS] {
        for m in [1, 2, theta / 2 - 1, theta / 2, theta / 2 + 1, theta - 1, theta] {
            let code = Code::new(theta, m).unwrap();
            let stripe = random_stripe(rng, theta, m, 2);
            let all: Vec<usize> = (0..theta).collect();
            assert_encodes(&code, &stripe);
            assert_decodes(&code, &stripe, &all[theta - m..], &all);
        }
    }
}

#[test]
fn every_shape_within_the_limit_is_one_that_the_library_supports() {
    // The library's limit is monotone in both counts, so the largest θ decides.
    for m in 1..MAX_PACKETS {
        assert!(reed_solomon_simd::ReedSolomonEncoder::supports(m, MAX_PACKETS - m), "{m}");
    }
}

#[test]
fn long_packets_and_their_windows_give_the_same_bytes() {
    let code = Code::new(300, 200).unwrap();
    let stripe = random_stripe(&mut rng(3), 300, 200, 20_022);
    for window_bytes in [17 * WINDOW_ALIGNMENT, 20_022] {
        assert_windows_agree(&code, &stripe, window_bytes);
    }
    assert_windows_agree(&code, &random_stripe(&mut rng(4), 300, 200, 198), WINDOW_ALIGNMENT);
}

#[test]
fn decoders_for_different_patterns_take_turns_on_one_thread() {
    let rng = &mut rng(5);
    let code = Code::new(300, 200).unwrap();
    let stripe = random_stripe(rng, 300, 200, 70);
    let patterns = [some_packets(rng, 300, 200), some_packets(rng, 300, 200)];
    for turn in [0, 0, 1, 0, 1, 1] {
        assert_decodes(&code, &stripe, &patterns[turn], &some_packets(rng, 300, 100));
    }
}

#[test]
fn packets_are_just_long_enough_and_even_only_in_wide_codes() {
    let sizes = |theta, m| {
        let code = Code::new(theta, m).unwrap();
        [0, 1, 10, 11, 20, 21].map(|file_bytes| code.packet_bytes(file_bytes))
    };
    assert_eq!(sizes(256, 10), [0, 1, 1, 2, 2, 3]);
    assert_eq!(sizes(257, 10), [0, 2, 2, 2, 2, 4]);
}
