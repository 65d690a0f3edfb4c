//! Lists the sets of failed nodes that the file survives, up to the exchange of twins.

use std::collections::HashMap;

use fr_core::{Node, Placement};
use itertools::Itertools;

use super::{Cause, State};
use crate::durability::model::Model;
use crate::limits::MAX_CHAIN_SETS;

/// Bounds the time and the memory on large codes, where each set has many moves.
const MOST_WORK: usize = 100_000_000;
const MOST_MOVES: usize = 5_000_000;

/// A state for each set, or `None` if they are too many. Of each class of twins, the failed ones
/// are taken to be the first.
pub(super) fn states(model: &Model<'_>) -> Option<Vec<State>> {
    let placement = model.placement();
    let classes = twins(model);
    let mut sets: Vec<Vec<Node>> = vec![Vec::new()];
    let mut numbers = HashMap::from([(Vec::new(), Some(0))]);
    let (mut states, mut work, mut moves) = (Vec::new(), 0, 0);
    while let Some(down) = sets.get(states.len()).cloned() {
        let mut state = State::default();
        for (cause, set, ways) in changes(model, &classes, &down, &mut state) {
            work += set.len();
            let target = *numbers.entry(set).or_insert_with_key(|set: &Vec<Node>| {
                work += set.len() * placement.alpha().end();
                let lost = placement
                    .union(set)
                    .into_iter()
                    .filter(|&packet| is_among(placement.holders(packet), set));
                (placement.theta() - lost.count() >= model.scenario.m()).then(|| {
                    sets.push(set.clone());
                    sets.len() - 1
                })
            });
            state.moves.push(((cause, target), ways));
        }
        moves += state.moves.len();
        states.push(state);
        if sets.len() > MAX_CHAIN_SETS || work > MOST_WORK || moves > MOST_MOVES {
            return None;
        }
    }
    Some(states)
}

/// Each set that can follow `down`, with its cause and the ways to it. Repairs go into `state`.
fn changes(
    model: &Model<'_>,
    classes: &[Vec<Node>],
    down: &[Node],
    state: &mut State,
) -> Vec<(Cause, Vec<Node>, usize)> {
    let placement = model.placement();
    let with = |more: &[Node]| down.iter().chain(more).copied().sorted_unstable().dedup().collect();
    let mut changes = Vec::new();
    for class in classes {
        let failed = class.partition_point(|node| down.binary_search(node).is_ok());
        if let Some(&next) = class.get(failed).filter(|_| model.lifetime.is_some()) {
            changes.push((Cause::NodeFailure, with(&[next]), class.len() - failed));
        }
        if let Some(&last) = class[..failed].last() {
            changes.push((
                Cause::Repair,
                down.iter().copied().filter(|&node| node != last).collect(),
                failed,
            ));
            let stored = placement.stored(last);
            let copyable =
                stored.iter().filter(|&&packet| !is_among(placement.holders(packet), down)).count();
            state.downloads += failed * model.downloads(stored.len(), copyable);
            state.repairs += failed;
            state.uncoded += failed * usize::from(copyable == stored.len());
        }
    }
    changes.extend(
        model.rack_sources().map(|rack| (Cause::RackFailure, with(model.victims(rack)), 1)),
    );
    changes
}

fn is_among(nodes: &[Node], sorted: &[Node]) -> bool {
    nodes.iter().all(|node| sorted.binary_search(node).is_ok())
}

/// The nodes in classes, within which any two can be exchanged and leave the model as it is.
fn twins(model: &Model<'_>) -> Vec<Vec<Node>> {
    /// A node is held against the latest classes only, since twins are usually neighbours.
    const MOST_COMPARED: usize = 32;
    let rack = |node: Node| {
        model.rack_lifetime.map(|_| model.scenario.rules.topology.rack_of[node.index()])
    };
    let mut classes: Vec<Vec<Node>> = Vec::new();
    for node in model.placement().nodes() {
        let is_twin = |class: &&mut Vec<Node>| {
            rack(class[0]) == rack(node) && can_swap(model.placement(), class[0], node)
        };
        match classes.iter_mut().rev().take(MOST_COMPARED).find(is_twin) {
            Some(class) => class.push(node),
            None => classes.push(vec![node]),
        }
    }
    classes
}

/// Whether the packets that only one of the two holds have the same other holders.
fn can_swap(placement: &Placement, a: Node, b: Node) -> bool {
    let company = |node: Node, other: Node| {
        let own = placement
            .stored(node)
            .iter()
            .filter(move |&&packet| placement.copy_index(other, packet).is_none());
        own.map(move |&packet| {
            placement.holders(packet).iter().filter(move |&&holder| holder != node)
        })
    };
    // Most pairs differ in the first packet, which saves sorting them all.
    let has_match = company(a, b)
        .next()
        .is_none_or(|first| company(b, a).any(|holders| holders.eq(first.clone())));
    let sorted = |node, other| company(node, other).map(Itertools::collect_vec).sorted_unstable();
    has_match && sorted(a, b).eq(sorted(b, a))
}
