//! One schedule on the engine, under the checker, and then on real bytes.

use std::rc::Rc;

use super::checker::{Account, Breach, Checker, CodeFacts, Symptom};
use crate::data::Data;
use crate::engine::Workspace;
use crate::model::GroupId;
use crate::monitor::StopOnly;
use crate::replay::Replay;
use crate::result::{Outcome, Report, StepResult};
use crate::run::{Proof, Runner};
use crate::scenario::expect::Expectation;
use crate::scenario::{Action, Choice, Step};
use crate::units::{Size, Time};
use crate::{Error, ErrorKind, Monitor, Scenario};

/// What all schedules of one exploration share.
pub(super) struct Explorer<'a> {
    pub(super) scenario: &'a Scenario,
    /// The most nodes of a group that may be faulty at a time.
    pub(super) faults: usize,
    /// About how long one node's repair takes. The pauses between steps are scaled to it.
    pub(super) repair_seconds: f64,
    code: CodeFacts,
    replay: Replay<'a>,
    monitor: StopOnly<'a>,
}

/// A schedule with a violation.
#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub(super) seed: u64,
    pub(super) cause: String,
    pub(super) schedule: Vec<Step>,
    /// The schedule as a scenario has it, with expectations that only the step at fault fails.
    pub(super) shown: Vec<Step>,
    /// Whether `dress run` fails on those steps. It may not, if a later fault hides the breach.
    pub(super) is_shown: bool,
}

/// A schedule that is being performed.
pub(super) struct CheckedRun<'a> {
    runner: Runner<'a>,
    checker: Checker<'a>,
    steps: Vec<Step>,
    events: u64,
    /// The most nodes of a group that have been faulty at a time.
    most_faults: usize,
    /// The first rule that was broken. No step is performed after it.
    breach: Option<Breach>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        scenario: &'a Scenario,
        faults: usize,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        let model = &scenario.model;
        let size = Size::from_bytes(scenario.sample_size().bytes() * model.layout.groups() as u64);
        Ok(Self {
            scenario,
            faults,
            repair_seconds: Workspace::new(model).repair_seconds(),
            code: CodeFacts::of(&model.code),
            replay: Replay::new(model, Data::Seeded { size, seed: 0 })?,
            monitor: StopOnly(monitor),
        })
    }

    /// Lets `play` perform steps. Returns the number of events checked, and any violation.
    pub(super) fn run(
        &'a self,
        workspace: &Rc<Workspace<'a>>,
        seed: u64,
        play: impl FnOnce(&mut CheckedRun<'_>) -> Result<(), Error>,
    ) -> Result<(u64, Option<Finding>), Error> {
        let runner = || {
            let proof = Proof::on(self.replay.reseeded(seed), None);
            Runner::new(self.scenario, workspace, seed, proof, &self.monitor)
        };
        let mut run = CheckedRun {
            runner: runner().keep_events(usize::MAX),
            checker: Checker::new(self.scenario, &self.code),
            steps: Vec::new(),
            events: 0,
            most_faults: 0,
            breach: None,
        };
        let finding = match play(&mut run).and_then(|()| run.finish(runner)) {
            Err(error) if error.kind() != ErrorKind::Bug => return Err(error),
            // Shrinking can leave out a repair, and so bring more faults together than are allowed.
            _ if run.most_faults > self.faults => None,
            Ok((shown, results)) => run.judge(seed, shown, &results),
            Err(bug) => {
                run.check_events();
                let cause = run.breach.map_or_else(|| bug.cause().into(), |breach| breach.cause);
                let (schedule, shown) = (run.steps.clone(), run.steps);
                Some(Finding { seed, cause, schedule, shown, is_shown: true })
            }
        };
        Ok((run.events, finding))
    }
}

impl<'a> CheckedRun<'a> {
    pub(super) fn now(&self) -> Time {
        self.runner.now()
    }

    pub(super) fn account(&self) -> &Account<'a> {
        &self.checker.account
    }

    /// Lets time pass, as a step with this `at` would before it acts. Tells whether all is well.
    pub(super) fn wait(&mut self, at: Option<Time>) -> Result<bool, Error> {
        if self.breach.is_none() {
            self.runner.wait(at)?;
            self.check_events();
            let now = self.now();
            self.check(|checker| checker.pass_time(now));
        }
        Ok(self.breach.is_none())
    }

    /// Performs the step, unless a rule has been broken by its time.
    pub(super) fn perform(&mut self, step: Step) -> Result<(), Error> {
        if self.wait(self.runner.start_of(&step))? {
            let index = self.steps.len();
            self.checker.begin_step(&step.action);
            self.steps.push(step);
            let step = &self.steps[index];
            self.runner.perform(step).map_err(|error| self.reinterpret(error, &step.action))?;
            self.check_events();
            self.check(|checker| checker.end_step(index));
            self.most_faults = self.account().faults().fold(self.most_faults, usize::max);
        }
        Ok(())
    }

    /// Damage to a copy that is gone is bad input, unless by the checker's account it is there.
    fn reinterpret(&self, error: Error, action: &Action) -> Error {
        let Action::Corrupt { group, node, packet, .. } = *action else { return error };
        let member = self.account().member(group.unwrap_or(GroupId::from_index(0)), node);
        if error.kind() == ErrorKind::Input && member.intact().any(|it| it == packet) {
            return Error::bug(format!("node {node} lost its copy of packet {packet} needlessly"));
        }
        error
    }

    fn check(&mut self, rule: impl FnOnce(&mut Checker<'a>) -> Result<(), Breach>) {
        if self.breach.is_none() {
            self.breach = rule(&mut self.checker).err();
        }
    }

    fn check_events(&mut self) {
        let events = std::mem::take(&mut self.runner.events);
        self.events += events.len() as u64;
        self.check(|checker| events.iter().try_for_each(|event| checker.check(event)));
    }

    /// The steps, with one more if a breach needs it to show, and their results on bytes.
    fn finish(
        &mut self,
        new_runner: impl FnOnce() -> Runner<'a>,
    ) -> Result<(Vec<Step>, Vec<StepResult>), Error> {
        self.wait(None)?;
        self.check(|checker| checker.finish());
        let mut steps = self.steps.clone();
        let action = match self.breach.as_ref().map(|breach| breach.symptom) {
            Some(Symptom::Unreadable) => Some(Action::Read(Choice::All)),
            Some(Symptom::Discarded(node)) => Some(Action::Online(Choice::Listed(vec![node]))),
            _ => None,
        };
        if let Some(action) = action {
            // A repair could hide the breach from a step that waited, so this one comes at the
            // moment of the breach. That may be past, and so the run starts again.
            let repairs =
                |step: &Step| matches!(step.action, Action::Repair(_) | Action::Simulate(_));
            steps.push(Step::new(action, steps.iter().any(repairs).then(|| self.checker.now())));
            self.runner = new_runner();
            steps.iter().try_for_each(|step| self.runner.perform(step))?;
        }
        let results = self.runner.finish(&steps)?;
        Ok((steps, results))
    }

    /// The violation that the checker or the bytes found, if any, with expectations that show it.
    fn judge(&self, seed: u64, mut shown: Vec<Step>, results: &[StepResult]) -> Option<Finding> {
        let symptom_of =
            |step| self.breach.as_ref().filter(|it| it.step == step).map(|it| it.symptom);
        let mut failed = None;
        for (index, result) in results.iter().enumerate() {
            match &result.report {
                // The checker has judged the unfinished repairs, since faults may interrupt them.
                Report::Repair(repair)
                    if repair.outcome == Outcome::Insufficient
                        && symptom_of(index) != Some(Symptom::Incomplete) =>
                {
                    shown[index].expect.push(Expectation::outcome(Outcome::Insufficient));
                }
                _ if !result.passed => failed = failed.or(Some(index)),
                _ => {}
            }
        }
        let mut is_shown = failed.is_some();
        let cause = match (&self.breach, failed) {
            (None, None) => return None,
            (None, Some(index)) => format!("step {} {}", index + 1, results[index].mismatches[0]),
            (Some(Breach { cause, step, symptom }), _) => {
                let unmet =
                    unmet_expectation(*symptom, &results[*step].report).filter(|_| !is_shown);
                is_shown |= unmet.is_some();
                shown[*step].expect.extend(unmet);
                cause.clone()
            }
        };
        Some(Finding { seed, cause, schedule: self.steps.clone(), shown, is_shown })
    }
}

/// For a breach that leaves the bytes right, what the step should have reported.
fn unmet_expectation(symptom: Symptom, report: &Report) -> Option<Expectation> {
    match symptom {
        Symptom::Unreadable => None,
        Symptom::Incomplete => Expectation::more_than(report, "repairs"),
        Symptom::Discarded(_) => Expectation::less_than(report, "traffic_bytes"),
        Symptom::TooLittle(field) => Expectation::more_than(report, field),
        Symptom::TooMuch(field) => Expectation::less_than(report, field),
    }
}
