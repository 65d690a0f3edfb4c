//! Reads of the whole file, from one set of nodes or from many.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};

use fixedbitset::FixedBitSet;
use fr_core::limits::{MAX_PATTERNS, count_sets};
use fr_core::{Node, Packet};
use itertools::Itertools;
use twox_hash::XxHash3_64;

use super::Runner;
use crate::engine::{Cluster, Status};
use crate::result::{Outcome, ReadReport, Report};
use crate::scenario::{Choice, Sample};
use crate::{Error, random};

/// The good packets of the nodes that a read has checked. Other nodes offer none.
struct Offers {
    packets: Vec<Vec<Packet>>,
    union: FixedBitSet,
}

impl Offers {
    fn of(cluster: &Cluster<'_>, nodes: &[Node]) -> Self {
        let mut packets = vec![Vec::new(); cluster.placement().n()];
        nodes.iter().for_each(|&node| packets[node.index()].extend(cluster.seemingly_good(node)));
        Self { packets, union: FixedBitSet::with_capacity(cluster.placement().theta()) }
    }

    fn distinct(&mut self, nodes: &[Node]) -> usize {
        self.union.clear();
        nodes
            .iter()
            .flat_map(|node| &self.packets[node.index()])
            .for_each(|packet| self.union.insert(packet.index()));
        self.union.count_ones(..)
    }
}

impl Runner<'_> {
    pub(super) fn read(&mut self, choice: &Choice) -> Result<(), Error> {
        let live = self.live_among(choice);
        let (step, mut offers) = self.begin_read(&live, true)?;
        self.read_set(step, &live, &mut offers)?;
        // Nodes that were named and are down are part of the reason.
        if let (Choice::Listed(named), Report::Read(ReadReport { witness: Some(witness), .. })) =
            (choice, &mut self.tallies[step].report)
        {
            witness.clone_from(named);
        }
        Ok(())
    }

    pub(super) fn read_any_k(&mut self, sample: Sample) -> Result<(), Error> {
        let (live, k) = (self.live_among(&Choice::All), self.scenario.k());
        let sampled = match (count_sets(live.len(), k), sample) {
            (Some(sets), Sample::UpTo(limit)) => Some(limit).filter(|&limit| limit < sets),
            (None, Sample::UpTo(limit)) => Some(limit),
            (Some(_), Sample::All) => None,
            (None, Sample::All) => {
                let cause =
                    format!("{} live nodes make more than {MAX_PATTERNS} sets of {k}", live.len());
                return Err(Error::input(
                    cause,
                    "try the worst set and a sample, as in sample = 100000",
                ));
            }
        };
        let (step, mut offers) = self.begin_read(&live, sampled.is_none())?;
        if live.len() < k {
            self.tallies[step].report.worsen(Outcome::Insufficient, &live);
        } else if !self.proof.has_bytes() {
            // Trying the sets would change nothing that a later step depends on.
        } else if let Some(limit) = sampled {
            let mut stream = random::stream(self.seed, "sample", step as u64);
            let draws = std::iter::repeat_with(|| random::choose(&mut stream, &live, k));
            let mut seen = HashSet::new();
            let sets = std::iter::once(self.poorest(&live, k, |_| true)?.witness).chain(draws);
            sets.filter(|set| seen.insert(digest(set)))
                .take(limit)
                .try_for_each(|set| self.read_set(step, &set, &mut offers))?;
        } else {
            live.into_iter()
                .combinations(k)
                .try_for_each(|set| self.read_set(step, &set, &mut offers))?;
        }
        Ok(())
    }

    /// The read that ends a simulation, which reaches offline nodes too.
    pub(super) fn read_all_that_is_left(&mut self, step: usize) -> Result<(), Error> {
        let cluster = self.engine.cluster();
        let left = cluster
            .placement()
            .nodes()
            .filter(|&node| cluster.status(node) != Status::Failed)
            .collect_vec();
        self.scrub(&left);
        self.drain()?;
        self.proof.begin_read(step);
        self.read_set(step, &left, &mut Offers::of(self.engine.cluster(), &left))
    }

    fn begin_read(&mut self, nodes: &[Node], exhaustive: bool) -> Result<(usize, Offers), Error> {
        let rejected = self.scrub(nodes);
        let step =
            self.begin(Report::Read(ReadReport { rejected, exhaustive, ..ReadReport::default() }));
        self.drain()?;
        self.proof.begin_read(step);
        Ok((step, Offers::of(self.engine.cluster(), nodes)))
    }

    fn read_set(&mut self, step: usize, nodes: &[Node], offers: &mut Offers) -> Result<(), Error> {
        let (packets, report) = (offers.distinct(nodes), &mut self.tallies[step].report);
        if let Report::Read(ReadReport { subsets, fewest_packets, .. }) = report {
            *subsets += 1;
            *fewest_packets = Some(fewest_packets.map_or(packets, |fewest| fewest.min(packets)));
        }
        if self.monitor.should_stop() {
            return Err(Error::interrupted());
        }
        if packets < self.scenario.m() {
            report.worsen(Outcome::Insufficient, nodes);
            return Ok(());
        }
        let work = self.proof.rebuild(nodes);
        self.proof.probe(step, work, &mut self.tallies, self.monitor)
    }
}

/// Stands for a set of thousands of nodes. A collision would only cost another draw.
fn digest(set: &[Node]) -> u64 {
    let mut hasher = XxHash3_64::new();
    set.hash(&mut hasher);
    hasher.finish()
}
