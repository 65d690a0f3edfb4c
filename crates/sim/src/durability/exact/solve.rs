//! Solves the chain with sums and products of positive numbers only. No digits cancel, so a
//! probability of 1e-100 is as precise as one of 0.1.

use super::{Chain, Rewards, Trigger};
use crate::durability::totals::{Activity, Losses};
use crate::{Error, Monitor};

/// The horizon is halved until a slice sees at most this many moves on average, and at least
/// `FEWEST_HALVINGS` times. More than `MOVES_PER_SLICE` moves in one slice are then negligible.
const MEAN_MOVES_PER_SLICE: f64 = 1.0 / 64.0;
const FEWEST_HALVINGS: u32 = 14;
const MOVES_PER_SLICE: usize = 10;

/// Row by row. The last row and column are the loss.
type Matrix = Vec<Vec<f64>>;

/// What accrues over some time from one state.
type Totals = (Losses, Activity);

impl Chain {
    pub(super) fn solve(&self, horizon: f64, monitor: &dyn Monitor) -> Result<Totals, Error> {
        let rates = self.rate_matrix();
        let loss = self.states.len();
        let fastest = rates.iter().map(|row| row.iter().sum()).fold(0.0, f64::max);
        let (mut slice, mut halvings) = (horizon, 0);
        while halvings < FEWEST_HALVINGS || slice * fastest > MEAN_MOVES_PER_SLICE {
            (slice, halvings) = (slice / 2.0, halvings + 1);
        }
        let mut transition = short_transition(&rates, fastest, slice);
        // What accrues within a slice from each state, by the trapezoid rule.
        let accrual = self.accrual_rates();
        let mut accrued = after(&transition, &accrual, &accrual);
        accrued.iter_mut().for_each(|totals| *totals = weighted(*totals, slice / 2.0));
        for doubling in 0..halvings {
            if monitor.should_stop() {
                return Err(Error::interrupted());
            }
            accrued = after(&transition, &accrued, &accrued);
            transition = normalized(product(&transition, &transition));
            monitor.progress(f64::from(doubling) / f64::from(halvings));
        }
        Ok((Losses { any: transition[0][loss], ..accrued[0].0 }, accrued[0].1))
    }

    pub(super) fn mean_time_to_loss(&self) -> f64 {
        mean_time_to_loss(self.rate_matrix())
    }

    /// The rate from each state to each other one.
    fn rate_matrix(&self) -> Matrix {
        let loss = self.states.len();
        let mut rates = vec![vec![0.0; loss + 1]; loss + 1];
        for (from, state) in self.states.iter().enumerate() {
            for &((trigger, to), ways) in
                state.moves.iter().filter(|((_, to), _)| *to != Some(from))
            {
                rates[from][to.unwrap_or(loss)] += ways as f64 * self.rates[trigger as usize];
            }
        }
        rates
    }

    /// What accrues in each state in a second.
    fn accrual_rates(&self) -> Vec<Totals> {
        let lasting = self.states.iter().map(|state| {
            let Rewards { lost, sent, read, repairs, uncoded } = state.rewards;
            let per_second = |count: u64| count as f64 * self.rates[Trigger::Repair as usize];
            let [sent, read, repairs, uncoded] = [sent, read, repairs, uncoded].map(per_second);
            let first_groups =
                lost.iter().zip(self.rates).map(|(&lost, rate)| lost as f64 * rate).sum();
            let activity =
                Activity { seconds: 1.0, sent, read, repairs, uncoded, ..Activity::default() };
            (Losses { first_groups, ..Losses::default() }, activity)
        });
        lasting
            .chain([(Losses { seconds: 1.0, ..Losses::default() }, Activity::default())])
            .collect()
    }
}

/// The transition probabilities over a short time, by uniformization: moves come at the `fastest`
/// rate in every state, and the surplus ones go nowhere.
fn short_transition(rates: &Matrix, fastest: f64, time: f64) -> Matrix {
    let mut one_move = rates.clone();
    for (state, row) in one_move.iter_mut().enumerate() {
        row[state] = fastest - row.iter().sum::<f64>();
    }
    let identity = |from| (0..rates.len()).map(|to| f64::from(from == to)).collect();
    let mut series: Matrix = (0..rates.len()).map(identity).collect();
    for moves in (1..=MOVES_PER_SLICE).rev() {
        series = product(&one_move, &series);
        for (state, row) in series.iter_mut().enumerate() {
            row.iter_mut().for_each(|entry| *entry *= time / moves as f64);
            row[state] += 1.0;
        }
    }
    normalized(series)
}

fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let combine = |weights: &Vec<f64>| {
        let mut sum = vec![0.0; right.len()];
        for (&weight, row) in weights.iter().zip(right).filter(|(weight, _)| weight.is_normal()) {
            sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * entry);
        }
        sum
    };
    left.iter().map(combine).collect()
}

/// Rows that sum to 1, so that rounding cannot grow as the time doubles.
fn normalized(mut matrix: Matrix) -> Matrix {
    for row in &mut matrix {
        let sum: f64 = row.iter().sum();
        row.iter_mut().for_each(|entry| *entry /= sum);
    }
    matrix
}

fn weighted((losses, activity): Totals, weight: f64) -> Totals {
    (losses.weighted(weight), activity.weighted(weight))
}

/// From each state: `first`, and after the `transition`, `then`.
fn after(transition: &Matrix, first: &[Totals], then: &[Totals]) -> Vec<Totals> {
    let add = |(row, &first): (&Vec<f64>, &Totals)| {
        let mut sum = first;
        for (losses, activity) in
            row.iter().zip(then).map(|(&chance, &later)| weighted(later, chance))
        {
            sum.0 += losses;
            sum.1 += activity;
        }
        sum
    };
    transition.iter().zip(first).map(add).collect()
}

/// Takes the states out one by one, as Grassmann, Taksar and Heyman do, passing each one's moves
/// and its time on to those that lead to it.
fn mean_time_to_loss(mut rates: Matrix) -> f64 {
    let loss = rates.len() - 1;
    let mut times = vec![1.0; loss];
    for gone in (1..loss).rev() {
        let mut onward = std::mem::take(&mut rates[gone]);
        onward[gone..loss].fill(0.0);
        let leaving: f64 = onward.iter().sum();
        for from in 0..gone {
            let share = rates[from][gone] / leaving;
            rates[from].iter_mut().zip(&onward).for_each(|(rate, next)| *rate += share * next);
            times[from] += share * times[gone];
        }
    }
    times[0] / rates[0][loss]
}
