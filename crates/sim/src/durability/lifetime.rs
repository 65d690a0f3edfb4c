//! One history of a cluster, from new nodes to a loss or the horizon.

use fr_core::Node;

use super::clocks::Clocks;
use super::model::{Model, Source};
use super::totals::Totals;
use super::world::{Change, World};
use crate::random::{self, Stream};

/// Stands for the birth and the end of a node that is down.
const NEVER: f64 = f64::INFINITY;

/// A world, with the clocks of its nodes and racks.
#[derive(Clone, Debug)]
pub(super) struct Lifetime<'a, W> {
    pub(super) model: &'a Model<'a>,
    pub(super) world: W,
    pub(super) now: f64,
    /// Since when each source has been in use.
    born: Vec<f64>,
    clocks: Clocks,
    pub(super) history: History,
}

/// What it takes to play a lifetime again.
#[derive(Clone, Debug)]
pub(super) struct History {
    /// The seed of the world's own draws.
    pub(super) seed: u64,
    /// Empty unless the model is recording.
    pub(super) failures: Vec<Failure>,
    /// The time of the loss, once there is one.
    pub(super) end: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Failure {
    pub(super) node: Node,
    pub(super) time: f64,
    pub(super) replaced: Option<f64>,
}

impl<'a, W: World<'a>> Lifetime<'a, W> {
    pub(super) fn new(model: &'a Model<'a>, stream: &mut Stream, totals: &mut Totals) -> Self {
        let seed = random::seed(stream);
        let born = vec![0.0; model.rack_sources().end];
        Self {
            model,
            world: W::new(model, seed),
            now: 0.0,
            clocks: draw_clocks(model, &born, 0.0, stream, totals),
            born,
            history: History { seed, failures: Vec::new(), end: NEVER },
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        self.world.packets() < self.model.scenario.m()
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_lost() || (self.now >= self.model.horizon && self.clocks.first().0 > self.now)
    }

    /// Lets time pass until anything changes, and returns the source that is then due to fail.
    #[inline(always)]
    pub(super) fn advance(&mut self, stream: &mut Stream, totals: &mut Totals) -> Option<Source> {
        let (due, _) = self.clocks.first();
        if due > self.now {
            self.advance_to(due.min(self.model.horizon), stream, totals);
        }
        let (due, source) = self.clocks.first();
        (due <= self.now && !self.is_lost()).then_some(source)
    }

    #[inline(always)]
    fn advance_to(&mut self, limit: f64, stream: &mut Stream, totals: &mut Totals) {
        let Self { model, world, born, clocks, history, .. } = self;
        self.now = world.advance(limit, totals, |node, change| {
            let time = if let Change::Replaced(time) = change { time } else { NEVER };
            born[node.index()] = time;
            clocks.set(node.index(), draw_end(model, node.index(), time, time, stream));
            if let Some(failure) = history.failures.iter_mut().rfind(|failure| failure.node == node)
            {
                failure.replaced.get_or_insert(time);
            }
        });
    }

    #[inline(always)]
    pub(super) fn strike(&mut self, source: Source, stream: &mut Stream, totals: &mut Totals) {
        for &node in self.model.victims(source) {
            if self.born[node.index()] != NEVER {
                self.world.fail(node, stream, totals);
                self.born[node.index()] = NEVER;
                self.clocks.set(node.index(), NEVER);
                if self.model.is_recording {
                    self.history.failures.push(Failure { node, time: self.now, replaced: None });
                }
            }
        }
        if self.model.rack_sources().contains(&source) {
            self.born[source] = self.now;
            self.clocks.set(source, draw_end(self.model, source, self.now, self.now, stream));
        }
    }

    /// The lifetime that is this one until `time`, when `source` fails, and has a future of its own.
    /// Nothing may change in this one before then.
    pub(super) fn branch(
        &self,
        source: Source,
        time: f64,
        stream: &mut Stream,
        totals: &mut Totals,
    ) -> Self {
        let mut branch = self.clone();
        branch.advance_to(time, stream, &mut Totals::default());
        branch.world.redraw(stream);
        branch.clocks = draw_clocks(self.model, &branch.born, branch.now, stream, totals);
        branch.strike(source, stream, totals);
        branch
    }

    /// How long the source will have been in use at `time`, unless it is down.
    pub(super) fn age(&self, source: Source, time: f64) -> Option<f64> {
        (self.born[source] != NEVER).then(|| (time - self.born[source]).max(0.0))
    }

    /// Whether the file would be lost if the source failed now.
    pub(super) fn is_fatal(&self, source: Source) -> bool {
        let (placement, victims) = (self.model.placement(), self.model.victims(source));
        let spare = self.world.packets() - self.model.scenario.m();
        if victims.iter().map(|&node| placement.stored(node).len()).sum::<usize>() <= spare {
            return false;
        }
        // Each packet is counted at the first node that holds it.
        let takes_along = |node: Node| {
            let goes = move |&&packet: &&_| {
                let mut holders = placement
                    .holders(packet)
                    .iter()
                    .filter(|&&holder| self.world.holds(holder, packet));
                holders.next() == Some(&node) && holders.all(|holder| victims.contains(holder))
            };
            let scarce = placement
                .stored(node)
                .iter()
                .filter(|&&packet| self.world.copies(packet) <= victims.len());
            scarce.filter(goes).count()
        };
        victims.iter().map(|&node| takes_along(node)).sum::<usize>() > spare
    }

    /// The history of a lifetime that has just lost the file.
    pub(super) fn into_history(self) -> History {
        History { end: self.now, ..self.history }
    }
}

fn draw_clocks(
    model: &Model<'_>,
    born: &[f64],
    now: f64,
    stream: &mut Stream,
    totals: &mut Totals,
) -> Clocks {
    totals.work += 100 + 20 * born.len() as u64 + model.placement().theta() as u64;
    Clocks::new(
        born.iter().enumerate().map(|(source, &born)| draw_end(model, source, born, now, stream)),
    )
}

/// When a source fails, given that it has lasted from `born` until `now`.
#[inline(always)]
fn draw_end(model: &Model<'_>, source: Source, born: f64, now: f64, stream: &mut Stream) -> f64 {
    let lifetime = model.lifetime_of(source).filter(|_| born != NEVER);
    lifetime.map_or(NEVER, |lifetime| now + lifetime.draw_remaining((now - born).max(0.0), stream))
}
