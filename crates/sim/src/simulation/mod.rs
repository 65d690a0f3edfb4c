//! A cluster left to itself: faults strike, and the policy orders repairs. This one loop serves
//! `simulate`, the explorer and every sampled durability method.

mod clocks;
mod process;
mod skip;
mod strike;

pub(crate) use clocks::Fault;
pub(crate) use process::FaultProcess;

use crate::engine::{Engine, Sink};
use crate::model::TraceEvent;
use crate::units::Time;

/// Drives an [`Engine`], for one stretch of time or for several.
#[derive(Clone, Debug)]
pub(crate) struct Simulation<'a> {
    pub(crate) faults: FaultProcess<'a>,
    step: usize,
    /// What is left of the trace, and the time that its own times count from.
    trace: &'a [TraceEvent],
    start: Time,
    /// The engine's time when this last ran.
    reached: Time,
    /// The time in this stretch during which some group could not be read.
    pub(crate) unavailable: Time,
}

impl<'a> Simulation<'a> {
    /// Starts a first stretch at the engine's present, for the step of this index.
    pub(crate) fn new(engine: &mut Engine<'a, impl Sink>, seed: u64, step: usize) -> Self {
        let (faults, now) = (FaultProcess::new(engine, seed, step), engine.now());
        let trace = engine.model().faults.trace.as_deref().unwrap_or_default();
        Self { faults, step, trace, start: now, reached: now, unavailable: Time::ZERO }
    }

    /// Starts another stretch. The faults go on where they stood still, and the trace starts anew.
    pub(crate) fn resume(&mut self, engine: &Engine<'a, impl Sink>, step: usize) {
        self.faults.lag += engine.now() - self.reached;
        self.trace = engine.model().faults.trace.as_deref().unwrap_or_default();
        (self.step, self.start, self.reached) = (step, engine.now(), engine.now());
        (self.unavailable, self.faults.timeouts) = (Time::ZERO, 0);
    }

    /// The nodes that have timed out in this stretch.
    pub(crate) fn timeouts(&self) -> u64 {
        self.faults.timeouts
    }

    /// Goes to the next moment at which anything happens, or to `limit` if that is sooner, or does
    /// the next thing at the present moment. Returns false once all is done up to `limit`.
    ///
    /// At one moment the transfers arrive first, then all the faults strike, and then repairs are
    /// ordered, so that nodes that fail together are repaired by one row of the table.
    #[inline]
    pub(crate) fn step<S: Sink>(&mut self, engine: &mut Engine<'_, S>, limit: Time) -> bool {
        engine.act_for(self.step);
        engine.counts.work += 30;
        self.faults.catch_up(engine);
        let next_in_trace = self.trace.first().map(|event| self.start + event.at);
        if !S::LISTENS && engine.is_at_rest() {
            self.faults
                .skip_routine_repairs(engine, next_in_trace.map_or(limit, |it| it.min(limit)));
        }
        let now = engine.now();
        if let Some((event, later)) =
            self.trace.split_first().filter(|_| next_in_trace <= Some(now))
        {
            self.trace = later;
            self.faults.replay(engine, event.node, event.kind);
            return true;
        }
        let next_fault = self.faults.next();
        if let Some((_, fault)) = next_fault.filter(|&(time, _)| time <= now) {
            self.faults.strike(engine, fault);
            return true;
        }
        // A rebuild may start at once, and its new nodes' clocks are set before time passes.
        if engine.order_due_repairs() && !engine.machine_events.is_empty() {
            return true;
        }
        let (mut next, mut is_due) = (limit, false);
        for time in [engine.next_moment(), next_fault.map(|(time, _)| time), next_in_trace] {
            if let Some(time) = time.filter(|&time| time <= next) {
                (next, is_due) = (time, true);
            }
        }
        if !engine.is_available() {
            self.unavailable += next - now;
        }
        engine.advance(next);
        self.faults.catch_up(engine);
        self.reached = engine.now();
        is_due
    }
}
