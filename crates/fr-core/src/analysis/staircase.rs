//! What is known so far of M(k) for every k, and so of the dual's Mᵀ(ℓ) for every ℓ.
//!
//! Both functions describe the same thing: whether there are k nodes and ℓ packets such that none
//! of those nodes holds any of those packets.
//! So M(k) ≤ θ − ℓ exactly when Mᵀ(ℓ) ≤ n − k, and a fact learnt on either side
//! is kept once.

use std::rc::Rc;

use super::finding::Rate;
use super::incidence::{Incidence, Side};
use crate::Node;

/// A proven floor and an attained ceiling on M(k), for k = 0…n. Neither ever falls as k rises.
pub(crate) struct Staircase {
    theta: usize,
    floor: Vec<usize>,
    ceiling: Vec<usize>,
    /// The first k nodes of `order[k]` hold `ceiling[k]` packets.
    order: Vec<Rc<[u32]>>,
}

impl Staircase {
    pub(super) fn new(incidence: &Incidence) -> Self {
        let view = incidence.view(Side::Primal);
        let (n, theta) = (view.n(), view.theta());
        let nodes: Vec<u32> = (0..n as u32).collect();
        let mut staircase = Self {
            theta,
            floor: vec![0; n + 1],
            ceiling: vec![usize::MAX; n + 1],
            order: vec![Rc::from([]); n + 1],
        };
        staircase.ceiling[0] = 0;
        staircase.add_witnesses(incidence, Side::Primal, &nodes);
        staircase
    }

    pub(super) fn n(&self) -> usize {
        self.floor.len() - 1
    }

    pub(super) fn theta(&self) -> usize {
        self.theta
    }

    /// No k nodes of this side hold fewer packets.
    pub(crate) fn floor(&self, side: Side, k: usize) -> usize {
        self.read(&self.floor, side, k)
    }

    /// Some k nodes of this side hold no more packets.
    pub(crate) fn ceiling(&self, side: Side, k: usize) -> usize {
        self.read(&self.ceiling, side, k)
    }

    pub(super) fn is_proven(&self, side: Side, k: usize) -> bool {
        self.floor(side, k) == self.ceiling(side, k)
    }

    /// Those of `sizes` for which M(k) is not yet proven.
    pub(crate) fn unproven(&self, sizes: impl IntoIterator<Item = usize>) -> Vec<usize> {
        sizes.into_iter().filter(|&k| !self.is_proven(Side::Primal, k)).collect()
    }

    fn read(&self, rates: &[usize], side: Side, k: usize) -> usize {
        match side {
            Side::Primal => rates[k],
            Side::Dual => rates.len() - rates.partition_point(|&m| m + k <= self.theta),
        }
    }

    /// k nodes that hold `ceiling(Primal, k)` packets, in no order.
    pub(super) fn witness(&self, k: usize) -> &[u32] {
        &self.order[k][..k]
    }

    pub(crate) fn rate(&self, k: usize) -> Rate {
        let mut witness: Vec<Node> =
            self.witness(k).iter().map(|&node| Node::from_index(node as usize)).collect();
        witness.sort_unstable();
        Rate { at_least: self.floor[k], at_most: self.ceiling[k], witness }
    }

    /// Records that any k nodes of this side hold at least `packets`.
    pub(super) fn raise(&mut self, side: Side, k: usize, packets: usize) {
        let (k, packets) = match side {
            Side::Primal => (k, packets),
            Side::Dual => (self.n() + 1 - packets, self.theta + 1 - k),
        };
        for floor in self.floor[k..].iter_mut().take_while(|floor| **floor < packets) {
            *floor = packets;
        }
    }

    /// As [`raise`](Self::raise) for k = 0, 1, 2, …, in one pass.
    pub(super) fn raise_all(&mut self, side: Side, floors: &[usize]) {
        // From the top of the primal staircase down, so that no step is raised twice.
        let raise = |(k, &packets): (usize, &usize)| self.raise(side, k, packets);
        match side {
            Side::Primal => floors.iter().enumerate().rev().for_each(raise),
            Side::Dual => floors.iter().enumerate().for_each(raise),
        }
    }

    /// Takes every prefix of `order`, which lists all the nodes of this side, as a witness.
    pub(super) fn add_witnesses(&mut self, incidence: &Incidence, side: Side, order: &[u32]) {
        let order: Rc<[u32]> = match side {
            Side::Primal => order.into(),
            Side::Dual => last_touched_first(incidence, order).into(),
        };
        let view = incidence.view(Side::Primal);
        let mut seen = vec![false; view.theta()];
        let mut union = 0;
        for (k, &node) in (1..).zip(order.iter()) {
            for &packet in view.stored.row(node as usize) {
                union += usize::from(!std::mem::replace(&mut seen[packet as usize], true));
            }
            if union < self.ceiling[k] {
                self.ceiling[k] = union;
                self.order[k] = Rc::clone(&order);
            }
        }
    }
}

/// The nodes, ordered so that those that hold none of a prefix of `packets` form a prefix too.
fn last_touched_first(incidence: &Incidence, packets: &[u32]) -> Vec<u32> {
    let view = incidence.view(Side::Primal);
    let mut listed = vec![false; view.n()];
    let touched = packets.iter().flat_map(|&packet| view.holders.row(packet as usize)).copied();
    let mut order: Vec<u32> = touched
        .chain(0..view.n() as u32)
        .filter(|&node| !std::mem::replace(&mut listed[node as usize], true))
        .collect();
    order.reverse();
    order
}
