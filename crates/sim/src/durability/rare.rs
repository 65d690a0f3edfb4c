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

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::importance::Importance;
use super::lifetime::Lifetime;
use super::model::{Model, Source};
use super::sampling::Batch;
use super::totals::Totals;
use super::world::World;
use crate::model::Span;
use crate::random::{self, Stream};

/// A failure that a path could have had.
struct Branch<'a, W> {
    stem: Rc<Lifetime<'a, W>>,
    source: Source,
    time: f64,
    /// When its excursion began.
    since: f64,
    weight: f64,
    importance: f64,
}

/// What a path passes on to its branches.
#[derive(Clone, Copy)]
struct Trail {
    level: usize,
    weight: f64,
    /// When its excursion began, if it is on one.
    since: Option<f64>,
}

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
    while let Some((level, mut branches)) = splitting.levels.pop_first() {
        splitting.favour_the_early(level, &mut branches);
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
            let branches = path.world.degraded() == 0
                && (path.now == 0.0 || random::uniform(self.stream) < share);
            let stem = branches.then(|| path.clone());
            // The first stretch is never left out, since new nodes may be the likeliest to fail.
            let weight = if path.now == 0.0 { weight } else { weight / share };
            let due = path.advance(self.stream, &mut totals);
            self.branch_off(stem, path.now, Trail { level: 0, weight, since: None });
            if let Some(source) = due {
                path.strike(source, self.stream, &mut totals);
            }
        }
        self.batch.totals += totals.weighted(0.0);
    }

    /// Shares out most of a level's importance by the time that its branches have left.
    fn favour_the_early(&self, level: usize, branches: &mut [Branch<'a, W>]) {
        const EVEN_SHARE: f64 = 0.15;
        let chances: Vec<f64> = branches
            .iter()
            .map(|branch| self.importance.of_lateness(branch.time - branch.since, level))
            .collect();
        let lengths = || branches.iter().map(|branch| branch.weight * branch.importance);
        let mean = lengths().zip(&chances).map(|(length, chance)| length * chance).sum::<f64>()
            / lengths().sum::<f64>();
        for (branch, chance) in branches.iter_mut().zip(chances).filter(|_| mean.is_normal()) {
            branch.importance *= EVEN_SHARE + (1.0 - EVEN_SHARE) * chance / mean;
        }
    }

    /// Picks up to `paths` branches, at even distances along their weights times their importance.
    fn follow_level(&mut self, level: usize, branches: &[Branch<'a, W>], paths: f64) {
        let weight: f64 = branches.iter().map(|branch| branch.weight).sum();
        let length: f64 = branches.iter().map(|branch| branch.weight * branch.importance).sum();
        // A path cannot add more than its weight, so few are needed once that is small beside the
        // losses so far.
        let distance = length / paths * (self.batch.totals.losses / weight).max(1.0);
        let mut ahead = distance * random::uniform(self.stream);
        for branch in branches.iter().filter(|_| distance.is_normal()) {
            ahead -= branch.weight * branch.importance;
            while ahead < 0.0 {
                self.follow(branch, level, distance / branch.importance);
                ahead += distance;
            }
        }
    }

    fn follow(&mut self, branch: &Branch<'a, W>, level: usize, weight: f64) {
        let mut totals = Totals::default();
        let mut path = branch.stem.branch(branch.source, branch.time, self.stream, &mut totals);
        while !path.is_over()
            && let degraded @ 1.. = path.world.degraded()
        {
            let can_rise = degraded >= level || !self.model.rack_sources().is_empty();
            let stem = can_rise.then(|| path.clone());
            let due = path.advance(self.stream, &mut totals);
            self.branch_off(stem, path.now, Trail { level, weight, since: Some(branch.since) });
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
        self.batch.totals += totals.weighted(weight);
    }

    /// Leaves the branches of the stretch from `stem` to `end`: for the nodes together and for
    /// each rack, if such a failure would raise the level.
    fn branch_off(&mut self, stem: Option<Lifetime<'a, W>>, end: f64, trail: Trail) {
        let Some(stem) = stem.filter(|stem| stem.now < end).map(Rc::new) else { return };
        let degraded = stem.world.degraded();
        let racks = self.model.rack_sources().map(|rack| rack..rack + 1);
        for sources in [self.model.node_sources()].into_iter().chain(racks) {
            let next_level = degraded + self.model.victims(sources.start).len();
            let mut start = stem.now;
            while next_level > trail.level && start < end {
                let stretch = start..end.min(self.importance.holds_until(start));
                start = stretch.end;
                let [survived, fatal] = self.draw_failures(&stem, sources.clone(), stretch, trail);
                self.levels.entry(next_level).or_default().extend(survived);
                fatal.inspect(|branch| self.count_loss(branch));
            }
        }
    }

    fn count_loss(&mut self, branch: &Branch<'a, W>) {
        self.batch.totals.count_loss(branch.weight, self.model.horizon - branch.time);
        if self.model.is_recording && self.batch.loss.is_none() {
            let path =
                branch.stem.branch(branch.source, branch.time, self.stream, &mut Totals::default());
            self.batch.loss = Some(path.into_history());
        }
    }

    /// One failure among the sources that the file would survive, and one among the fatal ones.
    /// Each stands for all of its kind.
    fn draw_failures(
        &mut self,
        stem: &Rc<Lifetime<'a, W>>,
        sources: Range<Source>,
        stretch: Range<f64>,
        trail: Trail,
    ) -> [Option<Branch<'a, W>>; 2] {
        let Some(hazard) = self.model.lifetime_of(sources.start).and_then(Span::hazard) else {
            return [None, None];
        };
        let seconds = stretch.end - stretch.start;
        let danger = Importance::danger(stem);
        let mut kinds = [Vec::with_capacity(sources.len()), Vec::new()];
        for source in sources {
            let Some(age) = stem.age(source, stretch.start) else { continue };
            let exposure = match hazard.rate() {
                Some(rate) => rate * seconds,
                None => hazard.up_to(age + seconds) - hazard.up_to(age),
            };
            let is_fatal = stem.is_fatal(source);
            let danger =
                if is_fatal { 1.0 } else { danger + Importance::added_danger(stem, source) };
            kinds[usize::from(is_fatal)].push(Candidate { source, age, exposure, danger });
            self.batch.totals.work += 60;
        }
        kinds.map(|candidates| {
            let total: f64 = candidates.iter().map(|it| it.exposure * it.danger).sum();
            let mut ahead = total * random::uniform(self.stream);
            let Candidate { source, age, exposure, danger } =
                candidates.into_iter().find(|it| {
                    ahead -= it.exposure * it.danger;
                    ahead < 0.0
                })?;
            let wait =
                hazard.age_at(hazard.up_to(age) + exposure * random::uniform(self.stream)) - age;
            let time = (stretch.start + wait).clamp(stretch.start, stretch.end);
            let (weight, importance) =
                (trail.weight * total / danger, danger * self.importance.of_time(time));
            Some(Branch {
                stem: Rc::clone(stem),
                source,
                time,
                since: trail.since.unwrap_or(time),
                weight,
                importance,
            })
        })
    }
}

/// A source that could fail within a stretch.
struct Candidate {
    source: Source,
    age: f64,
    /// Its cumulative hazard over the stretch.
    exposure: f64,
    danger: f64,
}
