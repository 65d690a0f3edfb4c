//! Starts each step at its time, and passes the engine's events to all who need them.

use fr_core::{Node, Packet};

use super::proof::Proof;
use super::tally::Tally;
use crate::engine::{CopyState, Corruption, Engine, Event, EventKind, Status};
use crate::result::{RepairReport, Report, SimulateReport, StepResult};
use crate::scenario::{Action, Choice, Step, expect};
use crate::simulation::Simulation;
use crate::units::Time;
use crate::{Error, Monitor, Scenario, random};

pub(crate) struct Runner<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) seed: u64,
    pub(super) engine: Engine<'a>,
    pub(super) proof: Proof<'a>,
    pub(super) monitor: &'a dyn Monitor,
    /// One for each step that has started.
    pub(super) tallies: Vec<Tally>,
    simulating: Option<Simulating<'a>>,
    /// Since when each node has been in use.
    installed: Vec<Time>,
    salts: random::Stream,
    keep_events: usize,
    pub(crate) events: Vec<Event>,
    pub(crate) notices: Vec<String>,
}

/// A `simulate` step that has yet to reach its end.
struct Simulating<'a> {
    simulation: Simulation<'a>,
    step: usize,
    end: Time,
    lost_at: Option<Time>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        scenario: &'a Scenario,
        seed: u64,
        proof: Proof<'a>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        Self {
            scenario,
            seed,
            engine: Engine::new(scenario, seed),
            proof,
            monitor,
            tallies: Vec::new(),
            simulating: None,
            installed: vec![Time::ZERO; scenario.placement().n()],
            salts: random::stream(seed, "damage", 0),
            keep_events: 0,
            events: Vec::new(),
            notices: Vec::new(),
        }
    }

    pub(crate) fn keep_events(self, most: usize) -> Self {
        Self { keep_events: most, ..self }
    }

    pub(crate) fn now(&self) -> Time {
        self.engine.now()
    }

    /// Starts the step at its time. A repair or a simulation goes on during later calls.
    pub(crate) fn perform(&mut self, step: &Step) -> Result<(), Error> {
        self.wait(step.at)?;
        self.engine.act_for(self.tallies.len());
        self.act(&step.action).and_then(|()| self.drain()).map_err(|error| step.blame(error))
    }

    /// Lets time pass until `at`, or with none until every step so far has ended.
    pub(crate) fn wait(&mut self, at: Option<Time>) -> Result<(), Error> {
        while let Some(Simulating { simulation, end, .. }) = &mut self.simulating {
            let pause = at.filter(|at| at <= end).map(|at| at.max(self.engine.now()));
            if simulation.step(&mut self.engine, pause.unwrap_or(*end)) {
                self.drain()?;
            } else if pause.is_some() {
                return Ok(());
            } else {
                self.end_simulation()?;
            }
        }
        match at {
            Some(time) => self.engine.advance(time),
            None => self.engine.finish_repairs(),
        }
        self.drain()
    }

    /// Waits for the steps, which must be those performed, proves them on bytes and judges them.
    pub(crate) fn finish(&mut self, steps: &[Step]) -> Result<Vec<StepResult>, Error> {
        self.wait(None)?;
        self.proof.finish(&mut self.tallies, self.monitor)?;
        let judge = |(step, tally): (&Step, Tally)| {
            let (start_seconds, report) = (tally.start, tally.into_report());
            let mismatches = expect::mismatches(&step.expect, &report);
            let (action, written) = (step.action.name(), step.action.to_string());
            StepResult {
                action,
                passed: mismatches.is_empty(),
                written,
                start_seconds,
                report,
                mismatches,
            }
        };
        Ok(steps.iter().zip(self.tallies.drain(..)).map(judge).collect())
    }

    fn act(&mut self, action: &Action) -> Result<(), Error> {
        let delay = self.scenario.rules.delay;
        match *action {
            Action::Fail { ref nodes, repair_time } => {
                self.change_nodes(nodes, Status::Live, |engine, node| {
                    engine.fail_with(node, delay, repair_time);
                })
            }
            Action::Offline(ref nodes) => {
                self.change_nodes(nodes, Status::Live, Engine::go_offline)
            }
            Action::Online(ref nodes) => {
                self.change_nodes(nodes, Status::Offline, Engine::come_online)
            }
            Action::Corrupt { node, packet, mode } => self.corrupt(node, packet, mode),
            Action::Repair(ref nodes) => {
                let mut nodes = self.listed_or_all(nodes);
                nodes.retain(|&node| self.engine.order_repair(node));
                self.begin(Report::Repair(RepairReport { nodes, ..RepairReport::default() }));
                Ok(())
            }
            Action::Scrub(ref nodes) => {
                let rejected = self.scrub(&self.live_among(nodes));
                self.begin(Report::Scrub { rejected });
                Ok(())
            }
            Action::ReadAnyK { sample } => self.read_any_k(sample),
            Action::Read(ref nodes) => self.read(nodes),
            Action::Batch(ref packets) => self.batch(packets),
            Action::EveryFailure(most) => self.try_every_failure(most),
            Action::Simulate(time) => self.begin_simulation(time),
        }
    }

    /// Opens the tally of the step in hand, and returns that step's index.
    pub(super) fn begin(&mut self, report: Report) -> usize {
        self.tallies.push(Tally::new(self.engine.now(), report));
        self.tallies.len() - 1
    }

    fn change_nodes(
        &mut self,
        choice: &Choice,
        among: Status,
        change: impl Fn(&mut Engine<'a>, Node),
    ) -> Result<(), Error> {
        let nodes = self.choose(choice, among)?;
        nodes.iter().for_each(|&node| change(&mut self.engine, node));
        self.begin(Report::Nodes { nodes });
        Ok(())
    }

    fn corrupt(&mut self, node: Node, packet: Packet, mode: Corruption) -> Result<(), Error> {
        if self.engine.cluster().copy(node, packet) == CopyState::Absent {
            let cause = format!(
                "node {node} has lost its copy of packet {packet} by this step, so it cannot be damaged"
            );
            return Err(Error::input(cause, "repair the node first, or damage another copy"));
        }
        self.engine.corrupt(node, packet, mode);
        self.begin(Report::Corrupt { node, packet, mode });
        Ok(())
    }

    /// Checks every copy on these nodes, and counts those that fail.
    pub(super) fn scrub(&mut self, nodes: &[Node]) -> usize {
        nodes.iter().map(|&node| self.engine.scrub(node)).sum()
    }

    fn begin_simulation(&mut self, time: Time) -> Result<(), Error> {
        if self.simulating.as_ref().is_some_and(|earlier| earlier.end > self.engine.now()) {
            return Err(Error::input(
                "this `simulate` starts during another",
                "remove `at`, or choose a later time",
            ));
        }
        self.end_simulation()?;
        let step = self.begin(Report::Simulate(SimulateReport::default()));
        let installed = |node: Node| self.installed[node.index()];
        let simulation = Simulation::new(self.scenario, &self.engine, installed, self.seed, step);
        self.simulating =
            Some(Simulating { simulation, step, end: self.engine.now() + time, lost_at: None });
        Ok(())
    }

    fn end_simulation(&mut self) -> Result<(), Error> {
        let Some(Simulating { simulation, step, lost_at, .. }) = self.simulating.take() else {
            return Ok(());
        };
        if let Report::Simulate(report) = &mut self.tallies[step].report {
            report.timeouts = simulation.timeouts as usize;
            report.failures -= report.timeouts;
            report.unavailable_seconds = simulation.unavailable;
            report.lost_at_seconds = lost_at;
        }
        self.engine.act_for(step);
        self.read_all_that_is_left(step)
    }

    /// Hands on the engine's new events. Every probe must come after this, to see their effect.
    pub(super) fn drain(&mut self) -> Result<(), Error> {
        for event in self.engine.take_events() {
            if self.proof.has_bytes() {
                tracing::debug!(step = event.step + 1, time = %event.time, "{}", event.kind);
            }
            self.tallies[event.step].count(&event, &self.scenario.rules);
            if let EventKind::Replaced { node } = event.kind {
                self.installed[node.index()] = event.time;
            }
            if let Some(simulating) = &mut self.simulating {
                simulating.simulation.observe(&event);
            }
            if self.events.len() < self.keep_events
                && !matches!(event.kind, EventKind::Checked { intact: true, .. })
            {
                self.events.push(event.clone());
            }
            self.proof
                .change(event, &mut self.salts)
                .map_err(|error| error.at(self.scenario.place()))?;
        }
        if let Some(simulating) = self.simulating.as_mut().filter(|_| self.engine.is_lost()) {
            simulating.lost_at.get_or_insert(self.engine.now());
        }
        if self.engine.is_stuck() {
            return Err(Error::bug("the repairs do not come to an end").at(self.scenario.place()));
        }
        if self.monitor.should_stop() { Err(Error::interrupted()) } else { Ok(()) }
    }
}
