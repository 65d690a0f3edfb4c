//! Each part of the solver on its own, since on small inputs the first to run leaves the others
//! nothing to do. The oracle is the plain search, which the crate's tests hold against brute force.

use std::collections::BTreeSet;

use super::incidence::{Incidence, Side};
use super::search::{Answer, Question, Search};
use super::symmetry::{Automorphisms, Group};
use super::{floors, overlaps, reference, spectrum, witnesses};
use crate::draws::Draws;
use crate::{Budget, Node, Placement, families};

/// Placements of up to 16 nodes: one to three orbits of random nodes under a rotation, which may
/// be the identity. Sizes and copy counts are unequal, and some nodes are equal.
fn samples() -> impl Iterator<Item = Placement> {
    let mut draws = Draws::new(1);
    let rotated = std::iter::repeat_with(move || {
        let order = 1 + draws.below(8);
        let theta = order * (1 + draws.below(24 / order));
        let mut nodes = Vec::new();
        for _ in 0..1 + draws.below(16 / order) {
            let mut base: Vec<usize> =
                (0..2 + draws.below(4)).map(|_| draws.below(theta)).collect();
            base.sort_unstable();
            base.dedup();
            let turn = |by| base.iter().map(move |p| p - p % order + (p + by) % order).collect();
            nodes.extend((0..order).map::<Vec<usize>, _>(turn));
        }
        Placement::from_indices(nodes).ok()
    });
    let named = ["fano", "projective:q=3", "cage:d=3,g=6", "polygon:gon=4,q=2", "hadamard:q=7"];
    named.into_iter().map(|name| families::build(name).unwrap()).chain(rotated.flatten().take(300))
}

fn true_rates(placement: &Placement) -> Vec<usize> {
    [vec![0], reference::rates(placement, placement.n())].concat()
}

#[test]
fn every_floor_is_sound_and_sometimes_the_only_tight_one() {
    let (mut draws, budget) = (Draws::new(2), &mut Budget::unlimited());
    let mut wins = [0; 6];
    for placement in samples() {
        let (incidence, truth) = (Incidence::of(&placement), true_rates(&placement));
        let view = incidence.view(Side::Primal);
        let proven = 1 + draws.below(view.n());
        let known = (0..truth.len()).map(|k| truth[k.min(proven)]).collect();
        let mut averaged = floors::by_averaging(view, known, proven);
        // What it was told is no win of its own.
        averaged[..=proven].fill(0);
        let all = [
            floors::by_degrees(view),
            floors::by_overlap(view, *overlaps::range(view, budget).unwrap().end()),
            floors::by_girth(view, overlaps::girth(view, budget).unwrap()),
            floors::by_matching(view, budget).unwrap(),
            averaged,
            // On lopsided placements the guess may fail its proof, and then nothing is claimed.
            spectrum::floors(view, &mut draws, budget).unwrap_or(vec![0; truth.len()]),
        ];
        for (k, &rate) in truth.iter().enumerate() {
            assert!(all.iter().all(|floors| floors[k] <= rate), "k = {k}: {all:?} {placement:?}");
            let tight: Vec<usize> = (0..all.len()).filter(|&which| all[which][k] == rate).collect();
            if let [only] = tight[..] {
                wins[only] += 1;
            }
        }
    }
    assert!(wins.iter().all(|&wins| wins > 0), "{wins:?}");
}

#[test]
fn barring_orbits_loses_no_answer_even_when_paused() {
    let mut draws = Draws::new(3);
    let mut symmetric = 0;
    for placement in samples() {
        let incidence = Incidence::of(&placement);
        let found = Automorphisms::find(incidence.view(Side::Primal), &mut Budget::unlimited());
        symmetric += usize::from(found.len() > 0);
        for (side, read) in
            [(Side::Primal, placement.clone()), (Side::Dual, placement.dual().unwrap())]
        {
            let (view, truth) = (incidence.view(side), true_rates(&read));
            let overlap = *overlaps::range(view, &mut Budget::unlimited()).unwrap().end();
            for (k, limit) in (1..=view.n()).flat_map(|k| [(k, truth[k] - 1), (k, truth[k])]) {
                let group = found.on(side, placement.n());
                let floor = |r: usize| truth[r.min(k - 1)];
                let mut search = Search::new(view, Question { k, limit }, floor, overlap, group);
                let mut resume = || search.resume(&mut draws, &mut Budget::steps(5_000));
                let answer = std::iter::repeat_with(&mut resume).flatten().next().unwrap();
                assert_eq!(
                    matches!(answer, Answer::Yes(_)),
                    limit == truth[k],
                    "k = {k}: {read:?}"
                );
            }
        }
    }
    assert!(symmetric > 200, "{symmetric}");
}

#[test]
fn the_groups_found_are_the_known_ones() {
    let (mut draws, budget) = (Draws::new(4), &mut Budget::unlimited());
    let orders = [
        ("fano", 168),
        ("cage:d=3,g=5", 120),
        ("cage:d=7,g=5", 252_000),
        ("projective:q=7", 5_630_688),
        ("random:n=40,alpha=9,rho=3,seed=1", 1),
    ];
    for (name, expected) in orders {
        let incidence = Incidence::of(&families::build(name).unwrap());
        let view = incidence.view(Side::Primal);
        let group = Automorphisms::find(view, budget).on(Side::Primal, view.n());
        // A stabilizer is drawn at random, and now and then comes out as a subgroup.
        let found = [(); 20].map(|()| order(group.clone(), view.n(), &mut draws));
        assert!(found.iter().all(|order| expected % order == 0), "{name}: {found:?}");
        assert!(found.iter().filter(|&&order| order == expected).count() > 15, "{name}: {found:?}");
    }
}

/// The product of the orbit sizes down a chain of stabilizers.
fn order(mut group: Group, n: usize, draws: &mut Draws) -> usize {
    let orbit_size = |node| {
        let (mut orbit, mut unseen) = (BTreeSet::from([node]), vec![node]);
        while let Some(from) = unseen.pop() {
            unseen.extend(group.images(from).filter(|&image| orbit.insert(image)));
        }
        group = group.stabilizer(node, draws, &mut Budget::unlimited());
        orbit.len()
    };
    (0..n as u32).map(orbit_size).product()
}

#[test]
fn tabu_search_finds_the_worst_set_from_a_poor_start() {
    let placement = families::build("random:n=30,alpha=6,rho=3,seed=1").unwrap();
    let incidence = Incidence::of(&placement);
    let (view, start) = (incidence.view(Side::Primal), [0, 1, 2, 3, 4, 5, 6]);
    let best =
        witnesses::tabu_search(view, &start, 0, &mut Draws::new(5), &mut Budget::steps(500_000));
    let nodes: Vec<Node> = best.iter().map(|&node| Node::from_index(node as usize)).collect();
    assert_eq!(
        (nodes.len(), placement.union(&nodes).len()),
        (7, reference::rates(&placement, 7)[6])
    );
}
