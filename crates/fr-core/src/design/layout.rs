//! A placement that local search can change without changing its α or ρ.

use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// The holders of packet p are in the ρ slots from pρ on.
#[derive(Clone)]
pub(super) struct Layout {
    pub(super) shape: Shape,
    slots: Vec<u32>,
}

impl Layout {
    /// Deals the copies to the nodes in turn, which is valid whenever ρ ≤ n, and leaves node sizes
    /// within one of each other.
    pub(super) fn dealt(shape: Shape) -> Self {
        Self { shape, slots: (0..shape.copies()).map(|slot| (slot % shape.n) as u32).collect() }
    }

    pub(super) fn placement(&self) -> Placement {
        from_holders(self.shape, self.blocks().map(|block| block.iter().map(|&node| node as usize)))
    }

    /// Each packet's holders.
    pub(super) fn blocks(&self) -> impl Iterator<Item = &[u32]> {
        self.slots.chunks(self.shape.rho)
    }

    pub(super) fn node(&self, slot: usize) -> u32 {
        self.slots[slot]
    }

    /// The holders of the packet that `slot` belongs to.
    fn block(&self, slot: usize) -> &[u32] {
        &self.slots[slot - slot % self.shape.rho..][..self.shape.rho]
    }

    /// The other slots of the same packet.
    pub(super) fn beside(&self, slot: usize) -> impl Iterator<Item = usize> + use<> {
        let first = slot - slot % self.shape.rho;
        (first..first + self.shape.rho).filter(move |&other| other != slot)
    }

    pub(super) fn random_slot(&self, draws: &mut Draws) -> usize {
        draws.below(self.slots.len())
    }

    /// Whether a swap would leave no node with a packet twice.
    pub(super) fn may_swap(&self, a: usize, b: usize) -> bool {
        !self.block(a).contains(&self.slots[b]) && !self.block(b).contains(&self.slots[a])
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.slots.swap(a, b);
    }

    pub(super) fn shuffle(&mut self, draws: &mut Draws, budget: &mut Budget<'_>) {
        for _ in 0..4 * self.slots.len() {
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
