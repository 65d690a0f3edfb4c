//! Lists the sets of failed nodes that every group survives, up to the exchange of twins.

use foldhash::HashMap;
use fr_core::Node;
use itertools::Itertools;

use super::subsystem::Subsystem;
use super::{State, Trigger};
use crate::durability::meter::Meter;
use crate::engine::{Pattern, Workspace};
use crate::limits::MAX_CHAIN_SETS;
use crate::model::GroupId;

/// Bounds the memory on large codes, where each set has many moves.
const MOST_MOVES: usize = 5_000_000;

/// The failed nodes of one class of twins, which are taken to be its first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Failed {
    class: usize,
    under_repair: usize,
    /// Under lazy repair, those that wait for the threshold.
    waiting: usize,
}

/// In order of class.
type Set = Vec<Failed>;

pub(super) struct Sets {
    sets: Vec<Set>,
    /// One for each set.
    pub(super) states: Vec<State>,
}

/// `None` if they are too many.
pub(super) fn list(subsystem: &Subsystem<'_>, meter: &mut Meter<'_>) -> Option<Sets> {
    // Without twins, every set below the smallest fatal one is a state, so their number is known.
    let survived = subsystem.model.code.fewest_fatal().min(subsystem.classes.len() / 2 + 1) - 1;
    fr_core::limits::count_sets(subsystem.classes.len(), survived)
        .filter(|&sets| sets <= MAX_CHAIN_SETS || subsystem.model.faults.lifetime.is_none())?;

    let (mut sets, mut states, mut moves) = (vec![Set::new()], Vec::new(), 0);
    let mut known: HashMap<Set, Result<usize, u64>> = [(Set::new(), Ok(0))].into_iter().collect();
    while let Some(set) = sets.get(states.len()).cloned() {
        let mut state = State::default();
        for (trigger, next, ways) in successors(subsystem, &set) {
            let mut work = 100 + 20 * next.len();
            let target = *known.entry(next).or_insert_with_key(|next| {
                work += 50
                    * next.len()
                    * subsystem.groups.len()
                    * subsystem.model.code.placement().alpha().end();
                let survives = |members| {
                    subsystem.model.code.survives_failure_of(&positions(subsystem, next, members))
                };
                match subsystem
                    .groups
                    .iter()
                    .filter(|it| !survives(it.1))
                    .map(|it| it.0 as u64)
                    .sum()
                {
                    0 => {
                        sets.push(next.clone());
                        Ok(sets.len() - 1)
                    }
                    lost => Err(lost),
                }
            });
            meter.spend(work as u64).ok()?;
            if let Err(lost) = target {
                state.rewards.lost[trigger as usize] += lost * ways as u64;
            }
            state.moves.push(((trigger, target.ok()), ways));
        }
        moves += state.moves.len();
        states.push(state);
        if sets.len() > MAX_CHAIN_SETS || moves > MOST_MOVES {
            return None;
        }
    }
    Some(Sets { sets, states })
}

/// Each set that can follow this one, with its trigger and the ways to it.
fn successors(subsystem: &Subsystem<'_>, set: &Set) -> Vec<(Trigger, Set, usize)> {
    let failed_in = |class: usize| {
        set.iter().find(|it| it.class == class).map_or(0, |it| it.under_repair + it.waiting)
    };
    let up_in = |class: usize| subsystem.classes[class].len() - failed_in(class);
    let after_failures = |failures: &mut dyn Iterator<Item = (usize, usize)>| {
        let mut next = set.clone();
        for (class, count) in failures.filter(|&(_, count)| count > 0) {
            match next.binary_search_by_key(&class, |it| it.class) {
                Ok(index) => next[index].waiting += count,
                Err(index) => next.insert(index, Failed { class, under_repair: 0, waiting: count }),
            }
        }
        if subsystem
            .model
            .policy
            .starts_repairs(next.iter().map(|it| it.under_repair + it.waiting).sum())
        {
            next.iter_mut().for_each(|it| it.under_repair += std::mem::take(&mut it.waiting));
        }
        next
    };
    let mut successors = Vec::new();
    for class in (0..subsystem.classes.len())
        .filter(|&class| subsystem.model.faults.lifetime.is_some() && up_in(class) > 0)
    {
        successors.push((
            Trigger::NodeFailure,
            after_failures(&mut [(class, 1)].into_iter()),
            up_in(class),
        ));
    }
    for rack in &subsystem.racks {
        successors.push((
            Trigger::RackFailure,
            after_failures(&mut rack.iter().map(|&it| (it, up_in(it)))),
            1,
        ));
    }
    for (index, failed) in set.iter().enumerate().filter(|(_, it)| it.under_repair > 0) {
        let mut next = set.clone();
        next[index].under_repair -= 1;
        next.retain(|it| it.under_repair + it.waiting > 0);
        successors.push((Trigger::Repair, next, failed.under_repair));
    }
    successors
}

/// The code's nodes that have failed in the group with these members, in order.
fn positions(subsystem: &Subsystem<'_>, set: &Set, members: &[Node]) -> Vec<Node> {
    let failed =
        set.iter().flat_map(|it| &subsystem.classes[it.class][..it.under_repair + it.waiting]);
    failed.filter_map(|&node| position(subsystem, members, node)).sorted_unstable().collect()
}

fn position(subsystem: &Subsystem<'_>, members: &[Node], node: Node) -> Option<Node> {
    match subsystem.model.layout.groups() {
        1 => subsystem.model.layout.position(GroupId::from_index(0), node),
        _ => members.iter().position(|&member| member == node).map(Node::from_index),
    }
}

impl Sets {
    /// Adds to each state what its repairs would move if they ended now.
    pub(super) fn add_traffic(
        &mut self,
        subsystem: &Subsystem<'_>,
        meter: &mut Meter<'_>,
    ) -> Option<()> {
        let workspace = Workspace::new(subsystem.model);
        for (set, State { rewards, .. }) in self.sets.iter().zip(&mut self.states) {
            for (&(groups, members), failed) in subsystem.groups.iter().cartesian_product(set) {
                let Some(repaired) =
                    position(subsystem, members, subsystem.classes[failed.class][0])
                else {
                    continue;
                };
                let pattern = Pattern::with_failed(positions(subsystem, set, members).into_iter());
                let (counts, ways) = (
                    workspace.plan(pattern.after_failure_of(&[repaired])).counts,
                    (groups * failed.under_repair) as u64,
                );
                rewards.sent += ways * counts.sent;
                rewards.read += ways * counts.read;
                rewards.repairs += ways * counts.repairs;
                rewards.uncoded += ways * counts.uncoded;
                meter.spend(1000 + 5 * subsystem.model.code.placement().copies() as u64).ok()?;
            }
        }
        Some(())
    }
}
