//! Follows the number of degraded groups, and each node's failures and load, through a run.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::engine::{Engine, Event, EventKind};
use crate::model::{GroupId, Model};
use crate::result::History;
use crate::units::Time;

/// A series that grows longer is thinned to two points for each of a quarter as many intervals.
const MOST_POINTS: usize = 4096;

pub(super) struct Recorder {
    history: History,
    degraded: FixedBitSet,
    count: usize,
}

impl Recorder {
    pub(super) fn new(Model { layout, topology, .. }: &Model) -> Self {
        let (racks, failures) = (topology.racks.clone(), vec![0; layout.nodes()]);
        let sent = vec![0; layout.nodes()];
        let history = History { racks, failures, sent, degraded: vec![(Time::ZERO, 0)] };
        Self { history, degraded: FixedBitSet::with_capacity(layout.groups()), count: 0 }
    }

    /// Takes note of events that have just brought the engine to its present state.
    pub(super) fn note(&mut self, events: &[Event], engine: &Engine<'_>) {
        for event in events {
            if let EventKind::Failed { node } | EventKind::SetAside { node } = event.kind {
                self.history.failures[node.index()] += 1;
            }
            if let Some(transfer) = event.kind.download() {
                self.history.sent[transfer.from.index()] += 1;
            }
            match event.kind {
                EventKind::Failed { node }
                | EventKind::Offline { node }
                | EventKind::Online { node } => {
                    let shares = engine.model().layout.shares(node);
                    shares.iter().for_each(|share| self.look_at(share.group, engine));
                }
                EventKind::Corrupted { .. } | EventKind::Copied(_) | EventKind::Decoded { .. } => {
                    self.look_at(event.group_id(), engine);
                }
                _ => {}
            }
        }
        let series = &mut self.history.degraded;
        if series.last().is_some_and(|&(_, count)| count != self.count) {
            series.push((engine.now(), self.count));
        }
        if series.len() > MOST_POINTS {
            *series = thinned(series, engine.now());
        }
    }

    pub(super) fn finish(mut self, end: Time) -> History {
        self.history.degraded.push((end, self.count));
        self.history
    }

    fn look_at(&mut self, group: GroupId, engine: &Engine<'_>) {
        let is_degraded = !engine.view(group).members().is_empty();
        self.count =
            self.count + usize::from(is_degraded) - usize::from(self.degraded[group.index()]);
        self.degraded.set(group.index(), is_degraded);
    }
}

/// The first point, and the highest and the last in each interval.
fn thinned(series: &[(Time, usize)], end: Time) -> Vec<(Time, usize)> {
    let interval =
        |point: &(Time, usize)| point.0.nanos() / (end.nanos() / (MOST_POINTS as u128 / 4) + 1);
    let kept = series.chunk_by(|a, b| interval(a) == interval(b)).flat_map(|points| {
        points.iter().max_by_key(|(_, count)| count).into_iter().chain(points.last())
    });
    series[..1].iter().chain(kept).copied().dedup().collect()
}
