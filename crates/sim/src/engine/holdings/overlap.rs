//! The groups of a node in which something else is amiss too.
//!
//! A node may belong to thousands of groups, and shares only a few of them with any other. Those
//! few need a plan of their own, and the rest can be handled in bulk.

use fixedbitset::FixedBitSet;
use fr_core::Node;
use smallvec::SmallVec;

use super::{Degraded, Holdings, Slot, Status};
use crate::model::GroupId;

/// With fewer slots than this, it is fastest to look at each group's members.
pub(in crate::engine) const MANY_SLOTS: usize = 50;

/// So it is too where the other nodes have this many times as many slots.
const MOST_OTHERS: usize = 12;

/// The filter has at least so many bits for each group in it.
const BITS_PER_GROUP: usize = 48;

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
        let layout = &self.model.layout;
        let (shares, mut slots) = (layout.shares(node), SmallVec::new());
        let overlaps = |&slot: &Slot| !self.is_healthy_but_for(node, shares[slot].group);
        let others = self.degraded.iter().filter(|it| it.node != node && it.is_absent());
        let others = others.map(|it| layout.shares(it.node));
        let count = || others.clone().map(<[_]>::len).sum::<usize>() + self.flawed.len();
        match (shares.len() >= MANY_SLOTS).then(count) {
            Some(0) => {}
            // The members of each group lie far apart in memory, and a node's shares lie together.
            // So the others' groups go into a Bloom filter, and only its hits are looked at.
            Some(count) if count <= MOST_OTHERS * shares.len() => {
                let bits = (BITS_PER_GROUP * count).min(layout.groups()).next_power_of_two();
                let bit = |group: GroupId| group.index() & (bits - 1);
                let mut filter = FixedBitSet::with_capacity(bits);
                others.flatten().for_each(|share| filter.insert(bit(share.group)));
                self.flawed.keys().for_each(|&group| filter.insert(bit(group)));
                let hits = shares.iter().enumerate().filter(|(_, it)| filter[bit(it.group)]);
                hits.map(|(slot, _)| slot).filter(overlaps).for_each(|slot| slots.push(slot));
            }
            _ => slots.extend((0..shares.len()).filter(overlaps)),
        }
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
    fn the_filter_misses_no_overlap() {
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
