//! The engine: who holds what, and when.
//!
//! It works on packet numbers and simulated time, and tells what it did as [`Event`]s. It never
//! sees a byte, so the same rules serve a scenario, an explored schedule and a durability lifetime.

mod cluster;
mod decode;
mod event;
mod network;
pub(crate) mod planted;
mod repair;

use std::collections::BTreeMap;

use fr_core::{Node, Packet};

pub(crate) use cluster::{Cluster, CopyState, Status};
pub use event::{Corruption, Event, EventKind};
use network::Network;
use planted::Bug;
use repair::Repair;

use crate::Scenario;
use crate::model::Rules;
use crate::random::{self, Stream};
use crate::units::{Size, Time};

#[derive(Clone, Debug)]
pub(crate) struct Engine<'a> {
    rules: &'a Rules,
    m: usize,
    cluster: Cluster<'a>,
    network: Network<'a>,
    now: Time,
    /// The step that new events and repairs are put down to.
    step: usize,
    /// When each failure is noticed, and how long its repair takes if the scenario says.
    failures: BTreeMap<Node, (Time, Option<Time>)>,
    repairs: BTreeMap<Node, Repair>,
    /// The nodes that are gathering packets to decode, in the order that they were chosen.
    decoders: Vec<Node>,
    /// Whether anything has happened that the transfers in flight do not account for.
    needs_planning: bool,
    /// Since it was last told to act.
    moments: u64,
    durations: Stream,
    events: Vec<Event>,
}

impl<'a> Engine<'a> {
    /// A healthy cluster at time zero.
    pub(crate) fn new(scenario: &'a Scenario, seed: u64) -> Self {
        let rules = &scenario.rules;
        // A drawn duration stands in for the transfers, which then all happen at its end.
        let packet_size =
            if rules.duration.is_some() { Size::default() } else { rules.packet_size };
        Self::over(Cluster::new(scenario.placement()), rules, scenario.m(), packet_size, seed)
    }

    /// About how long the repair of one node takes: on average, or else for node 1.
    pub(crate) fn repair_seconds(scenario: &'a Scenario) -> f64 {
        if let Some(duration) = scenario.rules.duration {
            return scenario.rules.delay.seconds() + duration.mean_seconds();
        }
        let mut engine = Self::new(scenario, 0);
        engine.fail(Node::new(1));
        engine.order_repair(Node::new(1));
        engine.finish_repairs();
        engine.now().seconds()
    }

    /// The cluster as it is now, with no repair under way and a network that takes no time.
    pub(crate) fn fork(&self) -> Self {
        Self::over(self.cluster.clone(), self.rules, self.m, Size::default(), 0)
    }

    fn over(
        cluster: Cluster<'a>,
        rules: &'a Rules,
        m: usize,
        packet_size: Size,
        seed: u64,
    ) -> Self {
        Self {
            rules,
            m,
            cluster,
            network: Network::new(&rules.topology, packet_size),
            now: Time::ZERO,
            step: 0,
            failures: BTreeMap::new(),
            repairs: BTreeMap::new(),
            decoders: Vec::new(),
            needs_planning: false,
            moments: 0,
            durations: random::stream(seed, "repair duration", 0),
            events: Vec::new(),
        }
    }

    pub(crate) fn cluster(&self) -> &Cluster<'a> {
        &self.cluster
    }

    pub(crate) fn now(&self) -> Time {
        self.now
    }

    pub(crate) fn is_available(&self) -> bool {
        self.cluster.intact_in_reach().distinct() >= self.m
    }

    pub(crate) fn is_lost(&self) -> bool {
        self.cluster.intact().distinct() < self.m
    }

    /// Puts what follows down to this step.
    pub(crate) fn act_for(&mut self, step: usize) {
        (self.step, self.moments) = (step, 0);
    }

    /// Whether repairs have gone on for longer than they can: left alone, each node downloads each
    /// packet once, and each copy is rejected once for each node. Only a bug leads here, and the
    /// engine then stands still, so that the bug is reported and does not hang.
    pub(crate) fn is_stuck(&self) -> bool {
        let placement = self.cluster.placement();
        self.moments > 4 * placement.n() as u64 * placement.copies() as u64 + 4
    }

    /// The events since the last call.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// The node goes down and its data is gone. A node that is down already cannot fail.
    pub(crate) fn fail(&mut self, node: Node) {
        self.fail_with(node, self.rules.delay, None);
    }

    /// As [`Self::fail`], noticed after `delay`, and with `repair_time` in place of a drawn duration.
    pub(crate) fn fail_with(&mut self, node: Node, delay: Time, repair_time: Option<Time>) {
        if self.cluster.status(node) == Status::Failed {
            return;
        }
        self.emit(EventKind::Failed { node });
        self.leave_reach(node, Status::Failed);
        for &packet in self.cluster.placement().stored(node) {
            self.cluster.set_copy(node, packet, CopyState::Absent);
        }
        self.failures.insert(node, (self.now + delay, repair_time));
    }

    pub(crate) fn go_offline(&mut self, node: Node) {
        if self.cluster.status(node).in_reach() {
            self.emit(EventKind::Offline { node });
            self.leave_reach(node, Status::Offline);
        }
    }

    pub(crate) fn come_online(&mut self, node: Node) {
        if self.cluster.status(node) == Status::Offline {
            self.emit(EventKind::Online { node });
            self.cluster.set_status(node, Status::Live);
            self.needs_planning = true;
        }
    }

    fn leave_reach(&mut self, node: Node, status: Status) {
        self.end_repair(node);
        self.cluster.set_status(node, status);
        if !Bug::DeadHelperKeepsSending.is_planted() {
            self.cut_transfers(|transfer| transfer.from == node);
        }
        self.needs_planning = true;
    }

    /// Damages a copy, which must be present.
    pub(crate) fn corrupt(&mut self, node: Node, packet: Packet, mode: Corruption) {
        self.emit(EventKind::Corrupted { node, packet, mode });
        if self.cluster.copy(node, packet) == CopyState::Intact {
            self.cluster.set_copy(node, packet, CopyState::Damaged);
        }
    }

    /// Holds a copy against its checksum, and tells whether it passes. With checksums off, all do.
    pub(crate) fn check(&mut self, node: Node, packet: Packet) -> bool {
        self.check_for(self.step, node, packet)
    }

    fn check_for(&mut self, step: usize, node: Node, packet: Packet) -> bool {
        if !self.rules.checksums {
            return true;
        }
        let intact = self.cluster.copy(node, packet) == CopyState::Intact;
        self.emit_for(step, EventKind::Checked { node, packet, intact });
        if !intact {
            self.cluster.set_copy(node, packet, CopyState::KnownBad);
            self.needs_planning = true;
        }
        intact
    }

    /// Checks every copy on the node, and counts those that fail.
    pub(crate) fn scrub(&mut self, node: Node) -> usize {
        let mut rejected = 0;
        for &packet in self.cluster.placement().stored(node) {
            let present = self.cluster.copy(node, packet) != CopyState::Absent;
            rejected += usize::from(present && !self.check(node, packet));
        }
        rejected
    }

    /// The next moment at which a repair begins or a transfer arrives.
    pub(crate) fn next_moment(&mut self) -> Option<Time> {
        let next_start = self.repairs.values().filter_map(|repair| repair.waits_until).min();
        let planning = self.needs_planning.then_some(self.now);
        [planning, next_start, self.network.next_arrival()]
            .into_iter()
            .flatten()
            .min()
            .filter(|_| !self.is_stuck())
    }

    /// Does all that is due up to `time`, and moves the clock there unless that is past.
    pub(crate) fn advance(&mut self, time: Time) {
        let time = time.max(self.now);
        while let Some(moment) = self.next_moment().filter(|&moment| moment <= time) {
            (self.now, self.moments) = (moment, self.moments + 1);
            for transfer in self.network.arrivals(moment) {
                self.deliver(transfer);
            }
            self.begin_due_repairs();
            self.plan();
        }
        self.now = time;
    }

    /// Advances until every repair has ended.
    pub(crate) fn finish_repairs(&mut self) {
        while let Some(moment) = self.next_moment() {
            self.advance(moment);
        }
    }

    fn emit(&mut self, kind: EventKind) {
        self.emit_for(self.step, kind);
    }

    fn emit_for(&mut self, step: usize, kind: EventKind) {
        self.events.push(Event { time: self.now, step, kind });
    }
}
