//! Runs batches of a sampling method until the estimate is good enough, or a limit is met.
//!
//! A batch depends only on its number, batches are summed in order, and the rounds between two
//! looks at the result depend only on what came before. So threads cannot change an estimate.

mod findings;

use std::rc::Rc;
use std::time::Instant;

use rayon::prelude::*;

use super::estimate::Limit;
use super::lifetime::Lifetime;
use super::meter::{Abandoned, Meter};
use super::plain::{self, PlainTotals};
use super::rare::{self, Rare, WeightedTotals};
use super::study::Study;
use super::{Method, Options};
use crate::engine::Workspace;
use crate::scenario::Target;
use crate::{Error, random};

/// Sampling stops by itself only with so many batches.
const ENOUGH_BATCHES: u64 = 40;
const MOST_BATCHES_IN_A_ROUND: u64 = 1024;
const SAMPLES_PER_BATCH: u64 = 256;
/// Where a node has this many groups, a sample costs so much that a batch has a third as many.
const MANY_GROUPS: f64 = 25.0;
const FAULTS_PER_BATCH: f64 = 8192.0;

/// The default limit on work: about 15 s on one core, and three times that for a cluster.
pub(super) fn most_work(study: &Study<'_>) -> u64 {
    15_000_000_000 * if study.model.layout.groups() > 1 { 3 } else { 1 }
}

struct Batch {
    plain_totals: PlainTotals,
    weighted: WeightedTotals,
    work: u64,
}

pub(super) struct Sampler<'a> {
    study: &'a Study<'a>,
    /// With the size of a fatal set that it must have met. `None` for `plain`.
    rare: Option<(Rare<'a>, Option<usize>)>,
    options: Options<'a>,
    started: Instant,
    target: Target,
    work: u64,
    plain_totals: PlainTotals,
    weighted: WeightedTotals,
    /// Each batch's estimate, with its number of samples.
    batches: Vec<(f64, f64)>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(
        study: &'a Study<'a>,
        method: Method,
        options: Options<'a>,
        started: Instant,
    ) -> Self {
        // More lifetimes that are all the same would only make the interval look narrow.
        let target =
            if study.is_random() { study.scenario.question.target } else { Target::Lifetimes(1) };
        let rare = (method == Method::Rare
            && study.proof_of_safety().or(rare::blind_spot(study)).is_none())
        .then(|| {
            let rare = Rare::new(study);
            let size = rare.known_fatal_size();
            (rare, size)
        });
        let (work, plain_totals, weighted, batches) = Default::default();
        Self { study, rare, options, started, target, work, plain_totals, weighted, batches }
    }

    /// Whether `plain` would soon have enough losses, to judge by a first few batches.
    pub(super) fn finds_losses_common(mut self) -> Result<bool, Error> {
        const COMMON: f64 = 20.0;
        self.target = Target::RelativeError(1.0);
        let most_work = most_work(self.study) / 40;
        let is_late = |it: &Self| {
            it.options.time_limit.is_some_and(|limit| it.started.elapsed() > limit / 20)
        };
        self.sample(|it| {
            it.batches.len() as u64 >= ENOUGH_BATCHES || it.work > most_work || is_late(it)
        })?;
        let PlainTotals { lifetimes, losses, .. } = self.plain_totals;
        Ok(losses.any >= COMMON.min(lifetimes as f64 / 2.0).max(1.0))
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
                (None, Target::RelativeError(_)) => self.work as f64 / most_work(self.study) as f64,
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
        let (size, done) = (self.batch_size(), self.batches.len() as u64);
        let (mut end, mut wanted, mut most) =
            (done + self.round_size(), u64::MAX, most_work(self.study) / 2);
        if let Target::Lifetimes(count) = self.target {
            (end, wanted) = (end.min(count.div_ceil(size)), count);
        }
        if self.options.time_limit.is_some() || wanted < u64::MAX && self.rare.is_none() {
            most = u64::MAX;
        }
        let deadline = self.options.time_limit.and_then(|limit| self.started.checked_add(limit));
        let meter = Meter::new(most, deadline, self.options.monitor);
        let run = |workspace: &mut _, index: u64| {
            self.batch(workspace, index, size.min(wanted - index * size), meter).ok()
        };
        let round: Vec<_> =
            (done..end).into_par_iter().map_init(|| self.study.workspace(), run).collect();
        for Batch { plain_totals, weighted, work } in round.into_iter().flatten() {
            self.plain_totals += plain_totals;
            self.weighted += weighted;
            self.work += work;
            self.batches
                .push((weighted.losses.any / weighted.samples as f64, weighted.samples as f64));
        }
        self.batches.len() as u64 == end
    }

    /// Rounds grow, so that threads seldom wait, but never so far as to overshoot by much.
    fn round_size(&self) -> u64 {
        let done = self.batches.len() as u64;
        let affordable = (most_work(self.study) / 40).saturating_mul(done) / self.work.max(1);
        let wanted = (done / 8).max(ENOUGH_BATCHES.saturating_sub(done)).max(8);
        wanted.min(affordable).clamp(2, MOST_BATCHES_IN_A_ROUND)
    }

    fn batch_size(&self) -> u64 {
        let faults = self.study.expected_faults() * self.study.groups_per_node()
            + self.study.model.layout.nodes() as f64 / 4.0;
        match (&self.rare, self.target) {
            (Some(_), Target::Lifetimes(wanted)) => {
                (wanted / ENOUGH_BATCHES).clamp(1, SAMPLES_PER_BATCH)
            }
            (Some(_), _) if self.study.groups_per_node() >= MANY_GROUPS => SAMPLES_PER_BATCH / 3,
            (Some(_), _) => SAMPLES_PER_BATCH,
            (None, _) => (FAULTS_PER_BATCH / faults).ceil() as u64,
        }
    }

    fn batch(
        &self,
        workspace: &Rc<Workspace<'_>>,
        index: u64,
        size: u64,
        mut meter: Meter<'_>,
    ) -> Result<Batch, Abandoned> {
        let stream = &mut random::stream(self.study.scenario.seed(), "durability", index);
        let (mut plain_totals, mut weighted) = Default::default();
        if index > 0 {
            meter.look()?;
        }
        match &self.rare {
            Some((rare, _)) => {
                (plain_totals, weighted) =
                    rare.batch::<()>(workspace, size, stream, &mut meter, drop)?;
            }
            None => {
                for _ in 0..size {
                    let lifetime = &mut Lifetime::<()>::new(workspace, random::seed(stream));
                    plain_totals += plain::finish(self.study, lifetime, stream, &mut meter)?;
                }
            }
        }
        Ok(Batch { plain_totals, weighted, work: meter.work })
    }

    /// The lifetimes, or for `rare` the samples.
    fn count(&self) -> u64 {
        if self.rare.is_some() { self.weighted.samples } else { self.plain_totals.lifetimes }
    }

    fn part_done(&self) -> f64 {
        let batches = self.batches.len() as f64 / ENOUGH_BATCHES as f64;
        match self.target {
            Target::Lifetimes(wanted) => self.count() as f64 / wanted as f64,
            Target::RelativeError(_) if self.study.proof_of_safety().is_some() => batches,
            Target::RelativeError(wanted) => {
                let (losses, [low, high]) = self.losses();
                // The width falls with the root of the work.
                let ratio = wanted * losses.any / ((high - low) / 2.0);
                if losses.any > 0.0 { batches.min(ratio * ratio) } else { 0.0 }
            }
        }
    }
}
