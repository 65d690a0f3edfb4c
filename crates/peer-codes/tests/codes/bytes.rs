//! Round trips on real bytes.

use itertools::{Itertools, iproduct};
use rand::{Rng, seq::SliceRandom};

use crate::support::*;

const ONE_OF_EACH: [&str; 5] = [
    "lrc:data=6,local=2,global=2",
    "clay:n=7,k=4",
    "clay:n=7,k=3,d=4",
    "clay:n=7,k=4,d=4",
    "mbr:n=7,k=3,d=5",
];

#[test]
fn every_decode_and_repair_of_small_regenerating_codes() {
    let rng = &mut rng(1);
    for (family, n, k, d) in iproduct!(["clay", "mbr"], 2..=8, 1..8, 1..8) {
        if !(k..n).contains(&d) {
            continue;
        }
        let word = Word::random(&code(&format!("{family}:n={n},k={k},d={d}")), 2, rng);
        shuffled(rng, n).into_iter().combinations(k).for_each(|have| word.assert_decodes(&have));
        for lost in 0..n {
            let others = shuffled(rng, n).into_iter().filter(|&packet| packet != lost);
            let repairs = (others.combinations(d))
                .filter(|offer| word.code.helpers(lost, offer.iter().copied()).is_some())
                .map(|helpers| word.assert_repairs(lost, &helpers));
            assert!(repairs.count() > 0, "{} cannot repair {lost}", word.code);
        }
    }
}

#[test]
fn random_and_extreme_shapes_and_widths() {
    let rng = &mut rng(2);
    let mut names = Vec::from(
        [
            "lrc:data=255,local=17,global=2",
            "lrc:data=255,local=255,global=0",
            "lrc:data=191,local=1,global=64",
            "clay:n=256,k=200,d=200",
            "clay:n=24,k=22",
            "clay:n=50,k=1",
            "clay:n=50,k=2,d=26",
            "mbr:n=256,k=255",
            "mbr:n=256,k=1",
            "mbr:n=256,k=20,d=30",
        ]
        .map(String::from),
    );
    for _ in 0..30 {
        let n = rng.random_range(2..=14);
        let k = rng.random_range(1..n);
        let (d, local) = (rng.random_range(k..n), rng.random_range(1..=5));
        names.push(format!("clay:n={n},k={k},d={d}"));
        names.push(format!("mbr:n={},k={},d={}", 3 * n, 2 * k, 3 * d));
        names.push(format!("lrc:data={},local={local},global={}", local * n, d % 5));
    }
    for name in names {
        let code = code(&name);
        let widest = (100_000 / code.pieces()).clamp(1, 300);
        let word = Word::random(&code, rng.random_range(1..=widest) * code.alignment(), rng);
        let mut have = code.basis(shuffled(rng, code.n())).unwrap();
        have.shuffle(rng);
        word.assert_decodes(&have);
        let lost = rng.random_range(0..code.k().min(code.fewest()));
        let mut helpers = code.helpers(lost, shuffled(rng, code.n())).unwrap();
        helpers.shuffle(rng);
        word.assert_repairs(lost, &helpers);
    }
}

#[test]
fn a_range_of_columns_gives_the_bytes_of_whole_packets() {
    for code in ONE_OF_EACH.map(code) {
        let whole = Word::random(&code, 400, &mut rng(3));
        for columns in [0..0, 0..2, 2..66, 66..400] {
            let cut = |buffer: &[u8]| -> Vec<u8> {
                buffer.chunks(whole.width).flat_map(|it| it[columns.clone()].to_vec()).collect()
            };
            let part = Word::new(&code, cut(&whole.data));
            assert!(
                part.packets.iter().zip(&whole.packets).all(|(it, all)| *it == cut(all)),
                "{code}"
            );
            part.assert_decodes(&code.basis((0..code.n()).rev()).unwrap());
            part.assert_repairs(1, &code.helpers(1, 0..code.n()).unwrap());
        }
    }
}

#[test]
fn lrc_and_clay_are_systematic() {
    for name in ONE_OF_EACH {
        let word = Word::random(&code(name), 10, &mut rng(4));
        let is_systematic = word.packets[..word.code.fewest()].concat() == word.data;
        assert_eq!(is_systematic, !name.starts_with("mbr"), "{name}");
    }
}

/// `read` is no mere claim: just so many sub-packets have any effect on what a helper sends.
#[test]
fn a_helper_depends_on_as_many_sub_packets_as_it_says_it_reads() {
    for code in ONE_OF_EACH.map(code) {
        for lost in 0..code.fewest() {
            let helper = code.helpers(lost, 0..code.n()).unwrap()[0];
            let matters = |&sub_packet: &usize| {
                let mut packet = vec![0; 2 * code.sub_packets()];
                let mut sent = vec![0; 2 * code.sent()];
                packet[2 * sub_packet] = 1;
                code.help(lost, helper, &packet, &mut sent).unwrap();
                sent.iter().any(|&byte| byte != 0)
            };
            assert_eq!((0..code.sub_packets()).filter(matters).count(), code.read(), "{code}");
        }
    }
}

#[test]
fn helpers_are_taken_in_the_order_offered_but_for_a_clay_section() {
    let offer = [6, 2, 6, 99, 5, 4, 0, 3, 1];
    assert_eq!(code("mbr:n=7,k=3,d=4").helpers(2, offer), Some(vec![0, 4, 5, 6]));
    assert_eq!(code("mbr:n=7,k=3,d=4").helpers(2, [0, 1, 2, 3, 3]), None);
    // The sections are {0, 1}, {2, 3}, {4, 5} and {6, 7}.
    let clay = code("clay:n=8,k=4,d=5");
    assert_eq!(clay.helpers(2, offer), Some(vec![0, 3, 4, 5, 6]));
    assert_eq!(clay.helpers(0, offer), Some(vec![1, 2, 4, 5, 6]));
    assert_eq!(clay.helpers(6, offer), None);
}

#[test]
#[should_panic(expected = "decodes wrongly")]
fn the_decode_check_sees_one_flipped_bit() {
    let mut word = Word::random(&code("clay:n=6,k=4"), 2, &mut rng(5));
    word.packets[5][3] ^= 1;
    word.assert_decodes(&[2, 3, 4, 5]);
}

#[test]
#[should_panic(expected = "repairs 0 wrongly")]
fn the_repair_check_sees_one_flipped_bit() {
    let mut word = Word::random(&code("mbr:n=4,k=2"), 2, &mut rng(6));
    word.packets[3][3] ^= 1;
    word.assert_repairs(0, &[1, 2, 3]);
}
