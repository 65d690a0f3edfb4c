//! Which sets decode, against the rank of what `encode` really does.

use itertools::Itertools;
use peer_codes::Code;
use rand::{Rng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

/// Whether some code with this layout decodes: each erased data packet can be matched with a
/// surviving parity of its own that covers it.
fn some_code_decodes([data, local, _]: [usize; 3], have: &[usize]) -> bool {
    let mut parities: Vec<usize> = have.iter().copied().filter(|&at| at >= data).sorted().collect();
    (0..data).filter(|packet| !have.contains(packet)).all(|packet| {
        let covers =
            |&parity: &usize| parity == data + packet * local / data || parity >= data + local;
        parities.iter().position(covers).map(|at| parities.remove(at)).is_some()
    })
}

/// The survivors of a few more failures than are always survived, mostly within a few groups, since
/// only such patterns depend on the coefficients.
fn hard_pattern(rng: &mut ChaCha8Rng, [data, local, global]: [usize; 3]) -> Vec<usize> {
    let runs: Vec<usize> =
        (0..rng.random_range(1..=3)).map(|_| rng.random_range(0..local)).collect();
    let n = data + local + global;
    let near = |&at: &usize| runs.contains(&at.checked_sub(data).unwrap_or(at * local / data));
    let mut candidates: Vec<usize> = (0..n).filter(near).collect();
    candidates.push(rng.random_range(0..n));
    candidates.push(n - 1);
    let failed: Vec<_> = candidates.choose_multiple(rng, global + runs.len()).collect();
    shuffled(rng, n).into_iter().filter(|packet| !failed.contains(&packet)).collect()
}

/// Returns whether the packets decode.
#[track_caller]
fn assert_decided_by_rank(code: &Code, generator: &Generator, have: &[usize]) -> bool {
    let decodes = generator.has_full_rank(have);
    assert_eq!(code.rebuilds(|packet| have.contains(&packet)), decodes, "{code} with {have:?}");
    assert_eq!(code.basis(have.iter().copied()).is_some(), decodes, "{code} with {have:?}");
    decodes
}

#[test]
fn every_set_of_small_codes_is_decided_by_rank() {
    let layouts = (1..=8).cartesian_product(1..=4).cartesian_product(0..=4);
    let lrcs = layouts
        .filter(|&((data, local), global)| data % local == 0 && data + local + global <= 11)
        .map(|((data, local), global)| lrc(data, local, global));
    let others = ["mbr:n=6,k=3,d=4", "clay:n=6,k=4", "clay:n=5,k=2,d=3", "clay:n=5,k=3,d=3"];
    for code in lrcs.chain(others.map(code)) {
        let generator = Generator::of(&code);
        let (decode, fail): (Vec<_>, Vec<_>) = (0..code.n())
            .powerset()
            .partition(|have| assert_decided_by_rank(&code, &generator, have));
        assert_eq!(decode.iter().map(Vec::len).min(), Some(code.fewest()), "{code}");
        assert_eq!(fail.iter().map(Vec::len).max(), Some(code.k() - 1), "{code}");
    }
}

#[test]
fn random_shapes_without_a_caveat_are_maximally_recoverable() {
    let rng = &mut rng(1);
    let mut layouts = vec![[255, 17, 2], [255, 17, 1], [60, 2, 1], [30, 1, 5], [20, 20, 4]];
    for _ in 0..40 {
        let local = rng.random_range(1..=17);
        layouts.push([local * rng.random_range(1..=15), local, rng.random_range(1..=2)]);
    }
    for layout @ [data, local, global] in layouts {
        let code = lrc(data, local, global);
        assert_eq!(code.caveat(), None);
        let generator = Generator::of(&code);
        for _ in 0..40 {
            let have = hard_pattern(rng, layout);
            let decodes = assert_decided_by_rank(&code, &generator, &have);
            assert_eq!(decodes, some_code_decodes(layout, &have), "{code} with {have:?}");
        }
    }
}

#[test]
fn pyramid_codes_are_decided_by_rank_and_deserve_their_caveat() {
    let rng = &mut rng(2);
    let mut short_of_maximal = 0;
    for layout @ [data, local, global] in
        [[12, 2, 3], [12, 3, 4], [32, 2, 2], [36, 18, 2], [20, 4, 6], [24, 2, 3]]
    {
        let code = lrc(data, local, global);
        assert!(code.caveat().unwrap().contains("may not be maximally recoverable"));
        let (generator, word) = (Generator::of(&code), Word::random(&code, 3, rng));
        for _ in 0..1000 {
            let have = hard_pattern(rng, layout);
            if assert_decided_by_rank(&code, &generator, &have) {
                word.assert_decodes(&code.basis(have).unwrap());
            } else {
                assert!(have.len() < code.k(), "{code} with {have:?}");
                short_of_maximal += usize::from(some_code_decodes(layout, &have));
            }
        }
    }
    // Otherwise the patterns never reached a case that counting alone gets wrong.
    assert!(short_of_maximal > 0);
}

#[test]
fn a_basis_prefers_earlier_offers_and_skips_what_adds_nothing() {
    let code = lrc(4, 2, 2);
    assert_eq!(code.basis(0..8), Some(vec![0, 1, 2, 3]));
    assert_eq!(code.basis([4, 0, 1, 0, 99, 7, 6, 2]), Some(vec![0, 4, 6, 7]));
    assert_eq!(code.basis([4, 0, 1, 7]), None);
}

#[test]
fn only_the_rest_of_its_group_repairs_a_packet_cheaply() {
    let code = lrc(4, 2, 2);
    assert_eq!(code.helpers(2, (0..8).rev()), Some(vec![3, 5]));
    assert_eq!(code.helpers(4, 0..8), Some(vec![0, 1]));
    assert_eq!(code.helpers(2, [0, 1, 3, 4, 6, 7]), None);
    assert_eq!((code.helpers(6, 0..8), code.helpers(8, 0..8)), (None, None));
}
