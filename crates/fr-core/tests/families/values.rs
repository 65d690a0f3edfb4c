//! File sizes and parameters that are known from elsewhere.

use fr_core::Placement;

use crate::oracle::{assert_affine_resolvable, build, file_size, file_sizes, parameters};

#[test]
fn uniform_codes_have_their_known_file_sizes() {
    let table: &[(&str, [usize; 4], &[usize])] = &[
        ("complete:n=5", [5, 4, 2, 10], &[4, 7, 9, 10, 10]),
        ("complete:n=6", [6, 5, 2, 15], &[5, 9, 12, 14, 15, 15]),
        ("fano", [7, 3, 3, 7], &[3, 5, 6, 6, 7, 7, 7]),
        ("grid:s=3", [6, 3, 2, 9], &[3, 5, 7, 8, 9, 9]),
        ("steiner:v=9,block=3", [12, 3, 4, 9], &[3, 5, 6, 7, 7, 8, 8, 8, 9]),
        ("transpose:n=9,rho=3", [9, 4, 3, 12], &[4, 7, 9, 10, 11, 11, 12]),
        ("td:rho=3,alpha=4", [12, 4, 3, 16], &[4, 7, 9, 11, 12, 12, 14, 15, 15, 16]),
        ("td:rho=4,alpha=5", [20, 5, 4, 25], &[5, 9, 12, 14, 16]),
        ("cage:d=3,g=5", [10, 3, 2, 15], &[3, 5, 7, 9, 10, 12, 13, 14, 15]),
        ("cage:d=3,g=6", [14, 3, 2, 21], &[3, 5, 7, 9, 11, 12, 14, 15, 17]),
        ("polygon:gon=4,q=2", [15, 3, 3, 15], &[3, 5, 7, 8, 9, 9, 11, 12]),
        ("modular:n=8,t=2,rho=3", [8, 3, 3, 8], &[3, 5, 6, 7, 7, 8]),
        ("hadamard:q=7", [14, 4, 7, 8], &[4, 6, 6, 7]),
        ("hadamard:q=11", [22, 6, 11, 12], &[6, 9, 10, 10]),
        ("affine:q=3,m=3", [39, 9, 13, 27], &[9, 15, 18, 21]),
        ("latin:s=4,classes=4", [16, 4, 4, 16], &[4, 7, 9, 10, 12, 12]),
    ];
    for &(name, expected, sizes) in table {
        let placement = build(name);
        assert_eq!(parameters(&placement), expected, "{name}");
        assert_eq!(file_sizes(&placement, sizes.len()), sizes, "{name}");
    }
}

#[test]
fn weak_codes_have_their_known_file_sizes() {
    for (name, alpha, sizes) in [
        ("partial-regular:n=9,d=7", 6..=7, [6, 12, 17, 21, 25, 28, 30, 31]),
        ("ring:n=9,theta=31", 6..=8, [6, 9, 12, 15, 19, 23, 27, 31]),
    ] {
        let code = build(name);
        assert_eq!((code.n(), code.alpha(), code.rho(), code.theta()), (9, alpha, 2..=2, 31));
        assert_eq!(file_sizes(&code, 8), sizes, "{name}");
    }
}

#[test]
fn table_1_of_olmez_and_ramamoorthy() {
    for (q, m, theta, n, alpha, beta, rho) in [
        (2, 4, 16, 30, 8, 4, 15),
        (2, 5, 32, 62, 16, 8, 31),
        (2, 6, 64, 126, 32, 16, 63),
        (3, 3, 27, 39, 9, 3, 13),
        (3, 4, 81, 120, 27, 9, 40),
        (3, 5, 243, 363, 81, 27, 121),
    ] {
        let placement = build(&format!("affine:q={q},m={m}"));
        assert_eq!(parameters(&placement), [n, alpha, rho, theta]);
        assert_affine_resolvable(&placement, q, beta);
    }
}

#[test]
fn table_2_of_olmez_and_ramamoorthy() {
    for (theta, n, alpha, beta, rho) in [
        (8, 14, 4, 2, 7),
        (12, 22, 6, 3, 11),
        (20, 38, 10, 5, 19),
        (24, 46, 12, 6, 23),
        (28, 54, 14, 7, 27),
        (32, 62, 16, 8, 31),
    ] {
        let placement = build(&format!("hadamard:q={}", theta - 1));
        assert_eq!(parameters(&placement), [n, alpha, rho, theta]);
        assert_affine_resolvable(&placement, 2, beta);
    }
}

#[test]
fn the_numbering_is_as_documented() {
    for (name, nodes) in [
        ("fano", "1 2 3;3 4 5;1 5 6;1 4 7;2 5 7;3 6 7;2 4 6;"),
        ("complete:n=5", "1 2 3 4;1 5 6 7;2 5 8 9;3 6 8 10;4 7 9 10;"),
        ("grid:s=3", "1 2 3;4 5 6;7 8 9;1 4 7;2 5 8;3 6 9;"),
        ("latin:s=3,classes=2", "1 2 3;4 5 6;7 8 9;1 4 7;2 5 8;3 6 9;"),
        ("modular:n=8,t=2,rho=3", "1 2 4;2 3 5;3 4 6;4 5 7;5 6 8;1 6 7;2 7 8;1 3 8;"),
        ("hadamard:q=7,classes=2", "2 3 5 8;1 4 6 7;3 4 6 8;1 2 5 7;"),
        ("ring:n=3,theta=4", "1 3 4;1 2 4;2 3;"),
        ("rs:n=3", "1;2;3;"),
        ("replication:n=3", "1;1;1;"),
        ("dual:complete:n=3", "1 2;1 3;2 3;"),
    ] {
        assert_eq!(build(name).to_string().replace('\n', ";"), nodes, "{name}");
    }
}

#[test]
fn independent_classes_come_first() {
    // Three hyperplanes with dependent normals hold one packet fewer in AG(3, 3), and two in AG(4, 2).
    assert_eq!(file_size(&build("affine:q=3,m=3,classes=3"), 3), 19);
    assert_eq!(file_size(&build("affine:q=3,m=3,classes=4"), 3), 19);
    assert_eq!(file_size(&build("affine:q=3,m=3,classes=5"), 3), 18);
    assert_eq!(file_size(&build("affine:q=2,m=4,classes=5"), 3), 14);
    // Lines in directions of which no three lie in a plane form no triangle.
    assert_eq!(file_size(&build("affine:q=3,m=3,flat=1,classes=4"), 3), 7);
    // Five planes of GF(2)⁴ meet in the origin alone.
    assert_eq!(file_size(&build("affine:q=2,m=4,flat=2,classes=5"), 2), 7);
}

#[test]
fn the_quadrangle_is_the_one_of_a_dual_pair_that_stores_more() {
    assert_eq!(file_size(&build("polygon:gon=4,q=3"), 6), 16);
    assert_eq!(file_size(&build("dual:polygon:gon=4,q=3"), 6), 15);
}

/// Algorithm 2 of Gupta, Agrawal and Yadav.
fn partial_regular_as_in_the_paper(n: usize, d: usize) -> Placement {
    let circulant = (0..n).flat_map(|a| (1..=d / 2).map(move |step| [a, (a + step) % n]));
    let matching = (0..n / 2).map(|a| [a, a + n / 2]);
    let edges = circulant.chain(matching).map(|edge| edge.map(|vertex| vertex + 1));
    Placement::new(edges).unwrap().dual().unwrap()
}

#[test]
fn partial_regular_stores_at_least_what_the_papers_graph_does() {
    for n in (5..=15).step_by(2) {
        for d in (3..n).step_by(2) {
            let ours = file_sizes(&build(&format!("partial-regular:n={n},d={d}")), d);
            let theirs = file_sizes(&partial_regular_as_in_the_paper(n, d), d);
            assert!(
                ours.iter().zip(&theirs).all(|(a, b)| a >= b),
                "{n}, {d}: {ours:?}, {theirs:?}"
            );
        }
    }
}
