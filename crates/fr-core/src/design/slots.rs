//! A placement that local search can change without changing its α or ρ.

use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// A slot is one copy of one packet, and names the node that holds it. Packet p has the ρ slots
/// from pρ on. Swapping the nodes of two slots keeps the size of every node.
#[derive(Clone)]
pub(super) struct Slots {
    pub(super) shape: Shape,
    nodes: Vec<u32>,
}

impl Slots {
    /// Deals the copies to the nodes in turn, which is valid whenever ρ ≤ n, and leaves node sizes
    /// within one of each other.
    pub(super) fn dealt(shape: Shape) -> Self {
        Self { shape, nodes: (0..shape.copies()).map(|slot| (slot % shape.n) as u32).collect() }
    }

    pub(super) fn placement(&self) -> Placement {
        from_holders(self.shape, self.blocks().map(|block| block.iter().map(|&node| node as usize)))
    }

    /// Each packet's holders.
    pub(super) fn blocks(&self) -> impl Iterator<Item = &[u32]> {
        self.nodes.chunks(self.shape.rho)
    }

    pub(super) fn node(&self, slot: usize) -> u32 {
        self.nodes[slot]
    }

    /// The holders of the packet that `slot` belongs to.
    fn block(&self, slot: usize) -> &[u32] {
        &self.nodes[slot - slot % self.shape.rho..][..self.shape.rho]
    }

    /// The other slots of the same packet.
    pub(super) fn beside(&self, slot: usize) -> impl Iterator<Item = usize> + use<> {
        let first = slot - slot % self.shape.rho;
        (first..first + self.shape.rho).filter(move |&other| other != slot)
    }

    pub(super) fn random_slot(&self, draws: &mut Draws) -> usize {
        draws.below(self.nodes.len())
    }

    /// Whether a swap would leave no node with a packet twice.
    pub(super) fn may_swap(&self, a: usize, b: usize) -> bool {
        !self.block(a).contains(&self.nodes[b]) && !self.block(b).contains(&self.nodes[a])
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.nodes.swap(a, b);
    }

    pub(super) fn shuffle(&mut self, draws: &mut Draws, budget: &mut Budget<'_>) {
        for _ in 0..4 * self.nodes.len() {
            if !budget.spend(20 + self.shape.rho as u64) {
                return;
            }
            let (a, b) = (self.random_slot(draws), self.random_slot(draws));
            if self.may_swap(a, b) {
                self.swap(a, b);
            }
        }
    }
}

/// The placement with these holders for its packets, which are numbered in sorted order.
pub(super) fn from_holders<B: Iterator<Item = usize>>(
    shape: Shape,
    blocks: impl Iterator<Item = B>,
) -> Placement {
    let mut blocks: Vec<Vec<usize>> = blocks.map(Iterator::collect).collect();
    blocks.iter_mut().for_each(|block| block.sort_unstable());
    blocks.sort_unstable();
    let mut nodes = vec![Vec::new(); shape.n];
    for (packet, block) in blocks.iter().enumerate() {
        block.iter().for_each(|&node| nodes[node].push(packet));
    }
    Placement::from_indices(nodes).expect("a search keeps α and ρ, which were checked")
}
