//! A permutation of the nodes, each of whose cycles is a run of consecutive nodes.

use crate::design::subsets::{self, Mask};
use crate::draws::Draws;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    pub(super) start: usize,
    pub(super) length: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Permutation {
    /// The length of its longest cycle, which all the others divide.
    pub(super) order: usize,
    pub(super) cycles: Vec<Cycle>,
    /// For each length of cycle, the last nodes of those cycles.
    ends: Vec<(usize, Mask)>,
}

impl Permutation {
    /// Cycles of one length for the most part, and then shorter ones and fixed points. Now and then
    /// a long cycle that would fit is passed over, most often the last.
    pub(super) fn random(n: usize, draws: &mut Draws) -> Self {
        // Small orders leave more placements to choose from, so they are drawn more often.
        let order = n.min(2 + draws.below(n).min(draws.below(n)).min(draws.below(2 * n)));
        let mut cycles = Vec::new();
        let mut ends: Vec<(usize, Mask)> = Vec::new();
        let (mut start, mut length) = (0, order);
        while start < n {
            let is_last = 2 * length > n - start;
            let is_passed_over =
                start > 0 && length > 1 && draws.below(if is_last { 4 } else { 16 }) == 0;
            if length > n - start || is_passed_over {
                length = (1..length).rfind(|&shorter| order.is_multiple_of(shorter)).unwrap_or(1);
                continue;
            }
            cycles.push(Cycle { start, length });
            start += length;
            match ends.last_mut() {
                Some((last, nodes)) if *last == length => *nodes |= 1 << (start - 1),
                _ => ends.push((length, 1 << (start - 1))),
            }
        }
        Self { order, cycles, ends }
    }

    #[inline]
    pub(super) fn image(&self, nodes: Mask) -> Mask {
        let (mut inner, mut wrapped) = (nodes, 0);
        for &(length, ends) in &self.ends {
            inner &= !ends;
            wrapped |= (nodes & ends) >> (length - 1);
        }
        inner << 1 | wrapped
    }

    /// `nodes`, its image, the image of that, and so on without end.
    pub(super) fn images(&self, nodes: Mask) -> impl Iterator<Item = Mask> {
        std::iter::successors(Some(nodes), |&nodes| Some(self.image(nodes)))
    }

    /// One set of `size` nodes from each orbit of such sets.
    pub(super) fn representatives(&self, n: usize, size: usize) -> impl Iterator<Item = Mask> {
        let is_least = |&set: &Mask| self.images(set).take(self.order).all(|image| image >= set);
        subsets::masks(n, size).filter(is_least)
    }
}
