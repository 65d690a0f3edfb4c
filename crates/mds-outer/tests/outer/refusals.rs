//! Bad arguments are errors, and leave the outputs alone.

use mds_outer::{Code, Decoder, Error, MAX_PACKETS};

use crate::support::*;

#[test]
fn shapes() {
    for (theta, m) in [(0, 0), (5, 0), (5, 6), (5, usize::MAX)] {
        assert_eq!(Code::new(theta, m).unwrap_err(), Error::Shape { theta, m });
    }
    for theta in [MAX_PACKETS + 1, usize::MAX] {
        assert_eq!(Code::new(theta, 3).unwrap_err(), Error::TooManyPackets { theta });
    }
}

#[test]
fn packet_indices() {
    for theta in [5, 300] {
        let code = Code::new(theta, 2).unwrap();
        let refusal = |have: &[usize], want: &[usize]| code.decoder(have, want).unwrap_err();
        assert_eq!(refusal(&[0], &[]), Error::InputCount { expected: 2, actual: 1 });
        assert_eq!(refusal(&[0, 1, 2], &[]), Error::InputCount { expected: 2, actual: 3 });
        assert_eq!(refusal(&[3, 3], &[]), Error::RepeatedPacket { index: 3 });
        assert_eq!(refusal(&[0, theta], &[]), Error::NoSuchPacket { index: theta, theta });
        assert_eq!(refusal(&[0, 1], &[theta]), Error::NoSuchPacket { index: theta, theta });
    }
}

/// Why the decoder refuses buffers of these lengths.
fn refusal(decoder: &Decoder, inputs: &[usize], outputs: &[usize]) -> Error {
    let inputs: Packets = inputs.iter().map(|&bytes| vec![1; bytes]).collect();
    let mut outputs: Packets = outputs.iter().map(|&bytes| vec![STALE; bytes]).collect();
    let error = decoder.decode(&inputs, &mut outputs).unwrap_err();
    assert!(outputs.concat().iter().all(|&byte| byte == STALE));
    error
}

#[test]
fn counts_and_lengths_of_buffers() {
    for code in on_every_backend(5, 2).chain(on_every_backend(300, 2)) {
        let decoder = code.decoder(&[1, 4], &[0, 1]).unwrap();
        for (inputs, outputs, error) in [
            (&[][..], &[80, 80][..], Error::InputCount { expected: 2, actual: 0 }),
            (&[80, 80, 80], &[80, 80], Error::InputCount { expected: 2, actual: 3 }),
            (&[80, 80], &[80], Error::OutputCount { expected: 2, actual: 1 }),
            (&[80, 80], &[80, 80, 80], Error::OutputCount { expected: 2, actual: 3 }),
            (&[80, 78], &[80, 80], Error::InputLength { position: 1, expected: 80, actual: 78 }),
            (&[0, 80], &[0, 0], Error::InputLength { position: 1, expected: 0, actual: 80 }),
            (&[80, 80], &[78, 80], Error::OutputLength { position: 0, expected: 80, actual: 78 }),
            (&[80, 80], &[80, 82], Error::OutputLength { position: 1, expected: 80, actual: 82 }),
        ] {
            assert_eq!(refusal(&decoder, inputs, outputs), error);
        }
        let error = code.encode(&[[0; 2]; 2], &mut [[0; 2]]).unwrap_err();
        assert_eq!(error, Error::OutputCount { expected: code.theta() - 2, actual: 1 });
    }
}

#[test]
fn odd_lengths_in_a_wide_code() {
    let decoder = Code::new(257, 2).unwrap().decoder(&[1, 4], &[0]).unwrap();
    assert_eq!(refusal(&decoder, &[3, 3], &[3]), Error::OddLength { actual: 3 });
}
