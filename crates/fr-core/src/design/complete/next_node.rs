//! A node that may follow a partial placement.

use std::ops::Range;

use crate::design::subsets::Mask;

/// A node is described by the packets that it shares with the placed nodes. Its other packets are
/// new, and so interchangeable.
#[derive(Clone, Copy)]
pub(super) struct NextNode<'a> {
    /// The holders of each packet that it shares, in the partial placement's order.
    pub(super) shared: &'a [Mask],
    /// How many of its packets no placed node holds.
    pub(super) unshared: usize,
}

/// A list of [`NextNode`]s, laid end to end.
#[derive(Default)]
pub(super) struct NextNodes {
    shared: Vec<Mask>,
    /// For each node, its part of `shared`, and its unshared packets.
    nodes: Vec<(Range<usize>, usize)>,
}

impl NextNodes {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn get(&self, index: usize) -> NextNode<'_> {
        let (shared, unshared) = self.nodes[index].clone();
        NextNode { shared: &self.shared[shared], unshared }
    }

    pub(super) fn push(&mut self, node: NextNode<'_>) {
        let start = self.shared.len();
        self.shared.extend(node.shared);
        self.nodes.push((start..self.shared.len(), node.unshared));
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(NextNode<'_>) -> bool) {
        self.nodes.retain(|(shared, unshared)| {
            keep(NextNode { shared: &self.shared[shared.clone()], unshared: *unshared })
        });
    }

    pub(super) fn clear(&mut self) {
        self.shared.clear();
        self.nodes.clear();
    }
}
