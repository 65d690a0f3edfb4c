//! Which branches deserve more paths than their weight alone would give them.
//!
//! These are guesses. A poor one costs precision, but cannot bias the estimate, since a path's
//! weight is divided by the importance that it was picked with.

use fr_core::{Budget, analysis};

use super::branch::Branch;
use crate::durability::lifetime::Lifetime;
use crate::durability::model::{Model, Source};
use crate::durability::world::World;
use crate::engine::Engine;

/// With each copy that a packet has lost, it counts 2 to this power times as much.
const BITS_PER_COPY: usize = 2;
const MOST_COPIES_COUNTED: usize = 15;

/// Early times are cut into stretches, each this many times as long as the one before.
const GROWTH: f64 = 4.0;

/// The part of the paths that each guess leaves as they are, in case it is wrong.
const EVEN_SHARE: f64 = 0.2;

/// The solver's work on the fewest failures that lose the file. A near miss will do.
const SOLVER_STEPS: u64 = 50_000_000;

#[derive(Clone, Copy, Debug)]
pub(in crate::durability) struct Importance {
    /// Where young nodes fail most, the losses may crowd into the first days, when all are young.
    young_shape: Option<f64>,
    /// The fewest node failures that are known to lose the file.
    pub(super) first_fatal_level: Option<usize>,
    /// Whether repairs take much the same time always.
    is_steady: bool,
    repair: f64,
    horizon: f64,
}

impl Importance {
    pub(in crate::durability) fn of(model: &Model<'_>) -> Self {
        let placement = model.placement();
        let spans = [model.lifetime, model.rack_lifetime].into_iter().flatten();
        let fewest_failures = |_| {
            let packets = placement.theta() - model.scenario.m() + 1;
            let nodes =
                analysis::rate(&placement.dual().ok()?, packets, &mut Budget::steps(SOLVER_STEPS));
            Some(nodes.ok()?.at_most)
        };
        // Over the network, a repair by copying slows down once it has to decode.
        let never_copies = *placement.rho().end() == 1;
        Self {
            young_shape: spans
                .filter_map(|span| span.hazard()?.infant_mortality())
                .reduce(f64::min),
            first_fatal_level: model.lifetime.and_then(fewest_failures),
            is_steady: model.duration.map_or(never_copies, |span| span.hazard().is_none()),
            repair: Engine::repair_seconds(model.scenario).max(model.horizon * 1e-12),
            horizon: model.horizon,
        }
    }

    pub(super) fn of_branches<W>(&self, level: usize, branches: &[Branch<'_, W>]) -> Vec<f64> {
        let mut importances: Vec<f64> =
            branches.iter().map(|branch| self.of_time(branch.time)).collect();
        let mut favour = |guess: &dyn Fn(&Branch<'_, W>) -> f64| {
            let guesses: Vec<f64> = branches.iter().map(guess).collect();
            let lengths = || {
                branches
                    .iter()
                    .zip(&importances)
                    .map(|(branch, importance)| branch.trail.weight * importance)
            };
            let mean = lengths().zip(&guesses).map(|(length, guess)| length * guess).sum::<f64>()
                / lengths().sum::<f64>();
            for (importance, guess) in
                importances.iter_mut().zip(guesses).filter(|_| mean.is_normal())
            {
                *importance *= EVEN_SHARE + (1.0 - EVEN_SHARE) * guess / mean;
            }
        };
        favour(&|branch| branch.trail.cohesion);
        if let Some(fatal) = self.first_fatal_level.filter(|&fatal| self.is_steady && fatal > level)
        {
            // Each failure that a loss still needs must come before the first repair ends.
            favour(&|branch| {
                let elapsed = branch.time - branch.trail.since.unwrap_or(branch.time);
                libm::pow((1.0 - elapsed / self.repair).max(0.0), (fatal - level) as f64)
            });
        }
        importances
    }

    /// Sends about half of the paths to times spread evenly on a logarithmic scale.
    fn of_time(&self, time: f64) -> f64 {
        self.young_shape.map_or(1.0, |shape| {
            let scale = shape * libm::log1p(self.horizon / self.repair);
            1.0 + libm::pow(self.horizon / (time + self.repair), shape) / scale
        })
    }

    /// Up to when the importance of a time is much the same as that of `time`.
    pub(super) fn holds_until(&self, time: f64) -> f64 {
        self.young_shape.map_or(f64::INFINITY, |_| GROWTH * time + self.repair)
    }
}

/// How much of what the source holds has lost copies already. Nodes that fail around the same
/// packets are nearer to a loss than as many that do not.
pub(super) fn closeness<'a>(path: &Lifetime<'a, impl World<'a>>, source: Source) -> f64 {
    let placement = path.model.placement();
    let mut closeness = 0.0;
    for &node in path.model.victims(source) {
        for &packet in placement.stored(node) {
            let lost = placement.holders(packet).len() - path.world.copies(packet);
            if lost > 0 && path.world.holds(node, packet) {
                closeness +=
                    f64::from((1_u32 << (BITS_PER_COPY * lost.min(MOST_COPIES_COUNTED))) - 1);
            }
        }
    }
    closeness
}
