//! Heuristics that find k nodes with few packets. That shows M(k) to be no larger, but there may be
//! a worse set.

use super::incidence::View;
use crate::Budget;
use crate::draws::Draws;

/// An order of all the nodes: first `start`, and then always the one that adds the fewest packets.
pub(super) fn greedy(view: View<'_>, start: &[u32]) -> Vec<u32> {
    const TAKEN: u32 = u32::MAX;
    let mut gain: Vec<u32> = view.stored.lengths().map(|length| length as u32).collect();
    // A node is filed again whenever its gain falls, and its stale entries are skipped.
    let mut by_gain = vec![Vec::new(); view.stored.longest() + 1];
    for node in (0..view.n()).rev() {
        by_gain[gain[node] as usize].push(node as u32);
    }
    let mut covered = vec![false; view.theta()];
    let mut order = Vec::with_capacity(view.n());
    let mut least = 0;
    while order.len() < view.n() {
        let Some(node) = start.get(order.len()).copied().or_else(|| by_gain[least].pop()) else {
            least += 1;
            continue;
        };
        if std::mem::replace(&mut gain[node as usize], TAKEN) == TAKEN {
            continue;
        }
        order.push(node);
        for &packet in view.stored.row(node as usize) {
            if std::mem::replace(&mut covered[packet as usize], true) {
                continue;
            }
            for &holder in view.holders.row(packet as usize) {
                let gain = &mut gain[holder as usize];
                if *gain != TAKEN {
                    *gain -= 1;
                    by_gain[*gain as usize].push(holder);
                    least = least.min(*gain as usize);
                }
            }
        }
    }
    order
}

/// Swaps nodes in and out of `start`, and returns the set of that size with the
/// fewest packets that it met. It ends early on reaching `floor`.
pub(super) fn tabu_search(
    view: View<'_>,
    start: &[u32],
    floor: usize,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Vec<u32> {
    let mut set = NodeSet::empty(view);
    start.iter().for_each(|&node| set.toggle(node));
    let mut inside = start.to_vec();
    let mut outside: Vec<u32> =
        (0..view.n() as u32).filter(|&node| !set.is_member[node as usize]).collect();
    let (mut best, mut fewest) = (inside.clone(), set.union);
    let mut tabu_until = vec![0; view.n()];
    let mut round = 0;
    while fewest > floor && !outside.is_empty() && budget.spend(set.take_steps()) {
        round += 1;
        // A random start to each scan breaks ties.
        let mut pick = |nodes: &[u32], sign: i64, set: &NodeSet<'_>| {
            let from = draws.below(nodes.len());
            let key = |&at: &usize| {
                let node = nodes[at] as usize;
                (i64::from(tabu_until[node] > round) << 32) + sign * i64::from(set.effect[node])
            };
            let at = (from..nodes.len()).chain(0..from).min_by_key(key).unwrap_or(from);
            tabu_until[nodes[at] as usize] = round + 2 + draws.below(1 + nodes.len().min(16) / 2);
            at
        };
        let enters = pick(&outside, 1, &set);
        set.toggle(outside[enters]);
        let leaves = pick(&inside, -1, &set);
        set.toggle(inside[leaves]);
        std::mem::swap(&mut outside[enters], &mut inside[leaves]);
        if set.union < fewest {
            fewest = set.union;
            best.clone_from(&inside);
        }
    }
    best
}

/// A set of nodes that knows what each single change would do to its union.
struct NodeSet<'a> {
    view: View<'a>,
    is_member: Vec<bool>,
    /// The packets that the union would gain or lose if this node were toggled.
    effect: Vec<u32>,
    /// For each packet, how many members hold it and the XOR of their indices, which names the
    /// holder when there is one.
    held: Vec<(u32, u32)>,
    union: usize,
    steps: usize,
}

impl<'a> NodeSet<'a> {
    fn empty(view: View<'a>) -> Self {
        Self {
            view,
            is_member: vec![false; view.n()],
            effect: view.stored.lengths().map(|length| length as u32).collect(),
            held: vec![(0, 0); view.theta()],
            union: 0,
            steps: view.theta(),
        }
    }

    fn toggle(&mut self, node: u32) {
        self.is_member[node as usize] ^= true;
        let change = if self.is_member[node as usize] { 1 } else { -1 };
        for &packet in self.view.stored.row(node as usize) {
            let before = self.held[packet as usize];
            let after = (before.0.wrapping_add_signed(change), before.1 ^ node);
            self.held[packet as usize] = after;
            let others = match before.min(after) {
                (0, _) => {
                    self.union = self.union.wrapping_add_signed(change as isize);
                    self.view.holders.row(packet as usize)
                }
                (1, sole_holder) => &[sole_holder],
                _ => &[],
            };
            for &other in others.iter().filter(|&&other| other != node) {
                self.effect[other as usize] =
                    self.effect[other as usize].wrapping_add_signed(-change);
            }
            self.steps += 6 + others.len();
        }
    }

    /// The work since the last call, with one scan of all nodes.
    fn take_steps(&mut self) -> u64 {
        (std::mem::take(&mut self.steps) + 2 * self.view.n() + 60) as u64
    }
}
