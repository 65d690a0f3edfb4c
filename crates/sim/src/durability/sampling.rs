//! Runs batches of a sampling method until the estimate is good enough, or a limit is met.
//!
//! A batch depends only on its number, batches are summed in order, and the rounds between two
//! looks at the result depend only on what came before. So threads cannot change an estimate.

use std::time::Instant;

use rayon::prelude::*;

use super::estimate::{Findings, Limit};
use super::importance::Importance;
use super::lifetime::History;
use super::model::Model;
use super::totals::Totals;
use super::world::{EngineWorld, TimedWorld};
use super::{Method, Options, plain, rare};
use crate::scenario::Target;
use crate::{Error, random};

/// The default limit, of about ten seconds on one core.
const MOST_WORK: u64 = 10_000_000_000;

/// An interval from fewer batches than this would not be worth its 95%.
const FEWEST_BATCHES: u64 = 40;
const MOST_BATCHES_IN_A_ROUND: u64 = 1024;
const PATHS_PER_BATCH: u64 = 256;
const FAULTS_PER_BATCH: f64 = 4096.0;

/// The normal distribution's 97.5% point.
const Z: f64 = 1.959_963_984_540_054;

#[derive(Debug)]
pub(super) struct Batch {
    lifetimes: u64,
    pub(super) totals: Totals,
    /// The first loss that it met.
    pub(super) loss: Option<History>,
}

impl Batch {
    pub(super) fn of(lifetimes: u64) -> Self {
        Self { lifetimes, totals: Totals::default(), loss: None }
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
        let (batches, lifetimes, totals, squares, loss) = Default::default();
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
        }
    }

    pub(super) fn estimate(mut self) -> Result<Findings, Error> {
        let cut_short = self.sample(|sampler| sampler.part_done() >= 1.0)?;
        let Self { method, lifetimes, totals, .. } = self;
        let mean = totals.weighted(1.0 / lifetimes as f64);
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
        for Batch { lifetimes, totals, loss } in round.into_iter().flatten() {
            self.batches += 1;
            self.lifetimes += lifetimes;
            self.totals += totals;
            self.squares += totals.losses * totals.losses / lifetimes as f64;
            self.loss = self.loss.take().or(loss);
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
        // The engine is far slower, so its batches are smaller.
        let shrink = if self.model.is_timed() { 1 } else { 4 };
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
                if mean > 0.0 { ratio * ratio } else { 0.0 }
            }
        }
    }

    fn interval(&self) -> [f64; 2] {
        let (losses, lifetimes) = (self.totals.losses, self.lifetimes as f64);
        match self.method {
            Method::Rare if losses > 0.0 && self.batches > 1 => {
                batch_interval(losses / lifetimes, self.squares, lifetimes, self.batches)
            }
            Method::Rare => [0.0, 1.0],
            _ => binomial_interval(losses, lifetimes),
        }
    }
}

/// Wilson's interval with continuity correction. With no loss, or nothing else, it is the exact one.
fn binomial_interval(losses: f64, trials: f64) -> [f64; 2] {
    let unseen = -libm::expm1(libm::log(0.025) / trials);
    let end = |sign: f64| {
        let shifted = losses + sign / 2.0;
        let spread = Z * (shifted * (1.0 - shifted / trials) + Z * Z / 4.0).sqrt();
        (shifted + Z * Z / 2.0 + sign * spread) / (trials + Z * Z)
    };
    match losses {
        0.0 => [0.0, unseen],
        _ if losses == trials => [1.0 - unseen, 1.0],
        _ => [end(-1.0), end(1.0)],
    }
}

/// Student's interval over independent batches.
fn batch_interval(mean: f64, squares: f64, lifetimes: f64, batches: u64) -> [f64; 2] {
    let freedom = (batches - 1) as f64;
    let variance = (squares / lifetimes - mean * mean).max(0.0) / freedom;
    // A fit to the 97.5% point, which errs on the wide side by 4% at most.
    let t = Z + (2.373 + (2.823 + (2.6 + 3.0 / freedom) / freedom) / freedom) / freedom;
    [mean - t * variance.sqrt(), mean + t * variance.sqrt()]
}
