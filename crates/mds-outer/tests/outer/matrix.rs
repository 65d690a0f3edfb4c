//! The field and general matrices, against `reed-solomon-erasure`'s arithmetic.

use mds_outer::{Backend, Error, Matrix, field};
use rand::Rng;
use reed_solomon_erasure::galois_8;

use crate::support::*;

#[test]
fn the_whole_field() {
    for a in 0..=255 {
        assert!((0..=255).all(|b| field::mul(a, b) == galois_8::mul(a, b)), "{a}");
        assert!((0..600).all(|n| field::power(a, n) == galois_8::exp(a, n)), "{a}");
        assert!(a == 0 || field::inverse(a) == galois_8::div(1, a), "{a}");
    }
}

#[test]
fn random_and_extreme_products() {
    let rng = &mut rng(1);
    let mut sizes = vec![(0, 3, 9), (256, 256, 5), (256, 256, 70), (1, 1, 0)];
    sizes.extend(
        (0..40)
            .map(|_| (rng.random_range(1..20), rng.random_range(1..20), rng.random_range(0..600))),
    );
    for (rows, columns, bytes) in sizes {
        let entries = random_stripe(rng, columns, columns, rows);
        let inputs = random_stripe(rng, columns, columns, bytes);
        let mut expected = vec![vec![0; bytes]; rows];
        for (column, input) in entries.iter().zip(&inputs) {
            for (&entry, sum) in column.iter().zip(&mut expected) {
                galois_8::mul_slice_xor(entry, input, sum);
            }
        }
        for backend in Backend::available() {
            let matrix =
                Matrix::from_fn(backend, rows, columns, |row, column| entries[column][row]);
            let mut outputs = vec![vec![STALE; bytes]; rows];
            let buffers = outputs.iter_mut().map(Vec::as_mut_slice);
            matrix.unwrap().multiply(inputs.iter().map(Vec::as_slice), buffers);
            assert!(outputs == expected, "{backend:?}, {rows} by {columns}, {bytes} bytes");
        }
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    for (rows, columns) in [(1, 0), (257, 1), (1, 257)] {
        let refusal = Matrix::from_fn(Backend::Portable, rows, columns, |_, _| 1).unwrap_err();
        assert_eq!(refusal, Error::MatrixSize { rows, columns });
    }
}

#[test]
#[should_panic(expected = "the buffers do not fit the matrix")]
fn buffers_for_the_transpose_do_not_fit() {
    let matrix = Matrix::from_fn(Backend::Portable, 1, 2, |_, _| 1).unwrap();
    matrix.multiply([&[0][..]], [&mut [0][..], &mut [0]]);
}

#[test]
#[should_panic(expected = "the buffers do not fit the matrix")]
fn more_inputs_do_not_make_up_for_fewer_outputs() {
    let matrix = Matrix::from_fn(Backend::Portable, 2, 1, |_, _| 1).unwrap();
    matrix.multiply([&[0][..], &[0]], [&mut [0][..]]);
}
