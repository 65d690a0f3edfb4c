//! Each check is shown to fail on a placement that is slightly wrong.

use super::girth::{no_pair_twice, no_triangle, tree_near_each_node};
use super::*;
use crate::families::build;

fn complaint(result: Result<(), Flaw>) -> String {
    result.unwrap_err().to_string()
}

/// The placement with two packets exchanged between two nodes, which keeps every count.
fn exchanged(name: &str, (a, p): (usize, usize), (b, q): (usize, usize)) -> Placement {
    let placement = build(name).unwrap();
    let exchange = |node: Node, packet: &Packet| match (node.number(), packet.number()) {
        copy if copy == (a, p) => q,
        copy if copy == (b, q) => p,
        (_, number) => number,
    };
    let packets = |node| placement.stored(node).iter().map(move |p| exchange(node, p));
    let changed = Placement::new(placement.nodes().map(packets)).unwrap();
    assert_ne!(changed, placement);
    changed
}

#[test]
fn a_wrong_shape_is_noticed() {
    let fano = build("fano").unwrap();
    assert!(shape(&fano, 7, 3, 3).is_ok());
    for (n, alpha, rho) in [(8, 3, 3), (7, 4, 4), (7, 3, 1)] {
        assert!(shape(&fano, n, alpha, rho).is_err());
    }
}

#[test]
fn the_girth_is_judged_exactly() {
    let cages = (3..=8).chain(10..=12).map(|g| (format!("cage:d=3,g={g}"), g));
    let polygons = [3, 4, 6].map(|gon| (format!("polygon:gon={gon},q=2"), gon));
    for (name, g) in cages.chain(polygons) {
        let placement = build(&name).unwrap();
        assert!(girth(&placement, g).is_ok() && girth(&placement, g + 1).is_err(), "{name}");
    }
    let broken = exchanged("fano", (1, 1), (2, 4));
    assert!(complaint(girth(&broken, 3)).contains("share more than one packet"));
}

#[test]
fn one_repeated_pair_is_noticed_wherever_it_is() {
    for twice in 1..30 {
        let path = (1..=30).map(|node| {
            [node, node + 1].into_iter().chain([twice, twice + 1].contains(&node).then_some(32))
        });
        let path = Placement::new(path).unwrap();
        assert!(no_pair_twice(&path).is_err() && tree_near_each_node(&path, 3).is_err());
    }
}

#[test]
fn the_table_of_pairs_agrees_with_the_walk() {
    let mut verdicts = [0, 0];
    for seed in 0..300 {
        let placement = build(&format!("random:n=12,alpha=2,rho=3,seed={seed}")).unwrap();
        let passes = no_pair_twice(&placement).is_ok();
        assert_eq!(passes, tree_near_each_node(&placement, 3).is_ok(), "seed {seed}");
        verdicts[usize::from(passes)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn the_table_finds_the_triangles_that_the_walk_does() {
    let mut verdicts = [0, 0];
    for seed in 0..600 {
        let placement = build(&format!("random:n=21,alpha=2,rho=3,seed={seed}")).unwrap();
        if no_pair_twice(&placement).is_ok() {
            let passes = no_triangle(&placement).is_ok();
            assert_eq!(passes, tree_near_each_node(&placement, 4).is_ok(), "seed {seed}");
            verdicts[usize::from(passes)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn a_broken_class_or_overlap_is_noticed() {
    let across = exchanged("grid:s=3", (1, 2), (4, 4));
    assert!(complaint(parallel_classes(&across, 3)).contains("packet 2 is not once"));
    let within = exchanged("grid:s=3", (1, 1), (2, 5));
    assert!(parallel_classes(&within, 3).is_ok());
    assert_eq!(complaint(resolvable(&within, 3, 1..=1)), "nodes 1 and 4 share 0 packets");
}

#[test]
fn a_broken_shift_or_ring_is_noticed() {
    let modular = exchanged("modular:n=8,t=2,rho=3", (2, 2), (3, 4));
    assert_eq!(complaint(cyclic(&modular)), "node 2 is not a shift of node 1");
    let chord = exchanged("ring:n=6,theta=6", (1, 1), (4, 4));
    assert_eq!(complaint(ring(&chord)), "packet 1 is not on two neighbours");
}
