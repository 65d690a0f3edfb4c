//! The branch and bound that proves M(k).
//!
//! It asks whether some k nodes hold few packets. At each branch it takes the node that adds the
//! fewest. If that leads to no answer, the node is *barred*: it may not be taken again until the
//! search backtracks. A node whose packets are all covered counts as taken.
//!
//! An automorphism that fixes the nodes taken so far maps a node that leads nowhere to another such
//! node. So a whole orbit is barred at once, which is known as orbital branching.

use super::coverage::{Coverage, Mark};
use super::floors::{fewest_packets, most_copies};
use super::incidence::View;
use super::symmetry::Group;
use crate::Budget;
use crate::draws::Draws;

/// With fewer nodes still wanted than this, going through them is quicker than finding orbits.
const FEWEST_WANTED_FOR_ORBITS: usize = 3;

/// Do some k nodes hold at most `limit` packets?
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Question {
    pub(super) k: usize,
    pub(super) limit: usize,
}

pub(super) enum Answer {
    /// These do, and there may be more than k.
    Yes(Vec<u32>),
    No,
}

/// A search that can be paused when its budget runs out, and resumed.
pub(super) struct Search<'a> {
    question: Question,
    /// Entry r is the most by which the copies on r nodes can outnumber their distinct packets.
    excess: Vec<usize>,
    overlap: usize,
    coverage: Coverage<'a>,
    path: Vec<Choice>,
    /// Entry d is the stabilizer of the first d choices. It is worked out when first needed.
    groups: Vec<Group>,
    last_barred: u32,
}

struct Choice {
    node: u32,
    before: Mark,
}

impl<'a> Search<'a> {
    /// `floor(r)` is at most M(r), and `overlap` at least the most that two nodes share.
    pub(super) fn new(
        view: View<'a>,
        question: Question,
        floor: impl Fn(usize) -> usize,
        overlap: usize,
        group: Group,
    ) -> Self {
        let copies = most_copies(view);
        let excess = |r: usize| (copies[r] - floor(r)).min(overlap * r * r.saturating_sub(1) / 2);
        Self {
            question,
            excess: (0..=question.k).map(excess).collect(),
            overlap,
            coverage: Coverage::new(view),
            path: Vec::new(),
            groups: vec![group],
            last_barred: 0,
        }
    }

    pub(super) fn question(&self) -> Question {
        self.question
    }

    /// Goes on until there is an answer or no budget.
    pub(super) fn resume(&mut self, draws: &mut Draws, budget: &mut Budget<'_>) -> Option<Answer> {
        let steps_per_bound = 20 + self.coverage.histogram().len() as u64;
        while budget.spend(steps_per_bound + self.coverage.take_steps()) {
            let wanted = self.wanted();
            if wanted == 0 {
                return Some(Answer::Yes(self.coverage.covered_nodes()));
            }
            if let Some(gain) = self.promising_gain(wanted) {
                let node = self.coverage.node_with(gain, self.last_barred as usize);
                self.path.push(Choice { node, before: self.coverage.mark() });
                self.coverage.take(node);
            } else if let Some(choice) = self.path.pop() {
                self.coverage.undo(choice.before);
                self.bar_orbit(choice.node, draws, budget);
            } else {
                return Some(Answer::No);
            }
        }
        None
    }

    /// How many more nodes an answer needs.
    fn wanted(&self) -> usize {
        self.question.k.saturating_sub(self.coverage.histogram()[0] as usize)
    }

    /// The least that a node would add, unless `wanted` more nodes are sure to add too much.
    fn promising_gain(&self, wanted: usize) -> Option<u32> {
        if self.coverage.covers_a_barred_node() {
            return None;
        }
        let room = self.question.limit - self.coverage.packets();
        let histogram = self.coverage.histogram();
        let histogram = &histogram[..histogram.len().min(room + 1)];
        let least = (1..histogram.len()).find(|&gain| histogram[gain] > 0)?;
        // At best the nodes to come are those that add the least.
        let (mut sum, mut left, mut top) = (0, wanted, least);
        while left > *histogram.get(top)? as usize {
            sum += top * histogram[top] as usize;
            left -= histogram[top] as usize;
            top += 1;
        }
        sum += top * left;
        if sum <= room {
            return Some(least as u32);
        }
        // They can share packets among themselves, but r of them save at most `excess[r]` that way.
        // This is checked for the nodes that add the most, and then for all of them.
        let (mut nodes, mut copies) = (left, top * left);
        for gain in (least..top).rev() {
            if copies > room + self.excess[nodes] {
                return None;
            }
            nodes += histogram[gain] as usize;
            copies += gain * histogram[gain] as usize;
        }
        let fits = sum <= room + self.excess[wanted]
            && sum <= room * self.coverage.most_copies()
            && fewest_packets(sum, self.overlap * wanted * (wanted - 1)) <= room;
        fits.then_some(least as u32)
    }

    fn bar_orbit(&mut self, node: u32, draws: &mut Draws, budget: &mut Budget<'_>) {
        let depth = self.path.len();
        self.groups.truncate(depth + 1);
        while self.groups.len() <= depth && self.wanted() >= FEWEST_WANTED_FOR_ORBITS {
            let fixed = self.groups.len() - 1;
            if self.groups[fixed].is_trivial() {
                break;
            }
            self.groups.push(self.groups[fixed].stabilizer(self.path[fixed].node, draws, budget));
        }
        let trivial = Group::default();
        let group = self.groups.get(depth).unwrap_or(&trivial);
        self.coverage.bar(node, |from| group.images(from));
        self.last_barred = node;
    }
}
