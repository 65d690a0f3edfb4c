//! Repair with β > 1: after any ρ − 1 failures, each replacement needs just the papers' d helpers.

use fr_core::repair::{self, Policy};
use fr_core::{Node, Placement};
use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;

use crate::oracle::build;

/// For each replacement, the numbers of packets that its helpers send.
fn shares(placement: &Placement, failed: &[Node], policy: Policy) -> Vec<Vec<usize>> {
    let transfers = repair::row(placement, failed, policy).unwrap().transfers;
    for sent in &transfers {
        assert!(!failed.contains(&sent.from) && placement.stored(sent.from).contains(&sent.packet));
    }
    let shares_of = |&node: &Node| {
        let received = transfers.iter().filter(|sent| sent.to == node);
        assert_eq!(received.clone().map(|sent| sent.packet).collect_vec(), placement.stored(node));
        received.counts_by(|sent| sent.from).into_values().collect()
    };
    failed.iter().map(shares_of).collect()
}

fn assert_helpers(name: &str, code: &Placement, failed: &[Node], d: usize, beta: usize) {
    let expected = vec![vec![beta; d]; failed.len()];
    assert_eq!(shares(code, failed, Policy::Fewest), expected, "{name} without {failed:?}");
}

#[test]
fn every_pattern_of_the_small_codes() {
    for (name, d, beta) in [
        ("hadamard:q=7,classes=5", 2, 2),
        ("hadamard:q=11,classes=5", 2, 3),
        ("affine:q=2,m=4,classes=4", 2, 4),
        ("affine:q=3,m=3,classes=4", 3, 3),
        ("affine:q=4,m=3,classes=3", 4, 4),
    ] {
        let code = build(name);
        for failed in (1..*code.rho().end()).flat_map(|size| code.nodes().combinations(size)) {
            assert_helpers(name, &code, &failed, d, beta);
        }
    }
}

/// Tables I and II of Olmez and Ramamoorthy, and their example with 1,024 packets.
#[test]
fn sampled_patterns_of_the_published_codes() {
    let affine = [(2, 4, 4), (2, 5, 8), (2, 6, 16), (3, 3, 3), (3, 4, 9), (3, 5, 27)]
        .map(|(q, m, beta)| (format!("affine:q={q},m={m}"), q, beta));
    let hadamard = [(7, 2), (11, 3), (19, 5), (23, 6), (27, 7), (31, 8)]
        .map(|(q, beta)| (format!("hadamard:q={q}"), 2, beta));
    let example = ("affine:q=4,m=5,classes=5".to_owned(), 4, 64);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (name, d, beta) in affine.into_iter().chain(hadamard).chain([example]) {
        let code = build(&name);
        let rho = *code.rho().end();
        // One failure in each class but the last leaves no other class whole.
        let one_class_left = code.nodes().step_by(d).take(rho - 1).collect_vec();
        let random = code.nodes().choose_multiple(&mut rng, rho - 1);
        for failed in [one_class_left, random, vec![Node::new(1)]] {
            assert_helpers(&name, &code, &failed, d, beta);
        }
    }
}

#[test]
fn spreading_the_load_takes_more_helpers() {
    assert_eq!(shares(&build("hadamard:q=11"), &[Node::new(1)], Policy::Spread), [[1; 6]]);
}
