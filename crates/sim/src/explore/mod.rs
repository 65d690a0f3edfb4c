//! Random schedules of faults, each checked after every event and proven on real bytes.
//!
//! ```
//! use sim::explore::Options;
//!
//! let fano = sim::Scenario::parse("code = { placement = 'fano', k = 3 }")?;
//! assert!(fano.explore(Options::new(200).faults(4))?.passed);
//!
//! let violation = fano.explore(Options::new(200).faults(5))?.violation.unwrap();
//! assert!(!sim::Scenario::parse(&violation.scenario)?.run()?.passed);
//! # Ok::<(), sim::Error>(())
//! ```

mod checked_run;
mod checker;
mod schedule;
mod shrink;
#[cfg(test)]
mod tests;

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use crate::engine::Workspace;
use crate::limits::MAX_EXPLORED_GROUPS;
use crate::model::Faults;
use crate::result::CodeShape;
use crate::scenario::{Derived, Step};
use crate::{Error, Monitor, Parameters, Scenario, random};
use checked_run::{Explorer, Finding};
use schedule::Draw;

/// Schedules are run this many at a time, and then looked at in order.
const ROUND: u64 = 512;

/// How much [`Scenario::explore`] tries.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    runs: u64,
    faults: Option<usize>,
    monitor: &'a dyn Monitor,
}

impl<'a> Options<'a> {
    /// This many schedules, with at most n − k nodes of a group faulty at a time.
    pub fn new(runs: u64) -> Self {
        Self { runs, faults: None, monitor: &() }
    }

    /// The most nodes of one group that are faulty at a time: failed, offline, or without a good
    /// copy of one of their packets.
    #[must_use]
    pub fn faults(self, most: usize) -> Self {
        Self { faults: Some(most), ..self }
    }

    /// Tells `monitor` of the progress, and stops when it asks.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("runs", &self.runs)
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}

/// What an exploration found. The schedules are a sample, so passing is no proof.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exploration {
    /// The scenario's name.
    pub name: String,
    /// Whether no schedule had a violation.
    pub passed: bool,
    /// The swept keys of this point.
    #[serde(skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    /// The seed that the schedules come from.
    pub seed: u64,
    /// The code's parameters.
    pub code: CodeShape,
    /// The most nodes of one group that were allowed to be faulty at a time.
    pub faults: usize,
    /// The schedules that were run. The first violation is the last.
    pub runs: u64,
    /// The events that were checked in them.
    pub events: u64,
    /// The violation, shrunk.
    pub violation: Option<Violation>,
}

/// A schedule that breaks a rule, and from which no step or node can be left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// What went wrong.
    pub cause: String,
    /// Each step's action, as a line of a scenario.
    pub steps: Vec<String>,
    /// The text of a scenario file that fails in this way.
    pub scenario: String,
}

impl Scenario {
    /// Runs random schedules on this code and its `[cluster]` and `[repair]` rules, on the threads
    /// of the current `rayon` pool. Its own steps, data and `[failures]` play no part.
    ///
    /// # Errors
    /// If no node or more than all may be faulty, if the code is too wide for real bytes, if there
    /// are more than [`MAX_EXPLORED_GROUPS`] groups, or if the monitor asks for a stop.
    pub fn explore(&self, options: Options<'_>) -> Result<Exploration, Error> {
        let faults = options.faults.unwrap_or(self.code().n - self.k());
        self.check_explorable(faults).map_err(|error| error.at(self.place()))?;
        // Every fault is a step, so that it can be left out again.
        let mut scenario = self.clone();
        scenario.model.faults = Faults::default();
        let explorer = Explorer::new(&scenario, faults, options.monitor)?;
        let (mut runs, mut events, mut violation) = (0, 0, None);
        while runs < options.runs && violation.is_none() {
            let round = (runs..options.runs.min(runs + ROUND)).into_par_iter();
            let results = round.map_init(
                || Workspace::new(&scenario.model),
                |workspace, index| {
                    let mut stream = random::stream(self.seed(), "schedule", index);
                    let seed = random::seed(&mut stream);
                    explorer.run(workspace, seed, |run| Draw::new(&explorer, stream).play(run))
                },
            );
            for (checked, finding) in results.collect::<Result<Vec<_>, _>>()? {
                (runs, events) = (runs + 1, events + checked);
                if let Some(finding) = finding {
                    violation = Some(self.violation(&shrink::shrink(&explorer, finding)?, faults));
                    break;
                }
            }
            options.monitor.progress(runs as f64 / options.runs as f64);
        }
        Ok(Exploration {
            name: self.name().into(),
            passed: violation.is_none(),
            parameters: self.parameters().clone(),
            seed: self.seed(),
            code: self.code(),
            faults,
            runs,
            events,
            violation,
        })
    }

    fn check_explorable(&self, faults: usize) -> Result<(), Error> {
        let (nodes, groups) = (self.model.layout.nodes(), self.model.layout.groups());
        if !(1..=nodes).contains(&faults) {
            return Err(Error::input(
                format!("{faults} of the {nodes} nodes would be allowed to be faulty"),
                format!("ask for 1 to {nodes} faults; the default is n − k"),
            ));
        }
        if groups > MAX_EXPLORED_GROUPS {
            return Err(Error::input(
                format!(
                    "there are {groups} groups, and `explore` takes up to {MAX_EXPLORED_GROUPS}"
                ),
                "set `cluster.groups` to a few dozen, which meet the same cases far sooner",
            ));
        }
        Ok(())
    }

    fn violation(&self, finding: &Finding, faults: usize) -> Violation {
        let (cause, steps) = (finding.cause.clone(), &finding.shown);
        let derived = Derived {
            original: self,
            comment: &format!("Found by `dress explore --faults {faults}`, and shrunk:\n{cause}."),
            name: &format!("A violation in {}", self.name()),
            seed: finding.seed,
            groups: None,
            steps,
        };
        let line = |step: &Step| match step.at {
            Some(at) => format!("{}, at = \"{}\"", step.action, at.to_exact_string()),
            None => step.action.to_string(),
        };
        Violation { cause, steps: steps.iter().map(line).collect(), scenario: derived.to_toml() }
    }
}
