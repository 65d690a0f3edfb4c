//! How many packets two nodes share, and the shortest cycle that sharing makes.

use std::ops::RangeInclusive;

use fixedbitset::FixedBitSet;

use super::incidence::View;
use crate::Budget;

/// Lists one node's overlaps at a time, so that no n × n table is needed.
pub(super) struct Overlaps<'a> {
    view: View<'a>,
    shared: Vec<u32>,
    partners: Vec<u32>,
}

impl<'a> Overlaps<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self { view, shared: vec![0; view.n()], partners: Vec::new() }
    }

    /// The steps that listing every node's overlaps takes.
    pub(super) fn steps(view: View<'_>) -> u64 {
        view.holders.lengths().map(|copies| 2 * (copies * copies) as u64).sum()
    }

    /// The other nodes that share a packet with `node`, and how many each shares.
    pub(super) fn of(
        &mut self,
        node: usize,
        budget: &mut Budget<'_>,
    ) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + use<'_> {
        self.partners.drain(..).for_each(|partner| self.shared[partner as usize] = 0);
        let mut steps = 1;
        for &packet in self.view.stored.row(node) {
            let holders = self.view.holders.row(packet as usize);
            steps += 2 * holders.len() as u64;
            for &holder in holders.iter().filter(|&&holder| holder as usize != node) {
                if self.shared[holder as usize] == 0 {
                    self.partners.push(holder);
                }
                self.shared[holder as usize] += 1;
            }
        }
        budget.spend(steps);
        let shared = &self.shared;
        self.partners.iter().map(|&other| (other as usize, shared[other as usize] as usize))
    }
}

/// About how many steps [`range`] takes.
pub(super) fn range_steps(view: View<'_>) -> u64 {
    (Overlaps::steps(view) / 3).min(bitwise_steps(view))
}

fn bitwise_steps(view: View<'_>) -> u64 {
    (view.n() as u64).pow(2) * (2 + view.theta().div_ceil(64) as u64)
}

/// The fewest and the most packets that two nodes share, if the budget allows. One node alone
/// shares none.
pub(super) fn range(view: View<'_>, budget: &mut Budget<'_>) -> Option<RangeInclusive<usize>> {
    let smallest_node = view.stored.lengths().min().unwrap_or(0);
    let widest = (2 * smallest_node).saturating_sub(view.theta())..=view.stored.longest();
    let mut pairs = Pairs::new(view);
    let (mut fewest, mut most) = (usize::MAX, 0);
    for node in 1..view.n() {
        if (fewest..=most) == widest {
            break;
        }
        let steps = pairs.visit_earlier(view, node, |shared| {
            (fewest, most) = (fewest.min(shared), most.max(shared));
        });
        budget.spend(steps as u64).then_some(())?;
    }
    Some(fewest.min(most)..=most)
}

/// Two ways to count the packets that each pair of nodes shares.
enum Pairs {
    /// Each node's packets as bits. It is the quicker only where this table is small.
    Dense(Vec<FixedBitSet>),
    /// A count for each node, which is zero between calls.
    Sparse(Vec<u32>),
}

impl Pairs {
    fn new(view: View<'_>) -> Self {
        if range_steps(view) < bitwise_steps(view) {
            return Self::Sparse(vec![0; view.n()]);
        }
        let bits = |node| view.stored.row(node).iter().map(|&packet| packet as usize).collect();
        Self::Dense((0..view.n()).map(bits).collect())
    }

    /// Visits each overlap of `node` with an earlier node at least once, and returns the steps.
    fn visit_earlier(
        &mut self,
        view: View<'_>,
        node: usize,
        mut visit: impl FnMut(usize),
    ) -> usize {
        let counts = match self {
            Self::Dense(bits) => {
                bits[..node].iter().for_each(|other| visit(other.intersection_count(&bits[node])));
                return 2 * node * (2 + view.theta().div_ceil(64));
            }
            Self::Sparse(counts) => counts,
        };
        let earlier = view.stored.row(node).iter().flat_map(|&packet| {
            let holders = view.holders.row(packet as usize);
            &holders[..holders.partition_point(|&holder| (holder as usize) < node)]
        });
        let mut meetings = 0;
        earlier.clone().for_each(|&other| {
            counts[other as usize] += 1;
            meetings += 1;
        });
        if 2 * meetings >= node {
            counts[..node].iter_mut().for_each(|count| visit(std::mem::take(count) as usize));
        } else {
            // A node that was met twice reports 0 the second time. That does no harm, since here
            // some earlier node was not met at all, and its overlap really is 0.
            visit(0);
            earlier.for_each(|&other| visit(std::mem::take(&mut counts[other as usize]) as usize));
        }
        10 + meetings * 4 / 3
    }
}

/// The fewest nodes on a cycle of nodes and packets, which is `Some(None)` if there is no cycle,
/// and `None` if the budget ran out. For a graph code it is the girth of the graph.
pub(super) fn girth(view: View<'_>, budget: &mut Budget<'_>) -> Option<Option<usize>> {
    let vertices = view.n() + view.theta();
    let mut degree: Vec<usize> = (0..vertices).map(|v| view.neighbours(v).len()).collect();
    let mut is_gone = vec![false; vertices];
    let mut leaving: Vec<usize> = (0..vertices).filter(|&vertex| degree[vertex] < 2).collect();
    // For each vertex, the last root that reached it, and at what distance.
    let mut reached = vec![(usize::MAX, 0); vertices];
    let mut queue = Vec::new();
    let mut shortest = usize::MAX;
    budget.spend(2 * view.pass_steps());
    for root in 0..view.n() {
        // The cycles through earlier roots are measured, so those roots are removed. So is each
        // vertex that is left with one neighbour, since it is on no cycle.
        while let Some(vertex) = leaving.pop() {
            if !std::mem::replace(&mut is_gone[vertex], true) {
                view.neighbours(vertex).for_each(|next| degree[next] -= 1);
                leaving.extend(view.neighbours(vertex).filter(|&next| degree[next] == 1));
            }
        }
        if shortest == 2 {
            break;
        }
        queue.clear();
        queue.extend((!is_gone[root]).then_some(root));
        reached[root] = (root, 0);
        let mut head = 0;
        while let Some(&vertex) = queue.get(head) {
            head += 1;
            let distance = reached[vertex].1 + 1;
            if distance >= shortest {
                break;
            }
            budget.spend(4 + 3 * view.neighbours(vertex).len() as u64).then_some(())?;
            for next in view.neighbours(vertex).filter(|&next| !is_gone[next]) {
                if reached[next].0 != root {
                    reached[next] = (root, distance);
                    queue.push(next);
                } else if reached[next].1 == distance {
                    // Two paths of this length close a cycle, half of whose vertices are nodes.
                    shortest = distance;
                }
            }
        }
        leaving.push(root);
    }
    Some((shortest < usize::MAX).then_some(shortest))
}
