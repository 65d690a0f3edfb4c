//! What else must hold of a placement, if its M(k) is to reach a target.
//!
//! The recursive bound says that a small M(j) forces a small M(j + 1). Read backwards, a large
//! M(k) needs a large M(k − 1), and so on down. Averaging carries needs upwards, and duality to
//! the transposed placement, where the same rules apply. Going round until nothing changes can
//! refute a target that all three formulas allow, and tells the searches what to enforce.

use crate::analysis::bounds::Shape;
use crate::analysis::floors::from_subsets;

/// That any `k` nodes hold at least `rate` packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goal {
    pub(super) k: usize,
    pub(super) rate: usize,
}

impl Goal {
    /// The same of the transposed placement: M(k) ≥ m exactly when Mᵀ(θ − m + 1) ≥ n − k + 1.
    pub(super) fn dual(self, shape: Shape) -> Self {
        Self { k: shape.theta - self.rate + 1, rate: shape.n - self.k + 1 }
    }
}

/// A lower bound on M(j) for every j, in any placement of one shape that meets some goals.
#[derive(Clone)]
pub(super) struct Needs {
    pub(super) shape: Shape,
    pub(super) goals: Vec<Goal>,
    rates: Vec<usize>,
}

impl Needs {
    /// The goals, and nothing that follows from them but that M(j) never falls.
    pub(super) fn plain(shape: Shape, goals: Vec<Goal>) -> Self {
        let need = |j| goals.iter().filter(|goal| goal.k <= j).map(|goal| goal.rate).max();
        Self { shape, rates: (0..=shape.n).map(|j| need(j).unwrap_or(0)).collect(), goals }
    }

    /// `None` if the needs contradict each other, so that no placement meets the goals.
    pub(super) fn derive(shape: Shape, goals: Vec<Goal>) -> Option<Self> {
        let mut needs = Self::plain(shape, goals);
        loop {
            let before = needs.rates.clone();
            for side in [shape, shape.dual()] {
                tighten(side, &mut needs.rates)?;
                needs.rates = transposed(side, &needs.rates);
            }
            if needs.rates == before {
                return Some(needs);
            }
        }
    }

    /// The fewest packets that `size` nodes may hold.
    #[inline]
    pub(super) fn of(&self, size: usize) -> usize {
        self.rates[size]
    }

    /// The largest k of a goal. The needs of larger sets follow from those up to here.
    pub(super) fn largest_size(&self) -> usize {
        self.goals.iter().map(|goal| goal.k).max().unwrap_or(0)
    }
}

fn tighten(shape: Shape, needs: &mut [usize]) -> Option<()> {
    let Shape { n, alpha, rho, theta } = shape;
    for j in (0..n).rev() {
        // One more node brings at most α packets, and the copies on j nodes are at most ρ to a
        // packet.
        let fewest_copies = j * alpha - j.min(shape.weakness());
        let from =
            needs[j].max(needs[j + 1].saturating_sub(alpha)).max(fewest_copies.div_ceil(rho));
        needs[j] = (from..=theta).find(|&held| shape.step(j, held) >= needs[j + 1])?;
    }
    for j in 1..=n {
        let forced = from_subsets(j - 1, needs[j - 1], j, j * alpha);
        needs[j] = needs[j].max(needs[j - 1]).max(forced);
    }
    (needs[0] == 0 && needs[n] <= theta).then_some(())
}

/// Mᵀ(ℓ) counts the j with M(j) > θ − ℓ.
fn transposed(shape: Shape, needs: &[usize]) -> Vec<usize> {
    let count = |size| needs.len() - needs.partition_point(|&need| need + size <= shape.theta);
    (0..=shape.theta).map(count).collect()
}
