//! Which branches deserve more paths than their weight alone would give them.
//!
//! These are guesses. A poor one costs precision, but cannot bias the estimate, since a path's
//! weight is divided by the importance that it was picked with.

use fr_core::{Budget, analysis};

use super::lifetime::Lifetime;
use super::model::{Model, Source};
use super::world::World;
use crate::engine::Engine;

/// With each copy that a packet loses, it counts 2 to this power times as much.
const BITS_PER_COPY: usize = 2;
const MOST_COPIES_COUNTED: usize = 15;

/// Early times are cut into stretches, each this many times as long as the one before.
const GROWTH: f64 = 4.0;

/// The solver's work on the fewest failures that lose the file. A near miss will do.
const SOLVER_STEPS: u64 = 10_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Importance {
    /// Where young nodes fail most, the losses may crowd into the first days, when all are young.
    young_shape: Option<f64>,
    /// The level of a loss, if repairs take much the same time always.
    fatal_level: Option<usize>,
    repair: f64,
    horizon: f64,
}

impl Importance {
    pub(super) fn of(model: &Model<'_>) -> Self {
        let spans = [model.lifetime, model.rack_lifetime].into_iter().flatten();
        let fewest_failures = || {
            let packets = model.placement().theta() - model.scenario.m() + 1;
            let nodes = analysis::rate(
                &model.placement().dual().ok()?,
                packets,
                &mut Budget::steps(SOLVER_STEPS),
            );
            Some(nodes.ok()?.at_most)
        };
        // Over the network, a repair by copying slows down once it has to decode.
        let never_copies = *model.placement().rho().end() == 1;
        let is_steady = model.duration.map_or(never_copies, |span| span.hazard().is_none());
        Self {
            young_shape: spans
                .filter_map(|span| span.hazard()?.infant_mortality())
                .reduce(f64::min),
            fatal_level: is_steady.then(fewest_failures).flatten(),
            repair: Engine::repair_seconds(model.scenario).max(model.horizon * 1e-12),
            horizon: model.horizon,
        }
    }

    /// Each failure that a loss still needs must come before the first repair ends.
    pub(super) fn of_lateness(&self, elapsed: f64, level: usize) -> f64 {
        let needed = self.fatal_level.map_or(0, |fatal| fatal.saturating_sub(level));
        libm::pow((1.0 - elapsed / self.repair).max(0.0), needed as f64)
    }

    /// Sends about half of the paths to times spread evenly on a logarithmic scale.
    pub(super) fn of_time(&self, time: f64) -> f64 {
        self.young_shape.map_or(1.0, |shape| {
            let scale = shape * libm::log1p(self.horizon / self.repair);
            1.0 + libm::pow(self.horizon / (time + self.repair), shape) / scale
        })
    }

    /// Up to when [`Importance::of_time`] is much the same as at `time`.
    pub(super) fn holds_until(&self, time: f64) -> f64 {
        self.young_shape.map_or(f64::INFINITY, |_| GROWTH * time + self.repair)
    }

    /// Nodes that fail around the same packets are nearer to a loss than as many that do not.
    pub(super) fn danger<'a>(path: &Lifetime<'a, impl World<'a>>) -> f64 {
        path.model.placement().packets().map(|packet| scarcity(path.world.copies(packet))).sum()
    }

    /// About what the failure of the source would add to that.
    pub(super) fn added_danger<'a>(path: &Lifetime<'a, impl World<'a>>, source: Source) -> f64 {
        let packets =
            path.model.victims(source).iter().flat_map(|&node| path.model.placement().stored(node));
        let copies = packets.map(|&packet| path.world.copies(packet));
        copies.map(|copies| scarcity(copies.saturating_sub(1)) - scarcity(copies)).sum()
    }
}

fn scarcity(copies: usize) -> f64 {
    f64::from(1_u32 << (BITS_PER_COPY * MOST_COPIES_COUNTED.saturating_sub(copies)))
}
