//! Plain Monte Carlo: lifetimes as they come.

use std::ops::AddAssign;

use super::lifetime::Lifetime;
use super::meter::{Abandoned, Meter};
use super::study::Study;
use super::totals::{Activity, Losses};
use crate::engine::{Counts, Sink};
use crate::model::FaultKind;
use crate::random::{self, Stream};

/// The work for which a cluster is followed after its first loss, to see how much more it loses.
/// One whose repairs cannot keep up would take far longer.
const MOST_WORK_AFTER_A_LOSS: u64 = 1_000_000_000;

/// What some lifetimes found, each with weight 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PlainTotals {
    pub(super) lifetimes: u64,
    pub(super) failures: u64,
    /// Those that were given up some time after their first loss.
    pub(super) unfinished: u64,
    pub(super) losses: Losses,
    pub(super) activity: Activity,
}

/// Takes a lifetime from where it is to the horizon.
pub(super) fn finish<S: Sink>(
    study: &Study<'_>,
    lifetime: &mut Lifetime<'_, S>,
    stream: &mut Stream,
    meter: &mut Meter<'_>,
) -> Result<PlainTotals, Abandoned> {
    let mut is_finished = true;
    if let Some(count) = study.burst {
        let nodes = random::nodes_with(stream, study.model.layout.nodes(), count, &[]);
        lifetime.simulation.faults.fail(&mut lifetime.engine, &nodes, FaultKind::Burst);
        lifetime.note_losses();
        meter.spend(lifetime.engine.counts.work)?;
    } else {
        while lifetime.first_loss.is_none() && lifetime.step(study.horizon, meter)? {}
        let most_work = meter.work + MOST_WORK_AFTER_A_LOSS;
        while is_finished && !lifetime.has_lost_all() && lifetime.step(study.horizon, meter)? {
            is_finished = meter.work < most_work;
        }
    }

    let groups = lifetime.engine.unreadable_groups().len() as f64;
    let (first_loss, Counts { failures, repairs, uncoded, sent, read, .. }) =
        (lifetime.first_loss, lifetime.engine.counts);
    let losses = Losses {
        any: f64::from(groups > 0.0),
        seconds: first_loss.map_or(0.0, |first| (study.horizon - first.time).seconds()),
        first_groups: first_loss.map_or(groups, |first| first.groups as f64),
        groups,
    };
    let unavailable = first_loss.map_or(lifetime.simulation.unavailable, |first| first.unavailable);
    let [sent, read, repairs, uncoded] = [sent, read, repairs, uncoded].map(|count| count as f64);
    let (seconds, unavailable_seconds) = (lifetime.now().seconds(), unavailable.seconds());
    let activity = Activity { seconds, unavailable_seconds, sent, read, repairs, uncoded };
    Ok(PlainTotals {
        lifetimes: 1,
        failures,
        unfinished: u64::from(!is_finished),
        losses,
        activity,
    })
}

impl AddAssign for PlainTotals {
    fn add_assign(&mut self, other: Self) {
        self.lifetimes += other.lifetimes;
        self.failures += other.failures;
        self.unfinished += other.unfinished;
        self.losses += other.losses;
        self.activity += other.activity;
    }
}
