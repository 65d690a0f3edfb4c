//! Each search on its own, since through [`search`](super::search) one covers for another.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::anneal::Annealer;
use super::canonical::{self, Form};
use super::complete::{CompleteSearch, Step};
use super::needs::{Goal, Needs};
use super::short_cycles::CycleBreaker;
use super::slots::Slots;
use super::subsets::{self, Mask, ones};
use super::target::Target;
use crate::analysis::bounds::Shape;
use crate::analysis::reference;
use crate::draws::Draws;
use crate::{Budget, Placement, families};

fn shape(n: usize, alpha: usize, rho: usize) -> Shape {
    Shape { n, alpha, rho, theta: n * alpha / rho }
}

fn weak_shape(n: usize, theta: usize, rho: usize) -> Shape {
    Shape { n, alpha: (theta * rho).div_ceil(n), rho, theta }
}

/// M(k), after checking that the placement has the shape.
fn rate_of(placement: &Placement, shape: Shape, k: usize) -> usize {
    let Shape { n, alpha, rho, theta } = shape;
    let found = (placement.n(), placement.theta(), placement.alpha(), placement.rho());
    assert_eq!(found, (n, theta, theta * rho / n..=alpha, rho..=rho));
    reference::rates(placement, k)[k - 1]
}

fn form(n: usize, packets: &[Mask]) -> Form {
    canonical::form(n, packets, &mut Budget::unlimited()).unwrap()
}

/// Visits every multiset of `blocks` that gives each node what it `lacks`.
fn each_placement(
    blocks: &[Mask],
    lacks: &mut [usize],
    placed: &mut Vec<Mask>,
    visit: &mut impl FnMut(&[Mask]),
) {
    let Some(last) = lacks.iter().rposition(|&lacks| lacks > 0) else { return visit(placed) };
    for (index, &block) in blocks.iter().enumerate() {
        if block >> last == 1 && ones(block).all(|node| lacks[node] > 0) {
            ones(block).for_each(|node| lacks[node] -= 1);
            placed.push(block);
            each_placement(&blocks[..=index], lacks, placed, visit);
            placed.pop();
            ones(block).for_each(|node| lacks[node] += 1);
        }
    }
}

/// Every placement of the shape up to isomorphism, with its M(0), …, M(n).
fn brute_force(shape: Shape) -> BTreeMap<Form, Vec<usize>> {
    let rates = |packets: &[Mask]| {
        let mut rates = vec![usize::MAX; shape.n + 1];
        for set in 0..1_u32 << shape.n {
            let rate = &mut rates[set.count_ones() as usize];
            *rate = packets.iter().filter(|&holders| holders & set != 0).count().min(*rate);
        }
        rates
    };
    let mut all = BTreeMap::new();
    let mut visit = |packets: &[Mask]| {
        all.entry(form(shape.n, packets)).or_insert_with(|| rates(packets));
    };
    let mut sizes = vec![shape.alpha; shape.n];
    sizes[..shape.weakness()].fill(shape.alpha - 1);
    // Up to renumbering, the last node's first packet is on the last ρ nodes.
    let blocks = subsets::masks(shape.n, shape.rho).collect_vec();
    let mut placed = Vec::from_iter(blocks.last().copied().filter(|_| shape.weakness() == 0));
    placed.iter().flat_map(|&block| ones(block)).for_each(|node| sizes[node] -= 1);
    each_placement(&blocks, &mut sizes, &mut placed, &mut visit);
    all
}

/// What the complete search finds, when it is paused again and again.
fn search_completely(needs: Needs) -> BTreeSet<Form> {
    let (n, mut search) = (needs.shape.n, CompleteSearch::new(needs));
    let (mut found, mut steps) = (BTreeSet::new(), 1_000);
    loop {
        match search.resume(&mut Budget::steps(steps)) {
            Step::Found(packets) => _ = found.insert(form(n, &packets)),
            Step::Paused => steps += steps / 8,
            Step::Exhausted => return found,
            Step::Abandoned => panic!("the search was abandoned"),
        }
    }
}

#[test]
fn complete_search_and_bounds_agree_with_brute_force() {
    let small = itertools::iproduct!(1..=6, 1..=7, 1..=6)
        .filter(|(n, theta, rho)| rho <= n && theta * rho >= *n);
    // The rules that hold past the opening need seven nodes or more to bite.
    let larger = [
        (7, 7, 2),
        (7, 7, 3),
        (7, 9, 2),
        (7, 6, 4),
        (8, 8, 2),
        (8, 10, 2),
        (8, 12, 2),
        (8, 6, 3),
        (8, 4, 4),
        (9, 9, 2),
        (9, 6, 3),
        (10, 8, 2),
    ];
    for (n, theta, rho) in small.chain(larger) {
        let shape = weak_shape(n, theta, rho);
        let all = brute_force(shape);
        let capacity = |k: usize| all.values().map(|rates| rates[k]).max().unwrap();
        let mut cases = vec![(1..=n / 2 + 1).map(|k| Goal { k, rate: capacity(k) }).collect_vec()];
        for k in 1..=n {
            assert!(capacity(k) <= shape.upper_bounds(k)[k - 1].least(), "{shape:?}, k = {k}");
            let rates = (capacity(k) - 1).max(1)..=theta.min(capacity(k) + 1);
            cases.extend(rates.map(|rate| vec![Goal { k, rate }]));
        }
        for goals in cases {
            let meets = |rates: &[usize]| goals.iter().all(|goal| rates[goal.k] >= goal.rate);
            let expected =
                all.iter().filter(|(_, rates)| meets(rates)).map(|(form, _)| form.clone());
            let expected: BTreeSet<Form> = expected.collect();
            // With only the plainest needs, it is the search that must do the refuting.
            let unaided = search_completely(Needs::plain(shape, goals.clone()));
            let aided =
                Needs::derive(shape, goals.clone()).map(search_completely).unwrap_or_default();
            assert!(unaided == expected && aided == expected, "{shape:?}, {goals:?}");
        }
    }
}

/// Past the reach of brute force, the two sides of a placement are two very different searches.
#[test]
fn the_search_finds_as_many_on_the_dual_side() {
    let mut total = 0;
    for (n, alpha, rho, k, rate) in [
        (9, 3, 3, 4, 6),
        (10, 3, 3, 4, 7),
        (9, 4, 3, 3, 8),
        (10, 3, 2, 5, 9),
        (12, 3, 4, 3, 5),
        (10, 4, 4, 3, 7),
    ] {
        let (shape, goal) = (shape(n, alpha, rho), Goal { k, rate });
        let count =
            |shape, goal| search_completely(Needs::derive(shape, vec![goal]).unwrap()).len();
        let primal = count(shape, goal);
        assert_eq!(primal, count(shape.dual(), goal.dual(shape)), "{shape:?}");
        total += primal;
    }
    assert!(total > 500, "only {total} placements");
}

/// Too much pruning would show first where the answer is unique, or nearly.
#[test]
fn complete_search_finds_rare_designs() {
    let budget = &mut Budget::unlimited();
    let petersen = (10, 3, 2, 4, 9);
    let heawood = (14, 3, 2, 5, 11);
    let robertson = (19, 4, 2, 4, 13);
    let mcgee = (24, 3, 2, 6, 13);
    let quadrangle = (15, 3, 3, 3, 7);
    let plane = (21, 5, 5, 2, 9);
    let biplane = (11, 5, 5, 2, 8);
    for (n, alpha, rho, k, rate) in
        [petersen, heawood, robertson, mcgee, quadrangle, plane, biplane]
    {
        let shape = shape(n, alpha, rho);
        let mut target = Target::new(shape, vec![Goal { k, rate }], budget);
        let Step::Found(found) = target.search_completely(u64::MAX, budget) else {
            panic!("{shape:?} was refuted");
        };
        assert_eq!(rate_of(&found, shape, k), rate);
    }
    // There is no 4-regular graph of girth 5 on fewer vertices than Robertson's.
    let mut target = Target::new(shape(18, 4, 2), vec![Goal { k: 4, rate: 13 }], budget);
    assert_eq!(target.search_completely(u64::MAX, budget), Step::Exhausted);
}

#[test]
fn needs_refute_what_the_formulas_allow() {
    // Six nodes on one packet that share no other would need 19 packets.
    let crowded = shape(21, 4, 6);
    assert_eq!(crowded.upper_bounds(2)[1].least(), 7);
    let is_allowed = |rate| Needs::derive(crowded, vec![Goal { k: 2, rate }]).is_some();
    assert!(!is_allowed(7) && is_allowed(6));
}

fn renumbered(packets: &[Mask], numbers: &[usize]) -> Vec<Mask> {
    let renumber = |&holders: &Mask| ones(holders).map(|node| 1 << numbers[node]).sum();
    packets.iter().map(renumber).sorted().collect()
}

#[test]
fn forms_are_equal_exactly_where_some_renumbering_is() {
    let (mut draws, budget) = (Draws::new(1), &mut Budget::unlimited());
    let mut pairs = BTreeSet::new();
    for _ in 0..150 {
        let mut slots = Slots::dealt(shape(6, 3, 2 + draws.below(2)));
        slots.shuffle(&mut draws, budget);
        let packets =
            slots.blocks().map(|block| block.iter().map(|node| 1 << node).sum()).collect_vec();
        let least = (0..6).permutations(6).map(|numbers| renumbered(&packets, &numbers)).min();
        pairs.insert((least, form(6, &packets)));
    }
    assert!(pairs.len() > 10 && pairs.iter().map(|pair| &pair.0).all_unique());
    assert!(pairs.iter().map(|pair| &pair.1).all_unique());
}

/// Colour refinement alone tells no two nodes of these apart.
#[test]
fn symmetric_placements_keep_their_form_when_renumbered() {
    let mut draws = Draws::new(1);
    for name in [
        "transpose:n=13,rho=3",
        "projective:q=4",
        "cage:d=3,g=8",
        "hadamard:q=11",
        "complete:n=12",
        "replication:n=32",
        "regular:n=30,d=3,seed=1",
        "turan:n=20,r=5",
    ] {
        let placement = families::build(name).unwrap();
        let holders = |packet| placement.holders(packet).iter().map(|node| 1 << node.index()).sum();
        let (n, packets) = (placement.n(), placement.packets().map(holders).collect_vec());
        let mut numbers = (0..n).collect_vec();
        for _ in 0..5 {
            draws.shuffle(&mut numbers);
            assert_eq!(form(n, &renumbered(&packets, &numbers)), form(n, &packets), "{name}");
        }
    }
}

#[test]
fn each_heuristic_reaches_what_it_claims() {
    let (mut draws, budget) = (Draws::new(1), &mut Budget::unlimited());
    let cubic = shape(14, 3, 2);
    let mut annealer = Annealer::new(cubic, 5, &mut draws, budget);
    let found = annealer.reach(11, 100_000_000, &mut draws, budget).unwrap();
    assert_eq!(rate_of(&found, cubic, 5), 11);
    assert!(annealer.reach(12, 1_000_000, &mut draws, budget).is_none());

    for (shape, k, rate) in [
        (shape(14, 6, 4), 5, 17),
        (shape(12, 7, 3), 4, 20),
        (weak_shape(11, 16, 2), 4, 8),
        (shape(40, 3, 6), 2, 5),
    ] {
        let target = Target::new(shape, vec![Goal { k, rate }], budget);
        let found = target.search_cyclically(2_000_000_000, &mut draws, budget).unwrap();
        assert!(rate_of(&found, shape, k) >= rate, "{shape:?}");
    }
    let impossible = Target::new(shape(9, 4, 2), vec![Goal { k: 3, rate: 10 }], budget);
    assert_eq!(impossible.search_cyclically(10_000_000, &mut draws, budget), None);

    let sparse = shape(120, 3, 3);
    let found = CycleBreaker::new(sparse, 4).run(&mut draws, &mut Budget::steps(50_000_000));
    assert_eq!(rate_of(&found, sparse, 3), 7, "no triangle is left");
}
