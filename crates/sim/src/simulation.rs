//! A cluster left to itself: `[failures]` acts, and every need is repaired as soon as it can be.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fr_core::Node;
use itertools::Itertools;

use crate::Scenario;
use crate::engine::{CopyState, Corruption, Engine, Event, EventKind, Status};
use crate::model::{Distribution, Faults, Rules};
use crate::random::{self, Stream};
use crate::trace::{TraceEvent, TraceKind};
use crate::units::Time;

/// Counts the replacements of a node. A fault drawn for one of them does not befall the next.
type Generation = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    Failure(Node, Generation),
    Corruption(Node, Generation),
    OutageBegins(Node, Generation),
    OutageEnds(Node, Generation),
    /// The node went offline at this time, and is given up if it has been ever since.
    Timeout(Node, Time),
    RackFailure(usize),
    RackOutageBegins(usize),
    RackOutageEnds(usize),
    Scrub,
}

/// Why a node is out of reach. It is back when no reason is left.
#[derive(Clone, Copy, Debug)]
enum Reason {
    OwnOutage,
    RackOutage,
    Trace,
}

#[derive(Clone, Debug, Default)]
struct Machine {
    generation: Generation,
    open_outages: [bool; 3],
    offline_since: Option<Time>,
}

#[derive(Clone, Debug)]
struct Streams {
    lifetime: Stream,
    outage: Stream,
    rack: Stream,
    corruption: Stream,
}

/// Drives an [`Engine`]. Its caller passes every event of that engine to [`Simulation::observe`].
#[derive(Clone, Debug)]
pub(crate) struct Simulation<'a> {
    rules: &'a Rules,
    faults: &'a Faults,
    step: usize,
    start: Time,
    agenda: BinaryHeap<Reverse<(Time, Fault)>>,
    trace: &'a [TraceEvent],
    machines: Vec<Machine>,
    /// Nodes that may need a repair.
    needy: BTreeSet<Node>,
    streams: Streams,
    pub(crate) unavailable: Time,
    pub(crate) timeouts: u64,
}

impl<'a> Simulation<'a> {
    /// Starts at the engine's present, where `installed` tells since when each node has been in use.
    pub(crate) fn new(
        scenario: &'a Scenario,
        engine: &Engine<'_>,
        installed: impl Fn(Node) -> Time,
        seed: u64,
        step: usize,
    ) -> Self {
        let (rules, faults, now) = (&scenario.rules, &scenario.faults, engine.now());
        let stream = |concern| random::stream(seed, concern, step as u64);
        let mut simulation = Self {
            rules,
            faults,
            step,
            start: now,
            agenda: BinaryHeap::new(),
            trace: faults.trace.as_deref().unwrap_or_default(),
            machines: vec![Machine::default(); scenario.placement().n()],
            needy: BTreeSet::new(),
            streams: Streams {
                lifetime: stream("lifetime"),
                outage: stream("outage"),
                rack: stream("rack"),
                corruption: stream("corruption"),
            },
            unavailable: Time::ZERO,
            timeouts: 0,
        };
        for node in scenario.placement().nodes() {
            let status = engine.cluster().status(node);
            if status != Status::Failed {
                simulation.draw_faults_of(node, now, now - installed(node));
            }
            if status == Status::Offline {
                simulation.start_timeout(node, now);
            }
            if engine.cluster().lacking(node).next().is_some() {
                simulation.needy.insert(node);
            }
        }
        for rack in 0..rules.topology.racks.len() {
            simulation.draw(Fault::RackFailure(rack), now);
            simulation.draw(Fault::RackOutageBegins(rack), now);
        }
        simulation.draw(Fault::Scrub, now);
        simulation
    }

    /// Takes note of what the engine did, whether for this simulation or for a step beside it.
    pub(crate) fn observe(&mut self, event: &Event) {
        match event.kind {
            EventKind::Failed { node } => {
                let generation = self.machines[node.index()].generation + 1;
                self.machines[node.index()] = Machine { generation, ..Machine::default() };
                self.needy.insert(node);
            }
            EventKind::Replaced { node } => self.draw_faults_of(node, event.time, Time::ZERO),
            EventKind::Offline { node } => self.start_timeout(node, event.time),
            EventKind::Online { node } => self.machines[node.index()].offline_since = None,
            EventKind::Checked { node, intact: false, .. } => drop(self.needy.insert(node)),
            _ => {}
        }
    }

    /// Goes to the next moment at which anything happens, or to `limit` if that is sooner, and does
    /// the next thing there. Returns false, having done nothing, once all is done up to `limit`.
    ///
    /// At one moment the transfers arrive first, then all the faults strike, and then repairs are
    /// ordered, so that nodes that fail together are repaired by one row of the table.
    pub(crate) fn step(&mut self, engine: &mut Engine<'_>, limit: Time) -> bool {
        engine.act_for(self.step);
        let now = engine.now();
        if self.strike_next(engine) || self.order_repairs(engine) {
            return true;
        }
        let next_fault = self.agenda.peek().map(|&Reverse((time, _))| time);
        let next_in_trace = self.trace.first().map(|event| self.start + event.at);
        let next = [engine.next_moment(), next_fault, next_in_trace].into_iter().flatten().min();
        let next = next.filter(|&next| next <= limit);
        if !engine.is_available() {
            self.unavailable += next.unwrap_or(limit) - now;
        }
        engine.advance(next.unwrap_or(limit));
        next.is_some()
    }

    fn order_repairs(&mut self, engine: &mut Engine<'_>) -> bool {
        let mut ordered = false;
        self.needy.retain(|&node| {
            // A repair that can restore nothing would end at once, and be ordered again for ever.
            if !engine.is_under_repair(node)
                && (engine.cluster().status(node) == Status::Failed || engine.could_restore(node))
            {
                ordered |= engine.order_repair(node);
            }
            engine.cluster().lacking(node).next().is_some()
        });
        ordered
    }

    fn strike_next(&mut self, engine: &mut Engine<'_>) -> bool {
        let now = engine.now();
        if let Some((&TraceEvent { at, node, kind }, later)) = self.trace.split_first()
            && self.start + at <= now
        {
            self.trace = later;
            match kind {
                TraceKind::Fail => engine.fail(node),
                TraceKind::Offline => self.set_outage(engine, node, Reason::Trace, true),
                TraceKind::Online => self.set_outage(engine, node, Reason::Trace, false),
            }
        } else if let Some(&Reverse((time, fault))) = self.agenda.peek()
            && time <= now
        {
            self.agenda.pop();
            self.strike(engine, fault);
        } else {
            return false;
        }
        true
    }

    fn strike(&mut self, engine: &mut Engine<'_>, fault: Fault) {
        let racks = &self.rules.topology.racks;
        let next = match fault {
            _ if self.is_outdated(fault) => return,
            Fault::Failure(node, _) => return engine.fail(node),
            Fault::Timeout(node, _) => {
                self.timeouts += 1;
                return engine.fail_with(node, Time::ZERO, None);
            }
            Fault::Corruption(node, _) => {
                let present =
                    engine.cluster().copies(node).filter(|&(_, state)| state != CopyState::Absent);
                let present = present.collect_vec();
                if let Some(&(packet, _)) =
                    present.get(random::below(&mut self.streams.corruption, present.len()))
                {
                    engine.corrupt(node, packet, Corruption::Flip);
                }
                fault
            }
            Fault::OutageBegins(node, generation) => {
                self.set_outage(engine, node, Reason::OwnOutage, true);
                Fault::OutageEnds(node, generation)
            }
            Fault::OutageEnds(node, generation) => {
                self.set_outage(engine, node, Reason::OwnOutage, false);
                Fault::OutageBegins(node, generation)
            }
            Fault::RackFailure(rack) => {
                racks[rack].iter().for_each(|&node| engine.fail(node));
                fault
            }
            Fault::RackOutageBegins(rack) => {
                racks[rack]
                    .iter()
                    .for_each(|&node| self.set_outage(engine, node, Reason::RackOutage, true));
                Fault::RackOutageEnds(rack)
            }
            Fault::RackOutageEnds(rack) => {
                racks[rack]
                    .iter()
                    .for_each(|&node| self.set_outage(engine, node, Reason::RackOutage, false));
                Fault::RackOutageBegins(rack)
            }
            Fault::Scrub => {
                // Checking the intact copies too would only fill the log.
                for node in engine.cluster().nodes_that_are(Status::Live) {
                    let damaged = engine
                        .cluster()
                        .copies(node)
                        .filter(|&(_, state)| state == CopyState::Damaged);
                    for (packet, _) in damaged.collect_vec() {
                        engine.check(node, packet);
                    }
                }
                fault
            }
        };
        self.draw(next, engine.now());
    }

    fn is_outdated(&self, fault: Fault) -> bool {
        match fault {
            Fault::Failure(node, generation)
            | Fault::Corruption(node, generation)
            | Fault::OutageBegins(node, generation)
            | Fault::OutageEnds(node, generation) => {
                self.machines[node.index()].generation != generation
            }
            Fault::Timeout(node, since) => self.machines[node.index()].offline_since != Some(since),
            _ => false,
        }
    }

    /// A node that is down has no outage, and its replacement starts with none.
    fn set_outage(&mut self, engine: &mut Engine<'_>, node: Node, reason: Reason, open: bool) {
        if engine.cluster().status(node) == Status::Failed {
            return;
        }
        let outages = &mut self.machines[node.index()].open_outages;
        let was_open = std::mem::replace(&mut outages[reason as usize], open);
        if open {
            engine.go_offline(node);
        } else if was_open && !outages.contains(&true) {
            engine.come_online(node);
        }
    }

    fn start_timeout(&mut self, node: Node, now: Time) {
        self.machines[node.index()].offline_since = Some(now);
        self.draw(Fault::Timeout(node, now), now);
    }

    fn draw_faults_of(&mut self, node: Node, now: Time, age: Time) {
        let generation = self.machines[node.index()].generation;
        if let Some(lifetime) = self.faults.lifetime {
            let left = lifetime.draw_remaining(age, &mut self.streams.lifetime);
            self.agenda.push(Reverse((now + left, Fault::Failure(node, generation))));
        }
        self.draw(Fault::Corruption(node, generation), now);
        self.draw(Fault::OutageBegins(node, generation), now);
    }

    /// Puts the fault on the agenda, if the scenario has such faults.
    fn draw(&mut self, fault: Fault, now: Time) {
        let (faults, streams) = (self.faults, &mut self.streams);
        let (wait, stream) = match fault {
            Fault::Failure(..) => (faults.lifetime, &mut streams.lifetime),
            Fault::Corruption(..) => (faults.corruption, &mut streams.corruption),
            Fault::OutageBegins(..) => {
                (faults.outage.map(|outage| outage.every), &mut streams.outage)
            }
            Fault::OutageEnds(..) => {
                (faults.outage.map(|outage| outage.lasts), &mut streams.outage)
            }
            Fault::Timeout(..) => {
                (self.rules.timeout.map(Distribution::Fixed), &mut streams.outage)
            }
            Fault::RackFailure(_) => (faults.rack_lifetime, &mut streams.rack),
            Fault::RackOutageBegins(_) => {
                (faults.rack_outage.map(|outage| outage.every), &mut streams.rack)
            }
            Fault::RackOutageEnds(_) => {
                (faults.rack_outage.map(|outage| outage.lasts), &mut streams.rack)
            }
            Fault::Scrub => {
                (self.rules.scrub_interval.map(Distribution::Fixed), &mut streams.corruption)
            }
        };
        if let Some(wait) = wait {
            self.agenda.push(Reverse((now + wait.draw(stream), fault)));
        }
    }
}
