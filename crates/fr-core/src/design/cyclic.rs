//! A search among the placements that some permutation of the nodes maps to themselves.
//!
//! The best placements are rare and mostly symmetric. Blocks go in a whole orbit at a time, which
//! makes the tree shallow enough to find what annealing misses. A failure proves nothing.

use super::layout::from_holders;
use super::rules::{Rules, State};
use super::subsets::ones;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// A turn is spread over at least this many permutations.
const ATTEMPTS: u64 = 32;

/// A placement that keeps the rules, if one turns up within `steps`.
pub(super) fn search(
    rules: &Rules,
    steps: u64,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Placement> {
    let shape = rules.shape();
    let start = rules.start();
    let mut states = vec![start.clone(); shape.theta + 1];
    budget.portion(steps, |budget| {
        while budget.spend(1_000) {
            states[0].clone_from(&start);
            let images = random_permutation(shape.n, draws);
            let mut attempt = Attempt { rules, images, placed: Vec::new(), draws };
            if budget.portion(steps / ATTEMPTS, |budget| attempt.extend(&mut states, budget)) {
                return Some(from_holders(shape, attempt.placed.iter().map(|&block| ones(block))));
            }
        }
        None
    })
}

/// Cycles of one length for the most part, and then of lengths that divide it.
fn random_permutation(n: usize, draws: &mut Draws) -> Vec<usize> {
    let longest = 2 + draws.below(n.max(2) - 1);
    let order = 2 + draws.below(longest - 1);
    let order = if draws.below(2) == 0 { longest } else { order };
    let mut images = Vec::new();
    let mut length = order;
    while images.len() < n {
        let first = images.len();
        if length <= n - first && (first == 0 || length == 1 || draws.below(8) > 0) {
            images.extend((1..=length).map(|step| first + step % length));
        } else {
            length = (1..length).rfind(|&shorter| order.is_multiple_of(shorter)).unwrap_or(1);
        }
    }
    images
}

struct Attempt<'a> {
    rules: &'a Rules,
    images: Vec<usize>,
    placed: Vec<u32>,
    draws: &'a mut Draws,
}

impl Attempt<'_> {
    /// Whether the blocks placed, whose state is the first of `states`, were completed.
    fn extend(&mut self, states: &mut [State], budget: &mut Budget<'_>) -> bool {
        if states.len() == 1 {
            return true;
        }
        let Some(node) = self.rules.neediest_node(&states[0], budget) else { return false };
        let mut blocks: Vec<u32> = self.rules.open_through(&states[0], node).collect();
        while !blocks.is_empty() && budget.spend(100) {
            let first = blocks.swap_remove(self.draws.below(blocks.len()));
            let orbit = self.orbit(first);
            let fits = orbit.len() < states.len()
                && orbit.iter().enumerate().all(|(depth, &block)| {
                    let (above, below) = states.split_at_mut(depth + 1);
                    self.rules.is_open(&above[depth], block)
                        && budget.spend(self.rules.place(block, &above[depth], &mut below[0]))
                });
            if fits {
                self.placed.extend(&orbit);
                if self.extend(&mut states[orbit.len()..], budget) {
                    return true;
                }
                self.placed.truncate(self.placed.len() - orbit.len());
            }
            orbit.iter().for_each(|&block| self.rules.close(&mut states[0], block));
        }
        false
    }

    fn orbit(&self, first: u32) -> Vec<u32> {
        let image = |&block: &u32| ones(block).map(|node| 1 << self.images[node]).sum();
        std::iter::successors(Some(first), |block| Some(image(block)).filter(|&next| next != first))
            .collect()
    }
}
