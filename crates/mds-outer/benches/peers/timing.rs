//! Timing that holds up on a busy machine: contestants take turns, and the best turn counts.

use std::time::{Duration, Instant};

/// Long enough to dwarf the cost of reading the clock, and short enough to escape preemption.
const BATCH: Duration = Duration::from_micros(100);
const TURN: Duration = Duration::from_micros(400);
const MIN_ROUNDS: usize = 5;

/// The least time, in seconds, that a call of `work` takes during one turn.
pub(crate) fn turn(mut work: impl FnMut()) -> f64 {
    let began = Instant::now();
    let mut best = f64::INFINITY;
    let mut calls = 1;
    while best.is_infinite() || began.elapsed() < TURN {
        let batch_began = Instant::now();
        (0..calls).for_each(|_| work());
        let elapsed = batch_began.elapsed();
        if elapsed < BATCH {
            calls *= 2;
        } else {
            best = best.min(elapsed.as_secs_f64() / f64::from(calls));
        }
    }
    best
}

/// Each contestant's best time over as many rounds as fit in `budget`.
pub(crate) fn best_of<const N: usize>(
    budget: Duration,
    mut round: impl FnMut() -> [f64; N],
) -> [f64; N] {
    let began = Instant::now();
    let mut best = [f64::INFINITY; N];
    let mut rounds = 0;
    while rounds < MIN_ROUNDS || began.elapsed() < budget {
        for (best, seconds) in best.iter_mut().zip(round()) {
            *best = best.min(seconds);
        }
        rounds += 1;
    }
    best
}
