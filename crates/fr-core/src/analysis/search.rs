//! The branch and bound that proves M(k).
//!
//! It takes the node that adds the fewest packets, and when nothing comes of that, bars it. A node
//! whose packets are all covered counts as taken. A barred node is thus one that no answer has
//! together with the nodes taken before it, and the same then goes for its images under every
//! automorphism that fixes those: its whole orbit is barred at once.

use super::cover::{Cover, Mark};
use super::floors::{most_copies, spread};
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
    cover: Cover<'a>,
    path: Vec<Choice>,
    /// Entry d fixes the first d choices. It is worked out when first needed.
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
            cover: Cover::new(view),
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
        let steps_per_bound = 20 + self.cover.census().len() as u64;
        while budget.spend(steps_per_bound + self.cover.take_steps()) {
            let wanted = self.wanted();
            if wanted == 0 {
                return Some(Answer::Yes(self.cover.within()));
            }
            if let Some(gain) = self.promising_gain(wanted) {
                let node = self.cover.node_with(gain, self.last_barred as usize);
                self.path.push(Choice { node, before: self.cover.mark() });
                self.cover.take(node);
            } else if let Some(choice) = self.path.pop() {
                self.cover.undo(choice.before);
                self.bar_orbit(choice.node, draws, budget);
            } else {
                return Some(Answer::No);
            }
        }
        None
    }

    fn wanted(&self) -> usize {
        self.question.k.saturating_sub(self.cover.census()[0] as usize)
    }

    /// The least that a node would add, unless `wanted` more nodes are sure to add too much.
    fn promising_gain(&self, wanted: usize) -> Option<u32> {
        if self.cover.covers_a_barred_node() {
            return None;
        }
        let room = self.question.limit - self.cover.packets();
        let census = self.cover.census();
        let census = &census[..census.len().min(room + 1)];
        let least = (1..census.len()).find(|&gain| census[gain] > 0)?;
        // At best the nodes to come are those that add the least.
        let (mut sum, mut left, mut top) = (0, wanted, least);
        while left > *census.get(top)? as usize {
            sum += top * census[top] as usize;
            left -= census[top] as usize;
            top += 1;
        }
        sum += top * left;
        if sum <= room {
            return Some(least as u32);
        }
        // Even then, the costliest of them alone may add too much.
        let (mut nodes, mut copies) = (left, top * left);
        for gain in (least..top).rev() {
            if copies > room + self.excess[nodes] {
                return None;
            }
            nodes += census[gain] as usize;
            copies += gain * census[gain] as usize;
        }
        let fits = sum <= room + self.excess[wanted]
            && sum <= room * self.cover.most_copies()
            && spread(sum, self.overlap * wanted * (wanted - 1)) <= room;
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
        self.cover.bar(node, |from| group.images(from));
        self.last_barred = node;
    }
}
