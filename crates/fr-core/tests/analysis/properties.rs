//! Every figure of an [`Analysis`], against its definition.

use fr_core::analysis::{Analysis, Finding, Girth, Resolution};
use fr_core::{Budget, ErrorKind, Node, Packet, Placement, families};

use crate::brute;

fn analyze(placement: &Placement, max_k: usize) -> Analysis {
    Analysis::new(placement, Some(max_k), &mut Budget::unlimited(), &|_| {}).unwrap()
}

fn named(name: &str) -> Analysis {
    analyze(&families::build(name).unwrap(), 1)
}

/// Each sample with its analysis for every k.
fn samples(seed: u64) -> impl Iterator<Item = (Placement, Analysis)> {
    let mut rng = brute::rng(seed);
    (0..400).map(move |_| {
        let placement = brute::random_placement(&mut rng);
        let analysis = analyze(&placement, placement.n());
        assert!(analysis.is_complete());
        (placement, analysis)
    })
}

fn masks(placement: &Placement) -> Vec<u32> {
    let mask = |node| placement.stored(node).iter().map(|packet| 1 << packet.index()).sum();
    placement.nodes().map(mask).collect()
}

/// Whether each of `packets` can be read from a different node outside `busy`.
fn can_serve(placement: &Placement, packets: u32, busy: u32) -> bool {
    packets == 0
        || placement.holders(Packet::from_index(packets.ilog2() as usize)).iter().any(|node| {
            let (rest, node) = (packets ^ 1 << packets.ilog2(), 1 << node.index());
            busy & node == 0 && can_serve(placement, rest, busy | node)
        })
}

#[test]
fn batch_size_and_fatal_failures_agree_with_brute_force() {
    for (placement, analysis) in samples(1) {
        let transposed = brute::rates(&brute::holdings(&placement.dual().unwrap()));
        for row in &analysis.rates {
            let fatal = transposed[placement.theta() - row.rate.at_least + 1];
            assert_eq!(row.failures_to_lose.value(), Some(fatal), "{placement:?}");
        }
        let by_hall = (1..transposed.len()).take_while(|&size| transposed[size] >= size).count();
        assert_eq!(analysis.batch.value(), Some(by_hall), "{placement:?}");
        if placement.n() <= 6 {
            let unserved =
                (0..1_u32 << placement.theta()).filter(|&b| !can_serve(&placement, b, 0));
            let smallest = unserved.map(|batch| batch.count_ones() as usize).min();
            assert_eq!(by_hall, smallest.map_or(placement.theta(), |size| size - 1));
        }
    }
}

/// Whether `packets` can be parted into some of `offers`.
fn can_part(packets: u32, offers: &[u32]) -> bool {
    let fits = |offer: u32| offer & !packets == 0 && offer >> packets.ilog2() == 1;
    packets == 0 || offers.iter().any(|&offer| fits(offer) && can_part(packets ^ offer, offers))
}

/// Whether `nodes` can be added to `classes` so that no class has a packet twice.
fn can_colour(nodes: &[u32], classes: &mut [u32]) -> bool {
    let Some((&node, rest)) = nodes.split_first() else { return true };
    (0..classes.len()).any(|class| {
        if classes[class] & node != 0 || classes[..class].contains(&classes[class]) {
            return false;
        }
        classes[class] ^= node;
        let coloured = can_colour(rest, classes);
        classes[class] ^= node;
        coloured
    })
}

#[test]
fn overlaps_repair_and_resolvability_agree_with_brute_force() {
    let (mut wide_repairs, mut resolvable) = (0, 0);
    for (placement, analysis) in samples(2) {
        let nodes = masks(&placement);
        let shares = |node: usize| {
            let nodes = &nodes;
            (0..nodes.len()).filter(move |&v| v != node).map(move |v| nodes[v] & nodes[node])
        };
        let sizes = || (0..nodes.len()).flat_map(shares).map(|both| both.count_ones() as usize);
        let most = sizes().max().unwrap_or(0);
        assert_eq!(analysis.overlap, Some(sizes().min().unwrap_or(0)..=most), "{placement:?}");

        let (fewest_copies, copies) = placement.rho().into_inner();
        let exists = fewest_copies == copies && can_colour(&nodes, &mut vec![0; copies]);
        assert_eq!(analysis.resolution.exists(), Some(exists), "{placement:?}");
        if let Resolution::Classes(classes) = &analysis.resolution {
            assert_eq!((classes.len(), classes.concat().len()), (copies, placement.n()));
            assert!(classes.iter().all(|class| placement.union(class).len() == placement.theta()));
            resolvable += 1;
        }

        let Some(repair) = analysis.regeneration else {
            assert!(analysis.universally_good.is_none() && analysis.rates[0].mbr.is_none());
            continue;
        };
        let is_repaired = |node: usize| {
            let offers: Vec<u32> =
                shares(node).filter(|s| s.count_ones() as usize == most).collect();
            can_part(nodes[node], &offers)
        };
        let beta = if (0..nodes.len()).all(is_repaired) { most } else { 1 };
        assert_eq!((repair.d * beta, repair.beta), (*placement.alpha().end(), beta));
        wide_repairs += usize::from(beta > 1);
        let mut rows = analysis.rates.iter().take(repair.d);
        let is_good = rows.all(|row| Some(row.rate.at_least) >= row.mbr);
        assert_eq!(analysis.universally_good, Some(is_good), "{placement:?}");
    }
    assert!(wide_repairs > 10 && resolvable > 10);
}

#[test]
fn upper_bounds_follow_their_formulas_and_hold() {
    fn binomial(n: usize, k: usize) -> usize {
        (0..k).fold(1, |product, i| product * n.saturating_sub(i) / (i + 1))
    }
    fn phi(n: usize, alpha: usize, rho: usize, k: usize) -> usize {
        (1..k).fold(alpha, |phi, j| phi + alpha - (rho * phi - j * alpha).div_ceil(n - j))
    }
    for (placement, analysis) in samples(3) {
        let (n, theta) = (placement.n(), placement.theta());
        let (alpha, rho) = (*placement.alpha().end(), *placement.rho().end());
        for row in &analysis.rates {
            assert_eq!(row.upper_bounds.is_some(), analysis.is_regular());
            let (k, Some(bounds)) = (row.k, row.upper_bounds) else { continue };
            let (all, missing) = (binomial(n, k), binomial(n - rho, k));
            let dual = (1..=theta).filter(|&size| phi(theta, rho, alpha, size) > n - k).count();
            let expected = (theta * (all - missing) / all, phi(n, alpha, rho, k), dual);
            assert_eq!(
                (bounds.averaging, bounds.recursive, bounds.dual),
                expected,
                "{placement:?}"
            );
            assert!(row.rate.at_most <= bounds.least());
        }
    }
}

#[test]
fn binomials_do_not_overflow_at_ten_thousand_nodes() {
    let ring = analyze(&families::build("ring:n=10000,theta=10000").unwrap(), 2_000);
    // A packet is missed with probability (8000 · 7999) / (10000 · 9999).
    assert_eq!(ring.rates[1_999].upper_bounds.unwrap().averaging, 3_600);
    assert_eq!((ring.girth, ring.batch.value()), (Girth::Cycle(10_000), Some(10_000)));
    // Two packets, each on half of the nodes: C(10000, 5000) has 3009 digits.
    let halves = analyze(&Placement::new((0..10_000).map(|node| [1 + node % 2])).unwrap(), 200);
    assert_eq!(halves.rates[199].upper_bounds.unwrap().averaging, 1);
}

#[test]
fn known_properties_are_reproduced() {
    for (name, batch) in [
        ("grid:s=3", 5),
        ("td:rho=3,alpha=4", 11),
        ("td:rho=4,alpha=5", 19),
        ("cage:d=3,g=5", 7),
        ("cage:d=3,g=6", 8),
    ] {
        assert_eq!(named(name).batch.value(), Some(batch), "{name}");
    }
    for (name, d, beta) in
        [("hadamard:q=7", 2, 2), ("hadamard:q=11", 2, 3), ("affine:q=3,m=3", 3, 3), ("fano", 3, 1)]
    {
        assert_eq!(named(name).regeneration.map(|r| (r.d, r.beta)), Some((d, beta)), "{name}");
    }
    for girth in 3..=8 {
        assert_eq!(named(&format!("cage:d=3,g={girth}")).girth, Girth::Cycle(girth));
    }
    assert_eq!(named("ring:n=9,theta=31").girth, Girth::Cycle(2));
    assert_eq!(named("fano").girth, Girth::NotAGraph);
    let path = Placement::new([vec![1], vec![1, 2], vec![2]]).unwrap();
    assert_eq!(analyze(&path, 1).girth, Girth::Acyclic);
    assert_eq!(named("modular:n=6,t=2,rho=3").universally_good, Some(false));
    assert!(named("replication:n=100000").is_complete() && named("rs:n=100000").is_complete());
}

#[test]
fn a_misprinted_fano_plane_is_pointed_out() {
    let lines = [[1, 2, 3], [3, 4, 5], [1, 5, 6], [1, 4, 7], [2, 5, 7], [3, 6, 7], [2, 5, 6]];
    let analysis = analyze(&Placement::new(lines).unwrap(), 3);
    assert_eq!(analysis.rates[2].rate.at_most, 5);
    let typo = analysis.typo.unwrap();
    assert_eq!((typo.scarce, typo.surplus), (Packet::new(4), Packet::new(5)));
    assert_eq!(typo.suspects, [Node::new(7)]);
    assert_eq!(named("fano").typo, None);
}

#[test]
fn without_budget_nothing_false_is_claimed() {
    for (placement, truth) in samples(4) {
        let hasty = Analysis::new(&placement, Some(placement.n()), &mut Budget::steps(0), &|_| {});
        let hasty = hasty.unwrap();
        assert!((hasty.batch.at_least..=hasty.batch.at_most).contains(&truth.batch.at_most));
        assert!(hasty.overlap.is_none() || hasty.overlap == truth.overlap);
        assert!(hasty.regeneration.is_none() || hasty.regeneration == truth.regeneration);
        assert!(hasty.helpers == Finding::Unknown || hasty.helpers == truth.helpers);
        assert!(hasty.resilience == Finding::Unknown || hasty.resilience == truth.resilience);
        assert!(hasty.resolution == Resolution::Unknown || hasty.resolution == truth.resolution);
        assert!(hasty.girth == Girth::Unknown || hasty.girth == truth.girth);
    }
}

#[test]
fn a_table_past_the_limit_is_refused() {
    let wide = families::build("rs:n=20000").unwrap();
    let refusal = Analysis::new(&wide, Some(20_000), &mut Budget::unlimited(), &|_| {});
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::TooLarge);
}
