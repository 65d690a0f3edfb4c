//! From a fatal set to the faults that bring it down, and their order.

use fr_core::Node;
use smallvec::{SmallVec, smallvec};

use super::fatal_sets::Members;
use super::sources::{Scope, Source, SourceId, Threat, Threats};
use crate::model::FaultKind;
use crate::random::{self, Stream};

/// The mean number of a set's members whose kind of fault is drawn evenly, in case the rough odds
/// are far off.
const UNSTEERED_MEMBERS: f64 = 0.5;

/// One fault that is to be injected. Only a burst has more than one source.
#[derive(Clone, Debug)]
pub(super) struct Injection {
    pub(super) threat: Threat,
    pub(super) sources: SmallVec<[SourceId; 2]>,
}

/// The distribution that the faults of one set are drawn from, in importance sampling.
pub(super) struct Proposal<'a> {
    sources: SmallVec<[(SourceId, &'a Source); 12]>,
    threats: &'a Threats,
    cluster_nodes: f64,
    most_bursts: usize,
    /// The odds that the members from the i-th on go down, given so many bursts and so many nodes
    /// taken by those. Without bursts it is empty, since the members are then independent.
    rest: Vec<f64>,
}

impl<'a> Proposal<'a> {
    pub(super) fn of(
        members: &Members,
        all: &'a [Source],
        threats: &'a Threats,
        cluster_nodes: usize,
        is_one_burst: bool,
    ) -> Self {
        let sources: SmallVec<_> =
            members.iter().map(|&id| (id as usize, &all[id as usize])).collect();
        let (size, most_bursts) =
            (members.len(), if is_one_burst { 1 } else { members.len().min(4) });
        let mut proposal = Self {
            sources,
            threats,
            cluster_nodes: cluster_nodes as f64,
            most_bursts,
            rest: Vec::new(),
        };
        if threats.burst.is_some() {
            proposal.rest = vec![1.0; proposal.index(size + 1, 0, 0)];
            for member in (0..size).rev() {
                for (bursts, taken) in itertools::iproduct!(0..=most_bursts, 0..=member) {
                    let (index, odds) = (
                        proposal.index(member, bursts, taken),
                        proposal.choices(member, bursts, taken),
                    );
                    proposal.rest[index] = odds.iter().map(|&(_, odds)| odds).sum();
                }
            }
        }
        proposal
    }

    fn index(&self, member: usize, bursts: usize, taken: usize) -> usize {
        (member * (self.most_bursts + 2) + bursts) * (self.sources.len() + 2) + taken
    }

    /// Roughly how often, in a second, the set is brought down.
    pub(super) fn per_second(&self, odds: f64) -> f64 {
        let shortest = self
            .sources
            .iter()
            .flat_map(|(_, it)| &it.threats)
            .chain(self.threats.burst.as_ref().map(|it| &it.0));
        let window = shortest.map(|threat| threat.window).fold(f64::INFINITY, f64::min);
        self.rest.first().unwrap_or(&odds) * self.sources.len() as f64 / window
    }

    /// What can strike a member, with the odds of that and of all that must follow. `None` stands
    /// for one of the bursts that have been chosen already.
    fn choices(
        &self,
        member: usize,
        bursts: usize,
        taken: usize,
    ) -> SmallVec<[(Option<Threat>, f64); 5]> {
        let rest = |bursts, taken| {
            self.rest.get(self.index(member + 1, bursts, taken)).copied().unwrap_or(1.0)
        };
        let source = self.sources[member].1;
        let mut choices: SmallVec<_> =
            source.threats.iter().map(|&it| (Some(it), it.odds() * rest(bursts, taken))).collect();
        if let Some((burst, size)) = self.threats.burst.filter(|_| source.scope == Scope::Node) {
            let chance = |places: usize| places as f64 / self.cluster_nodes;
            if bursts < self.most_bursts {
                choices
                    .push((Some(burst), burst.odds() * chance(size) * rest(bursts + 1, taken + 1)));
            }
            if bursts * size > taken {
                choices.push((None, chance(bursts * size - taken) * rest(bursts, taken + 1)));
            }
        }
        choices
    }

    /// Draws the faults in their order of time, and returns the probability of that draw.
    pub(super) fn draw(&self, stream: &mut Stream) -> Option<(Vec<Injection>, f64)> {
        let (mut faults, mut probability) = (Vec::<Injection>::new(), 1.0);
        let is_burst = |fault: &&mut Injection| fault.threat.kind == FaultKind::Burst;
        let (mut bursts, mut taken) = (0, 0);
        for (member, &(id, _)) in self.sources.iter().enumerate() {
            let choices = self.choices(member, bursts, taken);
            let unsteered = UNSTEERED_MEMBERS / self.sources.len() as f64;
            let (index, chance) =
                random::weighted(stream, choices.iter().map(|it| it.1), unsteered)?;
            probability *= chance;
            match choices[index].0 {
                Some(threat) => faults.push(Injection { threat, sources: smallvec![id] }),
                None => {
                    faults
                        .iter_mut()
                        .filter(is_burst)
                        .nth(random::below(stream, bursts))?
                        .sources
                        .push(id);
                    probability /= bursts as f64;
                }
            }
            bursts = faults.iter_mut().filter(is_burst).count();
            taken = faults.iter_mut().filter(is_burst).map(|burst| burst.sources.len()).sum();
        }

        // Looking back from a loss, the faults whose damage is soonest repaired are the latest.
        for left in (2..=faults.len()).rev() {
            let urgencies = faults[..left].iter().map(|fault| 1.0 / fault.threat.window);
            let (latest_first, chance) =
                random::weighted(stream, urgencies, UNSTEERED_MEMBERS / faults.len() as f64)?;
            faults.swap(latest_first, left - 1);
            probability *= chance;
        }
        Some((faults, probability))
    }
}

impl Injection {
    /// The code's nodes that it strikes.
    pub(super) fn positions<'a>(&'a self, all: &'a [Source]) -> impl Iterator<Item = Node> + 'a {
        self.sources.iter().flat_map(|&id| all[id].nodes.iter().copied())
    }
}
