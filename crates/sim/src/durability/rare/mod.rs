//! Rare losses, by splitting on the number of nodes that are down.
//!
//! An *excursion* lasts from a failure in a whole cluster until it is whole again, and its *level*
//! is the most nodes that it has had down. A path at one level is followed as it comes, until the
//! excursion ends or a failure would raise the level. Such failures are not waited for. Over each
//! stretch of the path, their expected number is their cumulative hazard, which is known, so the
//! path leaves one branch that has such a failure, with that hazard as a factor of its weight.
//! Fatal branches are the estimate. The others are resampled into the paths of their level.
//!
//! Level 0 is plain lifetimes, whose branches start the excursions. Each step keeps the expected
//! weight, so the estimate is unbiased. No rate is altered, so there is nothing to tune.

mod branch;
mod importance;

use std::collections::BTreeMap;
use std::rc::Rc;

use branch::{Branch, Trail};
pub(super) use importance::Importance;

use super::lifetime::Lifetime;
use super::model::Model;
use super::sampling::Batch;
use super::totals::Totals;
use super::world::World;
use crate::random::{self, Stream};

struct Splitting<'a, 's, W> {
    model: &'a Model<'a>,
    importance: Importance,
    stream: &'s mut Stream,
    /// The branches that wait at each level.
    levels: BTreeMap<usize, Vec<Branch<'a, W>>>,
    batch: Batch,
}

/// One estimate, with this many paths at each level. Its totals stand for as many lifetimes.
pub(super) fn batch<'a, W: World<'a>>(
    model: &'a Model<'a>,
    importance: Importance,
    paths: u64,
    stream: &mut Stream,
) -> Batch {
    let (levels, batch) = (BTreeMap::new(), Batch::of(paths));
    let mut splitting = Splitting::<W> { model, importance, stream, levels, batch };
    let paths = paths as f64;
    // A lifetime with many excursions stands in for several, or even has some left out.
    let excursions = 1.0 + model.expected_faults();
    let lifetimes = (paths / excursions).ceil();
    for _ in 0..lifetimes as u64 {
        splitting.start_excursions(paths / lifetimes, (paths / excursions).min(1.0));
    }
    while let Some((level, branches)) = splitting.levels.pop_first() {
        splitting.follow_level(level, &branches, paths);
    }
    splitting.batch
}

impl<'a, W: World<'a>> Splitting<'a, '_, W> {
    /// Runs a lifetime, and branches off this `share` of the stretches in which it is whole. All
    /// that happens in its own excursions is left for the branches to count.
    fn start_excursions(&mut self, weight: f64, share: f64) {
        let mut totals = Totals::default();
        let mut path = Lifetime::<W>::new(self.model, self.stream, &mut totals);
        while !path.is_over() {
            // The first stretch is never left out, since new nodes may be the likeliest to fail.
            let share = if path.now == 0.0 { 1.0 } else { share };
            let branches = path.world.degraded() == 0 && random::uniform(self.stream) < share;
            let stem = branches.then(|| path.clone());
            let due = path.advance(self.stream, &mut totals);
            self.branch_off(stem, path.now, 0, Trail::start(weight / share));
            if let Some(source) = due {
                path.strike(source, self.stream, &mut totals);
            }
        }
        self.batch.totals += totals.weighted(0.0);
    }

    /// Picks up to `paths` branches, at even distances along their weights times their importance.
    fn follow_level(&mut self, level: usize, branches: &[Branch<'a, W>], paths: f64) {
        let importances = self.importance.of_branches(level, branches);
        let picks = || branches.iter().zip(&importances);
        let weight: f64 = branches.iter().map(|branch| branch.trail.weight).sum();
        let length: f64 =
            picks().map(|(branch, importance)| branch.trail.weight * importance).sum();
        if Some(level) == self.importance.first_fatal_level {
            self.batch.brink.weight += weight;
        }
        // A path cannot add more than its weight, so few are needed once that is small beside the
        // losses so far.
        let distance = length / paths * (self.batch.totals.losses / weight).max(1.0);
        let mut ahead = distance * random::uniform(self.stream);
        for (branch, importance) in picks().filter(|_| distance.is_normal()) {
            ahead -= branch.trail.weight * importance;
            while ahead < 0.0 {
                self.follow(branch, level, Trail { weight: distance / importance, ..branch.trail });
                ahead += distance;
            }
        }
    }

    fn follow(&mut self, branch: &Branch<'a, W>, level: usize, trail: Trail) {
        let mut totals = Totals::default();
        let mut path = branch.grow(self.stream, &mut totals);
        while !path.is_over()
            && let degraded @ 1.. = path.world.degraded()
        {
            let can_rise = degraded >= level || !self.model.rack_sources().is_empty();
            let stem = can_rise.then(|| path.clone());
            let due = path.advance(self.stream, &mut totals);
            self.branch_off(stem, path.now, level, trail);
            match due {
                Some(source) if degraded + self.model.victims(source).len() > level => break,
                Some(source) => path.strike(source, self.stream, &mut totals),
                None => {}
            }
        }
        if path.is_lost() {
            totals.count_loss(1.0, self.model.horizon - path.now);
            self.batch.loss.get_or_insert_with(|| path.into_history());
        }
        self.batch.totals += totals.weighted(trail.weight);
    }

    /// Leaves the branches of the stretch from `stem` to `end`: for the nodes together and for
    /// each rack, if such a failure would raise the level.
    fn branch_off(&mut self, stem: Option<Lifetime<'a, W>>, end: f64, level: usize, trail: Trail) {
        let Some(stem) = stem.filter(|stem| stem.now < end).map(Rc::new) else { return };
        let degraded = stem.world.degraded();
        self.batch.totals.work += 10 * self.model.placement().copies() as u64;
        let racks = self.model.rack_sources().map(|rack| rack..rack + 1);
        for sources in [self.model.node_sources()].into_iter().chain(racks) {
            let next_level = degraded + self.model.victims(sources.start).len();
            let mut start = stem.now;
            while next_level > level && start < end {
                let stretch = start..end.min(self.importance.holds_until(start));
                start = stretch.end;
                let [survived, fatal] =
                    Branch::draw(&stem, sources.clone(), stretch, trail, self.stream);
                self.levels.entry(next_level).or_default().extend(survived);
                fatal.inspect(|branch| self.count_loss(branch, next_level));
                self.batch.totals.work += 60 * sources.len() as u64;
            }
        }
    }

    fn count_loss(&mut self, branch: &Branch<'a, W>, level: usize) {
        self.batch.totals.count_loss(branch.trail.weight, self.model.horizon - branch.time);
        self.batch.brink.has_loss |= Some(level) <= self.importance.first_fatal_level;
        if self.model.is_recording && self.batch.loss.is_none() {
            self.batch.loss = Some(branch.grow(self.stream, &mut Totals::default()).into_history());
        }
    }
}
