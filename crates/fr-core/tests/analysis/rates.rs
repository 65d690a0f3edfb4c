//! M(k), with and without enough budget.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::Path;

use fr_core::analysis::{Rate, min_union, rate, reference};
use fr_core::{Budget, Packet, Placement, families};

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

fn assert_rates(placement: &Placement, rates: &[usize]) {
    for (k, &truth) in (1..).zip(rates) {
        let rate = rate(placement, k, &mut Budget::unlimited()).unwrap();
        assert_sound(&brute::holdings(placement), k, &rate, truth);
        assert_eq!((rate.at_least, rate.at_most), (truth, truth), "k = {k}: {placement:?}");
    }
}

#[test]
fn the_plain_search_agrees_with_brute_force() {
    let mut rng = brute::rng(2);
    for _ in 0..300 {
        let placement = brute::random_placement(&mut rng);
        let truth = brute::rates(&brute::holdings(&placement));
        assert_eq!(reference::rates(&placement, usize::MAX), truth[1..], "{placement:?}");
    }
}

#[test]
fn placements_that_take_several_rounds_agree_with_the_plain_search() {
    let mut rng = brute::rng(3);
    for name in [
        "random:n=22,alpha=6,rho=3,seed=1",
        "random:n=24,alpha=5,rho=5,seed=2",
        "regular:n=24,d=5,seed=3",
        "projective:q=4",
        "td:rho=4,alpha=5",
        "steiner:v=13,block=3",
        "ring:n=21,theta=50",
        "modular:n=23,t=2,rho=4",
    ] {
        let placement = brute::renumbered(&families::build(name).unwrap(), &mut rng);
        assert_rates(&placement, &reference::rates(&placement, usize::MAX));
    }
}

#[test]
fn known_rates_are_reproduced() {
    let known: [(&str, &[usize]); 7] = [
        ("fano", &[3, 5, 6, 6, 7, 7, 7]),
        ("td:rho=3,alpha=4", &[4, 7, 9, 11, 12, 12, 14, 15, 15, 16]),
        ("polygon:gon=4,q=2", &[3, 5, 7, 8, 9, 9, 11, 12]),
        ("partial-regular:n=9,d=7", &[6, 12, 17, 21, 25, 28, 30, 31]),
        ("ring:n=9,theta=31", &[6, 9, 12, 15, 19, 23, 27, 31]),
        ("cage:d=7,g=5", &[7, 13, 19, 25, 30, 36, 41, 46, 51, 55, 61]),
        ("projective:q=7", &[8, 15, 21, 26, 30, 33, 35, 36, 39, 41, 42, 42]),
    ];
    for (name, rates) in known {
        assert_rates(
            &brute::renumbered(&families::build(name).unwrap(), &mut brute::rng(4)),
            rates,
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn rates_from_other_tools_are_reproduced() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/placements");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let index: std::collections::BTreeMap<String, Vec<usize>> =
        serde_json::from_str(&read("rates.json")).unwrap();
    assert!(!index.is_empty());
    for (name, rates) in index {
        let text = read(&name);
        let nodes = text.lines().map(|line| line.split_whitespace().map(|n| n.parse().unwrap()));
        let placement = Placement::new(nodes).unwrap();
        assert_rates(&placement, &rates);
        assert_rates(&brute::renumbered(&placement, &mut brute::rng(5)), &rates);
    }
}

#[test]
fn a_short_budget_gives_the_same_honest_range_each_time() {
    let placement = families::build("random:n=300,alpha=8,rho=4,seed=1").unwrap();
    let ask = |steps| rate(&placement, 60, &mut Budget::steps(steps)).unwrap();
    let (hasty, patient) = (ask(0), ask(100_000_000));
    assert_eq!(ask(5_000_000), ask(5_000_000));
    assert!(hasty.at_least < patient.at_least && !patient.is_proven());
    assert_eq!(placement.union(&patient.witness).len(), patient.at_most);
}

#[test]
fn the_signal_ends_a_hopeless_search() {
    let placement = families::build("random:n=300,alpha=8,rho=4,seed=1").unwrap();
    let polls = Cell::new(0);
    let signal = || polls.replace(polls.get() + 1) == 5;
    let mut budget = Budget::unlimited().stop_when(&signal);
    assert!(!rate(&placement, 60, &mut budget).unwrap().is_proven());
    assert!(budget.was_stopped());
}

#[test]
fn large_placements_are_proven_by_bounds_or_from_the_dual_side() {
    for (name, k, m) in [
        ("ring:n=10000,theta=10000", 5_000, 5_001),
        ("complete:n=200", 100, 100 * 199 - 4_950),
        ("projective:q=13", 14, 14 * 14 - 91),
        // Five failures take at most the five edges of a pentagon.
        ("cage:d=7,g=5", 45, 170),
    ] {
        let rate = rate(&families::build(name).unwrap(), k, &mut Budget::steps(500_000_000));
        assert_eq!(rate.map(|rate| (rate.at_least, rate.at_most)), Ok((m, m)), "{name}");
    }
}

#[test]
fn bad_questions_are_refused() {
    let budget = &mut Budget::unlimited();
    let fano = families::build("fano").unwrap();
    for k in [0, 8] {
        assert_eq!(rate(&fano, k, budget).unwrap_err().remedy(), "choose k from 1 to 7");
    }
    let unsorted = [vec![Packet::new(2), Packet::new(1)]];
    assert!(min_union(&unsorted, 1, budget).unwrap_err().cause().contains("node 1"));
    let far = [vec![Packet::new(4_000_000_000)], vec![]];
    assert_eq!(min_union(&far, 2, budget).unwrap().at_least, 1);
}
