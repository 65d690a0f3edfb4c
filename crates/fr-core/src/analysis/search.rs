//! The branch and bound that proves M(k).

use super::floors::{ascending, running_sums};
use super::incidence::View;
use crate::Budget;

/// How a search ended.
pub(super) enum Outcome {
    /// These nodes, k or more, hold no more packets than were allowed.
    Found(Vec<u32>),
    /// No k nodes hold so few packets.
    Impossible,
    /// The budget ran out.
    Unfinished,
}

/// A node that was taken, and what to restore when it is put back.
struct Choice {
    node: u32,
    covered: usize,
    barred: usize,
}

/// Looks for k nodes that hold at most `limit` packets, given `floor[r]` ≤ M(r) for r ≤ k.
pub(super) fn search(
    view: View<'_>,
    k: usize,
    limit: usize,
    floor: &[usize],
    budget: &mut Budget<'_>,
) -> Outcome {
    let most = running_sums(ascending(view.stored.lengths()).into_iter().rev());
    let bar = view.stored.longest() + 1;
    let mut gain: Vec<usize> = view.stored.lengths().collect();
    let mut count = vec![0_usize; 2 * bar];
    gain.iter().for_each(|&gain| count[gain] += 1);
    let mut is_covered = vec![false; view.theta()];
    let (mut covered, mut barred) = (Vec::new(), Vec::new());
    let mut path: Vec<Choice> = Vec::new();
    let mut steps = view.pass_steps();
    while budget.spend(std::mem::replace(&mut steps, 20 + bar as u64)) {
        if covered.len() <= limit && count[0] >= k {
            return Outcome::Found(
                (0..view.n() as u32).filter(|&v| gain[v as usize] == 0).collect(),
            );
        }
        let wanted = k.saturating_sub(count[0]);
        let (mut left, mut sum, mut largest) = (wanted, 0, 0);
        for (gain, &nodes) in count[..bar].iter().enumerate().skip(1) {
            if left > 0 {
                sum += gain * nodes.min(left);
                left -= nodes.min(left);
                largest = gain;
            }
        }
        let added = (sum + floor[wanted]).saturating_sub(most[wanted]).max(largest);
        if left == 0 && count[bar] == 0 && covered.len() + added <= limit {
            let least = (1..bar).find(|&gain| count[gain] > 0).expect("a node is wanted");
            let node = gain.iter().position(|&gain| gain == least).expect("it was counted");
            steps += node as u64;
            path.push(Choice { node: node as u32, covered: covered.len(), barred: barred.len() });
            for &packet in view.stored.row(node) {
                if !std::mem::replace(&mut is_covered[packet as usize], true) {
                    covered.push(packet);
                    for &holder in view.holders.row(packet as usize) {
                        count[gain[holder as usize]] -= 1;
                        gain[holder as usize] -= 1;
                        count[gain[holder as usize]] += 1;
                        steps += 4;
                    }
                }
            }
            continue;
        }
        let Some(choice) = path.pop() else { return Outcome::Impossible };
        let mut shift = |node: u32, by: isize| {
            count[gain[node as usize]] -= 1;
            gain[node as usize] = gain[node as usize].wrapping_add_signed(by);
            count[gain[node as usize]] += 1;
        };
        barred.drain(choice.barred..).for_each(|node| shift(node, -(bar as isize)));
        for packet in covered.drain(choice.covered..) {
            is_covered[packet as usize] = false;
            view.holders.row(packet as usize).iter().for_each(|&holder| shift(holder, 1));
        }
        shift(choice.node, bar as isize);
        barred.push(choice.node);
    }
    Outcome::Unfinished
}
