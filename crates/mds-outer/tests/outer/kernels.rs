//! Every back end of this CPU against `reed-solomon-erasure`.

use std::{cell::Cell, panic};

use mds_outer::{Code, WINDOW_ALIGNMENT};
use rand::Rng;

use crate::support::*;

#[test]
fn random_shapes_lengths_alignments_and_erasures() {
    let rng = &mut rng(1);
    for case in 0..300 {
        let theta = rng.random_range(1..=if case % 20 == 0 { 256 } else { 40 });
        let m = rng.random_range(1..=theta);
        let bytes = rng.random_range(0..[70, 700, 5000][case % 3]);
        let stripe = random_stripe(rng, theta, m, bytes);
        let have = some_packets(rng, theta, m);
        let wanted = rng.random_range(0..=theta);
        let want = some_packets(rng, theta, wanted);

        // Each buffer ends where its allocation does, so that valgrind sees a read past it.
        let mut misalign =
            |packet: &[u8]| [&[STALE; 64][rng.random_range(0..=64)..], packet].concat();
        let inputs: Packets = pick(&stripe, &have).into_iter().map(&mut misalign).collect();
        let inputs: Vec<&[u8]> = inputs.iter().map(|input| &input[input.len() - bytes..]).collect();
        for code in on_every_backend(theta, m) {
            assert_encodes(&code, &stripe);

            let mut buffers: Packets = want.iter().map(|_| misalign(&vec![STALE; bytes])).collect();
            let (margins, mut outputs): (Vec<_>, Vec<_>) = buffers
                .iter_mut()
                .map(|buffer| (buffer.len() - bytes, buffer))
                .map(|(margin, buffer)| buffer.split_at_mut(margin))
                .unzip();
            code.decoder(&have, &want).unwrap().decode(&inputs, &mut outputs).unwrap();
            assert!(outputs == pick(&stripe, &want), "case {case}: {code:?}");
            assert!(margins.concat().iter().all(|&byte| byte == STALE), "case {case}: {code:?}");
        }
    }
}

#[test]
fn every_block_height_and_tail_stays_inside_its_buffer() {
    let rng = &mut rng(2);
    let around = |bytes: usize| bytes - 1..=bytes + 1;
    for parities in 1..=14 {
        let m = 1 + parities % 4;
        let stripe = random_stripe(rng, m + parities, m, 8193);
        for code in on_every_backend(m + parities, m) {
            for bytes in (0..=520).chain([1024, 2048, 4096, 8192].into_iter().flat_map(around)) {
                let data: Packets =
                    stripe[..m].iter().map(|packet| packet[..bytes].to_vec()).collect();
                let mut buffers = vec![vec![STALE; bytes + 64]; parities];
                let mut parity: Vec<_> = buffers.iter_mut().map(|b| &mut b[..bytes]).collect();
                code.encode(&data, &mut parity).unwrap();
                for (buffer, expected) in buffers.iter().zip(&stripe[m..]) {
                    assert!(buffer[..bytes] == expected[..bytes], "{code:?}, {bytes} bytes");
                    assert!(buffer[bytes..] == [STALE; 64], "{code:?}, {bytes} bytes");
                }
            }
        }
    }
}

#[test]
fn the_extreme_shapes() {
    let rng = &mut rng(3);
    for (theta, m) in [(1, 1), (2, 1), (7, 7), (256, 1), (256, 128), (256, 255), (256, 256)] {
        let all: Vec<usize> = (0..theta).collect();
        for bytes in [0, 1, 321] {
            let stripe = random_stripe(rng, theta, m, bytes);
            for code in on_every_backend(theta, m) {
                assert_encodes(&code, &stripe);
                assert_decodes(&code, &stripe, &some_packets(rng, theta, m), &all);
            }
        }
    }
}

#[test]
fn packets_larger_than_the_caches() {
    let rng = &mut rng(4);
    for (theta, m, bytes) in [(7, 6, 600_001), (35, 21, 100_003)] {
        let stripe = random_stripe(rng, theta, m, bytes);
        on_every_backend(theta, m).for_each(|code| assert_encodes(&code, &stripe));
    }
}

#[test]
fn windows_give_the_bytes_of_whole_packets() {
    let stripe = random_stripe(&mut rng(5), 57, 26, 631);
    for code in on_every_backend(57, 26) {
        assert_windows_agree(&code, &stripe, WINDOW_ALIGNMENT);
        assert_windows_agree(&code, &stripe, 3 * WINDOW_ALIGNMENT);
    }
}

#[test]
fn wanted_packets_may_be_none_given_or_repeated() {
    let stripe = random_stripe(&mut rng(6), 7, 3, 100);
    for code in on_every_backend(7, 3) {
        for want in [&[][..], &[5, 1], &[0, 5, 0, 3, 5], &[2; 1000]] {
            assert_decodes(&code, &stripe, &[6, 1, 5], want);
        }
    }
}

#[test]
fn a_buffer_that_shrinks_once_checked_is_not_overrun() {
    struct Shrinking(Vec<u8>, Cell<bool>);
    impl AsRef<[u8]> for Shrinking {
        fn as_ref(&self) -> &[u8] {
            if self.1.replace(true) && self.0[0] == 1 { &self.0[..1] } else { &self.0 }
        }
    }
    for code in on_every_backend(3, 2) {
        let outcome = panic::catch_unwind(|| {
            let data = [0, 1].map(|byte| Shrinking(vec![byte; 1000], Cell::new(false)));
            code.encode(&data, &mut [vec![0; 1000]])
        });
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"the buffers do not fit the matrix"));
    }
}

#[test]
#[should_panic(expected = "100 bytes")]
fn the_comparison_sees_one_flipped_bit() {
    let mut stripe = random_stripe(&mut rng(7), 7, 3, 100);
    stripe[4][99] ^= 1;
    assert_decodes(&Code::new(7, 3).unwrap(), &stripe, &[4, 5, 6], &[0]);
}
