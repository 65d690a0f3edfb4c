//! The solver beside the plain branch and bound, on one thread: `cargo bench --bench solver`.
//!
//! Each placement is renumbered at random first, so the solver has only its structure to go by.
//! Both must prove the same rates. A word on the command line picks the cases that contain it.

use std::path::Path;
use std::time::{Duration, Instant};

use fr_core::analysis::{rate, reference};
use fr_core::{Budget, Placement, families};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Code names, with the largest k to solve.
const CASES: &[(&str, usize)] = &[
    ("projective:q=7", 11),
    ("td:rho=4,alpha=10", 12),
    ("cage:d=7,g=5", 11),
    ("random:n=40,alpha=9,rho=3,seed=1", 12),
    ("transpose:n=25,rho=4", 12),
    ("transpose:n=15,rho=3", 11),
    ("polygon:gon=4,q=3", 8),
    ("polygon:gon=6,q=2", 7),
    ("cage:d=3,g=6", 7),
];

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let named = CASES.iter().filter(|(name, _)| name.contains(&filter)).map(|&(name, k)| {
        (name.to_owned(), families::build(name).expect("the case is a known code"), k)
    });
    let files = shared_cases().into_iter().filter(|(name, ..)| name.contains(&filter));
    println!(
        "{:<34} {:>3} {:>11} {:>11} {:>8}",
        "placement", "k", "plain ms", "solver ms", "ratio"
    );
    for (name, placement, k) in named.chain(files) {
        let placement = renumbered(&placement);
        let (plain, expected) = best_time(|| reference::rates(&placement, k));
        // The solver proves the smaller k on its way, as the plain search does.
        let (fast, found) = best_time(|| rate(&placement, k, &mut Budget::unlimited()));
        let found = found.expect("k is at most n");
        assert_eq!((found.at_least, found.at_most), (expected[k - 1], expected[k - 1]), "{name}");
        let (plain, fast) = (plain.as_secs_f64() * 1e3, fast.as_secs_f64() * 1e3);
        println!("{name:<34} {k:>3} {plain:>11.3} {fast:>11.3} {:>8.1}", plain / fast);
    }
}

/// The placements in a `shared` folder beside the repository, if there is one.
fn shared_cases() -> Vec<(String, Placement, usize)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/placements");
    let Ok(index) = std::fs::read_to_string(folder.join("rates.json")) else { return Vec::new() };
    let index: serde_json::Map<_, _> = serde_json::from_str(&index).expect("an object of lists");
    let case = |(name, rates): (String, serde_json::Value)| {
        let text = std::fs::read_to_string(folder.join(&name)).expect("a listed file");
        let nodes = text.lines().map(|line| line.split_whitespace().flat_map(str::parse));
        let known = rates.as_array().map_or(1, Vec::len);
        let k = if name == "pg2_7.txt" { 11 } else { known };
        (name, Placement::new(nodes).expect("a valid placement"), k)
    };
    index.into_iter().map(case).collect()
}

fn renumbered(placement: &Placement) -> Placement {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut nodes: Vec<_> = placement.nodes().collect();
    let mut numbers: Vec<usize> = (1..=placement.theta()).collect();
    nodes.shuffle(&mut rng);
    numbers.shuffle(&mut rng);
    let packets = |&node| placement.stored(node).iter().map(|packet| numbers[packet.index()]);
    Placement::new(nodes.iter().map(packets)).expect("renumbering keeps a placement valid")
}

/// The shortest of as many runs as fit in a second.
fn best_time<T>(run: impl Fn() -> T) -> (Duration, T) {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = run();
        best = best.min(start.elapsed());
        if began.elapsed() > Duration::from_secs(1) {
            return (best, result);
        }
    }
}
