//! Values that follow from the papers.

use itertools::Itertools;

use crate::support::*;

#[test]
fn storage_traffic_and_reads_of_one_repair() {
    // Stored, sent and read, over the denominator that stands first.
    for (name, cheap_repairs, [file, stored, sent, read]) in [
        ("lrc:data=12,local=2,global=2", 14, [6, 8, 3, 3]),
        ("clay:n=14,k=10,d=13", 14, [40, 56, 13, 13]),
        ("clay:n=14,k=10,d=11", 14, [20, 28, 11, 11]),
        ("clay:n=14,k=10,d=10", 14, [10, 14, 10, 10]),
        ("mbr:n=14,k=10,d=13", 14, [85, 182, 13, 169]),
    ] {
        let word = Word::random(&code(name), 6, &mut rng(1));
        let bytes = |share| word.data.len() * share / file;
        assert_eq!(word.packets.concat().len(), bytes(stored), "{name}");
        for lost in 0..word.code.n() {
            let helpers = word.code.helpers(lost, 0..word.code.n());
            let moved = helpers.map(|helpers| word.assert_repairs(lost, &helpers));
            assert_eq!(moved, (lost < cheap_repairs).then(|| (bytes(sent), bytes(read))), "{name}");
        }
    }
}

#[test]
fn sizes() {
    for (name, is_mds, expected) in [
        ("lrc:data=12,local=2,global=2", false, [16, 13, 12, 1, 12]),
        ("lrc:data=12,local=1,global=2", true, [15, 12, 12, 1, 12]),
        ("clay:n=14,k=10", true, [14, 10, 10, 256, 2560]),
        ("clay:n=20,k=16", true, [20, 16, 16, 1024, 16384]),
        ("mbr:n=14,k=10", true, [14, 10, 10, 13, 85]),
    ] {
        let code = code(name);
        let sizes = [code.n(), code.k(), code.fewest(), code.sub_packets(), code.pieces()];
        assert_eq!((code.is_mds(), sizes, code.caveat()), (is_mds, expected, None), "{name}");
    }
}

#[test]
fn the_patterns_that_an_lrc_decodes() {
    for (data, local, of_three, of_four) in
        [(6, 2, 120, 180), (8, 2, 220, 425), (12, 2, 560, 1568), (12, 3, 680, 2275)]
    {
        let word = Word::random(&lrc(data, local, 2), 9, &mut rng(2));
        let n = word.code.n();
        let decoded = [3, 4, 5 + local].map(|failures| {
            let survivors = (0..n).combinations(n - failures);
            let bases = survivors.filter_map(|have| word.code.basis(have));
            bases.inspect(|basis| word.assert_decodes(basis)).count()
        });
        assert_eq!(decoded, [of_three, of_four, 0], "{}", word.code);
    }
}

/// The parities of the file 1, 0, 0, … and so on are the coefficients themselves.
#[test]
fn an_lrc_has_the_coset_coefficients() {
    let code = lrc(12, 2, 2);
    for packet in 0..12 {
        let word = Word::new(&code, (0..12).map(|at| u8::from(at == packet)).collect());
        let (run, place) = (packet / 6, packet % 6);
        let a = (0..run + 17 * place).fold(1, |power, _| mul(power, 2));
        let expected = [u8::from(run == 0), u8::from(run == 1), a, mul(a, a)];
        assert_eq!(word.packets[12..].concat(), expected);
    }
}
