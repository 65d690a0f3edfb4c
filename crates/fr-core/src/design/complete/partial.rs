//! The first nodes of a placement, and what they demand of the nodes to come.

use super::halt::Halt;
use super::next_node::NextNode;
use super::tally::{Arrival, Tally};
use crate::Budget;
use crate::analysis::bounds::Shape;
use crate::design::canonical::{self, Form};
use crate::design::needs::Needs;
use crate::design::subsets::{MOST_NODES, Mask, ones};

/// The nodes of an opening. On long searches, two and four were measured to be a little slower, and
/// more to take up to twice as long.
pub(super) const OPENING: usize = 3;

pub(super) struct Partial {
    /// The holders of each packet that has one, in lexicographic order, so equal ones are adjacent.
    packets: Vec<Mask>,
    /// Entry j counts the distinct packets on the first j nodes.
    profile: Vec<usize>,
    /// By rising size: the first j nodes for each j, and the sets smaller than an opening that have
    /// the same profile in some order. No node to come may bring one of them fewer packets than the
    /// profile says. That would give a lesser opening, or a partial placement that is finished.
    ties: Vec<Tally>,
    /// The sets that further nodes could make into one that holds less than it needs.
    at_risk: Vec<Tally>,
}

impl Partial {
    pub(super) fn empty(shape: Shape) -> Self {
        let none = Tally { nodes: 0, size: 0, held: 0, outside: shape.copies() as u16 };
        Self { packets: Vec::new(), profile: vec![0], ties: vec![none], at_risk: vec![none] }
    }

    pub(super) fn n(&self) -> usize {
        self.profile.len() - 1
    }

    pub(super) fn packets(&self) -> &[Mask] {
        &self.packets
    }

    /// The canonical form. `None` if the budget ran out.
    pub(super) fn form(&self, budget: &mut Budget<'_>) -> Option<Form> {
        canonical::form(self.n(), &self.packets, budget)
    }

    /// The copies that the nodes to come must hold.
    pub(super) fn copies_left(&self) -> usize {
        self.ties[0].outside.into()
    }

    /// Sets of these nodes, each with what it must hold together with any one node to come.
    pub(super) fn demands(&self, needs: &Needs) -> impl Iterator<Item = (Tally, usize)> {
        let proper = &self.ties[..self.ties.len() - 1];
        let ties = proper.iter().map(|&set| (set, self.profile[usize::from(set.size) + 1]));
        ties.chain(self.at_risk.iter().map(|&set| (set, needs.of(usize::from(set.size) + 1))))
    }

    pub(super) fn demand_count(&self) -> usize {
        self.ties.len() + self.at_risk.len()
    }

    /// The most packets that the demands let a node to come share with any one of these.
    pub(super) fn most_overlap(&self, needs: &Needs) -> usize {
        let Shape { alpha, .. } = needs.shape;
        match self.profile.get(2) {
            // In a weak code only the smaller nodes are ties.
            Some(&pair) if needs.shape.weakness() == 0 => 2 * alpha - pair,
            _ => alpha,
        }
    }

    /// Becomes `parent` with one more node, and tells whether that may be part of a placement.
    pub(super) fn grow_from(
        &mut self,
        parent: &Self,
        node: NextNode<'_>,
        needs: &Needs,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Halt> {
        let bit = 1 << parent.n();
        let mut shared = node.shared.iter().peekable();
        let joined = |holders| holders | shared.next_if_eq(&holders).map_or(0, |_| bit);
        self.packets.clear();
        self.packets.extend(parent.packets.iter().map(joined));
        self.packets.resize(parent.packets.len() + node.unshared, bit);
        self.profile.clone_from(&parent.profile);
        self.profile.push(self.packets.len());

        let arrival = Arrival::new(bit, node, needs.shape.rho);
        Ok(self.find_sets_at_risk(parent, &arrival, needs, budget)?
            && self.find_ties(parent, &arrival, needs.shape, budget)?)
    }

    fn find_sets_at_risk(
        &mut self,
        parent: &Self,
        arrival: &Arrival,
        needs: &Needs,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Halt> {
        let nodes_left = needs.shape.n - self.n();
        let (largest, most_needed) = (needs.largest_size(), needs.of(needs.largest_size()));
        let holds = |set: Tally| set.can_reach(needs.of(usize::from(set.size) + 1), nodes_left);
        self.at_risk.clear();
        let all_hold = parent.at_risk.iter().all(|&set| {
            let (without, with) = arrival.update(set);
            self.at_risk.push(without);
            let is_at_risk =
                usize::from(with.size) < largest && usize::from(with.held) < most_needed;
            self.at_risk.extend(is_at_risk.then_some(with));
            holds(without) && (!is_at_risk || holds(with))
        });
        Halt::check(budget, 150 + 5 * self.at_risk.len(), self.at_risk.len())?;
        Ok(all_hold)
    }

    /// Each new tie has the new node in it. It is an old tie with that node, or a new tie with an
    /// old node, so they are found size by size.
    fn find_ties(
        &mut self,
        parent: &Self,
        arrival: &Arrival,
        shape: Shape,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Halt> {
        let nodes_left = shape.n - self.n();
        let mut new: Vec<Tally> = Vec::new();
        self.ties.clear();
        for (size, old) in parent.ties.chunk_by(|a, b| a.size == b.size).enumerate() {
            Halt::check(budget, 20 + 8 * old.len() + 5 * new.len() * self.packets.len(), 0)?;
            let (next, first) = (self.profile[size + 1], self.ties.len());
            let mut larger = Vec::new();
            for (without, with) in old.iter().map(|&set| arrival.update(set)) {
                self.ties.push(without);
                let is_kept = size + 1 < OPENING || size == parent.n();
                larger.extend((is_kept && usize::from(with.held) == next).then_some(with.nodes));
            }
            for set in new {
                self.ties.push(set);
                let brought = self.brought_to(set.nodes);
                for node in (0..self.n()).filter(|node| set.nodes >> node & 1 == 0) {
                    let held = usize::from(set.held) + usize::from(brought[node]);
                    if held < next {
                        return Ok(false);
                    }
                    larger.extend(
                        (held == next && size + 1 < OPENING).then_some(set.nodes | 1 << node),
                    );
                }
            }
            if !self.ties[first..].iter().all(|set| set.can_reach(next, nodes_left)) {
                return Ok(false);
            }
            larger.sort_unstable();
            larger.dedup();
            new = larger.into_iter().map(|nodes| Tally::of(nodes, &self.packets, shape)).collect();
        }
        self.ties.extend(new);
        Ok(true)
    }

    /// For each node, its packets that `nodes` do not hold.
    fn brought_to(&self, nodes: Mask) -> [u8; MOST_NODES] {
        let mut brought = [0; MOST_NODES];
        for &holders in self.packets.iter().filter(|&&holders| holders & nodes == 0) {
            ones(holders).for_each(|node| brought[node] += 1);
        }
        brought
    }
}
