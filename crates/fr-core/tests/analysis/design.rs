//! The design search as a whole. Its parts are held against brute force beside their code.

use fr_core::design::{self, Candidate, MAX_ALPHAS, Origin, Proof, Request};
use fr_core::{Budget, ErrorKind};

use crate::brute;

fn search(n: usize, k: usize, rho: usize, alpha: Option<usize>, steps: u64) -> Vec<Candidate> {
    let request = Request::new(n, k, rho, alpha);
    let candidates = design::search(&request, &mut Budget::steps(steps), &|_| {}).unwrap();
    assert!(candidates.is_sorted_by(|a, b| a.rate.at_least >= b.rate.at_least));
    for Candidate { placement, rate, upper_bound, .. } in &candidates {
        let alpha = alpha.unwrap_or(*placement.alpha().end());
        assert_eq!(
            (placement.n(), placement.alpha(), placement.rho()),
            (n, alpha..=alpha, rho..=rho)
        );
        assert_eq!(placement.union(&rate.witness).len(), rate.at_most);
        if n <= 14 {
            let truth = brute::rates(&brute::holdings(placement))[k];
            assert!(rate.at_least <= truth && truth <= *upper_bound, "{placement:?}");
        }
    }
    candidates
}

#[test]
fn every_small_case_is_settled() {
    for n in 1..=8 {
        for (k, rho) in (1..=n).flat_map(|k| (1..=n).map(move |rho| (k, rho))) {
            assert!(search(n, k, rho, None, u64::MAX).iter().all(Candidate::is_optimal));
        }
    }
}

#[test]
fn a_loose_bound_is_lowered_by_complete_search() {
    // Andrásfai, Erdős and Sós: a graph with no triangle and degrees above 2n/5 is bipartite.
    for (n, alpha) in [(9, 4), (13, 6)] {
        let best = &search(n, 3, 2, Some(alpha), u64::MAX)[0];
        assert_eq!((best.upper_bound, best.proof), (3 * alpha - 3, Proof::CompleteSearch));
        assert!(best.is_optimal());
    }
}

#[test]
fn capacities_past_fourteen_nodes_are_proven() {
    for (n, alpha, rho, k, capacity) in [
        (22, 3, 2, 6, 12),
        (25, 4, 2, 5, 15),
        (22, 5, 5, 2, 8),
        (18, 5, 3, 5, 17),
        (14, 6, 4, 5, 17),
    ] {
        let best = &search(n, k, rho, Some(alpha), 4_000_000_000)[0];
        assert_eq!((best.rate.at_least, best.upper_bound), (capacity, capacity), "n = {n}");
    }
}

#[test]
fn weak_codes_have_sizes_one_apart() {
    let search = |n, theta, rho, k| {
        let mut request = Request::new(n, k, rho, None);
        request.theta = Some(theta);
        design::search(&request, &mut Budget::unlimited(), &|_| {})
    };
    for (n, theta, rho, k) in
        [(9, 31, 2, 7), (9, 16, 2, 4), (10, 11, 3, 3), (11, 6, 4, 2), (8, 12, 2, 3)]
    {
        let best = search(n, theta, rho, k).unwrap().remove(0);
        let placement = &best.placement;
        let sizes = theta * rho / n..=(theta * rho).div_ceil(n);
        assert_eq!(
            (placement.theta(), placement.alpha(), placement.rho()),
            (theta, sizes, rho..=rho)
        );
        assert_eq!(brute::rates(&brute::holdings(placement))[k], best.upper_bound);
    }
    assert_eq!(search(9, 4, 2, 3).unwrap_err().kind(), ErrorKind::CannotExist);
    assert_eq!(search(9, usize::MAX, 2, 3).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn candidates_with_equal_figures_are_listed_once() {
    // Sixteen bases give a modular code with these parameters.
    let found = search(300, 2, 3, Some(3), u64::MAX);
    let figures = found.iter().map(|it| (it.rate.at_least, it.helpers.clone()));
    assert_eq!(figures.collect::<Vec<_>>(), [(5, Some(3..=3))]);
}

#[test]
fn a_family_wins_a_tie_under_its_name() {
    let best = &search(7, 3, 3, Some(3), u64::MAX)[0];
    let Origin::Family(name) = &best.origin else { panic!("{best:?}") };
    assert_eq!((name.build().as_ref(), best.rate.at_least), (Ok(&best.placement), 6));
}

#[test]
fn the_trade_off_has_each_alpha_that_fits() {
    let alphas = |found: Vec<Candidate>| -> Vec<usize> {
        found.iter().rev().map(|candidate| *candidate.placement.alpha().end()).collect()
    };
    assert_eq!(alphas(search(9, 3, 2, None, u64::MAX)), [2, 4, 6, 8]);
    assert_eq!(alphas(search(100, 1, 2, None, 0)).len(), MAX_ALPHAS);
}

#[test]
fn a_short_budget_gives_the_same_unproven_placement_each_time() {
    let [first, again] = [(); 2].map(|()| search(60, 6, 3, Some(5), 30_000_000).remove(0));
    assert_eq!(first.placement, again.placement);
    assert!(!first.is_optimal());
    assert!(search(60, 6, 3, Some(5), 0)[0].rate.at_least < first.rate.at_least);
}

#[test]
fn impossible_parameters_get_the_reason() {
    for (request, kind, cause) in [
        (Request::new(7, 3, 2, Some(3)), ErrorKind::CannotExist, "21 copies"),
        (Request::new(3, 2, 4, None), ErrorKind::CannotExist, "need 4 nodes"),
        (Request::new(5, 6, 2, None), ErrorKind::Invalid, "k is 6"),
        (Request::new(5, 2, 0, None), ErrorKind::Invalid, "ρ is 0"),
        (Request::new(5, 2, 2, Some(usize::MAX)), ErrorKind::TooLarge, "stored copies"),
        (Request::new(usize::MAX, 2, 2, None), ErrorKind::TooLarge, "nodes"),
    ] {
        let error = design::search(&request, &mut Budget::unlimited(), &|_| {}).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(cause), "{error}");
    }
}
