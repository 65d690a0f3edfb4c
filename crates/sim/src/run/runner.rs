//! Starts each step at its time, and passes the engine's events to all who need them.

use std::rc::Rc;

use super::history::Recorder;
use super::proof::Proof;
use super::simulate::Stretch;
use super::tally::Tally;
use crate::engine::{Engine, Event, EventKind, Workspace};
use crate::model::{GroupId, Model};
use crate::monitor::StopOnly;
use crate::replay::Work;
use crate::result::{Report, StepResult};
use crate::scenario::{Action, Step, expect};
use crate::simulation::Simulation;
use crate::units::Time;
use crate::{Error, Monitor, Scenario, random};

pub(crate) struct Runner<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) model: &'a Model,
    pub(super) seed: u64,
    pub(super) engine: Engine<'a>,
    pub(super) proof: Proof<'a>,
    pub(super) monitor: &'a dyn Monitor,
    /// One for each step that has started.
    pub(super) tallies: Vec<Tally<'a>>,
    /// It lasts from one `simulate` step to the next.
    pub(super) simulation: Option<Simulation<'a>>,
    /// The `simulate` step that is under way.
    pub(super) stretch: Option<Stretch>,
    /// Decides which bit a damaged copy has flipped, or which bytes take its place.
    salts: random::Stream,
    pub(super) recorder: Option<Recorder>,
    /// The repairs that have ended since anything else happened.
    idle_repairs: usize,
    keep_events: usize,
    pub(crate) events: Vec<Event>,
    pub(crate) notices: Vec<String>,
}

impl<'a> Runner<'a> {
    /// The workspace must be that of the scenario's model.
    pub(crate) fn new(
        scenario: &'a Scenario,
        workspace: &Rc<Workspace<'a>>,
        seed: u64,
        proof: Proof<'a>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        Self {
            scenario,
            model: &scenario.model,
            seed,
            engine: Engine::new(workspace, seed),
            proof,
            monitor,
            tallies: Vec::new(),
            simulation: None,
            stretch: None,
            salts: random::stream(seed, "damage", 0),
            recorder: None,
            idle_repairs: 0,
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
        self.wait(self.start_of(step))?;
        self.engine.act_for(self.tallies.len());
        self.idle_repairs = 0;
        self.act(&step.action).and_then(|()| self.drain()).map_err(|error| step.blame(error))
    }

    /// When the next step starts, unless it waits for all before it. A `simulate` that directly
    /// follows another starts as that ends, with repairs under way.
    pub(crate) fn start_of(&self, step: &Step) -> Option<Time> {
        let is_previous = |stretch: &Stretch| stretch.step + 1 == self.tallies.len();
        let followed =
            self.stretch.filter(is_previous).filter(|_| matches!(step.action, Action::Simulate(_)));
        step.at.or(followed.map(|stretch| stretch.end))
    }

    /// Lets time pass until `at`, or with none until every step so far has ended.
    pub(crate) fn wait(&mut self, at: Option<Time>) -> Result<(), Error> {
        if let Some(Stretch { end, .. }) = self.stretch {
            if let Some(pause) = at.filter(|&at| at <= end) {
                return self.simulate_until(pause.max(self.now()));
            }
            self.simulate_until(end)?;
            self.end_simulation(true)?;
        }
        let is_due = |moment: &Time| at.is_none_or(|at| *moment <= at);
        while let Some(moment) = self.engine.next_moment().filter(is_due) {
            self.engine.advance(moment);
            self.drain()?;
        }
        at.inspect(|&time| self.engine.advance(time));
        self.drain()
    }

    /// Waits for the steps, which must be those performed, proves them on bytes and judges them.
    pub(crate) fn finish(&mut self, steps: &[Step]) -> Result<Vec<StepResult>, Error> {
        self.wait(None)?;
        self.proof.finish(&mut self.tallies, self.monitor)?;
        let judge = |(step, tally): (&Step, Tally<'_>)| {
            let (start_seconds, report) = (tally.start, tally.into_report(self.monitor)?);
            let mismatches = expect::mismatches(&step.expect, &report);
            let (action, written) = (step.action.name(), step.action.to_string());
            let passed = mismatches.is_empty();
            Ok(StepResult { action, passed, written, start_seconds, report, mismatches })
        };
        steps.iter().zip(self.tallies.drain(..)).map(judge).collect()
    }

    /// Opens the tally of the step in hand, and returns that step's index.
    pub(super) fn begin(&mut self, report: Report) -> usize {
        self.tallies.push(Tally::new(self.model, self.engine.now(), report));
        self.tallies.len() - 1
    }

    /// Hands on the engine's new events. Every probe must come after this, to see their effect.
    pub(super) fn drain(&mut self) -> Result<(), Error> {
        let events = self.engine.take_events();
        if let Some(recorder) = &mut self.recorder {
            recorder.note(&events, &self.engine);
        }
        for event in events {
            if self.proof.has_bytes() {
                let (step, group) = (event.step + 1, event.group);
                tracing::debug!(step, group, time = %event.time, "{}", event.kind);
            }
            let tally = &mut self.tallies[event.step];
            tally.count(&event);
            if let EventKind::RepairEnded { node, complete: false } = event.kind {
                tally.note_incomplete(node, self.engine.lacking_groups(node));
            }
            let is_end = matches!(event.kind, EventKind::RepairEnded { .. });
            self.idle_repairs = if is_end { self.idle_repairs + 1 } else { 0 };
            let changed = self.proof.change(&event, self.model, &mut self.salts);
            changed.map_err(|error| error.at(self.scenario.place()))?;
            let is_routine = matches!(event.kind, EventKind::Checked { intact: true, .. });
            if self.events.len() < self.keep_events && !is_routine {
                self.events.push(event);
            }
        }
        if let Some(stretch) =
            self.stretch.as_mut().filter(|_| !self.engine.lost_groups().is_empty())
        {
            stretch.lost_at.get_or_insert(self.engine.now());
        }
        // Only a bug can have the policy order a repair that does nothing, again and again.
        if self.engine.is_stuck() || self.idle_repairs > 4 * self.model.layout.nodes() {
            return Err(Error::bug("the repairs do not come to an end").at(self.scenario.place()));
        }
        self.make_room()
    }

    /// Adds work that looks at the group's stores as they are now.
    pub(super) fn probe(&mut self, step: usize, group: GroupId, work: Work) -> Result<(), Error> {
        self.proof.add(step, group, work);
        self.make_room()
    }

    fn make_room(&mut self) -> Result<(), Error> {
        if self.proof.is_heavy() {
            let is_healthy = |group| {
                let nodes = self.model.layout.members(group);
                self.engine.view(group).members().is_empty()
                    && !nodes.iter().any(|&node| self.engine.is_set_aside(node))
            };
            self.proof.make_room(is_healthy, &mut self.tallies, &StopOnly(self.monitor))?;
        }
        self.check_for_stop()
    }

    pub(super) fn check_for_stop(&self) -> Result<(), Error> {
        if self.monitor.should_stop() { Err(Error::interrupted()) } else { Ok(()) }
    }
}
