//! Properties of a placement that do not depend on k.

use serde::Serialize;

use super::exact_cover;
use super::incidence::{Incidence, Rows, Side, View};
use super::overlaps::{self, Overlaps};
use crate::{Budget, Node, Packet, Placement};

/// The papers' repair parameters: d helpers send β packets each, and α = dβ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Regeneration {
    /// The number of helpers.
    pub d: usize,
    /// The packets from each.
    pub beta: usize,
}

impl Regeneration {
    /// The capacity of a minimum-bandwidth regenerating code: kα − β·C(k,2), level beyond k = d.
    pub fn mbr_capacity(&self, k: usize) -> usize {
        (0..k.min(self.d)).map(|earlier| (self.d - earlier) * self.beta).sum()
    }

    /// As [`of`](Self::of), starting from the placement.
    pub(crate) fn find(placement: &Placement, budget: &mut Budget<'_>) -> Option<Self> {
        let incidence = Incidence::of(placement);
        let view = incidence.view(Side::Primal);
        Self::of(view, *overlaps::range(view, budget)?.end(), budget)
    }

    /// β is the largest overlap if that many packets from each helper repair every node, and
    /// otherwise 1. All nodes are of one size. `None` if the budget ran out.
    pub(super) fn of(view: View<'_>, overlap: usize, budget: &mut Budget<'_>) -> Option<Self> {
        let alpha = view.stored.longest();
        let singly = Self { d: alpha, beta: 1 };
        if overlap <= 1 || !alpha.is_multiple_of(overlap) {
            return Some(singly);
        }
        let mut overlaps = Overlaps::new(view);
        for node in 0..view.n() {
            let lost = view.stored.row(node);
            let offer = |(helper, _)| {
                view.stored.row(helper).iter().filter_map(|packet| lost.binary_search(packet).ok())
            };
            let helpers = overlaps.of(node, budget).filter(|&(_, shared)| shared == overlap);
            // One twin is all that a node needs, and replicas have very many.
            let enough = if overlap == alpha { 1 } else { usize::MAX };
            let offers = Incidence::new(Rows::new(helpers.take(enough).map(offer)));
            let offers = offers.view(Side::Primal);
            budget.spend((8 * alpha * offers.n()) as u64);
            if offers.theta() < alpha || exact_cover::one_class(offers, budget)?.is_none() {
                return Some(singly);
            }
        }
        Some(Self { d: alpha / overlap, beta: overlap })
    }
}

/// Whether the nodes fall into parallel classes, each of which holds every packet once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// They do, and these are the classes, in order.
    Classes(Vec<Vec<Node>>),
    /// They do not.
    Impossible,
    /// The budget ran out.
    Unknown,
}

impl Resolution {
    /// Whether the placement is resolvable, if that is known.
    pub fn exists(&self) -> Option<bool> {
        (*self != Self::Unknown).then_some(*self != Self::Impossible)
    }

    pub(super) fn of(placement: &Placement, view: View<'_>, budget: &mut Budget<'_>) -> Self {
        let (smallest, largest) = placement.alpha().into_inner();
        let (fewest, most) = placement.rho().into_inner();
        if fewest != most || (smallest == largest && !placement.theta().is_multiple_of(largest)) {
            return Self::Impossible;
        }
        if smallest == placement.theta() {
            return Self::Classes(placement.nodes().map(|node| vec![node]).collect());
        }
        let Some(found) = exact_cover::resolution(view, budget) else { return Self::Unknown };
        let Some(mut classes) = found else { return Self::Impossible };
        classes.iter_mut().for_each(|class| class.sort_unstable());
        classes.sort_unstable();
        let nodes =
            |class: &Vec<u32>| class.iter().map(|&v| Node::from_index(v as usize)).collect();
        Self::Classes(classes.iter().map(nodes).collect())
    }
}

/// One packet has a copy too few and one a copy too many, as if one had been typed for the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Typo {
    /// The number of copies that all other packets have.
    pub usual_copies: usize,
    /// The packet with a copy too few.
    pub scarce: Packet,
    /// The packet with a copy too many.
    pub surplus: Packet,
    /// The nodes where putting `scarce` for `surplus` leaves the overlaps most even.
    pub suspects: Vec<Node>,
}

impl Typo {
    pub(super) fn of(placement: &Placement) -> Option<Self> {
        let (fewest, most) = placement.rho().into_inner();
        let only_one_with = |copies: usize| {
            let mut packets = placement.packets().filter(|&p| placement.holders(p).len() == copies);
            packets.next().filter(|_| packets.next().is_none())
        };
        // Among three packets, counts of 1, 2 and 3 make no pattern to stray from.
        if most != fewest + 2 || placement.theta() < 4 {
            return None;
        }
        let (scarce, surplus) = (only_one_with(fewest)?, only_one_with(most)?);
        // For each packet, its holders that also hold `scarce`, less those that hold `surplus`.
        let mut pull = vec![0_isize; placement.theta()];
        for (packet, sign) in [(scarce, 1), (surplus, -1)] {
            let held = placement.holders(packet).iter().flat_map(|&node| placement.stored(node));
            held.for_each(|other| pull[other.index()] += sign);
        }
        // Up to a constant, this is what the change would add to the sum of squared overlaps.
        let cost =
            |node: Node| placement.stored(node).iter().map(|p| pull[p.index()]).sum::<isize>();
        let mut suspects = placement.holders(surplus).to_vec();
        suspects.retain(|&node| placement.copy_index(node, scarce).is_none());
        let least = suspects.iter().map(|&node| cost(node)).min()?;
        suspects.retain(|&node| cost(node) == least);
        Some(Self { usual_copies: fewest + 1, scarce, surplus, suspects })
    }
}
