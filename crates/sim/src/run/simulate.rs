//! `simulate`: a stretch of time in which faults strike and repairs start by themselves.

use super::Runner;
use crate::Error;
use crate::model::Returning;
use crate::result::{Report, SimulateReport};
use crate::simulation::Simulation;
use crate::units::Time;

/// The simulation takes so many steps between two reports of its progress.
const STEPS_BETWEEN_REPORTS: u32 = 256;

/// A `simulate` step that has yet to reach its end.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) step: usize,
    pub(super) end: Time,
    pub(super) lost_at: Option<Time>,
}

impl Runner<'_> {
    pub(super) fn begin_simulation(&mut self, time: Time) -> Result<(), Error> {
        if self.stretch.is_some_and(|earlier| earlier.end > self.engine.now()) {
            return Err(Error::input(
                "this `simulate` starts during another",
                "remove `at`, or choose a later time",
            ));
        }
        let follows_directly = self.stretch.is_some_and(|it| it.step + 1 == self.tallies.len());
        self.end_simulation(!follows_directly)?;
        let step = self.begin(Report::Simulate(SimulateReport::default()));
        match &mut self.simulation {
            Some(simulation) => simulation.resume(&self.engine, step),
            None => self.simulation = Some(Simulation::new(&mut self.engine, self.seed, step)),
        }
        // What is lost stays lost, and keeps its time.
        let lost_at = self.tallies.iter().rev().skip(1).find_map(|tally| match &tally.report {
            Report::Simulate(earlier) => Some(earlier.lost_at_seconds),
            _ => None,
        });
        let end = self.engine.now() + time;
        self.stretch = Some(Stretch { step, end, lost_at: lost_at.flatten() });
        Ok(())
    }

    /// Lets the stretch go on until `limit`, which must not be past its end.
    pub(super) fn simulate_until(&mut self, limit: Time) -> Result<(), Error> {
        let Some(Stretch { step, end, .. }) = self.stretch else { return Ok(()) };
        let (start, mut steps) = (self.tallies[step].start, 0_u32);
        while self.simulation.as_mut().is_some_and(|it| it.step(&mut self.engine, limit)) {
            self.drain()?;
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_BETWEEN_REPORTS) && end > start {
                self.monitor.progress((self.now() - start).seconds() / (end - start).seconds());
            }
        }
        self.drain()
    }

    /// Closes the stretch with a read, which `marks` the bad copies that it finds or does not.
    pub(super) fn end_simulation(&mut self, marks: bool) -> Result<(), Error> {
        let (Some(Stretch { step, lost_at, .. }), Some(simulation)) =
            (self.stretch.take(), &self.simulation)
        else {
            return Ok(());
        };
        if let Report::Simulate(report) = &mut self.tallies[step].report {
            report.timeouts = simulation.timeouts() as usize;
            // A node that times out and is wiped has been counted as a failure too.
            if self.model.policy.returning == Returning::Wiped {
                report.failures -= report.timeouts;
            }
            report.unavailable_seconds = simulation.unavailable;
            report.lost_at_seconds = lost_at;
        }
        self.engine.act_for(step);
        self.read_all_that_is_left(step, marks)
    }
}
