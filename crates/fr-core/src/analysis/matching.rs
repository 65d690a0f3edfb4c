//! Matchings of nodes to packets of their own, by augmenting paths.

use std::collections::VecDeque;

use super::incidence::View;
use crate::Budget;

/// Each packet has at most one owner. A node may own several.
#[derive(Clone)]
pub(super) struct Matching<'a> {
    view: View<'a>,
    owner: Vec<Option<u32>>,
    /// For each packet, the last search that reached it, and from which node.
    reached_from: Vec<(u32, u32)>,
    /// For each node, the last search that reached it, and by which of its packets.
    reached_by: Vec<(u32, u32)>,
    searches: u32,
}

impl<'a> Matching<'a> {
    pub(super) fn empty(view: View<'a>) -> Self {
        let (owner, reached_from) = (vec![None; view.theta()], vec![(0, 0); view.theta()]);
        Self { view, owner, reached_from, reached_by: vec![(0, 0); view.n()], searches: 0 }
    }

    /// Gives `root` one packet more, if the other nodes can keep as many as they have. `None` if
    /// the budget ran out.
    pub(super) fn augment(&mut self, root: usize, budget: &mut Budget<'_>) -> Option<bool> {
        self.searches += 1;
        self.reached_by[root].0 = self.searches;
        let mut queue = VecDeque::from([root as u32]);
        while let Some(node) = queue.pop_front() {
            let packets = self.view.stored.row(node as usize);
            budget.spend(20 + 4 * packets.len() as u64).then_some(())?;
            for &packet in packets {
                if self.reached_from[packet as usize].0 == self.searches {
                    continue;
                }
                self.reached_from[packet as usize] = (self.searches, node);
                let Some(owner) = self.owner[packet as usize] else {
                    self.shift_along_path(root as u32, packet);
                    return Some(true);
                };
                if self.reached_by[owner as usize].0 != self.searches {
                    self.reached_by[owner as usize] = (self.searches, packet);
                    queue.push_back(owner);
                }
            }
        }
        Some(false)
    }

    fn shift_along_path(&mut self, root: u32, mut free: u32) {
        loop {
            let node = self.reached_from[free as usize].1;
            self.owner[free as usize] = Some(node);
            if node == root {
                return;
            }
            free = self.reached_by[node as usize].1;
        }
    }
}
