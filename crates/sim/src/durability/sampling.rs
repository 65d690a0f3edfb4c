//! Runs batches of a sampling method until the estimate is good enough, or a limit is met.
//!
//! A batch depends only on its number, batches are summed in order, and the rounds between two
//! looks at the result depend only on what came before. So threads cannot change an estimate.

use std::time::Instant;

use rayon::prelude::*;

use super::estimate::{Findings, Limit};
use super::lifetime::History;
use super::model::Model;
use super::rare::Importance;
use super::totals::Totals;
use super::world::{EngineWorld, TimedWorld};
use super::{Method, Options, interval, plain, rare};
use crate::scenario::Target;
use crate::{Error, random};

/// The default limit, of about ten seconds on one core.
const MOST_WORK: u64 = 10_000_000_000;

/// An interval from fewer batches than this would not be worth its 95%.
const FEWEST_BATCHES: u64 = 40;
const FEWEST_EFFECTIVE_BATCHES: f64 = 10.0;
const MOST_BATCHES_IN_A_ROUND: u64 = 1024;
const PATHS_PER_BATCH: u64 = 256;
const PATHS_FOR_A_BOUND: f64 = 2000.0;
const FAULTS_PER_BATCH: f64 = 4096.0;

#[derive(Debug)]
pub(super) struct Batch {
    lifetimes: u64,
    pub(super) totals: Totals,
    /// The first loss that it met.
    pub(super) loss: Option<History>,
    pub(super) brink: Brink,
}

/// What `rare` met at the first level at which a loss is possible.
///
/// In a large code the fatal sets of that size can be too few to meet, and yet outweigh all larger
/// ones. Until one is met, there is only an upper bound.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Brink {
    pub(super) weight: f64,
    pub(super) has_loss: bool,
}

impl Batch {
    pub(super) fn of(lifetimes: u64) -> Self {
        Self { lifetimes, totals: Totals::default(), loss: None, brink: Brink::default() }
    }
}

pub(super) struct Sampler<'a> {
    model: &'a Model<'a>,
    method: Method,
    options: Options<'a>,
    started: Instant,
    /// For `rare` only.
    importance: Option<Importance>,
    target: Target,
    batches: u64,
    lifetimes: u64,
    totals: Totals,
    /// Over the batches, the square of their losses per lifetime, times their lifetimes.
    squares: f64,
    loss: Option<History>,
    brink: Brink,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(
        model: &'a Model<'a>,
        method: Method,
        options: Options<'a>,
        started: Instant,
    ) -> Self {
        // More lifetimes that are all the same would only make the interval look narrow.
        let target = if model.is_random() { model.scenario.target } else { Target::Lifetimes(1) };
        let (batches, lifetimes, totals, squares, loss, brink) = Default::default();
        let importance = (method == Method::Rare).then(|| Importance::of(model));
        Self {
            model,
            method,
            options,
            started,
            importance,
            target,
            batches,
            lifetimes,
            totals,
            squares,
            loss,
            brink,
        }
    }

    pub(super) fn estimate(mut self) -> Result<Findings, Error> {
        let cut_short = self.sample(|sampler| sampler.part_done() >= 1.0)?;
        let Self { method, lifetimes, totals, .. } = self;
        let mut mean = totals.weighted(1.0 / lifetimes as f64);
        if !self.has_estimate() {
            (mean.losses, mean.lost_seconds) = (0.0, 0.0);
        }
        // With a constant hazard, this is the time at risk for each loss.
        let mttdl_seconds = (self.model.horizon - mean.lost_seconds) / mean.losses;
        Ok(Findings {
            method,
            mean,
            interval: self.interval().map(|end| end.clamp(0.0, 1.0)),
            mttdl_seconds,
            lifetimes,
            cut_short,
        })
    }

    pub(super) fn first_loss(mut self) -> Result<Option<History>, Error> {
        self.sample(|sampler| sampler.loss.is_some() || sampler.part_done() >= 1.0)?;
        Ok(self.loss)
    }

    /// The losses in a first few batches.
    pub(super) fn pilot(mut self) -> Result<f64, Error> {
        self.target = Target::RelativeError(1.0);
        self.sample(|it| it.batches >= FEWEST_BATCHES || it.totals.work > MOST_WORK / 20)?;
        Ok(self.totals.losses)
    }

    /// Adds rounds until `is_done`, or else returns the limit that was met.
    fn sample(&mut self, is_done: impl Fn(&Self) -> bool) -> Result<Option<Limit>, Error> {
        loop {
            let is_whole = self.add_round();
            if self.options.monitor.should_stop() {
                return Err(Error::interrupted());
            }
            let spent = match (self.options.time_limit, self.target) {
                (Some(limit), _) => self.started.elapsed().div_duration_f64(limit),
                (None, Target::RelativeError(_)) => self.totals.work as f64 / MOST_WORK as f64,
                (None, Target::Lifetimes(_)) => 0.0,
            };
            self.options.monitor.progress(spent.max(self.part_done()).min(1.0));
            if is_whole && is_done(self) {
                return Ok(None);
            } else if !is_whole || spent >= 1.0 {
                return Ok(Some(self.options.time_limit.map_or(Limit::Work, |_| Limit::Time)));
            }
        }
    }

    /// Tells whether there was time for all of it.
    fn add_round(&mut self) -> bool {
        let size = self.batch_size();
        let mut end = self.batches + self.round_size();
        let mut lifetimes = u64::MAX;
        if let Target::Lifetimes(wanted) = self.target {
            (end, lifetimes) = (end.min(wanted.div_ceil(size)), wanted);
        }
        let is_late =
            || self.options.time_limit.is_some_and(|limit| self.started.elapsed() > limit);
        let run = |index: u64| {
            let is_stopped = self.options.monitor.should_stop() || (index > 0 && is_late());
            (!is_stopped).then(|| self.batch(index, size.min(lifetimes - index * size)))
        };
        let round: Vec<Option<Batch>> = (self.batches..end).into_par_iter().map(run).collect();
        for Batch { lifetimes, totals, loss, brink } in round.into_iter().flatten() {
            self.batches += 1;
            self.lifetimes += lifetimes;
            self.totals += totals;
            self.squares += totals.losses * totals.losses / lifetimes as f64;
            self.loss = self.loss.take().or(loss);
            self.brink.weight += brink.weight;
            self.brink.has_loss |= brink.has_loss;
        }
        self.batches == end
    }

    /// Rounds grow, so that threads seldom wait, but never so far as to overshoot by much.
    fn round_size(&self) -> u64 {
        let affordable = (MOST_WORK / 20).saturating_mul(self.batches) / self.totals.work.max(1);
        let wanted = (self.batches / 8).max(FEWEST_BATCHES.saturating_sub(self.batches)).max(8);
        wanted.min(affordable).clamp(2, MOST_BATCHES_IN_A_ROUND)
    }

    fn batch_size(&self) -> u64 {
        let faults = self.model.expected_faults() + self.model.placement().n() as f64 / 4.0;
        // The engine is far slower, and a large code takes far more memory.
        let shrink =
            if self.model.is_timed() && self.model.placement().n() <= 1000 { 1 } else { 4 };
        let paths = PATHS_PER_BATCH / shrink;
        match (self.method, self.target) {
            (Method::Rare, Target::Lifetimes(wanted)) => (wanted / FEWEST_BATCHES).clamp(1, paths),
            (Method::Rare, _) => paths,
            _ => (FAULTS_PER_BATCH / (faults * shrink as f64)).ceil() as u64,
        }
    }

    fn batch(&self, index: u64, size: u64) -> Batch {
        let (model, stream) =
            (self.model, &mut random::stream(self.model.scenario.seed(), "durability", index));
        match (self.importance, model.is_timed()) {
            (Some(importance), true) => rare::batch::<TimedWorld>(model, importance, size, stream),
            (Some(importance), false) => {
                rare::batch::<EngineWorld>(model, importance, size, stream)
            }
            (None, true) => plain::batch::<TimedWorld>(model, size, stream),
            (None, false) => plain::batch::<EngineWorld>(model, size, stream),
        }
    }

    fn part_done(&self) -> f64 {
        match self.target {
            Target::Lifetimes(wanted) => self.lifetimes as f64 / wanted as f64,
            Target::RelativeError(_) if self.batches < FEWEST_BATCHES => 0.0,
            Target::RelativeError(wanted) => {
                let ([low, high], mean) =
                    (self.interval(), self.totals.losses / self.lifetimes as f64);
                // The width falls with the root of the work.
                let ratio = wanted * mean / ((high - low) / 2.0);
                if self.has_estimate() { ratio * ratio } else { 0.0 }
            }
        }
    }

    fn interval(&self) -> [f64; 2] {
        let (losses, lifetimes) = (self.totals.losses, self.lifetimes as f64);
        if self.method != Method::Rare {
            return interval::binomial(losses, lifetimes);
        }
        let [low, high] =
            interval::over_batches(losses / lifetimes, self.squares, lifetimes, self.batches);
        match self.has_estimate() {
            true => [low, high],
            false if lifetimes < PATHS_FOR_A_BOUND || self.brink.weight == 0.0 => [0.0, 1.0],
            // Every loss passes the brink. Its weight is doubled, since that is an estimate too.
            false => [0.0, high + 2.0 * self.brink.weight / lifetimes],
        }
    }

    fn has_estimate(&self) -> bool {
        let Self { totals: Totals { losses, .. }, squares, brink, .. } = *self;
        // Where a few batches make up most of the sum, larger ones may well be missing from it.
        let effective_batches =
            losses / squares * losses * self.batches as f64 / self.lifetimes as f64;
        let is_settled = effective_batches.is_finite()
            && effective_batches >= FEWEST_EFFECTIVE_BATCHES
            && (brink.has_loss || brink.weight == 0.0);
        losses > 0.0 && (self.method != Method::Rare || is_settled)
    }
}
