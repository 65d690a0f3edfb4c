//! Reading and writing placements, through the public API.

mod graphs;
mod limits;
mod round_trip;
mod sets;
mod shared;
mod tables;

use fr_core::formats::{Parsed, Reading, read};
use fr_core::{Error, Placement};

/// Four nodes with no symmetry, so that a transposed or reordered reading shows.
const SAMPLE: &[&[usize]] = &[&[1, 2, 3], &[3, 4, 5], &[1, 4, 5], &[1, 2, 4]];

fn placement(nodes: &[&[usize]]) -> Placement {
    Placement::new(nodes.iter().map(|node| node.iter().copied())).unwrap()
}

#[track_caller]
fn parsed(text: &str, reading: Reading) -> Parsed {
    read(text, reading).unwrap_or_else(|error| panic!("{reading:?} refused\n{text}\n{error}"))
}

#[track_caller]
fn assert_reads(texts: &[&str], readings: &[Reading], nodes: &[&[usize]]) {
    for text in texts {
        for &reading in readings {
            assert_eq!(parsed(text, reading).placement, placement(nodes), "{reading:?}\n{text}");
        }
    }
}

#[track_caller]
fn refusal(text: &str, reading: Reading) -> Error {
    read(text, reading)
        .map(|parsed| panic!("{reading:?} accepted\n{text}\n{parsed:?}"))
        .unwrap_err()
}

/// Each case is a text, the line at fault or 0, and part of the message.
#[track_caller]
fn assert_refuses(cases: &[(&str, usize, &str)], reading: Reading) {
    for &(text, line, message) in cases {
        let error = refusal(text, reading);
        assert!(error.to_string().contains(message), "{text}\n{error}");
        assert_eq!(error.line().unwrap_or(0), line, "{text}\n{error}");
    }
}
