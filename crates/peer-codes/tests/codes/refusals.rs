//! Names and calls that are refused, and their remedies.

use itertools::iproduct;
use peer_codes::{Code, FAMILIES};

use crate::support::*;

/// A name, a part of the cause, and the names in the remedy.
const REFUSED: &[(&str, &str, &[&str])] = &[
    ("mbr:n=14,k=10,d=14", "d must be less than n", &["mbr:n=14,k=10,d=13"]),
    ("clay:n=14,k=10,d=9", "d must be at least k", &["clay:n=14,k=10,d=10"]),
    ("clay:n=14,k=14", "less than n", &["clay:n=14,k=13"]),
    ("mbr:n=300,k=10", "from 2 to 256", &["mbr:n=256,k=10"]),
    ("clay:n=40,k=36", "4^10 sub-packets", &["clay:n=24,k=20", "clay:n=40,k=36,d=36"]),
    (
        "lrc:data=12,local=5,global=2",
        "do not split into 5 equal runs",
        &["lrc:data=12,local=4,global=2", "lrc:data=12,local=6,global=2"],
    ),
    ("lrc:data=12,local=0,global=2", "at least 1", &["lrc:data=12,local=1,global=2"]),
    ("lrc:data=254,local=2,global=4", "at most 255", &["lrc:data=250,local=2,global=4"]),
    ("lrc", "needs data", &["lrc:data=12,local=2,global=2"]),
    ("mbr:n=4,k=2,k=2", "k is given twice", &["mbr:n=14,k=10,d=13"]),
    ("mbr:n=4,k=-2", "whole number", &["mbr:n=14,k=10,d=13"]),
    ("mbr:n=4,k=", "no value", &["mbr:n=14,k=10,d=13"]),
    ("mbr:n=4,2", "name=number", &["mbr:n=14,k=10,d=13"]),
    ("mbr:n=4,m=2", "no parameter `m`", &["mbr:n=14,k=10,d=13"]),
    ("mbr:k=2,n=99999999999999999999", "far too large", &["mbr:n=14,k=10,d=13"]),
];

fn quoted(remedy: &str) -> Vec<&str> {
    assert!(remedy.contains('`'), "no name in: {remedy}");
    remedy.split('`').skip(1).step_by(2).collect()
}

#[test]
fn a_bad_name_gets_its_cause_and_the_nearest_that_work() {
    for &(name, cause, nearest) in REFUSED {
        let error = Code::from_name(name).unwrap().unwrap_err();
        assert!(error.cause().contains(cause), "{name}: {error}");
        assert_eq!(quoted(error.remedy()), nearest, "{name}");
    }
}

#[test]
fn any_values_give_a_code_or_a_remedy_that_works() {
    let values = [0, 1, 2, 7, 40, 257, usize::MAX];
    for (family, a, b, c) in iproduct!(FAMILIES, values, values, values) {
        let [x, y, z] = [0, 1, 2].map(|at| family.parameters()[at].name());
        let name = format!("{}:{x}={a},{y}={b},{z}={c}", family.name());
        match Code::from_name(&name).unwrap() {
            Ok(code) => assert_eq!(code.to_string(), name),
            Err(error) => {
                for nearest in quoted(error.remedy()) {
                    assert_eq!(code(nearest).to_string(), nearest);
                }
            }
        }
    }
}

#[test]
fn other_families_are_left_to_others() {
    for name in ["", "rs:n=14,k=10", "dual:mbr:n=4,k=2", "file:lrc", "lrcs:data=4"] {
        assert!(Code::from_name(name).is_none(), "{name}");
    }
}

#[test]
fn wrong_packet_numbers_are_refused() {
    let (lrc, clay) = (lrc(4, 2, 2), code("clay:n=8,k=4,d=5"));
    for have in [&[0, 1, 2][..], &[0, 1, 2, 2], &[0, 1, 2, 8], &[0, 1, 2, 3, 4]] {
        assert!(lrc.decoder(have).is_err() && clay.decoder(have).is_err(), "{have:?}");
    }
    assert!(lrc.decoder(&[0, 1, 2, 4]).is_err());
    for helpers in [&[1, 2, 3, 4][..], &[2, 3, 4, 5, 6], &[0, 1, 2, 3, 4], &[1, 2, 3, 4, 5, 5]] {
        assert!(clay.repair(0, helpers).is_err(), "{helpers:?}");
    }
    for (lost, helper) in [(0, 0), (0, 2), (0, 8), (6, 0), (8, 0)] {
        assert!(lrc.help(lost, helper, &[1], &mut [0]).is_err(), "{helper} for {lost}");
    }
}

#[test]
fn wrong_buffers_are_refused_and_left_alone() {
    let code = code("clay:n=4,k=2");
    let (decoder, repair) = (code.decoder(&[2, 3]).unwrap(), code.repair(0, &[1, 2, 3]).unwrap());
    let (mut packets, mut output) = ([[STALE; 8]; 4], [STALE; 16]);
    for (result, cause) in [
        (code.encode(&[0; 8], &mut packets), "the data has 8 bytes"),
        (code.encode(&[0; 32], &mut packets), "a packet has 8 bytes"),
        (code.encode(&[0; 16], &mut packets[1..]), "the number of packets is 3"),
        (decoder.decode(&[[0; 8]], &mut output), "the number of packets is 1"),
        (decoder.decode(&[&[0; 8][..], &[0; 9]], &mut output), "a packet has 9 bytes"),
        (repair.regenerate(&[[0; 4]; 3], &mut output), "a message has 4 bytes"),
        (code.help(0, 1, &[0; 8], &mut output).map(drop), "a message has 16 bytes"),
    ] {
        assert_eq!(result.unwrap_err().cause(), cause);
    }
    assert_eq!((packets, output), ([[STALE; 8]; 4], [STALE; 16]));
}
