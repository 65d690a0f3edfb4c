//! `read = "any-k"`: each group from every set of k of its live nodes, or from a sample of them.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use fr_core::Node;
use fr_core::limits::{MAX_PATTERNS, count_sets};
use itertools::Itertools;
use twox_hash::XxHash3_64;

use super::Runner;
use crate::engine::CopyState;
use crate::model::GroupId;
use crate::result::{Outcome, Report};
use crate::scenario::Sample;
use crate::{Error, random};

impl Runner<'_> {
    pub(super) fn read_any_k(&mut self, sample: Sample) -> Result<(), Error> {
        let (layout, k) = (&self.model.layout, self.scenario.k());
        let sets_of = |live: &[Node]| count_sets(live.len(), k).unwrap_or(usize::MAX);
        let all_sets = layout.group_ids().map(|group| sets_of(&self.serving(group)));
        let mut budget = match (sample, all_sets.fold(0, usize::saturating_add)) {
            (Sample::UpTo(limit), sets) if limit < sets => limit,
            (_, ..=MAX_PATTERNS) => usize::MAX,
            _ => {
                return Err(Error::input(
                    format!("the live nodes make more than {MAX_PATTERNS} sets of {k}"),
                    "try the worst set and a sample, as in sample = 100000",
                ));
            }
        };
        let first = self.begin_read(&self.all_nodes().collect_vec(), true)?;
        let mut stream = random::stream(self.seed, "sample", first.step as u64);
        let mut worst_sets = HashMap::new();
        for group in self.groups_to_read() {
            let (live, mut offers) =
                (self.serving(group), self.offers(group, CopyState::seems_good));
            // The sets that are left to try are shared evenly among the groups that are left.
            let quota = budget.div_ceil(layout.groups() - group.index()).max(1).min(sets_of(&live));
            budget = budget.saturating_sub(quota);
            let sets: &mut dyn Iterator<Item = Vec<Node>> = if live.len() < k {
                self.tallies[first.step].worsen(Outcome::Insufficient, group, &live);
                continue;
            } else if quota == sets_of(&live) {
                &mut live.iter().copied().combinations(k)
            } else {
                if let Report::Read(report) = &mut self.tallies[first.step].report {
                    report.exhaustive = false;
                }
                // Groups in one state have the same worst set. Only the first of them must try it,
                // unless it is not enough, which makes each of them fail.
                let state = (self.engine.pattern(group), live.clone());
                let worst = match worst_sets.get(&state) {
                    Some(worst) => {
                        Some(Vec::clone(worst)).filter(|it| !offers.of_set(it).is_enough)
                    }
                    None => {
                        let mut intact = self.offers(group, |it| it == CopyState::Intact);
                        let worst = intact.poorest(&live, k, self.monitor)?.witness;
                        Some(worst_sets.entry(state).or_insert(worst).clone())
                    }
                };
                let draws = std::iter::repeat_with(|| random::choose(&mut stream, &live, k));
                let mut seen = HashSet::new();
                &mut worst
                    .into_iter()
                    .chain(draws)
                    .filter(move |it| seen.insert(digest(it)))
                    .take(quota)
            };
            let mut reading = first;
            for set in sets {
                self.read_set(reading, group, &set, &mut offers)?;
                reading.exports = false;
            }
        }
        Ok(())
    }

    fn serving(&self, group: GroupId) -> Vec<Node> {
        self.positions(group, |node| self.serves(group, node))
    }
}

/// Stands for a set of thousands of nodes. A collision would only cost another draw.
fn digest(set: &[Node]) -> u64 {
    let mut hasher = XxHash3_64::new();
    set.hash(&mut hasher);
    hasher.finish()
}
