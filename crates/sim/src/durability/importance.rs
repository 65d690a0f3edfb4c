//! Which branches deserve more paths than their weight alone would give them.
//!
//! These are guesses. A poor one costs precision, but cannot bias the estimate, since a path's
//! weight is divided by the importance that it was picked with.

use super::lifetime::Lifetime;
use super::model::{Model, Source};
use super::world::World;

/// With each copy that a packet loses, it counts 2 to this power times as much.
const BITS_PER_COPY: usize = 2;
const MOST_COPIES_COUNTED: usize = 15;

/// Early times are cut into stretches, each this many times as long as the one before.
const GROWTH: f64 = 4.0;

/// Where young nodes fail most, the losses may crowd into the first days, when all are young.
#[derive(Clone, Copy, Debug)]
pub(super) struct Importance {
    young_shape: Option<f64>,
    repair: f64,
    horizon: f64,
}

impl Importance {
    pub(super) fn of(model: &Model<'_>) -> Self {
        let spans = [model.lifetime, model.rack_lifetime].into_iter().flatten();
        let young_shape =
            spans.filter_map(|span| span.hazard()?.infant_mortality()).reduce(f64::min);
        let repair = model.scenario.repair_seconds().max(model.horizon * 1e-12);
        Self { young_shape, repair, horizon: model.horizon }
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
