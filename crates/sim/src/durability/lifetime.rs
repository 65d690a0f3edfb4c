//! One history of a cluster: the engine under the faults of `simulate`.

use std::rc::Rc;

use super::meter::{Abandoned, Meter};
use crate::engine::{Engine, Sink, Workspace};
use crate::simulation::Simulation;
use crate::units::Time;

#[derive(Clone, Debug)]
pub(super) struct Lifetime<'a, S> {
    pub(super) seed: u64,
    pub(super) engine: Engine<'a, S>,
    pub(super) simulation: Simulation<'a>,
    pub(super) first_loss: Option<FirstLoss>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FirstLoss {
    pub(super) time: Time,
    /// The groups that were lost at that moment.
    pub(super) groups: usize,
    /// The time before it during which some group could not be read.
    pub(super) unavailable: Time,
}

impl<'a, S: Sink> Lifetime<'a, S> {
    /// It starts with new nodes, as a scenario's first `simulate` step with this seed does.
    pub(super) fn new(workspace: &Rc<Workspace<'a>>, seed: u64) -> Self {
        let mut engine = Engine::new(workspace, seed);
        let simulation = Simulation::new(&mut engine, seed, 0);
        Self { seed, engine, simulation, first_loss: None }
    }

    /// A copy with the same future, until something is done to one of them.
    pub(super) fn fork(&self, meter: &mut Meter<'_>) -> Result<Self, Abandoned> {
        meter.spend(600 + self.simulation.faults.weight() + self.engine.weight())?;
        Ok(self.clone())
    }

    pub(super) fn now(&self) -> Time {
        self.engine.now()
    }

    /// Does the next thing, and tells whether there may be more up to `limit`.
    #[inline]
    pub(super) fn step(&mut self, limit: Time, meter: &mut Meter<'_>) -> Result<bool, Abandoned> {
        let has_more = self.simulation.step(&mut self.engine, limit);
        self.note_losses();
        meter.spend(std::mem::take(&mut self.engine.counts.work))?;
        Ok(has_more)
    }

    #[inline]
    pub(super) fn note_losses(&mut self) {
        let (time, groups) = (self.now(), self.engine.lost_groups().len());
        if groups > 0 && self.first_loss.is_none_or(|first| first.time == time) {
            self.first_loss =
                Some(FirstLoss { time, groups, unavailable: self.simulation.unavailable });
        }
    }

    /// Goes on until `limit`, or until no group is left.
    #[inline]
    pub(super) fn run_until(
        &mut self,
        limit: Time,
        meter: &mut Meter<'_>,
    ) -> Result<(), Abandoned> {
        while !self.has_lost_all() && self.step(limit, meter)? {}
        Ok(())
    }

    #[inline]
    pub(super) fn has_lost_all(&self) -> bool {
        self.first_loss.is_some()
            && self.engine.lost_groups().len() == self.engine.model().layout.groups()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Counts;
    use crate::{Event, Scenario};

    fn history<S: Sink>(workspace: &Rc<Workspace<'_>>, seed: u64) -> (Counts, Option<u64>, u64) {
        let mut lifetime = Lifetime::<S>::new(workspace, seed);
        lifetime.run_until(Time::YEAR, &mut Meter::new(u64::MAX, None, &())).unwrap();
        let seconds = |time: Time| time.seconds().round() as u64;
        let lost_at = lifetime.first_loss.map(|first| seconds(first.time));
        (lifetime.engine.counts, lost_at, seconds(lifetime.simulation.unavailable))
    }

    #[test]
    fn an_engine_that_nobody_listens_to_has_the_same_history() {
        let codes = ["'fano'\ncode.k = 3", "'lrc:data=4,local=2,global=1'", "'clay:n=6,k=4'"];
        let clusters = [
            "racks = 3",
            "racks = 3, nodes = 12, groups = 9",
            "racks = 9, nodes = 18, groups = 150",
        ];
        let timings = [
            "repair.duration = 'fixed:time=9d'",
            "repair.duration = 'exponential:mean=6d'",
            "data.per_node = '30 TB'",
        ];
        let others = [
            "",
            "repair.fallback = 'none'",
            "repair.delay = '1d'\nfailures.rack_lifetime = 'afr:rate=20%'",
            "repair.scrub = '30d'\nfailures.corruption = 'exponential:mean=1y'",
            "repair.timeout = '2d'\nrepair.returning = 'kept'
             failures.outage = { every = 'exponential:mean=1y', lasts = 'exponential:mean=2d' }",
        ];
        for (code, cluster, timing, other) in itertools::iproduct!(codes, clusters, timings, others)
        {
            let text = format!(
                "code.placement = {code}\ncluster = {{ {cluster} }}\n{timing}\n{other}
                 failures.lifetime = 'weibull:shape=0.7,scale=1y'"
            );
            let scenario = Scenario::parse(&text).unwrap();
            let workspace = Workspace::new(&scenario.model);
            for seed in 0..(200 / scenario.model.layout.groups() as u64).min(20) {
                let heard = history::<Vec<Event>>(&workspace, seed);
                assert_eq!(history::<()>(&workspace, seed), heard, "seed {seed} of\n{text}");
            }
        }
    }
}
