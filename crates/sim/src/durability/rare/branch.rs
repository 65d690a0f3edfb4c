//! Failures that a path could have had.

use std::ops::Range;
use std::rc::Rc;

use super::importance::closeness;
use crate::durability::lifetime::Lifetime;
use crate::durability::model::Source;
use crate::durability::totals::Totals;
use crate::durability::world::World;
use crate::model::Span;
use crate::random::{self, Stream};

/// The part of the draws that goes by hazard alone. The rest goes by closeness too.
const EVEN_SHARE: f64 = 0.5;

/// What is left of a trail's cohesion after a failure that is close to no other.
const LEAST_COHESION: f64 = 0.05;

/// What a path passes on to its branches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trail {
    pub(super) weight: f64,
    /// When its excursion began, if it is on one.
    pub(super) since: Option<f64>,
    /// The product, over its failures, of how much closer each was than the average.
    pub(super) cohesion: f64,
}

impl Trail {
    pub(super) fn start(weight: f64) -> Self {
        Self { weight, since: None, cohesion: 1.0 }
    }
}

pub(super) struct Branch<'a, W> {
    stem: Rc<Lifetime<'a, W>>,
    source: Source,
    pub(super) time: f64,
    pub(super) trail: Trail,
}

/// A source that could fail within a stretch.
struct Candidate {
    source: Source,
    age: f64,
    /// Its cumulative hazard over the stretch.
    exposure: f64,
    closeness: f64,
}

impl<'a, W: World<'a>> Branch<'a, W> {
    /// One failure among the sources that the file would survive, and one among the fatal ones.
    /// Each stands for all of its kind.
    pub(super) fn draw(
        stem: &Rc<Lifetime<'a, W>>,
        sources: Range<Source>,
        stretch: Range<f64>,
        trail: Trail,
        stream: &mut Stream,
    ) -> [Option<Self>; 2] {
        let Some(hazard) = stem.model.lifetime_of(sources.start).and_then(Span::hazard) else {
            return [None, None];
        };
        let seconds = stretch.end - stretch.start;
        let mut kinds = [Vec::with_capacity(sources.len()), Vec::new()];
        for source in sources {
            let Some(age) = stem.age(source, stretch.start) else { continue };
            let exposure = match hazard.rate() {
                Some(rate) => rate * seconds,
                None => hazard.up_to(age + seconds) - hazard.up_to(age),
            };
            let is_fatal = stem.is_fatal(source);
            let closeness = if is_fatal { 0.0 } else { closeness(stem, source) };
            kinds[usize::from(is_fatal)].push(Candidate { source, age, exposure, closeness });
        }
        kinds.map(|candidates| {
            let total: f64 = candidates.iter().map(|it| it.exposure).sum();
            let mean = candidates.iter().map(|it| it.exposure * it.closeness).sum::<f64>() / total;
            let relative = |it: &Candidate| if mean > 0.0 { it.closeness / mean } else { 1.0 };
            let favour = |it: &Candidate| EVEN_SHARE + (1.0 - EVEN_SHARE) * relative(it);
            let mut ahead = total * random::uniform(stream);
            let chosen = candidates.iter().find(|it| {
                ahead -= it.exposure * favour(it);
                ahead < 0.0
            })?;
            let Candidate { source, age, exposure, .. } = *chosen;
            let wait = hazard.age_at(hazard.up_to(age) + exposure * random::uniform(stream)) - age;
            let time = (stretch.start + wait).clamp(stretch.start, stretch.end);
            let trail = Trail {
                weight: trail.weight * total / favour(chosen),
                since: trail.since.or(Some(time)),
                cohesion: trail.cohesion * relative(chosen).max(LEAST_COHESION),
            };
            Some(Self { stem: Rc::clone(stem), source, time, trail })
        })
    }

    /// The lifetime just after the failure.
    pub(super) fn grow(&self, stream: &mut Stream, totals: &mut Totals) -> Lifetime<'a, W> {
        self.stem.branch(self.source, self.time, stream, totals)
    }
}
