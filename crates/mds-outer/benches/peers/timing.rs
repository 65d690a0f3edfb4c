//! Timing that holds up on a busy machine. The clock is the thread's CPU time, the contestants take
//! turns, and the best turn of each counts.

use std::time::Duration;

use cpu_time::ThreadTime;

/// Long enough to dwarf the cost of reading the clock, and short enough to escape preemption.
const BATCH_SECONDS: f64 = 200e-6;
const TURN_SECONDS: f64 = 600e-6;
const MIN_TURNS: usize = 5;

/// The seconds that one call of `work` takes.
pub(crate) fn once(work: impl FnOnce()) -> f64 {
    let began = ThreadTime::now();
    work();
    began.elapsed().as_secs_f64()
}

/// Calls `work` in batches for one short turn, and returns the seconds for a call in the best
/// batch.
pub(crate) fn turn(mut work: impl FnMut()) -> f64 {
    let (mut best, mut spent, mut calls) = (f64::INFINITY, 0.0, 1);
    while best.is_infinite() || spent < TURN_SECONDS {
        let seconds = once(|| (0..calls).for_each(|_| work()));
        spent += seconds;
        if seconds < BATCH_SECONDS {
            calls *= 2;
        } else {
            best = best.min(seconds / f64::from(calls));
        }
    }
    best
}

/// The best of the times that `take_turn` returns for each contestant, with about `budget` for
/// each.
///
/// All take turns for as long as most have budget left, so that they meet the same noise. A
/// contestant that is far slower than the rest drops out early.
pub(crate) fn best_of(
    contestants: usize,
    budget: Duration,
    mut take_turn: impl FnMut(usize) -> f64,
) -> Vec<f64> {
    let budget = budget.as_secs_f64();
    let (mut best, mut spent) = (vec![f64::INFINITY; contestants], vec![0.0; contestants]);
    let mut rounds = 0;
    while rounds < MIN_TURNS || 2 * spent.iter().filter(|&&it| it < budget).count() > contestants {
        for contestant in 0..contestants {
            if spent[contestant] < MIN_TURNS as f64 * budget {
                let best = &mut best[contestant];
                spent[contestant] += once(|| *best = best.min(take_turn(contestant)));
            }
        }
        rounds += 1;
    }
    best
}
