//! The world of `simulate`: the engine itself, with its network and every kind of fault.

use std::collections::BTreeSet;

use fr_core::{Node, Packet};

use super::{Change, Model, Stream, Totals, World};
use crate::EventKind;
use crate::engine::{CopyState, Engine};
use crate::simulation::Simulation;
use crate::units::Time;

const WORK_PER_EVENT: u64 = 600;

#[derive(Clone, Debug)]
pub(in crate::durability) struct EngineWorld<'a> {
    engine: Engine<'a>,
    simulation: Simulation<'a>,
    /// The engine's present, as it was last given out.
    now: f64,
    /// The nodes that have decoded in their present repair.
    decoders: BTreeSet<Node>,
}

impl EngineWorld<'_> {
    /// Does the next thing, and tells whether there was one up to `limit`.
    fn step(
        &mut self,
        limit: Time,
        totals: &mut Totals,
        changed: &mut impl FnMut(Node, Change),
    ) -> bool {
        let unavailable = self.simulation.unavailable;
        let has_acted = self.simulation.step(&mut self.engine, limit);
        if self.simulation.unavailable > unavailable {
            totals.unavailable_seconds += (self.simulation.unavailable - unavailable).seconds();
        }
        totals.work += WORK_PER_EVENT;
        self.drain(totals, changed);
        has_acted
    }

    /// Does all that is due at the present moment, and tells whether there was anything.
    fn settle(&mut self, totals: &mut Totals, changed: &mut impl FnMut(Node, Change)) -> bool {
        let mut has_acted = false;
        while !self.engine.is_lost() && self.step(self.engine.now(), totals, changed) {
            has_acted = true;
        }
        has_acted
    }

    fn drain(&mut self, totals: &mut Totals, changed: &mut impl FnMut(Node, Change)) {
        for event in self.engine.take_events() {
            self.simulation.observe(&event);
            totals.work += WORK_PER_EVENT;
            totals.downloads += f64::from(event.kind.download().is_some());
            match event.kind {
                EventKind::Failed { node } => {
                    totals.failures += 1;
                    changed(node, Change::Failed);
                }
                EventKind::Replaced { node } => {
                    changed(node, Change::Replaced(event.time.seconds()));
                }
                EventKind::Decoded { node, .. } => drop(self.decoders.insert(node)),
                EventKind::RepairEnded { node, complete } => {
                    let has_decoded = self.decoders.remove(&node);
                    if complete {
                        totals.count_repair(!has_decoded);
                    }
                }
                _ => {}
            }
        }
    }
}

impl<'a> World<'a> for EngineWorld<'a> {
    fn new(model: &'a Model<'a>, seed: u64) -> Self {
        let engine = Engine::new(&model.background, seed);
        let simulation = Simulation::new(&model.background, &engine, |_| Time::ZERO, seed, 0);
        Self { engine, simulation, now: 0.0, decoders: BTreeSet::new() }
    }

    fn fail(&mut self, node: Node, _stream: &mut Stream, totals: &mut Totals) {
        self.engine.fail(node);
        self.drain(totals, &mut |_, _| {});
    }

    fn advance(
        &mut self,
        limit: f64,
        totals: &mut Totals,
        mut changed: impl FnMut(Node, Change),
    ) -> f64 {
        if !self.settle(totals, &mut changed) {
            let has_acted =
                self.step(Time::from_seconds(limit).max(self.engine.now()), totals, &mut changed);
            self.settle(totals, &mut changed);
            // Rounding to nanoseconds must neither turn the clock back nor take it past the limit.
            self.now = if has_acted {
                self.engine.now().seconds().max(self.now).min(limit)
            } else {
                limit
            };
        }
        self.now
    }

    /// The engine's own draws stay as they are. That adds variance, and no bias.
    fn redraw(&mut self, _stream: &mut Stream) {}

    fn holds(&self, node: Node, packet: Packet) -> bool {
        self.engine.cluster().copy(node, packet) == CopyState::Intact
    }

    fn copies(&self, packet: Packet) -> usize {
        self.engine.cluster().intact().copies(packet)
    }

    fn packets(&self) -> usize {
        self.engine.cluster().intact().distinct()
    }

    fn degraded(&self) -> usize {
        let cluster = self.engine.cluster();
        cluster.placement().nodes().filter(|&node| cluster.lacking(node).next().is_some()).count()
    }
}
