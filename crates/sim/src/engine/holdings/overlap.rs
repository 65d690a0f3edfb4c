//! The groups of a node in which something else is amiss too.
//!
//! A node may belong to thousands of groups, and shares only a few of them with any other. Those
//! few need a plan of their own, and the rest can be handled in bulk.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use fr_core::Node;
use smallvec::SmallVec;

use super::{Degraded, Holdings, Slot, Status};
use crate::model::{GroupId, Layout, Share};

/// With fewer slots than this, it is fastest to look at each group's members.
pub(in crate::engine) const MANY_SLOTS: usize = 50;

/// So it is too where more than this many other nodes are absent.
const MOST_OTHERS: usize = 12;

/// The slots that are remembered for pairs of nodes, in all.
const MOST_REMEMBERED: usize = 100_000;

/// The groups that two nodes share, remembered since each rebuild asks for them several times.
#[derive(Debug, Default)]
pub(super) struct SharedGroups {
    /// For a pair of nodes, the slots of those groups on the first.
    slots: HashMap<(Node, Node), Vec<Slot>>,
    size: usize,
}

impl SharedGroups {
    fn slots(&mut self, layout: &Layout, node: Node, other: Node) -> &[Slot] {
        if !self.slots.contains_key(&(node, other)) {
            if self.size > MOST_REMEMBERED {
                *self = Self::default();
            }
            let (own, others) = intersect(layout.shares(node), layout.shares(other));
            self.size += 2 * (own.len() + 1);
            self.slots.extend([((node, other), own), ((other, node), others)]);
        }
        &self.slots[&(node, other)]
    }
}

/// The places of the common groups in each of two sorted lists. A node's shares lie together in
/// memory, so this is far quicker than looking at the members of each group.
fn intersect(left: &[Share], right: &[Share]) -> (Vec<Slot>, Vec<Slot>) {
    let (mut i, mut j, mut places) = (0, 0, (Vec::new(), Vec::new()));
    while let (Some(a), Some(b)) = (left.get(i), right.get(j)) {
        if a.group == b.group {
            places.extend([(i, j)]);
        }
        // No branch predictor can guess which list is behind.
        (i, j) = (i + usize::from(a.group <= b.group), j + usize::from(b.group <= a.group));
    }
    places
}

impl Degraded {
    /// Whether whole groups have to do without it.
    #[inline]
    fn is_absent(&self) -> bool {
        self.status != Status::Live || self.gaps.empty_slots() > 0
    }
}

impl Holdings<'_> {
    /// Whether the group is sure to be healthy but for `node`, and to have no flaws. Most groups of
    /// a failed node are, and this tells it without building a view.
    #[inline]
    pub(in crate::engine) fn is_healthy_but_for(&self, node: Node, group: GroupId) -> bool {
        let matters =
            |&other: &Node| other != node && self.get(other).is_some_and(Degraded::is_absent);
        (self.flawed.is_empty() || !self.flawed.contains_key(&group))
            && (self.degraded.len() == 1 || !self.model.layout.members(group).iter().any(matters))
    }

    /// The node's slots for which [`Self::is_healthy_but_for`] is false, in order.
    pub(in crate::engine) fn overlaps(&self, node: Node) -> SmallVec<[Slot; 32]> {
        let (layout, mut slots) = (&self.model.layout, SmallVec::new());
        let shares = layout.shares(node);
        let others = self.degraded.iter().filter(|it| it.node != node && it.is_absent());
        if shares.len() < MANY_SLOTS
            || self.flawed.len() > shares.len()
            || others.clone().nth(MOST_OTHERS).is_some()
        {
            let overlaps = |&slot: &Slot| !self.is_healthy_but_for(node, shares[slot].group);
            return (0..shares.len()).filter(overlaps).collect();
        }
        let mut shared = self.shared.borrow_mut();
        others.for_each(|it| slots.extend_from_slice(shared.slots(layout, node, it.node)));
        slots.extend(self.flawed.keys().filter_map(|&group| layout.slot(node, group)));
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// The first of these slots of the node whose group has a flaw, on any of its members.
    pub(in crate::engine) fn first_flawed(&self, node: Node, slots: &FixedBitSet) -> Option<Slot> {
        let layout = &self.model.layout;
        // Few flaws are quicker to look up among the slots, and many are soon met in a scan.
        if self.flawed.len().pow(2) < layout.groups() {
            let flawed = self.flawed.keys().filter_map(|&group| layout.slot(node, group));
            flawed.filter(|&slot| slots.contains(slot)).min()
        } else {
            slots.ones().find(|&slot| self.flawed.contains_key(&layout.shares(node)[slot].group))
        }
    }

    /// The node's empty slots whose groups are healthy otherwise, given its [`Self::overlaps`].
    pub(in crate::engine) fn lone_slots(&self, node: Node, overlaps: &[Slot]) -> FixedBitSet {
        let mut lone = self.empty_set(node);
        overlaps.iter().for_each(|&slot| lone.remove(slot));
        lone
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::Scenario;
    use crate::engine::CopyState;
    use crate::units::Time;

    #[test]
    fn no_overlap_is_missed() {
        let text = "code.placement = 'rs:n=4,k=2'\ncluster = { nodes = 300, groups = 20_000 }";
        let model = Scenario::parse(text).unwrap().model;
        let (mut holdings, node) = (Holdings::new(&model), Node::new(1));
        let shares = model.layout.shares(node);
        let packet = model.code.placement().stored(shares[7].position)[0];
        holdings.set_copy(node, 7, packet, CopyState::Damaged);
        for other in (2..=20).map(Node::new) {
            holdings.wipe(other, Time::ZERO);
            let has_gap =
                |group| model.layout.members(group).iter().any(|&it| it != node && it <= other);
            let expected =
                (0..shares.len()).filter(|&slot| slot == 7 || has_gap(shares[slot].group));
            assert_eq!(holdings.overlaps(node).to_vec(), expected.collect_vec());
        }
    }
}
