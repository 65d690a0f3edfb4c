//! Where the papers are wrong as printed.

use fr_core::design::{self, Request};
use fr_core::{Budget, Placement};

use crate::oracle::{build, file_size, overlaps, parameters};

/// El Rouayheb and Ramchandran's Lemmas 15 and 16 claim equality.
fn assert_beats_the_formula_for_transposed_codes(triples_on_15: &Placement) {
    assert!(overlaps(triples_on_15).iter().all(|&(_, _, shared)| shared == 1));
    let formula = |k: usize| 7 * k - k * (k - 1) / 2;
    assert!((1..=6).all(|k| file_size(triples_on_15, k) == formula(k)));
    assert_eq!((file_size(triples_on_15, 7), formula(7)), (29, 28));
}

#[test]
fn the_rate_of_transposed_codes_is_only_a_lower_bound() {
    assert_beats_the_formula_for_transposed_codes(&build("transpose:n=15,rho=3"));
}

#[test]
#[ignore = "reads ../shared"]
fn it_is_so_for_the_triple_system_of_another_tool() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/placements/sts15.txt");
    let text = std::fs::read_to_string(path).unwrap();
    let nodes = text.lines().map(|line| line.split_whitespace().map(|word| word.parse().unwrap()));
    assert_beats_the_formula_for_transposed_codes(&Placement::new(nodes).unwrap());
}

/// El Rouayheb and Ramchandran, Corollary 21, where the Steiner system does not exist.
#[test]
fn the_capacity_is_lower_without_a_steiner_system() {
    let (n, k, rho) = (16, 2, 6);
    let (d, pairs) = ((n - 1) / (rho - 1), k * (k - 1) / 2);
    assert!(n > k + (rho - 2) * pairs);
    let request = Request::new(n, k, rho, Some(d));
    let best = &design::search(&request, &mut Budget::unlimited(), &|_| {}).unwrap()[0];
    assert_eq!((file_size(&best.placement, k), best.upper_bound, k * d - pairs), (4, 4, 5));
}

/// Silberstein and Etzion, Theorem 4.
#[test]
fn the_formula_for_turan_codes_fails_from_eight_parts_on() {
    let sizes = |r: usize, k: usize| {
        let formula = k * (2 * r - 2) - (r - 1) * k * k / (2 * r);
        (file_size(&build(&format!("turan:n={},r={r}", 2 * r)), k), formula)
    };
    for (r, k) in (2..8).flat_map(|r| (1..=2 * r - 2).map(move |k| (r, k))) {
        let (computed, formula) = sizes(r, k);
        assert_eq!(computed, formula, "r = {r}, k = {k}");
    }
    assert_eq!(sizes(8, 4), (50, 49));
}

/// Gupta, Agrawal and Yadav, Proposition 2.
#[test]
fn modular_shifts_are_mod_n_and_not_always_universally_good() {
    let as_printed = (0..8).map(|shift| [1, 2, 4].map(|power| (power + shift) % 9));
    assert!(Placement::new(as_printed).unwrap_err().cause().contains("packet 0"));
    assert_eq!(parameters(&build("modular:n=8,t=2,rho=3")), [8, 3, 3, 8]);
    assert_eq!(file_size(&build("modular:n=6,t=2,rho=3"), 2), 4);
}

/// Gupta, Agrawal and Yadav, Figure 7.
#[test]
fn the_figure_of_the_ring_code_is_not_the_ring_code() {
    let figure: [&[usize]; 9] = [
        &[1, 10, 19, 28, 9, 23, 17],
        &[2, 11, 20, 29, 1, 26, 18],
        &[3, 12, 21, 30, 2, 10, 27],
        &[4, 13, 22, 31, 3, 11, 19],
        &[5, 14, 23, 28, 4, 12, 20],
        &[6, 15, 24, 29, 5, 13, 21],
        &[7, 16, 25, 30, 6, 14, 22],
        &[8, 17, 26, 31, 7, 15, 23],
        &[9, 18, 27, 8, 16, 24],
    ];
    let figure = Placement::new(figure.map(|node| node.iter().copied())).unwrap();
    let copies = |packet| figure.holders(fr_core::Packet::new(packet)).len();
    assert_eq!((copies(23), copies(25)), (3, 1));
    let ring = build("ring:n=9,theta=31");
    assert_eq!((ring.rho(), file_size(&ring, 7)), (2..=2, 27));
}

/// Shum, Example 1.
#[test]
fn the_last_fano_line_is_2_4_6() {
    let lines = [[1, 2, 3], [1, 6, 5], [3, 4, 5], [1, 4, 7], [2, 5, 7], [3, 6, 7], [2, 5, 6]];
    let as_printed = Placement::new(lines).unwrap();
    assert_eq!((as_printed.rho(), file_size(&as_printed, 3)), (2..=4, 5));
    assert_eq!((build("fano").rho(), file_size(&build("fano"), 3)), (3..=3, 6));
}

/// Shum, Example 3 and Theorem 7.
#[test]
fn the_formula_for_steiner_systems_counts_nodes() {
    for (theta, alpha, nodes) in [(9, 3, 12), (13, 3, 26), (16, 4, 20)] {
        assert_eq!(theta * (theta - 1) / (alpha * (alpha - 1)), nodes);
        assert_eq!(build(&format!("steiner:v={theta},block={alpha}")).n(), nodes);
    }
}
