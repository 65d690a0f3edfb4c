//! M(k), with and without enough budget.

use std::collections::BTreeSet;

use fr_core::analysis::{Rate, min_union, rate};
use fr_core::{Budget, Packet, Placement};

use crate::brute;

fn assert_sound(holdings: &[Vec<Packet>], k: usize, rate: &Rate, truth: usize) {
    let held: BTreeSet<_> = rate.witness.iter().flat_map(|node| &holdings[node.index()]).collect();
    assert!(rate.witness.is_sorted_by(|a, b| a < b));
    assert_eq!((rate.witness.len(), held.len()), (k, rate.at_most), "{holdings:?}");
    assert!(rate.at_least <= truth, "k = {k}: {rate:?} but {truth} in {holdings:?}");
}

#[test]
fn unequal_holdings_agree_with_brute_force_on_any_budget() {
    let mut rng = brute::rng(1);
    for _ in 0..600 {
        let holdings = brute::random_holdings(&mut rng);
        for (k, &truth) in brute::rates(&holdings).iter().enumerate().skip(1) {
            for steps in [0, 3_000, u64::MAX] {
                let rate = min_union(&holdings, k, &mut Budget::steps(steps)).unwrap();
                assert_sound(&holdings, k, &rate, truth);
                assert!(rate.is_proven() || steps < u64::MAX);
            }
        }
    }
}

#[test]
fn baselines_are_proven_with_no_budget() {
    let plain = Placement::new((1..=10_000).map(|packet| [packet])).unwrap();
    let replicas = Placement::new(vec![[1]; 100_000]).unwrap();
    for k in [1, 2, 5_000, 9_999, 10_000] {
        for (placement, m) in [(&plain, k), (&replicas, 1)] {
            let rate = rate(placement, k, &mut Budget::steps(0)).unwrap();
            assert_eq!((rate.at_least, rate.at_most), (m, m));
        }
    }
}
