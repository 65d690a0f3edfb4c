//! d and β, the fewest helpers and the resilience, held against their definitions.

use fr_core::analysis::{Analysis, Finding};
use fr_core::{Budget, Placement, families};
use rand::Rng;

use crate::brute;

fn analyze(placement: &Placement) -> Analysis {
    Analysis::new(placement, Some(1), &mut Budget::unlimited(), &|_| {}).unwrap()
}

/// Whether `lost` falls into parts of β packets, each from another of the `helpers`.
fn is_recoverable(lost: u64, helpers: &[u64], beta: u32) -> bool {
    let Some((&first, rest)) = helpers.split_first() else { return lost == 0 };
    let offer = first & lost;
    let parts = std::iter::successors(Some(offer), |&part| (part > 0).then(|| (part - 1) & offer));
    parts
        .filter(|part| [0, beta].contains(&part.count_ones()))
        .any(|part| is_recoverable(lost & !part, rest, beta))
}

/// Compares the figures with a look at every set of nodes, and returns β and the resilience.
fn check(placement: &Placement) -> Option<(u32, usize)> {
    let (analysis, n) = (analyze(placement), placement.n());
    let bits = |node| placement.stored(node).iter().map(|packet| 1 << packet.index()).sum();
    let nodes: Vec<u64> = placement.nodes().map(bits).collect();
    let members = |set: u32| (0..n).filter(move |node| set >> node & 1 == 1);
    let held = |set: u32| members(set).map(|node| nodes[node]).collect::<Vec<_>>();
    let everyone = (1_u32 << n) - 1;

    let fewest = |node: usize| {
        let covers =
            |&set: &u32| members(set).fold(nodes[node], |lost, helper| lost & !nodes[helper]) == 0;
        (0..=everyone).filter(|set| set >> node & 1 == 0).filter(covers).map(u32::count_ones).min()
    };
    let fewest: Option<Vec<u32>> = (0..n).map(fewest).collect();
    let range =
        fewest.map(|all| *all.iter().min().unwrap() as usize..=*all.iter().max().unwrap() as usize);
    assert_eq!(analysis.helpers, range.map_or(Finding::Undefined, Finding::Known), "{placement:?}");

    let survives = |failed: u32, beta| {
        members(failed).all(|node| is_recoverable(nodes[node], &held(everyone & !failed), beta))
    };
    let overlap = *analysis.overlap.clone().unwrap().end() as u32;
    let holds = |&beta: &u32| beta > 0 && (0..n).all(|node| survives(1 << node, beta));
    let beta = [overlap, 1].into_iter().filter(|_| analysis.is_regular()).find(holds);
    assert_eq!(analysis.regeneration.map(|it| it.beta as u32), beta, "{placement:?}");

    let resilience = beta.map(|beta| {
        let is_fatal = |size: &usize| {
            (0..=everyone).any(|set| set.count_ones() as usize == *size && !survives(set, beta))
        };
        (1..=n).find(is_fatal).unwrap() - 1
    });
    assert_eq!(
        analysis.resilience,
        resilience.map_or(Finding::Undefined, Finding::Known),
        "{placement:?}"
    );
    beta.zip(resilience)
}

#[test]
fn repair_figures_agree_with_their_definitions() {
    let mut rng = brute::rng(7);
    // Placements that have no d, and those that fall short of ρ − 1 with β = 1 and with more.
    let (mut undefined, mut short) = (0, [0, 0]);
    for round in 0..900 {
        let placement = match round % 3 {
            0 => brute::random_placement(&mut rng),
            _ => {
                let [n, alpha, rho, seed] =
                    [4..=10, 2..=4, 3..=6, 1..=1_000].map(|range| rng.random_range(range));
                let name = format!("random:n={n},alpha={alpha},rho={rho},seed={seed}");
                let Ok(placement) = families::build(&name) else { continue };
                placement
            }
        };
        match check(&placement) {
            None => undefined += usize::from(analyze(&placement).is_regular()),
            Some((beta, most)) => {
                short[usize::from(beta > 1)] += usize::from(most + 1 < *placement.rho().end());
            }
        }
    }
    assert!(undefined > 10 && short.iter().all(|&count| count > 10), "{undefined}, {short:?}");
    for name in [
        "hadamard:q=7",
        "affine:q=2,m=3",
        "affine:q=2,m=4,flat=2,classes=3",
        "dual:hadamard:q=7",
        "affine:q=3,m=3,classes=3",
    ] {
        check(&families::build(name).unwrap());
    }
}

#[test]
fn known_codes_have_their_repair_figures() {
    let figures = |name| {
        let analysis = analyze(&families::build(name).unwrap());
        let pair = analysis.regeneration.map(|it| (it.d, it.beta));
        (pair, analysis.resilience.known(), analysis.weakness(), analysis.helpers.known())
    };
    assert_eq!(figures("fano"), (Some((3, 1)), Some(2), 0, Some(3..=3)));
    assert_eq!(figures("affine:q=2,m=4,flat=2"), (Some((2, 2)), Some(18), 0, Some(2..=2)));
    assert_eq!(figures("affine:q=3,m=3"), (Some((3, 3)), Some(12), 0, Some(3..=3)));
    assert_eq!(figures("replication:n=3"), (Some((1, 1)), Some(2), 0, Some(1..=1)));
    assert_eq!(figures("rs:n=14"), (None, None, 0, None));
    assert_eq!(figures("partial-regular:n=9,d=7"), (None, None, 1, Some(6..=7)));
    assert_eq!(figures("ring:n=9,theta=31"), (None, None, 10, Some(2..=2)));
    assert_eq!(figures("random:n=6,alpha=7,rho=3").0, None);
}
