//! One schedule on the engine, under the checker, and then on real bytes.

use super::checker::{Breach, Checker};
use crate::data::Data;
use crate::engine::Workshop;
use crate::replay::Replay;
use crate::result::{Outcome, Report, StepResult};
use crate::run::{Proof, Runner};
use crate::scenario::expect::Expectation;
use crate::scenario::{Action, Choice, Step};
use crate::units::Time;
use crate::{Error, ErrorKind, Monitor, Scenario};

/// What all trials of one exploration share.
pub(super) struct Bench<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) faults: usize,
    pub(super) repair_seconds: f64,
    replay: Replay<'a>,
    monitor: &'a dyn Monitor,
}

impl<'a> Bench<'a> {
    pub(super) fn new(
        scenario: &'a Scenario,
        faults: usize,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        let replay =
            Replay::new(&scenario.model, Data::Seeded { size: scenario.sample_size(), seed: 0 })?;
        Ok(Self {
            scenario,
            faults,
            repair_seconds: Workshop::new(&scenario.model).repair_seconds(),
            replay,
            monitor,
        })
    }

    /// Lets `play` perform steps. Returns the number of events checked, and any violation.
    pub(super) fn trial(
        &self,
        seed: u64,
        play: impl FnOnce(&mut Trial<'_>) -> Result<(), Error>,
    ) -> Result<(u64, Option<Finding>), Error> {
        let (scenario, placement) = (self.scenario, self.scenario.placement());
        let proof = Proof::on(self.replay.reseeded(seed), None);
        // The progress of one trial's bytes would mean nothing to the caller.
        let mut trial = Trial {
            runner: Runner::new(scenario, &Workshop::new(&scenario.model), seed, proof, &())
                .keep_events(usize::MAX),
            checker: Checker::new(placement, scenario.m()),
            steps: Vec::new(),
            events: 0,
            most_faulty: 0,
            breach: None,
        };
        if self.monitor.should_stop() {
            return Err(Error::interrupted());
        }
        let finding = match play(&mut trial).and_then(|()| trial.finish()) {
            _ if trial.most_faulty > self.faults => None,
            Ok(results) => trial.judge(seed, &results),
            Err(error) if error.kind() == ErrorKind::Bug => {
                trial.check_events();
                let cause = trial
                    .breach
                    .map_or_else(|| error.cause().into(), |(breach, _)| breach.to_string());
                Some(Finding {
                    seed,
                    cause,
                    schedule: trial.steps.clone(),
                    shown: trial.steps,
                    is_shown: true,
                })
            }
            Err(error) => return Err(error),
        };
        Ok((trial.events, finding))
    }
}

/// A schedule with a violation.
#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub(super) seed: u64,
    pub(super) cause: String,
    pub(super) schedule: Vec<Step>,
    /// The schedule with expectations, so that only the step at fault fails.
    pub(super) shown: Vec<Step>,
    /// Whether a step does fail. A later fault can wipe out the evidence.
    pub(super) is_shown: bool,
}

pub(super) struct Trial<'a> {
    runner: Runner<'a>,
    pub(super) checker: Checker<'a>,
    steps: Vec<Step>,
    events: u64,
    most_faulty: usize,
    /// The first, with the step that it is put down to.
    breach: Option<(Breach, usize)>,
}

impl Trial<'_> {
    pub(super) fn now(&self) -> Time {
        self.runner.now()
    }

    /// Lets time pass, as a step with this `at` would before it acts.
    pub(super) fn wait(&mut self, at: Option<Time>) -> Result<(), Error> {
        if self.breach.is_none() {
            self.runner.wait(at)?;
            self.check_events();
        }
        Ok(())
    }

    /// Performs the step, unless a rule has been broken by its time.
    pub(super) fn perform(&mut self, step: Step) -> Result<(), Error> {
        self.wait(step.at)?;
        if self.breach.is_none() {
            self.runner.perform(&step)?;
            self.steps.push(step);
            self.check_events();
            self.most_faulty = self.most_faulty.max(self.checker.faulty());
        }
        Ok(())
    }

    pub(super) fn has_breach(&self) -> bool {
        self.breach.is_some()
    }

    fn check_events(&mut self) {
        for event in self.runner.events.drain(..) {
            self.events += 1;
            match (self.checker.check(&event.kind), &mut self.breach) {
                (Err(breach), first @ None) => *first = Some((breach, event.step)),
                // Nodes that fail in one step are one blow.
                (
                    Err(worse @ Breach::Unreadable { .. }),
                    Some((first @ Breach::Unreadable { .. }, _)),
                ) => *first = worse,
                _ => {}
            }
        }
    }

    fn finish(&mut self) -> Result<Vec<StepResult>, Error> {
        self.wait(None)?;
        if let Some((Breach::Unreadable { .. }, _)) = self.breach {
            // At once, if a repair could bring the file back before a read that waited.
            let is_repairing =
                self.steps.iter().any(|step| matches!(step.action, Action::Repair(_)));
            let read = Step::new(Action::Read(Choice::All), is_repairing.then(|| self.now()));
            self.runner.perform(&read)?;
            self.steps.push(read);
        }
        self.runner.finish(&self.steps)
    }

    fn judge(&self, seed: u64, results: &[StepResult]) -> Option<Finding> {
        // The checker has judged the repairs that did not finish, since faults may interrupt them.
        let is_excused = |index: usize| {
            matches!(&results[index].report, Report::Repair(repair) if repair.outcome == Outcome::Insufficient)
                && !matches!(self.breach, Some((Breach::LeftIncomplete { .. }, step)) if step == index)
        };
        let failed = (0..results.len()).find(|&index| !results[index].passed && !is_excused(index));
        let cause = match (self.breach, failed) {
            (Some((breach, _)), _) => breach.to_string(),
            (None, Some(index)) => format!("step {} {}", index + 1, results[index].mismatches[0]),
            (None, None) => return None,
        };
        let mut shown = self.steps.clone();
        for index in (0..results.len()).filter(|&index| is_excused(index)) {
            shown[index].expect.push(Expectation::outcome(Outcome::Insufficient));
        }
        let mut is_shown = failed.is_some();
        if let Some((breach, step)) = self.breach
            && let Some(expectation) = unmet_expectation(breach, &results[step].report)
        {
            shown[step].expect.push(expectation);
            is_shown = true;
        }
        Some(Finding { seed, cause, schedule: self.steps.clone(), shown, is_shown })
    }
}

/// For a breach that leaves the bytes right, what the repair should have reported.
fn unmet_expectation(breach: Breach, report: &Report) -> Option<Expectation> {
    let Report::Repair(repair) = report else { return None };
    match breach {
        Breach::DecodedNeedlessly { .. } => {
            Some(Expectation::at_most("decoded", repair.decoded - 1))
        }
        Breach::SentFromOutOfReach(_) => {
            Some(Expectation::at_least("cut_short", repair.cut_short + 1))
        }
        _ => None,
    }
}
