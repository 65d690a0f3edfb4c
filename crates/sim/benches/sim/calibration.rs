//! `rare` against losses that are known by other means, on seeded random models.
//!
//! `DRESS_SEEDS=101..200` picks other models than the first hundred.

#[path = "../../tests/sim/durability/calibration/models.rs"]
mod models;

use std::time::Instant;

use models::{Effort, Family, Score};
use sim::durability::Method;

const EFFORT: Effort = Effort { loss: 1.4e-3, relative_error: 0.06 };

pub(crate) fn run() {
    let seeds = std::env::var("DRESS_SEEDS").unwrap_or_else(|_| "1..100".into());
    let (first, last) = seeds.split_once("..").expect("DRESS_SEEDS is written FIRST..LAST");
    let families = [Family::Chain, Family::Mixed, Family::Chain, Family::Mixed, Family::Sparse];
    let (mut scores, mut slowest) = (<[Score; 3]>::default(), 0.0_f64);
    for seed in first.parse::<u64>().unwrap()..=last.parse().unwrap() {
        let family = families[seed as usize % families.len()];
        let (case, started) = (models::draw(family, seed, EFFORT), Instant::now());
        let estimate = models::estimate(&case.text, Method::Rare).unwrap();
        let (seconds, ratio) =
            (started.elapsed().as_secs_f64(), scores[family as usize].add(&case, &estimate));
        slowest = slowest.max(seconds);
        if ratio.is_none_or(|ratio| (ratio - 1.0).abs() > 0.15)
            || seconds > 5.0
            || estimate.cut_short.is_some()
        {
            println!(
                "  {ratio:.3?} of {:.3e} in {seconds:.1} s, {:?}, for:\n{}",
                case.truth, estimate.notices, case.text
            );
        }
    }
    for (family, Score { models, covered, bounds, worst }) in
        [Family::Chain, Family::Sparse, Family::Mixed].iter().zip(scores)
    {
        println!(
            "  {family:?}: {covered} of {models} intervals cover, {bounds} are only bounds, and the worst factor is {worst:.2}"
        );
    }
    println!("  the slowest took {slowest:.1} s");
}
