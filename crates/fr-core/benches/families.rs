//! The time to build and check the largest members of each family, up to 10,000 nodes.
//!
//! `cargo bench -p fr-core --bench families [-- FILTER]`
//!
//! Times are the thread's CPU time. The peer is a clone of the finished placement, so the ratio
//! says how far a construction is from the cost of writing its result to fresh memory.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use fr_core::{Placement, families};

/// Those with fewer than about 10,000 nodes are stopped by the limit on copies, or have no member
/// nearer to that size.
const ALGEBRAIC: &[&str] = &[
    "complete:n=5477",
    "regular:n=10000,d=3000",
    "regular:n=10000,d=3",
    "grid:s=3872",
    "turan:n=7744,r=2",
    "cage:d=68,g=6",
    "cage:d=17,g=8",
    "cage:d=6,g=12",
    "steiner:v=243,block=3",
    "steiner:v=445,block=5",
    "transpose:n=7743,rho=3",
    "transpose:n=9484,rho=4",
    "transpose:n=9985,rho=5",
    "transpose:n=7381,rho=10",
    "projective:q=97",
    "affine:q=97",
    "affine:q=3137,classes=3",
    "affine:q=17,m=3",
    "affine:q=191,m=3,classes=4",
    "affine:q=2,m=12",
    "affine:q=5,m=4,flat=2,classes=400",
    "affine:q=2,m=23,classes=3",
    "hadamard:q=4999",
    "latin:s=3162,classes=3",
    "latin:s=2498,classes=4",
    "td:rho=98,alpha=101",
    "polygon:gon=4,q=19",
    "polygon:gon=4,q=5,t=25",
    "polygon:gon=4,q=64,t=8",
    "polygon:gon=4,q=81,t=9",
    "polygon:gon=4,q=18,t=20",
    "polygon:gon=4,q=20,t=18",
    "polygon:gon=6,q=5",
    "polygon:gon=8,q=2,t=4",
    "modular:n=9949,t=2,rho=3015",
    "partial-regular:n=9999,d=2999",
    "ring:n=10000,theta=15000000",
    "rs:n=10000",
    "replication:n=10000",
];

const SEARCHED: &[&str] = &[
    "girth:d=4,g=7",
    "girth:d=3,g=16",
    "girth:d=3,g=7,rho=3",
    "random:n=10000,alpha=30,rho=3",
    "random:n=10000,alpha=3000,rho=3",
    "regular:n=10000,d=30,seed=1",
    "regular:n=10000,d=3000,seed=1",
];

fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    let time = |_| {
        let start = ThreadTime::now();
        let result = black_box(work());
        let elapsed = start.elapsed();
        drop(result);
        elapsed
    };
    (0..runs).map(time).min().unwrap_or_default()
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("{:<36} {:>6} {:>9} {:>8} {:>7}", "name", "nodes", "copies", "seconds", "× clone");
    for (names, runs) in [(ALGEBRAIC, 3), (SEARCHED, 1)] {
        for name in names.iter().filter(|name| name.contains(&filter)) {
            let mut built = None;
            let seconds = best_of(runs, || built.replace(families::build(name))).as_secs_f64();
            let placement: Placement =
                built.expect("it ran").unwrap_or_else(|error| panic!("{error}"));
            let ratio = seconds / best_of(runs, || placement.clone()).as_secs_f64();
            let (n, copies) = (placement.n(), placement.copies());
            println!("{name:<36} {n:>6} {copies:>9} {seconds:>8.3} {ratio:>7.0}");
        }
    }
}
