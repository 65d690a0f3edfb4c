use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::families;

/// The helpers summed over replacements, and the sum of squared loads.
fn score(transfers: &[Transfer]) -> (usize, usize) {
    let pairs: BTreeSet<_> =
        transfers.iter().map(|transfer| (transfer.to, transfer.from)).collect();
    let loads = transfers.iter().map(|transfer| transfer.from).counts();
    (pairs.len(), loads.values().map(|load| load * load).sum())
}

/// Every way to serve the pattern, unless there are too many to try.
fn all_scores(placement: &Placement, failed: &[Node]) -> Option<Vec<(usize, usize)>> {
    let mut choices = Vec::new();
    for &to in failed {
        for &packet in placement.stored(to) {
            let survivors = placement.holders(packet).iter().filter(|node| !failed.contains(node));
            choices.push(survivors.map(|&from| Transfer { packet, from, to }).collect_vec());
        }
    }
    choices.retain(|transfers| !transfers.is_empty());
    let ways: f64 = choices.iter().map(|transfers| transfers.len() as f64).product();
    (ways <= 5000.0)
        .then(|| choices.into_iter().multi_cartesian_product().map(|plan| score(&plan)).collect())
}

fn assert_valid(placement: &Placement, row: &Row) {
    let lost = row
        .failed
        .iter()
        .flat_map(|&node| placement.stored(node).iter().map(move |&packet| (node, packet)));
    let copyable = lost.filter(|(_, packet)| !row.without_copy.contains(packet)).collect_vec();
    assert_eq!(
        row.transfers.iter().map(|transfer| (transfer.to, transfer.packet)).collect_vec(),
        copyable
    );
    for transfer in &row.transfers {
        assert!(
            !row.failed.contains(&transfer.from)
                && placement.stored(transfer.from).contains(&transfer.packet)
        );
    }
    for &packet in &row.without_copy {
        assert!(placement.holders(packet).iter().all(|node| row.failed.contains(node)));
    }
}

fn random_placement(rng: &mut ChaCha8Rng) -> Placement {
    loop {
        let (n, packets) = (rng.random_range(3..9), (1..=rng.random_range(2..9)).collect_vec());
        let mut node = || {
            let alpha = rng.random_range(1..6);
            packets.choose_multiple(rng, alpha).copied().collect_vec()
        };
        if let Ok(placement) = Placement::new((0..n).map(|_| node())) {
            return placement;
        }
    }
}

fn random_pattern(rng: &mut ChaCha8Rng, placement: &Placement, size: usize) -> Vec<Node> {
    placement.nodes().collect_vec().choose_multiple(rng, size).copied().collect()
}

#[test]
fn both_policies_match_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut compared = 0;
    for _ in 0..1500 {
        let placement = random_placement(&mut rng);
        let size = rng.random_range(1..5);
        let failed = random_pattern(&mut rng, &placement, size);
        let Some(scores) = all_scores(&placement, &failed) else { continue };
        let [fewest, spread] = [Policy::Fewest, Policy::Spread]
            .map(|policy| row(&placement, &failed, policy).unwrap());
        assert_valid(&placement, &fewest);
        assert_valid(&placement, &spread);
        assert_eq!(
            Some(score(&fewest.transfers)),
            scores.iter().copied().min(),
            "{placement:?} {failed:?}"
        );
        assert_eq!(
            Some(score(&spread.transfers).1),
            scores.iter().map(|score| score.1).min(),
            "{placement:?} {failed:?}"
        );
        compared += 1;
    }
    assert!(compared > 1000);
}

#[test]
fn affine_resolvable_codes_use_the_papers_helpers() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let codes = [
        ("hadamard:q=7", 2, 2),
        ("hadamard:q=11", 2, 3),
        ("hadamard:q=27", 2, 7),
        ("affine:q=3,m=3", 3, 3),
        ("affine:q=2,m=5", 2, 8),
        ("affine:q=5,m=3,classes=12", 5, 5),
        ("affine:q=4,m=5,classes=5", 4, 64),
    ];
    for (name, d, beta) in codes {
        let placement = families::build(name).unwrap();
        let rho = *placement.rho().end();
        for round in 0..6 {
            // All but one holder of a packet: that leaves a single parallel class whole.
            let harshest = placement.holders(Packet::new(1 + round))[1..].to_vec();
            for failed in [harshest, random_pattern(&mut rng, &placement, rho - 1)] {
                let row = row(&placement, &failed, Policy::Fewest).unwrap();
                assert_valid(&placement, &row);
                let sent =
                    row.transfers.iter().map(|transfer| (transfer.to, transfer.from)).counts();
                assert_eq!(sent.len(), d * failed.len(), "{name} {failed:?}");
                assert!(sent.values().all(|&packets| packets == beta), "{name} {failed:?}");
            }
        }
    }
}

#[test]
fn earlier_load_is_avoided() {
    let placement = families::build("replication:n=3").unwrap();
    let wanted = [(Node::new(1), Packet::new(1))];
    let transfers = assign(
        &placement,
        &wanted,
        Policy::Spread,
        |_, _| true,
        |node| usize::from(node == Node::new(2)),
    );
    assert_eq!(transfers[0].from, Node::new(3));
}

#[test]
fn patterns_are_counted_and_limited() {
    let nodes = |n| (1..=n).map(Node::new).collect_vec();
    assert_eq!(patterns(&nodes(7), 3).unwrap().len(), 63);
    assert_eq!(patterns(&nodes(3), 9).unwrap().last(), Some(nodes(3)));
    let refusal = patterns(&nodes(57), 20).err().unwrap();
    assert_eq!(
        (refusal.kind(), refusal.remedy()),
        (ErrorKind::TooLarge, "ask for at most 5 failures")
    );
}

#[test]
fn bad_patterns_are_refused() {
    let fano = families::build("fano").unwrap();
    let cause =
        |failed: &[Node]| row(&fano, failed, Policy::Fewest).unwrap_err().cause().to_owned();
    assert_eq!(cause(&[8].map(Node::new)), "there is no node 8");
    assert_eq!(cause(&[2, 1, 2].map(Node::new)), "node 2 is listed twice");
}
