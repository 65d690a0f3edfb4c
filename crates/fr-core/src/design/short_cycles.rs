//! Local search for placements with too many sets of k nodes to list.
//!
//! Connected nodes hold kα − (k − 1) packets, less one for each independent cycle among them. So
//! this search breaks up short cycles, and leaves it to the solver to say what that was worth.

use super::slots::Slots;
use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// About the most walks followed from one end of a copy.
const MOST_WALKS: usize = 2_000;

pub(super) struct CycleBreaker {
    slots: Slots,
    /// For each node, the slots that it fills.
    filled: Vec<Vec<u32>>,
    /// The longest walks counted, in hops from node to node.
    hops: usize,
    /// What one more hop leaves of a walk's weight.
    decay: f64,
    /// For each node, the weight of the walks that reach it from the other end of the copy.
    weight: Vec<f64>,
    reached: Vec<(u32, f64)>,
}

impl CycleBreaker {
    pub(super) fn new(shape: Shape, k: usize) -> Self {
        let branching = ((shape.alpha - 1) * (shape.rho - 1)).max(2);
        // Cycles through more than k nodes do no harm. Nor can long ones be avoided, once the walks
        // from a node outnumber the nodes several times.
        let mut hops = 1;
        while hops + 1 < k
            && branching.saturating_pow(hops as u32) <= 4 * shape.n
            && branching.saturating_pow(hops as u32 / 2 + 1) <= MOST_WALKS
        {
            hops += 1;
        }
        Self {
            slots: Slots::dealt(shape),
            filled: vec![Vec::new(); shape.n],
            hops,
            decay: 0.05 / branching as f64,
            weight: vec![0.0; shape.n],
            reached: Vec::new(),
        }
    }

    /// Starts at random, and until the budget ends keeps each swap that adds no weight of cycles.
    pub(super) fn run(mut self, draws: &mut Draws, budget: &mut Budget<'_>) -> Placement {
        self.slots.shuffle(draws, budget);
        (0..self.slots.shape.copies())
            .for_each(|slot| self.filled[self.slots.node(slot) as usize].push(slot as u32));
        while budget.spend(40 + 2 * self.slots.shape.rho as u64) {
            let a = self.slots.random_slot(draws);
            let b = self.slots.random_slot(draws);
            if self.slots.may_swap(a, b) {
                let before = self.cycle_weight(a, budget) + self.cycle_weight(b, budget);
                self.swap(a, b);
                if self.cycle_weight(a, budget) + self.cycle_weight(b, budget) > before {
                    self.swap(a, b);
                }
            }
        }
        self.slots.placement()
    }

    fn swap(&mut self, a: usize, b: usize) {
        for (from, to) in [(a, b), (b, a)] {
            let slots = &mut self.filled[self.slots.node(from) as usize];
            slots
                .iter_mut()
                .filter(|slot| **slot == from as u32)
                .for_each(|slot| *slot = to as u32);
        }
        self.slots.swap(a, b);
    }

    /// The weight of the cycles through one copy: walks from its node that meet walks from the
    /// other holders of its packet.
    fn cycle_weight(&mut self, slot: usize, budget: &mut Budget<'_>) -> f64 {
        let mut reached = std::mem::take(&mut self.reached);
        for other in self.slots.beside(slot) {
            self.walk(other, self.hops / 2, 1.0, &mut reached);
        }
        let from_packet = reached.len();
        self.walk(slot, self.hops.div_ceil(2), 1.0, &mut reached);
        let (from_packet, from_node) = reached.split_at(from_packet);
        from_packet.iter().for_each(|&(node, weight)| self.weight[node as usize] += weight);
        let met = from_node.iter().map(|&(node, weight)| weight * self.weight[node as usize]).sum();
        from_packet.iter().for_each(|&(node, _)| self.weight[node as usize] = 0.0);
        budget.spend(40 + 10 * reached.len() as u64);
        reached.clear();
        self.reached = reached;
        met
    }

    /// Lists the walks from the node in `slot` that never turn back, nor leave by that slot.
    fn walk(&self, slot: usize, hops: usize, weight: f64, reached: &mut Vec<(u32, f64)>) {
        let node = self.slots.node(slot);
        reached.push((node, weight));
        if hops > 0 {
            let exits = self.filled[node as usize].iter().filter(|&&exit| exit as usize != slot);
            for next in exits.flat_map(|&exit| self.slots.beside(exit as usize)) {
                self.walk(next, hops - 1, weight * self.decay, reached);
            }
        }
    }
}
