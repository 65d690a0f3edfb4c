//! Which nodes each group lies on.
//!
//! A group is one instance of the code, on n different nodes of the cluster.

mod partition;
mod random;
mod sampler;
#[cfg(test)]
mod tests;

use std::fmt;

use fr_core::Node;

use crate::random::{Stream, below};

/// A group: numbered from 1 for people, indexed from 0 for arrays.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GroupId(u32);

impl GroupId {
    #[inline]
    pub(crate) const fn from_index(index: usize) -> Self {
        debug_assert!(index < u32::MAX as usize, "numbers fit in 32 bits");
        Self(index as u32)
    }

    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) const fn number(self) -> usize {
        self.index() + 1
    }
}

impl fmt::Display for GroupId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl fmt::Debug for GroupId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GroupId({self})")
    }
}

/// A node's part in one group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    pub(crate) group: GroupId,
    /// The code's node that it plays there.
    pub(crate) position: Node,
}

/// The size of a layout. Whoever makes one has checked it against the limits, and that n ≤ `nodes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Dimensions {
    /// The nodes in one group.
    pub(crate) n: usize,
    pub(crate) nodes: usize,
    pub(crate) groups: usize,
}

/// The nodes of each group, and the groups of each node.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Layout {
    size: Dimensions,
    /// Group after group, n for each.
    members: Vec<Node>,
    /// Node after node.
    shares: Vec<Share>,
    /// Where each node's shares begin, and at last where they all end.
    starts: Vec<usize>,
}

impl Layout {
    /// One group, on nodes 1 to `n` in order.
    pub(crate) fn single(n: usize) -> Self {
        let size = Dimensions { n, nodes: n, groups: 1 };
        Self::from_sets(size, (0..n).map(Node::from_index).collect())
    }

    /// Groups on `sets`, which has n different nodes for one set after another. Further groups go
    /// round the sets again, and sets beyond the last group stay unused.
    pub(crate) fn from_sets(size: Dimensions, sets: Vec<Node>) -> Self {
        assert!(!sets.is_empty() && sets.len().is_multiple_of(size.n), "the sets are whole");
        let (mut members, total) = (sets, size.groups * size.n);
        members.truncate(total);
        members.reserve_exact(total - members.len());
        while members.len() < total {
            members.extend_from_within(..members.len().min(total - members.len()));
        }

        // A counting sort by node keeps each node's shares in the order of their groups.
        let mut starts = vec![0; size.nodes + 1];
        members.iter().for_each(|node| starts[node.index() + 1] += 1);
        (0..size.nodes).for_each(|node| starts[node + 1] += starts[node]);
        let mut next = starts.clone();
        let mut shares = vec![Share { group: GroupId(0), position: Node::from_index(0) }; total];
        for (group, set) in (0..).map(GroupId).zip(members.chunks_exact(size.n)) {
            for (position, node) in set.iter().enumerate() {
                shares[next[node.index()]] = Share { group, position: Node::from_index(position) };
                next[node.index()] += 1;
            }
        }
        Self { size, members, shares, starts }
    }

    /// The nodes in one group.
    #[inline]
    pub(crate) fn n(&self) -> usize {
        self.size.n
    }

    /// The nodes of the cluster, those in no group included.
    #[inline]
    pub(crate) fn nodes(&self) -> usize {
        self.size.nodes
    }

    #[inline]
    pub(crate) fn groups(&self) -> usize {
        self.size.groups
    }

    #[inline]
    pub(crate) fn group_ids(&self) -> impl ExactSizeIterator<Item = GroupId> + Clone + use<> {
        (0..self.groups()).map(GroupId::from_index)
    }

    /// The group's number, as events and results give it: only where there are several.
    pub(crate) fn number_if_several(&self, group: GroupId) -> Option<usize> {
        (self.groups() > 1).then(|| group.number())
    }

    /// The group's nodes. The code's node i is the i-th.
    #[inline]
    pub(crate) fn members(&self, group: GroupId) -> &[Node] {
        &self.members[group.index() * self.n()..][..self.n()]
    }

    /// The groups that the node belongs to, in order.
    #[inline]
    pub(crate) fn shares(&self, node: Node) -> &[Share] {
        &self.shares[self.starts[node.index()]..self.starts[node.index() + 1]]
    }

    /// The index of the group among the node's [`shares`](Self::shares).
    #[inline]
    pub(crate) fn slot(&self, node: Node, group: GroupId) -> Option<usize> {
        self.shares(node).binary_search_by_key(&group, |share| share.group).ok()
    }

    /// The code's node that `node` plays in the group.
    #[inline]
    pub(crate) fn position(&self, group: GroupId, node: Node) -> Option<Node> {
        // So few members lie on a cache line or two, which no binary search can beat.
        const SCANNED: usize = 32;
        if self.n() <= SCANNED {
            self.members(group).iter().position(|&member| member == node).map(Node::from_index)
        } else {
            self.slot(node, group).map(|slot| self.shares(node)[slot].position)
        }
    }
}

/// The members are left out, since there may be millions.
impl fmt::Debug for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layout").field("size", &self.size).finish_non_exhaustive()
    }
}

/// The racks, or one rack of all the nodes if there are none.
fn racks_or_one(racks: &[Vec<Node>], nodes: usize) -> Vec<Vec<Node>> {
    if racks.is_empty() { vec![(0..nodes).map(Node::from_index).collect()] } else { racks.to_vec() }
}

/// One step of a Fisher–Yates shuffle: moves a random one of `items[taken..]` to `items[taken]`.
fn draw<T: Copy>(stream: &mut Stream, items: &mut [T], taken: usize) -> T {
    if taken + 1 < items.len() {
        items.swap(taken, taken + below(stream, items.len() - taken));
    }
    items[taken]
}

fn shuffle<T: Copy>(stream: &mut Stream, items: &mut [T]) {
    for taken in 0..items.len() {
        draw(stream, items, taken);
    }
}
