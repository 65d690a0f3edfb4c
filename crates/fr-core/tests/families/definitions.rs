//! Every promised order builds, and is what its name says.

use std::collections::{BTreeMap, BTreeSet};

use fr_core::{Placement, families};

use crate::oracle::{
    assert_affine_resolvable, build, file_size, file_sizes, girth, overlaps, parameters,
};

fn assert_steiner(v: usize, k: usize) {
    let transposed = build(&format!("transpose:n={v},rho={k}"));
    assert_eq!(parameters(&transposed)[..3], [v, (v - 1) / (k - 1), k]);
    assert!(overlaps(&transposed).iter().all(|&(_, _, shared)| shared == 1), "S(2, {k}, {v})");
    assert_eq!(build(&format!("steiner:v={v},block={k}")), transposed.dual().unwrap());
}

fn assert_regular_graph(graph: &Placement, n: usize, d: usize) {
    assert_eq!(parameters(graph), [n, d, 2, n * d / 2]);
    let edges: Vec<_> = graph.packets().map(|packet| graph.holders(packet)).collect();
    assert!(edges.is_sorted_by(|a, b| a < b), "edges are distinct and numbered in sorted order");
}

#[test]
fn steiner_systems_of_every_admissible_order() {
    for k in 2..=5 {
        let admissible =
            |v: &usize| (v - 1).is_multiple_of(k - 1) && (v * (v - 1)).is_multiple_of(k * (k - 1));
        (k..=200).filter(admissible).for_each(|v| assert_steiner(v, k));
    }
}

#[test]
fn steiner_systems_with_larger_blocks() {
    let planes = [(31, 6), (49, 7), (57, 8), (64, 8), (73, 9), (81, 9), (91, 10)];
    let spaces = [(156, 6), (343, 7), (400, 8), (256, 4), (341, 5)];
    let unitals = [(126, 6), (344, 8)];
    let recursive = [(449, 8), (301, 4), (505, 5)];
    for (v, k) in [&planes[..], &spaces, &unitals, &recursive].concat() {
        assert_steiner(v, k);
    }
}

#[test]
fn planes_over_every_kind_of_field() {
    for q in [2, 3, 4, 5, 7, 8, 9, 16, 25, 27] {
        let (plane, n) = (build(&format!("projective:q={q}")), q * q + q + 1);
        assert_eq!(parameters(&plane), [n, q + 1, q + 1, n]);
        assert_affine_resolvable(&plane, 1, 1);
        let affine = build(&format!("affine:q={q}"));
        assert_eq!(parameters(&affine), [n - 1, q, q + 1, q * q]);
        assert_affine_resolvable(&affine, q, 1);
    }
}

#[test]
fn latin_squares_of_every_promised_order() {
    let three = (2..=50).map(|s| (s, 3));
    let four = (3..=50).filter(|&s| s != 6).map(|s| (s, 4));
    let more = [(4, 5), (8, 9), (9, 10), (20, 5), (35, 6), (50, 7), (57, 8)];
    for (s, classes) in three.chain(four).chain(more) {
        let placement = build(&format!("latin:s={s},classes={classes}"));
        assert_eq!(parameters(&placement), [classes * s, s, classes, s * s]);
        assert_affine_resolvable(&placement, s, 1);
        assert_eq!(placement, build(&format!("td:rho={classes},alpha={s}")));
        assert!(placement.to_string().starts_with(&build(&format!("grid:s={s}")).to_string()));
    }
}

#[test]
fn all_flats_of_any_dimension_form_a_design() {
    // λ is the number of flats through two points, and ρ through one.
    for (q, m, flat, rho, lambda) in [
        (2_usize, 4, 1, 15, 1),
        (2, 4, 2, 35, 7),
        (2, 5, 2, 155, 15),
        (2, 5, 3, 155, 35),
        (3, 3, 1, 13, 1),
        (3, 4, 2, 130, 13),
        (4, 3, 1, 21, 1),
        (4, 3, 2, 21, 5),
    ] {
        let flats = build(&format!("affine:q={q},m={m},flat={flat}"));
        assert_eq!(parameters(&flats), [rho * q.pow(m - flat), q.pow(flat), rho, q.pow(m)]);
        assert!(overlaps(&flats.dual().unwrap()).iter().all(|&(_, _, both)| both == lambda));
        for classes in [1, 2, 5, rho - 1] {
            let some = build(&format!("affine:q={q},m={m},flat={flat},classes={classes}"));
            assert_eq!(some.rho(), classes..=classes);
            assert!(flats.to_string().starts_with(&some.to_string()));
        }
    }
}

#[test]
fn generalized_polygons() {
    for (gon, q, n) in
        [(3, 4, 21), (4, 2, 15), (4, 3, 40), (4, 4, 85), (4, 5, 156), (6, 2, 63), (6, 3, 364)]
    {
        let polygon = build(&format!("polygon:gon={gon},q={q}"));
        assert_eq!((parameters(&polygon), girth(&polygon)), ([n, q + 1, q + 1, n], gon));
    }
    // The hexagon's coefficients 2 and 3 are both other than 0 only from here on.
    assert_eq!(build("polygon:gon=6,q=5").n(), 3906);
}

#[test]
fn polygons_of_unequal_order() {
    let quadrangles = [(2, 4), (3, 9), (3, 5), (4, 6)].map(|(q, t)| (4, q, t));
    for (gon, q, t) in quadrangles.into_iter().chain([(8, 2, 4)]) {
        let polygon = build(&format!("polygon:gon={gon},q={q},t={t}"));
        let common: usize = (0..gon / 2).map(|i| usize::pow(q * t, i as u32)).sum();
        assert_eq!(parameters(&polygon), [(t + 1) * common, q + 1, t + 1, (q + 1) * common]);
        assert_eq!(girth(&polygon), gon);
        assert_eq!(build(&format!("polygon:gon={gon},q={t},t={q}")), polygon.dual().unwrap());
    }
    // These are checked as they are built, in even and odd characteristic.
    for (q, t, n) in [(4, 16, 1105), (25, 5, 756), (7, 9, 640), (8, 10, 891), (17, 15, 4096)] {
        assert_eq!(build(&format!("polygon:gon=4,q={q},t={t}")).n(), n);
    }
    assert_eq!(build("polygon:gon=4,q=3,t=3"), build("polygon:gon=4,q=3"));
    let sizes = |name, count| file_sizes(&build(name), count);
    assert_eq!(sizes("polygon:gon=4,q=2,t=4", 6), [3, 5, 7, 8, 9, 9]);
    assert_eq!(sizes("polygon:gon=4,q=4,t=2", 7), [5, 9, 13, 16, 19, 21, 24]);
}

#[test]
fn large_girth_with_more_than_two_copies() {
    // The first six are the smallest possible. For the others, the search beats what is built in.
    for (d, g, rho, most) in [
        (3, 3, 3, 7),
        (4, 3, 3, 9),
        (3, 3, 4, 12),
        (3, 4, 5, 45),
        (2, 5, 3, 15),
        (3, 6, 3, 63),
        (3, 5, 3, 62),
        (3, 4, 4, 63),
        (4, 4, 3, 47),
    ] {
        let placement = build(&format!("girth:d={d},g={g},rho={rho}"));
        let [n, alpha, copies, _] = parameters(&placement);
        assert!((alpha, copies) == (d, rho) && n <= most, "{n} nodes for {d}, {g}, {rho}");
        assert!(girth(&placement) >= g);
    }
    assert_eq!(build("girth:d=3,g=7,rho=2"), build("girth:d=3,g=7"));
}

#[test]
fn cages_have_their_known_orders() {
    let cubic =
        [(3, 4), (4, 6), (5, 10), (6, 14), (7, 24), (8, 30), (10, 70), (11, 112), (12, 126)];
    let others = [
        (2, 17, 17),
        (4, 5, 19),
        (5, 5, 30),
        (6, 5, 40),
        (7, 5, 50),
        (9, 3, 10),
        (9, 4, 18),
        (5, 6, 42),
        (4, 8, 80),
        (4, 12, 728),
    ];
    for (d, g, n) in cubic.map(|(g, n)| (3, g, n)).into_iter().chain(others) {
        let cage = build(&format!("cage:d={d},g={g}"));
        assert_regular_graph(&cage, n, d);
        assert_eq!(girth(&cage), g);
        assert_eq!(cage, build(&format!("girth:d={d},g={g}")));
    }
}

#[test]
fn the_search_beats_the_next_cage() {
    for (d, g, next_cage) in [(3, 9, 70), (4, 7, 80)] {
        let graph = build(&format!("girth:d={d},g={g}"));
        assert_regular_graph(&graph, graph.n(), d);
        assert!(girth(&graph) >= g && graph.n() < next_cage, "{} nodes", graph.n());
    }
}

#[test]
fn regular_graphs_of_every_feasible_size() {
    for (n, d) in (2..=22).flat_map(|n| (1..n).map(move |d| (n, d))).filter(|(n, d)| n * d % 2 == 0)
    {
        let graph = build(&format!("regular:n={n},d={d}"));
        assert_regular_graph(&graph, n, d);
        assert_regular_graph(&build(&format!("regular:n={n},d={d},seed=7")), n, d);
        // Andrásfai, Erdős and Sós: an odd graph of degree above 2n/5 has a triangle.
        if 2 * d <= n && (n % 2 == 0 || 5 * d <= 2 * n) {
            assert!(girth(&graph) >= 4, "n = {n}, d = {d}");
        }
    }
}

#[test]
fn regular_graphs_are_cages_or_turan_graphs_where_they_can_be() {
    for (n, d, g) in [
        (10, 3, 5),
        (14, 3, 6),
        (16, 3, 6),
        (19, 4, 5),
        (20, 4, 5),
        (26, 3, 7),
        (50, 7, 5),
        (98, 7, 6),
    ] {
        assert_eq!(girth(&build(&format!("regular:n={n},d={d}"))), g, "n = {n}, d = {d}");
    }
    assert_eq!(build("regular:n=12,d=8"), build("turan:n=12,r=3"));
    // Turán's theorem forces three nodes that are all joined, and this has no four.
    assert_eq!(file_size(&build("regular:n=13,d=8"), 4), 4 * 8 - 5);
}

#[test]
fn turan_graphs_have_parts_of_nearly_equal_size() {
    for (n, r) in (2..=14).flat_map(|n| (2..=n).map(move |r| (n, r))) {
        let mut parts: Vec<usize> = (0..n).map(|vertex| vertex % r).collect();
        parts.sort_unstable();
        for (a, b, shared) in overlaps(&build(&format!("turan:n={n},r={r}"))) {
            assert_eq!(shared, usize::from(parts[a] != parts[b]), "n = {n}, r = {r}");
        }
    }
}

#[test]
fn weak_codes_of_every_small_size() {
    for (n, d) in (5..=21).step_by(2).flat_map(|n| (3..n).step_by(2).map(move |d| (n, d))) {
        let code = build(&format!("partial-regular:n={n},d={d}"));
        assert!(code.nodes().all(|node| code.stored(node).len() == d - node.number() / n));
        assert!(code.rho() == (2..=2) && girth(&code) >= 3);
    }
    for (n, theta) in (2..=6).flat_map(|n| (n - 1..=3 * n).map(move |theta| (n, theta))) {
        let gaps = (0..theta).map(|packet| [packet % n + 1, (packet + 1) % n + 1]);
        assert_eq!(build(&format!("dual:ring:n={n},theta={theta}")), Placement::new(gaps).unwrap());
    }
}

#[test]
fn random_placements_exist_whenever_the_counts_allow() {
    for (n, alpha, rho) in
        (0..1000).map(|index| (index / 100 + 1, index / 10 % 10 + 1, index % 10 + 1))
    {
        match families::build(&format!("random:n={n},alpha={alpha},rho={rho},seed=3")) {
            Ok(placement) => assert_eq!(parameters(&placement)[..3], [n, alpha, rho]),
            Err(_) => assert!(rho > n || n * alpha % rho != 0),
        }
    }
}

#[test]
fn every_outcome_is_about_equally_likely() {
    // There are 90 4 × 4 matrices with two ones in each line, and 70 cubic graphs on 6 vertices.
    for (name, outcomes) in [("random:n=4,alpha=2,rho=2", 90), ("regular:n=6,d=3", 70)] {
        let mut counts = BTreeMap::new();
        for seed in 0..100 * outcomes {
            *counts.entry(build(&format!("{name},seed={seed}")).to_string()).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), outcomes);
        let counts: BTreeSet<usize> = counts.into_values().collect();
        assert!(counts.iter().all(|count| (60..=140).contains(count)), "{name}: {counts:?}");
    }
}

#[test]
fn a_random_graph_too_large_for_a_table_of_pairs() {
    assert_regular_graph(&build("regular:n=32770,d=1,seed=1"), 32770, 1);
}
