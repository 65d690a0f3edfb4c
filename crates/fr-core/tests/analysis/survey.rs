//! Lists of optimal placements, held against published counts.

use fr_core::analysis::Analysis;
use fr_core::design::{self, Origin, Request, Selection, Survey};
use fr_core::{Budget, families};

use crate::brute;

fn survey([n, alpha, rho, k]: [usize; 4], selection: Selection, steps: u64) -> Survey {
    let request = Request::new(n, k, rho, Some(alpha));
    design::survey(&request, selection, &mut Budget::steps(steps), &|_| {}).unwrap()
}

fn assert_counts(cases: &[([usize; 4], usize)]) {
    for &(case, count) in cases {
        let found = survey(case, Selection::All, u64::MAX);
        assert_eq!((found.candidates.len(), found.is_complete), (count, true), "{case:?}");
        assert!(found.candidates.iter().all(|it| it.is_optimal() && it.rate.is_proven()));
    }
}

#[test]
fn regular_graphs_of_given_girth_are_as_many_as_published() {
    let no_triangle = [
        ([6, 3, 2, 3], 1),
        ([8, 3, 2, 3], 2),
        ([10, 3, 2, 3], 6),
        ([10, 4, 2, 3], 2),
        ([11, 4, 2, 3], 2),
        ([12, 4, 2, 3], 12),
        ([13, 4, 2, 3], 31),
    ];
    assert_counts(&no_triangle);
    assert_counts(&[
        ([14, 3, 2, 4], 9),
        ([16, 3, 2, 4], 49),
        ([19, 4, 2, 4], 1),
        ([20, 3, 2, 5], 32),
    ]);
    // Here a triangle is unavoidable, and so two nodes may also share two packets.
    assert_counts(&[([9, 4, 2, 3], 107)]);
}

#[test]
fn configurations_and_designs_are_as_many_as_published() {
    let triples = (7..).zip([1, 1, 3, 10, 31, 229]).map(|(n, count)| ([n, 3, 3, 2], count));
    assert_counts(&triples.collect::<Vec<_>>());
    assert_counts(&[
        ([15, 4, 4, 2], 4),
        ([13, 6, 3, 2], 2),
        ([16, 6, 6, 2], 3),
        ([12, 3, 4, 2], 1),
    ]);
}

#[test]
fn every_k_keeps_those_that_are_optimal_for_each() {
    for case @ [n, alpha, rho, k] in
        [[9, 4, 2, 4], [8, 3, 2, 5], [9, 3, 3, 5], [8, 4, 4, 4], [12, 3, 2, 6]]
    {
        let best = |k| {
            let request = Request::new(n, k, rho, Some(alpha));
            design::search(&request, &mut Budget::unlimited(), &|_| {}).unwrap()[0].upper_bound
        };
        let capacities: Vec<usize> = (1..=k).map(best).collect();
        let count_optimal = |found: &Survey| {
            let rates =
                found.candidates.iter().map(|it| brute::rates(&brute::holdings(&it.placement)));
            rates.filter(|rates| rates[1..=k] == capacities).count()
        };
        let expected = count_optimal(&survey(case, Selection::All, u64::MAX));
        for (selection, count) in
            [(Selection::AllForEveryK, expected), (Selection::OneForEveryK, expected.min(1))]
        {
            let found = survey(case, selection, u64::MAX);
            assert_eq!((found.candidates.len(), count_optimal(&found)), (count, count), "{case:?}");
            assert!(found.is_complete);
        }
    }
    let none = survey([10, 6, 4, 6], Selection::OneForEveryK, u64::MAX);
    assert!(none.is_complete && none.candidates.is_empty() && none.capacities.len() == 6);
}

#[test]
fn a_list_is_complete_only_if_the_search_ran_to_its_end() {
    let mut lengths = Vec::new();
    for steps in (0..40).map(|shift| 1 << shift) {
        let found = survey([11, 3, 3, 2], Selection::All, steps);
        assert!(!found.is_past_a_limit && (!found.is_complete || found.candidates.len() == 31));
        lengths.push(found.candidates.len());
        if found.is_complete {
            break;
        }
    }
    assert!(lengths.last() == Some(&31) && lengths.iter().any(|length| (2..31).contains(length)));

    let plane = survey([57, 8, 8, 2], Selection::All, u64::MAX);
    assert!(!plane.is_complete && plane.is_past_a_limit);
    assert!(matches!(plane.candidates[..], [ref only] if matches!(only.origin, Origin::Family(_))));
}

#[test]
fn optimality_is_claimed_only_where_it_is_known() {
    let mut verdicts = [0, 0, 0];
    for seed in 1..=12 {
        let (n, alpha, rho) = [(9, 4, 2), (8, 3, 3), (10, 3, 2)][seed % 3];
        let placement =
            families::build(&format!("random:n={n},alpha={alpha},rho={rho},seed={seed}")).unwrap();
        let placement =
            if seed == 3 { families::build("regular:n=9,d=4").unwrap() } else { placement };
        let analysis = Analysis::new(&placement, None, &mut Budget::unlimited(), &|_| {}).unwrap();
        let optimal = design::optimality(&analysis, &mut Budget::steps(1_000_000_000));
        for (row, optimal) in analysis.rates.iter().zip(optimal) {
            let request = Request::new(n, row.k, rho, Some(alpha));
            let capacity =
                design::search(&request, &mut Budget::unlimited(), &|_| {}).unwrap()[0].upper_bound;
            let expected = match row.rate.at_least {
                own if own == row.upper_bounds.unwrap().least() => Some(true),
                own if own < capacity => Some(false),
                _ => None,
            };
            assert_eq!(optimal, expected, "{placement:?}, k = {}", row.k);
            verdicts[optimal.map_or(2, usize::from)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}
