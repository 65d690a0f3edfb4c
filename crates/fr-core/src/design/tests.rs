//! Each search on its own, since through [`search`](super::search) one covers for another.

use super::anneal::Annealer;
use super::complete::{CompleteSearch, Verdict};
use super::layout::Layout;
use super::needs::needs;
use super::rules::Rules;
use super::target::Target;
use super::untangle::Untangler;
use super::{canonical, subsets};
use crate::analysis::bounds::Shape;
use crate::analysis::reference;
use crate::draws::Draws;
use crate::{Budget, Placement};

fn shape(n: usize, alpha: usize, rho: usize) -> Shape {
    Shape { n, alpha, rho, theta: n * alpha / rho }
}

/// M(k), after checking that the placement has the shape.
fn rate_of(placement: &Placement, shape: Shape, k: usize) -> usize {
    let Shape { n, alpha, rho, .. } = shape;
    assert_eq!((placement.n(), placement.alpha(), placement.rho()), (n, alpha..=alpha, rho..=rho));
    reference::rates(placement, k)[k - 1]
}

/// Visits every multiset of blocks from `blocks` that gives each node what it `lacks`.
fn each_placement(
    blocks: &[u32],
    lacks: &mut [usize],
    placed: &mut Vec<u32>,
    visit: &mut impl FnMut(&[u32]),
) {
    let Some(first) = lacks.iter().position(|&lacks| lacks > 0) else { return visit(placed) };
    for (index, &block) in blocks.iter().enumerate() {
        if block >> first & 1 == 1 && subsets::ones(block).all(|node| lacks[node] > 0) {
            subsets::ones(block).for_each(|node| lacks[node] -= 1);
            placed.push(block);
            each_placement(&blocks[index..], lacks, placed, visit);
            placed.pop();
            subsets::ones(block).for_each(|node| lacks[node] += 1);
        }
    }
}

/// The FR capacity for k = 0…n, by looking at every set of nodes of every placement.
fn capacities(shape: Shape) -> Vec<usize> {
    let mut best = vec![0; shape.n + 1];
    let mut visit = |blocks: &[u32]| {
        let mut rates = vec![usize::MAX; shape.n + 1];
        for set in 0..1_u32 << shape.n {
            let rate = &mut rates[set.count_ones() as usize];
            *rate = blocks.iter().filter(|&block| block & set != 0).count().min(*rate);
        }
        best.iter_mut().zip(rates).for_each(|(best, rate)| *best = rate.max(*best));
    };
    let blocks = subsets::masks(shape.n, shape.rho);
    each_placement(&blocks, &mut vec![shape.alpha; shape.n], &mut Vec::new(), &mut visit);
    best
}

#[test]
fn complete_search_and_bounds_agree_with_brute_force() {
    let small =
        (2..=6).flat_map(|n| (1..=n).flat_map(move |rho| (1..=5).map(move |a| (n, a, rho))));
    let larger = [(7, 2, 2), (7, 3, 3), (7, 4, 4), (7, 4, 2), (8, 2, 2), (8, 2, 4), (8, 3, 6)];
    let budget = &mut Budget::unlimited();
    for (n, alpha, rho) in small.chain(larger).filter(|(n, alpha, rho)| n * alpha % rho == 0) {
        let shape = shape(n, alpha, rho);
        for (k, capacity) in capacities(shape).into_iter().enumerate().skip(1) {
            assert!(capacity <= shape.upper_bounds(k)[k - 1].least(), "{shape:?}, k = {k}");
            for rate in capacity..=shape.theta.min(k * alpha).min(capacity + 1) {
                // With only the plainest needs, it is the search that must do the refuting.
                let need = |j: usize| rate.saturating_sub(k.saturating_sub(j) * alpha);
                let plain: Vec<usize> = (0..=n).map(need).collect();
                let unaided = CompleteSearch::new(Rules::new(shape, &plain, k, budget)).run(budget);
                for verdict in [unaided, Target::new(shape, k, rate, budget).decide(budget)] {
                    let reached = match verdict.unwrap() {
                        Verdict::Exists(placement) => Some(rate_of(&placement, shape, k)),
                        Verdict::Impossible => None,
                    };
                    assert_eq!(reached, (rate == capacity).then_some(rate), "{shape:?}, k = {k}");
                }
            }
        }
    }
}

/// Too much pruning would show first where the answer is unique, or nearly.
#[test]
fn complete_search_finds_rare_designs() {
    let budget = &mut Budget::unlimited();
    let petersen = (10, 3, 2, 4, 9);
    let heawood = (14, 3, 2, 5, 11);
    let robertson = (19, 4, 2, 4, 13);
    let quadrangle = (15, 3, 3, 3, 7);
    let plane = (13, 4, 4, 2, 7);
    let biplane = (11, 5, 5, 2, 8);
    for (n, alpha, rho, k, rate) in [petersen, heawood, robertson, quadrangle, plane, biplane] {
        let shape = shape(n, alpha, rho);
        let Some(Verdict::Exists(found)) = Target::new(shape, k, rate, budget).decide(budget)
        else {
            panic!("{shape:?} was refuted");
        };
        assert_eq!(rate_of(&found, shape, k), rate);
    }
    // There is no 4-regular graph of girth 5 on fewer vertices than Robertson's.
    let verdict = Target::new(shape(18, 4, 2), 4, 13, budget).decide(budget);
    assert!(matches!(verdict, Some(Verdict::Impossible)));
}

#[test]
fn needs_refute_what_the_formulas_allow() {
    // Six nodes on one packet that share no other would need 19 packets.
    let crowded = shape(21, 4, 6);
    assert_eq!(crowded.upper_bounds(2)[1].least(), 7);
    assert!(needs(crowded, 2, 7).is_none() && needs(crowded, 2, 6).is_some());
}

#[test]
fn renumbered_placements_have_one_form() {
    let (mut draws, budget) = (Draws::new(1), &mut Budget::unlimited());
    let mut forms = Vec::new();
    for _ in 0..50 {
        let mut layout = Layout::dealt(shape(12, 4, 3));
        layout.shuffle(&mut draws, budget);
        let mut form = |shift: u32| {
            let mask =
                |block: &[u32]| block.iter().map(|node| 1 << ((5 * node + shift) % 12)).sum();
            canonical::form(12, &layout.blocks().take(11).map(mask).collect::<Vec<_>>(), budget)
        };
        assert_eq!(form(0), form(7));
        forms.push(form(0));
    }
    forms.sort();
    assert!(forms.is_sorted_by(|a, b| a < b), "unlike placements have unlike forms");
}

#[test]
fn each_heuristic_reaches_what_it_claims() {
    let (mut draws, budget) = (Draws::new(1), &mut Budget::unlimited());
    let cubic = shape(14, 3, 2);
    let mut annealer = Annealer::new(cubic, 5, &mut draws, budget);
    let found = annealer.reach(11, 100_000_000, &mut draws, budget).unwrap();
    assert_eq!(rate_of(&found, cubic, 5), 11);
    assert!(annealer.reach(12, 1_000_000, &mut draws, budget).is_none());

    let triples = shape(12, 7, 3);
    let target = Target::new(triples, 4, 20, budget);
    let found = target.find_symmetric(100_000_000, &mut draws, budget).unwrap();
    assert_eq!(rate_of(&found, triples, 4), 20);

    let sparse = shape(120, 3, 3);
    let found = Untangler::new(sparse, 4).run(&mut draws, &mut Budget::steps(50_000_000));
    assert_eq!(rate_of(&found, sparse, 3), 7, "no triangle is left");
}
