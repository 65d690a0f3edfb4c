//! Runs a scenario's steps: the engine plans them, and the replay proves them on bytes.
//!
//! A step that only looks at the stores, as a read does, adds *probes* to the replay. A step that
//! changes them does so through the engine's events.
//!
//! | Module | Question |
//! |---|---|
//! | `runner`, `act`, `choose` | When does a step start, what does it do, and to which nodes? |
//! | `read`, `any_k`, `batch`, `offers` | Which nodes does a read use, and are their packets enough? |
//! | `patterns`, `verdicts` | What does `every_failure` try, and what comes of it? |
//! | `simulate` | How does a `simulate` step begin and end? |
//! | `ops`, `proof` | What must the replay do on bytes? |
//! | `tally`, `history` | What is reported? |

mod act;
mod any_k;
mod batch;
mod choose;
mod history;
mod offers;
mod ops;
mod patterns;
mod proof;
mod read;
mod runner;
mod simulate;
mod tally;
#[cfg(test)]
mod tests;
mod verdicts;

use std::fmt;
use std::path::Path;

pub(crate) use proof::Proof;
pub(crate) use runner::Runner;

use crate::engine::Workspace;
use crate::replay::{Export, Replay};
use crate::result::{ClusterShape, RunResult};
use crate::units::Size;
use crate::{Error, Monitor, Scenario};
use history::Recorder;

/// What [`Scenario::run_with`] does besides running.
///
/// ```
/// let scenario = sim::Scenario::parse("code = { placement = 'fano', k = 3 }\nstep = [{ fail = [4] }]")?;
/// let result = scenario.run_with(sim::RunOptions::new().keep_events(100))?;
/// assert_eq!(result.events[0].kind.to_string(), "node 4 fails");
/// # Ok::<(), sim::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct RunOptions<'a> {
    out: Option<&'a Path>,
    keep_events: usize,
    monitor: &'a dyn Monitor,
}

impl<'a> RunOptions<'a> {
    /// Writes no file, keeps no event and tells no one of its progress.
    pub fn new() -> Self {
        Self { out: None, keep_events: 0, monitor: &() }
    }

    /// Writes each copy held at the end as `node-N/packet-P`, or with several groups as
    /// `node-N/group-G/packet-P`, and the file that the last read gave as `recovered`, if that read
    /// was exact. The folder must be new or empty.
    #[must_use]
    pub fn out(self, folder: &'a Path) -> Self {
        Self { out: Some(folder), ..self }
    }

    /// Keeps up to this many events in the result. Checksums that pass are left out.
    #[must_use]
    pub fn keep_events(self, most: usize) -> Self {
        Self { keep_events: most, ..self }
    }

    /// Tells `monitor` of the progress, and stops when it asks.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }
}

impl Default for RunOptions<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for RunOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RunOptions")
            .field("out", &self.out)
            .field("keep_events", &self.keep_events)
            .finish_non_exhaustive()
    }
}

impl Scenario {
    /// Runs the steps on real bytes, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// If a step cannot be carried out, or the data file changes. A step that does not do what was
    /// expected is no error: see [`RunResult::passed`].
    pub fn run(&self) -> Result<RunResult, Error> {
        self.run_with(RunOptions::new())
    }

    /// As [`Scenario::run`], with options.
    ///
    /// # Errors
    /// Also if the folder cannot be written, or the monitor asks for a stop.
    pub fn run_with(&self, options: RunOptions<'_>) -> Result<RunResult, Error> {
        let (model, mut notices) = (&self.model, self.notices().to_vec());
        let (steps, events, history) = if self.steps.is_empty() && options.out.is_none() {
            Default::default()
        } else {
            let replay = Replay::new(model, self.data.clone()).map_err(|it| it.at(self.place()))?;
            let proof = Proof::on(replay, options.out.map(Export::begin).transpose()?);
            let mut runner =
                Runner::new(self, &Workspace::new(model), self.seed(), proof, options.monitor)
                    .keep_events(options.keep_events);
            runner.recorder = (options.keep_events > 0).then(|| Recorder::new(model));
            self.steps.iter().try_for_each(|step| runner.perform(step))?;
            let results = runner.finish(&self.steps)?;
            notices.append(&mut runner.notices);
            let history = runner.recorder.take().map(|it| it.finish(runner.now()));
            (results, runner.events, history.unwrap_or_default())
        };
        let (code, nodes, groups) = (&model.code, model.layout.nodes(), model.layout.groups());
        let part_bytes = self.data.size().bytes().div_ceil(groups as u64);
        if steps.is_empty() {
            notices.push("the scenario has no `[[step]]`, so nothing was checked".into());
        }
        Ok(RunResult {
            name: self.name().to_owned(),
            passed: steps.iter().all(|step| step.passed),
            parameters: self.parameters().clone(),
            seed: self.seed(),
            code: self.code(),
            cluster: Some(ClusterShape { nodes, groups }),
            storage_overhead: Some(code.stored_length() as f64 / code.data_length() as f64),
            size_bytes: self.data.size(),
            packet_bytes: Size::from_bytes(code.sub_packet_bytes(part_bytes)? * code.sub_packets()),
            represents_bytes: self.represents,
            notices,
            steps,
            events,
            history,
        })
    }

    /// Goes through the steps without bytes, to find those that cannot be carried out, such as
    /// damage to a copy that is gone by then. It gives no verdict on the others.
    ///
    /// # Errors
    /// For the first such step, or if the monitor asks for a stop.
    pub fn check(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        let mut runner =
            Runner::new(self, &Workspace::new(&self.model), self.seed(), Proof::none(), monitor);
        self.steps.iter().try_for_each(|step| runner.perform(step))?;
        runner.wait(None)
    }
}
