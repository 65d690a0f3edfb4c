//! The fault process: what strikes next, and what that sets off.
//!
//! It keeps a time of its own, which stands still while no simulation runs.

use std::collections::{BTreeMap, BTreeSet};

use fr_core::{Node, Packet};

use super::clocks::{Clocks, Fault, Kind};
use crate::engine::planted::Bug;
use crate::engine::{Corruption, Engine, News, Sink, Status};
use crate::model::{Distribution, GroupId, Model, TraceKind};
use crate::random::{self, Stream};
use crate::units::Time;

impl Kind {
    /// The time from the setting of its clock to the fault, if the model has such faults.
    #[inline]
    pub(crate) fn wait(self, Model { faults, policy, .. }: &Model) -> Option<Distribution> {
        match self {
            Self::Failure => faults.lifetime,
            Self::Corruption => faults.corruption,
            Self::OutageBegins => faults.outage.map(|outage| outage.every),
            Self::OutageEnds => faults.outage.map(|outage| outage.lasts),
            Self::Timeout => policy.timeout.map(Distribution::Fixed),
            Self::RackFailure => faults.rack_lifetime,
            Self::RackOutageBegins => faults.rack_outage.map(|outage| outage.every),
            Self::RackOutageEnds => faults.rack_outage.map(|outage| outage.lasts),
            Self::Scrub => policy.scrub_interval.map(Distribution::Fixed),
            Self::Burst => faults.burst.map(|burst| burst.every),
        }
    }

    /// An index into [`STREAMS`].
    #[inline]
    fn stream(self) -> usize {
        match self {
            Self::Failure => 0,
            Self::OutageBegins | Self::OutageEnds | Self::Timeout => 1,
            Self::RackFailure | Self::RackOutageBegins | Self::RackOutageEnds => 2,
            Self::Corruption | Self::Scrub => 3,
            Self::Burst => 4,
        }
    }
}

const STREAMS: [&str; 5] = ["lifetime", "outage", "rack", "corruption", "burst"];

/// Why a node is out of reach. It is back when no reason is left.
#[derive(Clone, Copy, Debug)]
enum Reason {
    OwnOutage,
    RackOutage,
    Trace,
}

/// A fault that struck, by its kind and its time.
pub(crate) type Blame = (Kind, Time);

#[derive(Clone, Copy, Debug, Default)]
struct Machine {
    open_outages: [bool; 3],
    /// The outage that took it out of reach, while it stays so.
    away: Option<Blame>,
    /// The fault that last emptied it. For a timeout that is the outage.
    wiped: Option<Blame>,
}

#[derive(Clone, Debug)]
pub(crate) struct FaultProcess<'a> {
    model: &'a Model,
    clocks: Clocks,
    machines: Vec<Machine>,
    tainted: BTreeSet<GroupId>,
    /// Each is made when it is first needed.
    streams: [Option<Box<Stream>>; STREAMS.len()],
    seed: (u64, u64),
    /// The engine's time less its own.
    pub(super) lag: Time,
    pub(super) timeouts: u64,
}

impl<'a> FaultProcess<'a> {
    /// Starts at the engine's present. The nodes have aged since they were installed.
    pub(super) fn new(engine: &mut Engine<'a, impl Sink>, seed: u64, step: usize) -> Self {
        let (model, now) = (engine.model(), engine.now());
        let mut process = Self {
            model,
            clocks: Clocks::new(model),
            machines: vec![Machine::default(); model.layout.nodes()],
            tainted: BTreeSet::new(),
            streams: Default::default(),
            seed: (seed, step as u64),
            lag: Time::ZERO,
            timeouts: 0,
        };
        let mut installed = BTreeMap::new();
        for news in engine.news.drain(..) {
            if let News::Installed(node, time) = news {
                installed.insert(node, time);
            }
        }
        for node in
            (0..model.layout.nodes()).map(Node::from_index).filter(|&it| !engine.is_down(it))
        {
            process.install(node, installed.get(&node).copied().unwrap_or_default(), now);
            if engine.status(node) == Status::Offline {
                process.restart(Fault::of(Kind::Timeout, node), now);
            }
        }
        for rack in 0..model.topology.racks.len() {
            process.restart(Fault(Kind::RackFailure, rack), now);
            process.restart(Fault(Kind::RackOutageBegins, rack), now);
        }
        process.restart(Fault(Kind::Scrub, 0), now);
        process.restart(Fault(Kind::Burst, 0), now);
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
        if engine.news.is_empty() {
            return;
        }
        let now = engine.now() - self.lag;
        for news in engine.news.drain(..) {
            match news {
                News::Gone(node) => {
                    let machine = &mut self.machines[node.index()];
                    (machine.open_outages, machine.away) = Default::default();
                    for kind in [Kind::Failure, Kind::Corruption, Kind::OutageBegins, Kind::Timeout]
                    {
                        self.clocks.stop(Fault::of(kind, node));
                    }
                }
                News::Installed(node, _) => self.install(node, now, now),
                News::Offline(node) => self.restart(Fault::of(Kind::Timeout, node), now),
                News::Online(_) if Bug::TimeoutOutlivesOutage.is_planted() => {}
                News::Online(node) => {
                    self.machines[node.index()].away = None;
                    self.clocks.stop(Fault::of(Kind::Timeout, node));
                }
            }
        }
    }

    /// Skips the lone repairs that end before `limit`. The engine must be at rest.
    #[inline]
    pub(super) fn skip_lone_repairs(&mut self, engine: &mut Engine<'_, impl Sink>, limit: Time) {
        /// The caller gets a look at its clock after so much work.
        const MOST_WORK: u64 = 100_000;
        while engine.counts.work < MOST_WORK
            && let Some((time, fault @ Fault(Kind::Failure, index))) = self.next()
        {
            let (node, quiet_until) =
                (Node::from_index(index), limit.min(self.clocks.next_but(fault) + self.lag));
            let course = (time < quiet_until).then(|| engine.foresee_lone_repair(node, time));
            let Some(course) = course.flatten().filter(|it| it.whole < quiet_until) else { return };
            self.install(node, course.installed - self.lag, course.installed - self.lag);
            if self.next().is_some_and(|(time, _)| time <= course.whole) {
                // The replacement has a fault of its own before it is whole, so the engine catches up.
                engine.advance(time);
                self.fail(engine, &[node], Kind::Failure);
                engine.order_due_repairs();
                engine.advance(course.installed);
                return engine.news.clear();
            }
            engine.skip_lone_repair(node, course);
        }
    }

    /// Lets the fault strike now, whether or not it is due, and sets its clock for what follows.
    #[inline]
    pub(crate) fn strike(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        fault @ Fault(kind, index): Fault,
    ) {
        let (node, now) = (Node::from_index(index), engine.now() - self.lag);
        let rack = || &self.model.topology.racks[index];
        let next = match kind {
            Kind::Failure => return self.fail(engine, &[node], kind),
            Kind::Timeout => {
                self.timeouts += 1;
                self.clocks.stop(fault);
                engine.time_out(node);
                let machine = &mut self.machines[index];
                machine.wiped =
                    if engine.is_set_aside(node) { machine.wiped } else { machine.away };
                return;
            }
            Kind::Corruption => {
                let copies = engine.count_copies(node);
                let index = random::below(self.stream(kind), copies);
                if let Some((group, packet)) = engine.nth_copy(node, index) {
                    self.corrupt(engine, group, node, packet);
                }
                engine.counts.work += 4 * copies as u64;
                kind
            }
            Kind::OutageBegins | Kind::OutageEnds => {
                let begins = kind == Kind::OutageBegins;
                self.set_outage(engine, node, Reason::OwnOutage, begins);
                if begins { Kind::OutageEnds } else { Kind::OutageBegins }
            }
            Kind::RackFailure => {
                self.fail(engine, rack(), kind);
                kind
            }
            Kind::RackOutageBegins | Kind::RackOutageEnds => {
                let begins = kind == Kind::RackOutageBegins;
                for &node in rack() {
                    self.set_outage(engine, node, Reason::RackOutage, begins);
                }
                if begins { Kind::RackOutageEnds } else { Kind::RackOutageBegins }
            }
            Kind::Scrub => {
                engine.scrub_for_damage();
                kind
            }
            Kind::Burst => {
                let count = self.model.faults.burst.map_or(0, |burst| burst.nodes);
                let nodes = random::nodes_with(
                    self.stream(kind),
                    engine.model().layout.nodes(),
                    count,
                    &[],
                );
                self.fail(engine, &nodes, kind);
                kind
            }
        };
        self.restart(Fault(next, index), now);
    }

    pub(crate) fn corrupt(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        group: GroupId,
        node: Node,
        packet: Packet,
    ) {
        engine.corrupt(group, node, packet, Corruption::Flip);
        if !self.model.checksums {
            self.tainted.insert(group);
        }
    }

    /// With checksums off, whether a copy in the group has ever been damaged.
    pub(crate) fn is_tainted(&self, group: GroupId) -> bool {
        self.tainted.contains(&group)
    }

    /// Fails the nodes, and puts that down to a fault of this kind.
    #[inline]
    pub(crate) fn fail(&mut self, engine: &mut Engine<'_, impl Sink>, nodes: &[Node], kind: Kind) {
        for &node in nodes {
            if !engine.is_down(node) {
                engine.fail(node);
                self.machines[node.index()].wiped = Some((kind, engine.now()));
            }
        }
    }

    pub(super) fn replay(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        node: Node,
        kind: TraceKind,
    ) {
        match kind {
            TraceKind::Fail => self.fail(engine, &[node], Kind::Failure),
            TraceKind::Offline => self.set_outage(engine, node, Reason::Trace, true),
            TraceKind::Online => self.set_outage(engine, node, Reason::Trace, false),
        }
    }

    /// A node that is down has no outage, and its replacement starts with none.
    fn set_outage(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        node: Node,
        reason: Reason,
        open: bool,
    ) {
        if engine.is_down(node) {
            return;
        }
        let machine = &mut self.machines[node.index()];
        let was_open = std::mem::replace(&mut machine.open_outages[reason as usize], open);
        if open {
            let kind = if let Reason::RackOutage = reason {
                Kind::RackOutageBegins
            } else {
                Kind::OutageBegins
            };
            machine.away.get_or_insert((kind, engine.now()));
            engine.go_offline(node);
        } else if was_open && !machine.open_outages.contains(&true) {
            engine.come_online(node);
        }
    }

    #[inline]
    fn install(&mut self, node: Node, installed: Time, now: Time) {
        if let Some(lifetime) = &self.model.faults.lifetime {
            let left = lifetime.draw_remaining(now - installed, self.stream(Kind::Failure));
            self.clocks.set(Fault::of(Kind::Failure, node), installed, now + left);
        }
        self.restart(Fault::of(Kind::Corruption, node), now);
        self.restart(Fault::of(Kind::OutageBegins, node), now);
    }

    /// Draws the wait for a fault from `now`, if the model has such faults.
    #[inline(always)]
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
    fn stream(&mut self, kind: Kind) -> &mut Stream {
        let ((seed, step), index) = (self.seed, kind.stream());
        self.streams[index]
            .get_or_insert_with(|| Box::new(random::stream(seed, STREAMS[index], step)))
    }
}
