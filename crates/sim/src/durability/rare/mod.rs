//! Rare losses, by importance sampling over their causes.
//!
//! Every loss has one *cause*: a minimal fatal set of faults in one group. So the probability of
//! loss is a sum over groups, sets and times, of the rate at which those faults strike then, times
//! the probability that they turn out to be the cause (Mecke's formula for point processes). A
//! sample draws one term of that sum. It takes an ordinary lifetime, injects the faults, and lets
//! the engine show what follows. All other faults strike as they always do, so only the injected
//! ones have a likelihood ratio, and no rule of the engine is repeated here.
//!
//! | Module | Draws or decides |
//! |---|---|
//! | `classes` | The group |
//! | `sources`, `fatal_sets` | The set |
//! | `injection` | The kind of each fault, and their order |
//! | `path`, `spacing` | Their times |
//! | `cause` | Whether the sample counts |
//! | `diagnostics`, `stalls` | Whether the estimate can be vouched for |

mod cause;
mod classes;
mod diagnostics;
mod fatal_sets;
mod injection;
mod path;
mod sources;
mod spacing;
mod stalls;

use std::collections::BTreeMap;
use std::rc::Rc;

use classes::Class;
pub(super) use diagnostics::{WeightedTotals, blind_spot, obstacle};
use fatal_sets::Members;
use injection::{Injection, Proposal};
use itertools::Itertools;
use path::Path;
use sources::{Scope, Sources, Threats};

use super::lifetime::Lifetime;
use super::meter::{Abandoned, Meter};
use super::plain::{self, PlainTotals};
use super::study::Study;
use crate::engine::{Sink, Workspace};
use crate::model::{Distribution, GroupId};
use crate::random::{self, Stream};
use crate::units::Time;

/// What all batches share.
pub(super) struct Rare<'a> {
    study: &'a Study<'a>,
    threats: Threats,
    classes: Vec<Class>,
    samples_for_stalls: f64,
}

/// The sources of some groups that are alike.
type AlikeGroups<'c> = (Sources, &'c [GroupId]);

/// A fatal set of one target.
struct Candidate {
    target: usize,
    members: Members,
    /// The pairs of a group and a set that it stands for.
    count: f64,
    /// Roughly how often all of those are brought down.
    rate: f64,
}

struct Sample {
    target: usize,
    faults: Vec<Injection>,
    start: Time,
    /// One over the density of all that has been drawn.
    weight: f64,
}

impl<'a> Rare<'a> {
    pub(super) fn new(study: &'a Study<'a>) -> Self {
        let repair = if study.burst.is_some() { 1.0 } else { study.workspace().repair_seconds() };
        let threats = Threats::of(study, repair);
        let classes = Class::all(&study.model, threats.strikes_racks());
        Self {
            study,
            classes,
            samples_for_stalls: stalls::samples_needed(study, threats.repair),
            threats,
        }
    }

    /// Takes so many samples, and the ordinary lifetimes that they branch off from. `on_loss` is
    /// shown each sample that counts.
    pub(super) fn batch<'s, S: Sink>(
        &self,
        workspace: &Rc<Workspace<'s>>,
        size: u64,
        stream: &mut Stream,
        meter: &mut Meter<'_>,
        mut on_loss: impl FnMut(Lifetime<'s, S>),
    ) -> Result<(PlainTotals, WeightedTotals), Abandoned> {
        let study = self.study;
        let targets = self
            .classes
            .iter()
            .map(|class| class.draw(stream))
            .map(|groups| (Sources::of(study, &self.threats, groups[0]), groups));
        let targets = targets.collect_vec();
        let candidates = self.candidates(&targets, stream, meter)?;
        let samples = self.draw_samples(&targets, &candidates, size, stream);
        let (mut plain_totals, mut weighted) =
            (PlainTotals::default(), WeightedTotals::new(size, &targets, &candidates));

        // A long lifetime serves many samples, so that it takes no more of the time than they do.
        let lifetimes = (8.0 * size as f64 / (8.0 + study.expected_faults())).ceil() as usize;
        let lifetimes = if study.burst.is_some() { 1 } else { lifetimes };
        for turn in 0..lifetimes {
            let mut lifetime = Lifetime::<S>::new(workspace, random::seed(stream));
            for sample in samples.iter().skip(turn).step_by(lifetimes).sorted_by_key(|it| it.start)
            {
                lifetime.run_until(sample.start, meter)?;
                let (sources, groups) = &targets[sample.target];
                let (group, branch) =
                    (groups[random::below(stream, groups.len())], lifetime.fork(meter)?);
                let mut path =
                    Path { study, sources, group, stream, meter, injected: Default::default() };
                if let Some((branch, losses)) = path.follow(branch, &sample.faults)? {
                    weighted.add(losses.weighted(sample.weight));
                    on_loss(branch);
                }
            }
            plain_totals += plain::finish(study, &mut lifetime, stream, meter)?;
        }
        Ok((plain_totals, weighted))
    }

    fn proposal<'w>(&'w self, members: &Members, sources: &'w Sources) -> Proposal<'w> {
        Proposal::of(
            members,
            &sources.all,
            &self.threats,
            self.study.model.layout.nodes(),
            self.study.burst.is_some(),
        )
    }

    fn candidates(
        &self,
        targets: &[AlikeGroups<'_>],
        stream: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Candidate>, Abandoned> {
        /// The copies that the sets of one size may touch in all, as they grow.
        const COPIES_TOUCHED: usize = 60_000;
        let (model, mut candidates) = (&*self.study.model, Vec::new());
        for (target, ((sources, _), class)) in targets.iter().zip(&self.classes).enumerate() {
            let (mut searched, groups) = (sources.all.clone(), class.groups as f64);
            // With checksums off, any one damaged copy can spoil a read.
            for (id, copy) in (0..)
                .zip(&mut searched)
                .filter(|(_, it)| !model.checksums && it.scope == Scope::Copy)
            {
                candidates.push(Candidate {
                    target,
                    members: [id][..].into(),
                    count: groups,
                    rate: groups * copy.threats[0].per_second,
                });
                copy.odds = 0.0;
            }
            let copies: usize = searched.iter().map(|source| source.packets.len()).sum();
            let width = (COPIES_TOUCHED / copies / targets.len()).clamp(32, 256);
            for set in fatal_sets::find(&model.code, &searched, width, stream, meter)? {
                let odds = set.members.iter().map(|&id| searched[id as usize].odds).product();
                let (count, rate) =
                    (groups * set.count, self.proposal(&set.members, sources).per_second(odds));
                meter.spend(
                    100 + self.threats.burst.map_or(0, |_| 100 * set.members.len().pow(2) as u64),
                )?;
                candidates.push(Candidate {
                    target,
                    members: set.members,
                    count,
                    rate: count * rate * class.slowdown,
                });
            }
        }
        candidates.retain(|candidate| candidate.rate > 0.0);
        Ok(candidates)
    }

    /// Half of the samples go by the rough rates. Those can be far off between sets of different
    /// make-up, so the other half go to each make-up by the root of its rate.
    fn draw_samples(
        &self,
        targets: &[AlikeGroups<'_>],
        candidates: &[Candidate],
        size: u64,
        stream: &mut Stream,
    ) -> Vec<Sample> {
        let make_up = |it: &Candidate| {
            let mut counts = [0_usize; 3];
            it.members
                .iter()
                .for_each(|&id| counts[targets[it.target].0.all[id as usize].scope as usize] += 1);
            (it.target, counts)
        };
        let mut rates: BTreeMap<_, f64> = BTreeMap::new();
        candidates.iter().for_each(|it| *rates.entry(make_up(it)).or_default() += it.rate);
        let (total, roots): (f64, f64) =
            (rates.values().sum(), rates.values().map(|it| it.sqrt()).sum());

        // Systematic sampling: the candidates lie end to end, and samples fall at even steps.
        let (mut samples, mut ahead) = (Vec::new(), random::uniform(stream));
        for candidate in candidates {
            let chance = candidate.rate
                * (1.0 / total + 1.0 / rates[&make_up(candidate)].sqrt() / roots)
                / 2.0;
            ahead -= chance * size as f64;
            while ahead < 0.0 {
                ahead += 1.0;
                let Some((faults, probability)) =
                    self.proposal(&candidate.members, &targets[candidate.target].0).draw(stream)
                else {
                    continue;
                };
                let (start, density) = self.draw_start(stream);
                samples.push(Sample {
                    target: candidate.target,
                    faults,
                    start,
                    weight: candidate.count / chance / probability / density,
                });
            }
        }
        samples
    }

    /// The time of the first fault, and its density. Where young nodes fail most, losses may crowd
    /// into the first days, so half of the times are then spread evenly on a logarithmic scale.
    fn draw_start(&self, stream: &mut Stream) -> (Time, f64) {
        if self.study.burst.is_some() {
            return (Time::ZERO, 1.0);
        }
        let (faults, horizon) = (&self.study.model.faults, self.study.horizon.seconds());
        let waits =
            [faults.lifetime, faults.rack_lifetime, faults.corruption].into_iter().flatten();
        let has_infant_mortality = waits.filter_map(Distribution::random).any(|it| it.shape < 1.0);
        let (early, unit) = (
            if has_infant_mortality { 0.5 } else { 0.0 },
            self.threats.repair.min(horizon) / 1000.0,
        );
        let (range, part) = (libm::log1p(horizon / unit), random::uniform(stream));
        let time = if random::uniform(stream) < early {
            unit * libm::expm1(part * range)
        } else {
            part * horizon
        };
        (Time::from_seconds(time), (1.0 - early) / horizon + early / range / (time + unit))
    }
}
