//! Classes of nodes that hold every packet exactly once. Both resolvability and repair with β
//! packets from each helper ask for them.

use super::incidence::View;
use crate::Budget;

/// Some nodes that hold every packet once. `Some(None)` if there are none, and `None` if the
/// budget ran out.
pub(super) fn one_class(view: View<'_>, budget: &mut Budget<'_>) -> Option<Option<Vec<u32>>> {
    Some(Classes::new(view, false).find(budget)?.map(|classes| classes.concat()))
}

/// All the nodes, parted into such classes; the answers are as for [`one_class`].
pub(super) fn resolution(view: View<'_>, budget: &mut Budget<'_>) -> Option<Option<Vec<Vec<u32>>>> {
    Classes::new(view, true).find(budget)
}

/// Knuth's Algorithm X, carried on from one class to the next.
struct Classes<'a> {
    view: View<'a>,
    uses_every_node: bool,
    /// For each node, the number of reasons that it cannot join the open class.
    blocks: Vec<u32>,
    /// For each packet, its holders that can, plus `COVERED` once the open class has it.
    options: Vec<u32>,
    uncovered: usize,
    /// Packets that were lately down to one option or none, to be looked at first.
    urgent: Vec<u32>,
    /// The classes that are complete, and then the one being filled.
    full: Vec<Vec<u32>>,
    open: Vec<u32>,
    steps: usize,
}

const COVERED: u32 = 1 << 30;

impl<'a> Classes<'a> {
    fn new(view: View<'a>, uses_every_node: bool) -> Self {
        Self {
            view,
            uses_every_node,
            blocks: vec![0; view.n()],
            options: view.holders.lengths().map(|copies| copies as u32).collect(),
            uncovered: view.theta(),
            urgent: Vec::new(),
            full: Vec::new(),
            open: Vec::new(),
            steps: 200 + view.n() + view.theta(),
        }
    }

    fn find(mut self, budget: &mut Budget<'_>) -> Option<Option<Vec<Vec<u32>>>> {
        // For each node chosen, the nodes not yet tried in its place.
        let mut untried = vec![self.choices()];
        while let Some(choices) = untried.last_mut() {
            budget.spend(50 + std::mem::take(&mut self.steps) as u64).then_some(())?;
            let Some(node) = choices.pop() else {
                untried.pop();
                self.take_back();
                continue;
            };
            self.open.push(node);
            self.block(node, 1);
            self.cover(node, 1);
            if self.uncovered == 0 {
                let class = std::mem::take(&mut self.open);
                class.iter().for_each(|&node| self.cover(node, -1));
                self.full.push(class);
                self.urgent.clear();
                if !self.uses_every_node || untried.len() == self.view.n() {
                    return Some(Some(self.full));
                }
            }
            untried.push(self.choices());
        }
        Some(None)
    }

    /// The ways to cover the packet that has the fewest.
    fn choices(&mut self) -> Vec<u32> {
        let options = &self.options;
        let packet = std::iter::from_fn(|| self.urgent.pop())
            .map(|packet| packet as usize)
            .find(|&packet| options[packet] <= 1)
            .unwrap_or_else(|| {
                self.steps += options.len();
                (0..options.len()).min_by_key(|&packet| options[packet]).unwrap_or(0)
            });
        let holders = self.view.holders.row(packet);
        self.steps += holders.len();
        // If every node needs a class, the next class may as well be that of any one node.
        let wanted = if self.uses_every_node && self.open.is_empty() { 1 } else { usize::MAX };
        holders
            .iter()
            .copied()
            .filter(|&node| self.blocks[node as usize] == 0)
            .take(wanted)
            .collect()
    }

    fn take_back(&mut self) {
        if self.open.is_empty() {
            let class = self.full.pop().unwrap_or_default();
            class.iter().for_each(|&node| self.cover(node, 1));
            self.open = class;
        }
        if let Some(node) = self.open.pop() {
            self.cover(node, -1);
            self.block(node, -1);
        }
        self.urgent.clear();
    }

    /// Covers the packets of `node` if `change` is 1, and uncovers them if it is −1.
    fn cover(&mut self, node: u32, change: i32) {
        for &packet in self.view.stored.row(node as usize) {
            self.options[packet as usize] ^= COVERED;
            self.uncovered = self.uncovered.wrapping_add_signed(-change as isize);
            let holders = self.view.holders.row(packet as usize);
            self.steps += 2 * holders.len();
            holders.iter().for_each(|&holder| self.block(holder, change));
        }
    }

    fn block(&mut self, node: u32, change: i32) {
        let before = self.blocks[node as usize];
        self.blocks[node as usize] = before.wrapping_add_signed(change);
        if before.min(self.blocks[node as usize]) > 0 {
            return;
        }
        for &packet in self.view.stored.row(node as usize) {
            let options = &mut self.options[packet as usize];
            *options = options.wrapping_add_signed(-change);
            self.urgent.extend((*options <= 1 && change > 0).then_some(packet));
            self.steps += 3;
        }
    }
}
