//! The plain branch and bound: short enough to check by eye, and the yardstick for the fast one.

use fixedbitset::FixedBitSet;

use crate::Placement;

/// M(1), M(2), …, up to M(`max_k`) or M(n). It takes as long as it takes, and n·θ bits.
///
/// ```
/// let square = fr_core::Placement::new([[1, 2], [2, 3], [3, 4], [1, 4]])?;
/// assert_eq!(fr_core::analysis::reference::rates(&square, 3), [2, 3, 4]);
/// # Ok::<(), fr_core::Error>(())
/// ```
pub fn rates(placement: &Placement, max_k: usize) -> Vec<usize> {
    let none = FixedBitSet::with_capacity(placement.theta());
    let as_bits = |node| {
        let mut bits = none.clone();
        bits.extend(placement.stored(node).iter().map(|packet| packet.index()));
        bits
    };
    let nodes: Vec<FixedBitSet> = placement.nodes().map(as_bits).collect();
    let mut search = Search { alpha: *placement.alpha().end(), rates: vec![0], best: 0 };
    for k in 1..=max_k.min(placement.n()) {
        search.best = placement.theta();
        search.extend(&none, nodes.iter().map(|node| (0, node)).collect(), k);
        search.rates.push(search.best);
    }
    search.rates.split_off(1)
}

struct Search {
    alpha: usize,
    /// M(0), M(1), … as far as they are solved.
    rates: Vec<usize>,
    best: usize,
}

impl Search {
    /// Tries every way of adding `wanted` candidates to `covered` that could beat the best so far.
    fn extend(
        &mut self,
        covered: &FixedBitSet,
        mut candidates: Vec<(usize, &FixedBitSet)>,
        wanted: usize,
    ) {
        let held = covered.count_ones(..);
        if wanted == 0 {
            self.best = self.best.min(held);
            return;
        }
        for (gain, node) in &mut candidates {
            *gain = node.difference_count(covered);
        }
        candidates.sort_by_key(|&(gain, _)| gain);
        // r nodes repeat at most rα − M(r) packets among themselves.
        let repeats = wanted * self.alpha - self.rates.get(wanted).unwrap_or(&0);
        let mut grown = covered.clone();
        for (first, cheapest) in candidates.windows(wanted).enumerate() {
            let gains: usize = cheapest.iter().map(|&(gain, _)| gain).sum();
            if held + gains.saturating_sub(repeats).max(cheapest[wanted - 1].0) >= self.best {
                return;
            }
            grown.clone_from(covered);
            grown.union_with(cheapest[0].1);
            self.extend(&grown, candidates[first + 1..].to_vec(), wanted - 1);
        }
    }
}
