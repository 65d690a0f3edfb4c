//! The fault process: a clock for every fault that can strike, kept in step with the engine.
//!
//! It keeps a time of its own, which stands still while no simulation runs.

use std::collections::{BTreeMap, BTreeSet};

use fr_core::Node;
use smallvec::SmallVec;

use super::clocks::{Clocks, Fault};
use crate::engine::planted::Bug;
use crate::engine::{Engine, MachineEvent, Sink, Status};
use crate::model::{Domain, FaultKind, GroupId, Model, Onset};
use crate::random::{self, Stream};
use crate::units::Time;

/// A fault that struck, by its kind and its time.
pub(crate) type Blame = (FaultKind, Time);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Machine {
    /// Whether its own outage, one of its rack, and one of the trace is open.
    pub(super) open_outages: [bool; 3],
    /// The outage that took it out of reach, while it stays so.
    pub(super) away: Option<Blame>,
    /// The fault that last emptied it. For a timeout that is the outage.
    pub(super) wiped: Option<Blame>,
}

#[derive(Clone, Debug)]
pub(crate) struct FaultProcess<'a> {
    pub(super) model: &'a Model,
    pub(super) clocks: Clocks,
    /// The faults that a new machine awaits, other than its failure.
    awaited: SmallVec<[FaultKind; 8]>,
    pub(super) machines: Vec<Machine>,
    /// With checksums off, the groups in which a copy has ever been damaged.
    pub(super) tainted: BTreeSet<GroupId>,
    /// Each is made when it is first needed.
    streams: [Option<Box<Stream>>; FaultKind::STREAMS.len()],
    seed: (u64, u64),
    /// The engine's time less its own.
    pub(super) lag: Time,
    pub(super) timeouts: u64,
}

impl<'a> FaultProcess<'a> {
    /// Starts at the engine's present. The nodes have aged since they were installed.
    pub(super) fn new(engine: &mut Engine<'a, impl Sink>, seed: u64, step: usize) -> Self {
        let (model, now) = (engine.model(), engine.now());
        let awaited = |domain| {
            let kinds = FaultKind::all_in(model).map(|(kind, _)| kind);
            kinds.filter(move |it| {
                it.traits().domain == domain && it.traits().onset == Onset::Always
            })
        };
        let mut process = Self {
            model,
            clocks: Clocks::new(model),
            awaited: awaited(Domain::Node).filter(|&kind| kind != FaultKind::Failure).collect(),
            machines: vec![Machine::default(); model.layout.nodes()],
            tainted: BTreeSet::new(),
            streams: Default::default(),
            seed: (seed, step as u64),
            lag: Time::ZERO,
            timeouts: 0,
        };
        let mut installed = BTreeMap::new();
        for event in engine.machine_events.drain(..) {
            if let MachineEvent::Installed(node, time) = event {
                installed.insert(node, time);
            }
        }
        for node in
            (0..model.layout.nodes()).map(Node::from_index).filter(|&it| !engine.is_down(it))
        {
            process.install(node, installed.get(&node).copied().unwrap_or_default(), now);
            if engine.status(node) == Status::Offline {
                process.restart(Fault::of(FaultKind::Timeout, node), now);
            }
        }
        for rack in 0..model.topology.racks.len() {
            awaited(Domain::Rack).for_each(|kind| process.restart(Fault(kind, rack), now));
        }
        awaited(Domain::Cluster).for_each(|kind| process.restart(Fault(kind, 0), now));
        engine.counts.work += 500 + 40 * process.clocks.len() as u64;
        process
    }

    /// Roughly the work that a clone takes.
    pub(crate) fn weight(&self) -> u64 {
        4 * (self.clocks.len() + 2 * self.machines.len()) as u64
    }

    /// The next fault, and the engine's time of it.
    #[inline]
    pub(super) fn next(&self) -> Option<(Time, Fault)> {
        self.clocks.next().map(|(time, fault)| (time + self.lag, fault))
    }

    /// Since when the fault has been awaited, in the process's own time, if it can strike at all.
    pub(crate) fn awaited_since(&self, fault: Fault) -> Option<Time> {
        self.clocks.since(fault)
    }

    pub(crate) fn away_for(&self, node: Node) -> Option<Blame> {
        self.machines[node.index()].away
    }

    pub(crate) fn wiped_by(&self, node: Node) -> Option<Blame> {
        self.machines[node.index()].wiped
    }

    /// Takes note of what the engine did, whether for this process or for a step.
    #[inline]
    pub(super) fn catch_up(&mut self, engine: &mut Engine<'_, impl Sink>) {
        if engine.machine_events.is_empty() {
            return;
        }
        let now = engine.now() - self.lag;
        for event in engine.machine_events.drain(..) {
            match event {
                MachineEvent::Gone(node) => self.remove(node),
                MachineEvent::Installed(node, _) => self.install(node, now, now),
                MachineEvent::Offline(node) => {
                    self.restart(Fault::of(FaultKind::Timeout, node), now);
                }
                MachineEvent::Online(_) if Bug::TimeoutOutlivesOutage.is_planted() => {}
                MachineEvent::Online(node) => {
                    self.machines[node.index()].away = None;
                    self.clocks.stop(Fault::of(FaultKind::Timeout, node));
                }
            }
        }
    }

    /// A machine that is gone takes its outages and its clocks with it.
    #[inline(always)]
    pub(super) fn remove(&mut self, node: Node) {
        let machine = &mut self.machines[node.index()];
        (machine.open_outages, machine.away) = Default::default();
        self.clocks.stop(Fault::of(FaultKind::Failure, node));
        self.clocks.stop(Fault::of(FaultKind::Timeout, node));
        for &kind in &self.awaited {
            self.clocks.stop(Fault::of(kind, node));
        }
    }

    #[inline(always)]
    pub(super) fn install(&mut self, node: Node, installed: Time, now: Time) {
        if let Some(lifetime) = &self.model.faults.lifetime {
            let left = lifetime.draw_remaining(now - installed, self.stream(FaultKind::Failure));
            self.clocks.set(Fault::of(FaultKind::Failure, node), installed, now + left);
        }
        for index in 0..self.awaited.len() {
            self.restart(Fault::of(self.awaited[index], node), now);
        }
    }

    /// Draws the wait for a fault from `now`, if the model has such faults.
    #[inline]
    pub(crate) fn restart(&mut self, fault: Fault, now: Time) {
        if let Some(wait) = fault.0.wait(self.model) {
            let due = now + wait.draw(self.stream(fault.0));
            self.clocks.set(fault, now, due);
        }
    }

    /// Sets the fault for a time that the caller has drawn.
    pub(crate) fn reschedule(&mut self, fault: Fault, now: Time, due: Time) {
        self.clocks.set(fault, now, due);
    }

    #[inline]
    pub(super) fn stream(&mut self, kind: FaultKind) -> &mut Stream {
        let ((seed, step), index) = (self.seed, kind.traits().stream);
        self.streams[index]
            .get_or_insert_with(|| Box::new(random::stream(seed, FaultKind::STREAMS[index], step)))
    }
}
