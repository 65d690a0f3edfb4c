//! The models that the method does not fit, and the estimates that it cannot vouch for.

use std::ops::AddAssign;

use fr_core::{Budget, analysis};

use super::sources::{Scope, Threats};
use super::{AlikeGroups, Candidate, Rare};
use crate::durability::study::Study;
use crate::durability::totals::Losses;
use crate::model::{FaultKind, Harm};

/// An interval rests on the central limit theorem, which needs so many samples of equal weight.
pub(super) const FEWEST_EFFECTIVE_SAMPLES: f64 = 50.0;

/// The solver's work on the fewest failures that lose the file. A near miss will do.
const SOLVER_STEPS: u64 = 50_000_000;

/// What keeps the method from the model, if anything does.
pub(in crate::durability) fn obstacle(study: &Study<'_>) -> Option<String> {
    if study.model.faults.trace.is_some() {
        return Some("the model has a trace".into());
    }
    FaultKind::all_in(&study.model).find_map(|(kind, wait)| {
        let (traits, is_injected) = (kind.traits(), Threats::KINDS.contains(&kind));
        let destroys = traits.harm != Harm::None || is_injected && study.wiping_timeout().is_some();
        match wait.random() {
            _ if !destroys => None,
            Some(_) if is_injected => None,
            Some(_) => Some(format!("the model has {}", traits.plural)),
            // A fault that comes at a set time has no rate to weigh an injection with.
            None => Some(format!("the model has {} at fixed times", traits.plural)),
        }
    })
}

/// Why no number of samples could be trusted on this model, if that is so.
///
/// A cause is the latest fault of each of its nodes. Without decoding, a packet whose copies were
/// all down at once stays lost through later failures, and that earlier overlap is left to chance.
pub(in crate::durability) fn blind_spot(study: &Study<'_>) -> Option<&'static str> {
    let (code, policy) = (&study.model.code, &study.model.policy);
    let loses_packets_for_good =
        !policy.decodes && *code.placement().rho().end() > 1 && code.placement().theta() > code.m();
    (loses_packets_for_good && study.burst.is_none())
        .then_some("with `repair.fallback = \"none\"`, lost packets add up over many repairs")
}

/// What some samples found.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::durability) struct WeightedTotals {
    pub(in crate::durability) samples: u64,
    pub(in crate::durability) losses: Losses,
    /// The root of the sum of the squared weights. The sum itself could underflow.
    norm: f64,
    /// The fewest nodes in a fatal set that was met.
    fewest_nodes: Option<usize>,
}

impl WeightedTotals {
    pub(super) fn new(samples: u64, targets: &[AlikeGroups<'_>], candidates: &[Candidate]) -> Self {
        let of_nodes = |it: &&Candidate| {
            it.members.iter().all(|&id| targets[it.target].0.all[id as usize].scope == Scope::Node)
        };
        Self {
            samples,
            fewest_nodes: candidates.iter().filter(of_nodes).map(|it| it.members.len()).min(),
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, losses: Losses) {
        self.losses += losses;
        self.norm = libm::hypot(self.norm, losses.any);
    }

    /// Kish's effective sample size: as many samples of equal weight would be as precise.
    fn effective_samples(&self) -> f64 {
        if self.norm > 0.0 { (self.losses.any / self.norm).powi(2) } else { 0.0 }
    }
}

impl AddAssign for WeightedTotals {
    fn add_assign(&mut self, other: Self) {
        self.samples += other.samples;
        self.losses += other.losses;
        self.norm = libm::hypot(self.norm, other.norm);
        self.fewest_nodes = self.fewest_nodes.into_iter().chain(other.fewest_nodes).min();
    }
}

impl Rare<'_> {
    /// The size of a fatal set of nodes that the exact solver finds, as a check on the search.
    pub(in crate::durability) fn known_fatal_size(&self) -> Option<usize> {
        let code = &self.study.model.code;
        let packets = code.placement().theta() - code.m() + 1;
        let is_plain = code.peer().is_none() && *code.placement().rho().end() > 1;
        let dual = code.placement().dual().ok().filter(|_| is_plain)?;
        Some(analysis::rate(&dual, packets, &mut Budget::steps(SOLVER_STEPS)).ok()?.at_most)
    }

    /// Why the evidence does not yet support an estimate, if it does not.
    pub(in crate::durability) fn doubt(
        &self,
        evidence: &WeightedTotals,
        known_fatal_size: Option<usize>,
    ) -> Option<String> {
        if evidence.effective_samples() < FEWEST_EFFECTIVE_SAMPLES {
            return Some(format!(
                "its {} samples are worth only {:.0} of equal weight, and an interval needs {FEWEST_EFFECTIVE_SAMPLES}",
                evidence.samples,
                evidence.effective_samples()
            ));
        }
        if let Some((met, known)) =
            evidence.fewest_nodes.zip(known_fatal_size).filter(|(met, known)| met > known)
        {
            return Some(format!(
                "the smallest fatal set that it met has {met} nodes, and there is one of {known}"
            ));
        }
        (self.samples_for_stalls > evidence.samples as f64)
            .then(|| "outages that stall repairs could add much to the risk, and are too rare to have been met often".into())
    }
}
