//! The state of a search: the packets covered so far, and what each node would add to them.

use super::incidence::View;

/// Packets are covered and nodes barred in stack order, and undone back to a [`Mark`].
pub(super) struct Coverage<'a> {
    view: View<'a>,
    /// For each node, its packets not yet covered, plus `bar` if it is barred. Barred nodes can
    /// then be updated like the others, with no branch.
    gain: Vec<u32>,
    /// One more than the size of the largest node.
    bar: u32,
    /// For each value of `gain`, the number of nodes that have it.
    histogram: Vec<u32>,
    is_covered: Vec<bool>,
    covered: Vec<u32>,
    barred: Vec<u32>,
    most_copies: usize,
    steps: usize,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    covered: usize,
    barred: usize,
}

impl<'a> Coverage<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        let gain: Vec<u32> = view.stored.lengths().map(|length| length as u32).collect();
        let bar = view.stored.longest() + 1;
        let mut histogram = vec![0; 2 * bar];
        gain.iter().for_each(|&gain| histogram[gain as usize] += 1);
        Self {
            view,
            gain,
            bar: bar as u32,
            histogram,
            is_covered: vec![false; view.theta()],
            covered: Vec::new(),
            barred: Vec::new(),
            most_copies: view.holders.longest(),
            steps: 4 * (view.n() + view.theta()),
        }
    }

    pub(super) fn packets(&self) -> usize {
        self.covered.len()
    }

    pub(super) fn most_copies(&self) -> usize {
        self.most_copies
    }

    /// Entry g counts the nodes, barred ones aside, that would add g packets.
    pub(super) fn histogram(&self) -> &[u32] {
        &self.histogram[..self.bar as usize]
    }

    /// The nodes whose packets are all covered.
    pub(super) fn covered_nodes(&self) -> Vec<u32> {
        (0..).zip(&self.gain).filter(|&(_, &gain)| gain == 0).map(|(node, _)| node).collect()
    }

    pub(super) fn covers_a_barred_node(&self) -> bool {
        self.histogram[self.bar as usize] > 0
    }

    /// A node that would add `gain` packets, of which there must be one. The scan starts at `hint`.
    pub(super) fn node_with(&mut self, gain: u32, hint: usize) -> u32 {
        // In a large placement it is quicker to ask the holders of the covered packets.
        let near = self.covered.len() * self.most_copies;
        if near < self.gain.len() / 2 {
            self.steps += near;
            let holders = self.covered.iter().flat_map(|&p| self.view.holders.row(p as usize));
            if let Some(&node) = holders.into_iter().find(|&&v| self.gain[v as usize] == gain) {
                return node;
            }
        }
        let (before, after) = self.gain.split_at(hint);
        let skipped = after.iter().chain(before).position(|&other| other == gain);
        let skipped = skipped.expect("the histogram counted such a node");
        self.steps += skipped / 2;
        let node = hint + skipped;
        node.checked_sub(self.gain.len()).unwrap_or(node) as u32
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { covered: self.covered.len(), barred: self.barred.len() }
    }

    pub(super) fn take(&mut self, node: u32) {
        let packets = self.view.stored.row(node as usize);
        self.steps += 2 * packets.len();
        for &packet in packets {
            if !std::mem::replace(&mut self.is_covered[packet as usize], true) {
                self.covered.push(packet);
                self.shift(self.view.holders.row(packet as usize), -1);
            }
        }
    }

    /// Bars `node` and every node that `images` leads to from it, short of those barred already.
    pub(super) fn bar<I: ExactSizeIterator<Item = u32>>(
        &mut self,
        node: u32,
        images: impl Fn(u32) -> I,
    ) {
        let mut next = self.barred.len();
        self.bar_one(node);
        while let Some(&from) = self.barred.get(next) {
            next += 1;
            self.steps += 2 * images(from).len();
            images(from).for_each(|image| self.bar_one(image));
        }
    }

    fn bar_one(&mut self, node: u32) {
        if self.gain[node as usize] < self.bar {
            self.barred.push(node);
            self.shift(&[node], self.bar as i32);
        }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for index in mark.barred..self.barred.len() {
            self.shift(&[self.barred[index]], -(self.bar as i32));
        }
        for index in mark.covered..self.covered.len() {
            let packet = self.covered[index] as usize;
            self.is_covered[packet] = false;
            self.shift(self.view.holders.row(packet), 1);
        }
        self.barred.truncate(mark.barred);
        self.covered.truncate(mark.covered);
    }

    #[inline]
    fn shift(&mut self, nodes: &[u32], by: i32) {
        let (gains, histogram) = (&mut self.gain[..], &mut self.histogram[..]);
        for &node in nodes {
            let gain = &mut gains[node as usize];
            histogram[*gain as usize] -= 1;
            *gain = gain.wrapping_add_signed(by);
            histogram[*gain as usize] += 1;
        }
        self.steps += 2 + 2 * nodes.len();
    }

    /// The work done since the last call.
    pub(super) fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps) as u64
    }
}
