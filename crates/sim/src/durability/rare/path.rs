//! One sample: a lifetime into which the faults of one fatal set are injected.

use fr_core::Node;
use smallvec::SmallVec;

use super::cause::{self, OpenFaults};
use super::injection::Injection;
use super::sources::Sources;
use super::spacing::Spacing;
use crate::durability::lifetime::Lifetime;
use crate::durability::meter::{Abandoned, Meter};
use crate::durability::study::Study;
use crate::durability::totals::Losses;
use crate::engine::{CopyState, Sink};
use crate::model::{Distribution, Domain, FaultKind, GroupId, Weibull};
use crate::random::{self, Stream};
use crate::simulation::Fault;
use crate::units::Time;

/// Where an outage can time out by running into another, so many are given a natural length.
const NATURAL_OUTAGES: f64 = 0.1;

/// The most futures that are drawn for the repairs under way, of which one is followed.
const MOST_FUTURES: usize = 8;

pub(super) struct Path<'p, 'm> {
    pub(super) study: &'p Study<'p>,
    pub(super) sources: &'p Sources,
    pub(super) group: GroupId,
    pub(super) stream: &'p mut Stream,
    pub(super) meter: &'p mut Meter<'m>,
    /// What has been injected so far.
    pub(super) injected: OpenFaults,
}

impl Path<'_, '_> {
    /// Injects the faults, the first one now. If they are the cause of the group's loss, returns
    /// the lifetime then, and that loss weighted by the likelihood ratio of the times.
    pub(super) fn follow<'a, S: Sink>(
        &mut self,
        mut lifetime: Lifetime<'a, S>,
        faults: &[Injection],
    ) -> Result<Option<(Lifetime<'a, S>, Losses)>, Abandoned> {
        let (mut weight, mut spacing) = (1.0, Spacing::new());
        lifetime.engine.watch(self.group);
        if self.is_lost(&lifetime) || lifetime.simulation.faults.is_tainted(self.group) {
            return Ok(None);
        }
        for (index, fault) in faults.iter().enumerate() {
            if index > 0 {
                weight *= self.wait(
                    &mut lifetime,
                    fault,
                    &mut spacing,
                    faults.len(),
                    faults.len() - index - 1,
                )?;
            }
            if weight > 0.0 {
                weight *= self.inject(&mut lifetime, fault);
            }
            self.meter.spend(500 + std::mem::take(&mut lifetime.engine.counts.work))?;
            if weight == 0.0 {
                return Ok(None);
            }
        }

        // With checksums off, a group's first damaged copy is the cause of whatever follows.
        if !lifetime.simulation.faults.is_tainted(self.group) {
            self.run_to_the_end(&mut lifetime)?;
            let open_faults = || cause::open_faults(&lifetime, self.sources, self.group);
            self.injected.sort_unstable_by_key(|&(source, ..)| source);
            if !self.is_lost(&lifetime)
                || lifetime.simulation.faults.is_tainted(self.group)
                || cause::cause(open_faults(), self.sources, &self.study.model.code)
                    != self.injected
            {
                return Ok(None);
            }
        }
        let losses = self.share_of_the_loss(&mut lifetime)?;
        Ok(losses.map(|losses| (lifetime, losses.weighted(weight))))
    }

    /// The groups that a first loss takes share it equally.
    fn share_of_the_loss<S: Sink>(
        &mut self,
        lifetime: &mut Lifetime<'_, S>,
    ) -> Result<Option<Losses>, Abandoned> {
        let (study, now) = (self.study, lifetime.now());
        let is_judged_at_the_end =
            !study.model.checksums && study.model.faults.corruption.is_some();
        let groups = if is_judged_at_the_end {
            lifetime.run_until(study.horizon, self.meter)?;
            let groups = lifetime.engine.unreadable_groups();
            if !groups.contains(&self.group) {
                return Ok(None);
            }
            Some(groups.len())
        } else {
            // The nodes of a rack time out one by one, at the same moment.
            if study.wiping_timeout().is_some() {
                lifetime.run_until(now, self.meter)?;
            }
            lifetime.first_loss.filter(|first| first.time == now).map(|first| first.groups)
        };
        let any = groups.map_or(0.0, |groups| 1.0 / groups as f64);
        let (seconds, taken) = match lifetime.first_loss {
            Some(first) => ((study.horizon - first.time).seconds(), first.groups),
            None => (0.0, groups.unwrap_or(0)),
        };
        Ok(Some(Losses {
            any,
            seconds: any * seconds,
            first_groups: any * taken as f64,
            groups: 1.0,
        }))
    }

    fn is_lost<S: Sink>(&self, lifetime: &Lifetime<'_, S>) -> bool {
        lifetime.first_loss.is_some() && lifetime.engine.lost_groups().contains(&self.group)
    }

    /// Goes on until the group is lost, one of the injected faults is repaired, or time is up.
    fn run_to_the_end<S: Sink>(&mut self, lifetime: &mut Lifetime<'_, S>) -> Result<(), Abandoned> {
        while !self.is_lost(lifetime)
            && self.all_hold(lifetime)
            && lifetime.step(self.study.horizon, self.meter)?
        {
            self.meter.work += 50 + 30 * self.injected.len() as u64;
        }
        Ok(())
    }

    fn all_hold<S: Sink>(&self, lifetime: &Lifetime<'_, S>) -> bool {
        let (open_faults, members) =
            (cause::open_faults(lifetime, self.sources, self.group), self.members());
        self.injected.iter().all(|open_fault @ &(source, kind, time)| {
            let is_away = |it: &Node| {
                lifetime.simulation.faults.away_for(members[it.index()]) == Some((kind, time))
            };
            open_faults.contains(open_fault) || self.sources.all[source].nodes.iter().any(is_away)
        })
    }

    /// Lets time pass until the next fault is to strike, which must be before one of the earlier
    /// ones is repaired. Returns one over the density of that time.
    fn wait<S: Sink>(
        &mut self,
        lifetime: &mut Lifetime<'_, S>,
        fault: &Injection,
        spacing: &mut Spacing,
        faults: usize,
        later: usize,
    ) -> Result<f64, Abandoned> {
        // Long repairs matter most, so several futures are drawn and one is picked by its length.
        // A lifetime that is recorded keeps the draws of its seed.
        let redraws = !S::LISTENS
            && self.study.model.policy.duration.and_then(Distribution::random).is_some();
        let (now, futures) = (lifetime.now(), if redraws { faults.min(MOST_FUTURES) } else { 1 });
        let (mut total, mut chosen) = (0.0, None);
        for _ in 0..futures {
            let (mut ahead, seed) = (lifetime.fork(self.meter)?, random::seed(self.stream));
            if redraws {
                ahead.engine.redraw_durations(&mut random::stream(seed, "future", 0));
            }
            self.run_to_the_end(&mut ahead)?;
            let seconds = (ahead.now() - now).seconds();
            total += seconds;
            if total * random::uniform(self.stream) < seconds {
                chosen = Some((seconds, seed));
            }
        }
        let Some((seconds, seed)) = chosen else { return Ok(0.0) };
        if redraws {
            lifetime.engine.redraw_durations(&mut random::stream(seed, "future", 0));
        }

        let (part, density) = spacing.draw(later, self.stream);
        let (wait, stretch) = match self
            .hazard(lifetime, fault)
            .filter(|(it, _)| it.shape < 1.0 && fault.threat.kind == FaultKind::Failure)
        {
            // A young node's hazard has a spike, so time is measured in its cumulative hazard.
            Some((weibull, age)) => {
                let (from, to) =
                    (weibull.cumulative_hazard(age), weibull.cumulative_hazard(age + seconds));
                let then = weibull.age_at(from + part * (to - from)).max(age);
                (then - age, if to > from { (to - from) / weibull.hazard(then) } else { 0.0 })
            }
            None => (part * seconds, seconds),
        };
        lifetime.run_until(now + Time::from_seconds(wait.min(seconds)), self.meter)?;
        let holds = !self.is_lost(lifetime) && self.all_hold(lifetime);
        Ok(f64::from(holds) * total / futures as f64 / seconds * stretch / density)
    }

    fn members(&self) -> &[Node] {
        self.study.model.layout.members(self.group)
    }

    fn target(&self, fault: &Injection) -> Fault {
        let node = self.members()[self.sources.all[fault.sources[0]].nodes[0].index()];
        let index = match fault.threat.kind.traits().domain {
            Domain::Node => node.index(),
            Domain::Rack => self.study.model.topology.rack_of[node.index()],
            Domain::Cluster => 0,
        };
        Fault(fault.threat.kind, index)
    }

    /// The law of the wait for the fault and its age, if the fault can strike now.
    fn hazard<S: Sink>(
        &self,
        lifetime: &Lifetime<'_, S>,
        fault: &Injection,
    ) -> Option<(Weibull, f64)> {
        let since = lifetime.simulation.faults.awaited_since(self.target(fault))?;
        Some((
            fault.threat.kind.wait(&self.study.model)?.random()?,
            (lifetime.now() - since).seconds(),
        ))
    }

    /// Lets the fault strike now, and returns the rate at which it would have done so by itself.
    fn inject<S: Sink>(&mut self, lifetime: &mut Lifetime<'_, S>, fault: &Injection) -> f64 {
        let (model, target, now) = (&*self.study.model, self.target(fault), lifetime.now());
        let mut rate = match self.hazard(lifetime, fault) {
            _ if self.study.burst.is_some() => 1.0,
            Some((weibull, age)) => weibull.hazard(age),
            None => return 0.0,
        };
        let members = model.layout.members(self.group);
        let nodes: SmallVec<[Node; 8]> =
            fault.positions(&self.sources.all).map(|it| members[it.index()]).collect();
        let (engine, process) = (&mut lifetime.engine, &mut lifetime.simulation.faults);
        let Fault(kind, index) = target;
        match kind {
            FaultKind::Corruption => {
                let (packet, copies) =
                    (self.sources.all[fault.sources[0]].packets[0], engine.count_copies(nodes[0]));
                if engine.copy(self.group, nodes[0], packet) != CopyState::Intact {
                    return 0.0;
                }
                process.corrupt(engine, self.group, nodes[0], packet);
                process.restart(target, now);
                rate /= copies as f64;
            }
            FaultKind::Burst => {
                let (all, size) = (
                    model.layout.nodes(),
                    self.study.burst.or(model.faults.burst.map(|it| it.nodes)).unwrap_or(0),
                );
                rate *= (0..nodes.len())
                    .map(|taken| size.saturating_sub(taken) as f64 / (all - taken) as f64)
                    .product::<f64>();
                process.fail(engine, &random::nodes_with(self.stream, all, size, &nodes), kind);
                process.restart(target, now);
            }
            FaultKind::OutageBegins | FaultKind::RackOutageBegins => {
                let ends = if kind == FaultKind::OutageBegins {
                    FaultKind::OutageEnds
                } else {
                    FaultKind::RackOutageEnds
                };
                let (length, ratio) = self.long_outage(ends);
                process.strike(engine, target);
                process.reschedule(Fault(ends, index), now, now + length);
                rate *= ratio;
            }
            _ => process.strike(engine, target),
        }
        lifetime.note_losses();
        let time = if kind == FaultKind::Corruption { Time::ZERO } else { now };
        self.injected.extend(fault.sources.iter().map(|&source| (source, kind, time)));
        rate
    }

    /// The length of an outage that is to time out, with its likelihood ratio.
    fn long_outage(&mut self, ends: FaultKind) -> (Time, f64) {
        let model = &*self.study.model;
        let Some((lasts, timeout)) = ends.wait(model).zip(model.policy.timeout) else {
            return (Time::ZERO, 0.0);
        };
        let survival = lasts.survival(timeout);
        let natural = match model.faults.outage.zip(model.faults.rack_outage) {
            _ if survival == 0.0 => 1.0,
            Some(_) => NATURAL_OUTAGES,
            None => 0.0,
        };
        let age = if random::uniform(self.stream) < natural { Time::ZERO } else { timeout };
        let length = age + lasts.draw_remaining(age, self.stream);
        let forced = if length > timeout { (1.0 - natural) / survival } else { 0.0 };
        (length, if natural + forced > 0.0 { 1.0 / (natural + forced) } else { 0.0 })
    }
}
