//! Upper bounds on the FR capacity: the largest M(k) of any placement with given n, α and ρ.

use num_bigint::BigUint;
use serde::Serialize;

/// The parameters of a placement whose packets have equally many copies, and whose nodes differ in
/// size by at most one. Where they differ, α is the larger size, and the bounds still hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) n: usize,
    pub(crate) alpha: usize,
    pub(crate) rho: usize,
    pub(crate) theta: usize,
}

/// Three numbers that M(k) cannot exceed in any placement with the same n, α and ρ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UpperBounds {
    /// The mean over all sets of k nodes, ⌊θ·(1 − C(n−ρ, k) / C(n, k))⌋.
    pub averaging: usize,
    /// φ(k), where φ(1) = α and φ(k+1) = φ(k) + α − ⌈(ρφ(k) − kα) / (n − k)⌉.
    pub recursive: usize,
    /// The recursive bound of the transposed placement, carried over by duality.
    pub dual: usize,
}

impl UpperBounds {
    /// The least of the three.
    pub fn least(&self) -> usize {
        self.averaging.min(self.recursive).min(self.dual)
    }
}

impl Shape {
    pub(crate) fn copies(self) -> usize {
        self.theta * self.rho
    }

    /// The number of nodes that hold α − 1 packets.
    pub(crate) fn weakness(self) -> usize {
        (self.n * self.alpha).saturating_sub(self.copies())
    }

    /// The transposed shape. That of a weak code overstates some packets' copies by one, so it
    /// serves for upper bounds only.
    pub(crate) fn dual(self) -> Self {
        Self { n: self.theta, alpha: self.rho, rho: self.alpha, theta: self.n }
    }

    /// If some k < n nodes hold at most `held` packets, some k + 1 hold at most this many.
    ///
    /// It is the step of the recursive bound: the copies of the packets that the k nodes miss are
    /// spread over the other n − k, and one of those has no more than its share.
    pub(crate) fn step(self, k: usize, held: usize) -> usize {
        let missed = self.theta - held;
        held + missed * self.rho.min(self.n - k) / (self.n - k)
    }

    /// φ(0), φ(1), …, φ(n).
    fn recursive(self) -> impl Iterator<Item = usize> {
        let next =
            move |&(k, held): &(usize, usize)| (k < self.n).then(|| (k + 1, self.step(k, held)));
        std::iter::successors(Some((0, 0)), next).map(|(_, held)| held)
    }

    /// The bounds for k = 1…`max_k`, which is at most n.
    pub(crate) fn upper_bounds(self, max_k: usize) -> Vec<UpperBounds> {
        let Self { n, rho, theta, .. } = self;
        // Once φᵀ reaches n it stays there, and θ can be in the millions.
        let transposed: Vec<usize> = self.dual().recursive().take_while(|&held| held < n).collect();
        // C(n−ρ, k) / C(n, k) = C(n−k, ρ) / C(n, ρ), whose terms are smaller where it matters.
        let all = binomial(n, rho);
        let mut missing = &all * theta;
        let bounds = |(k, recursive): (usize, usize)| {
            missing = &missing * (n + 1 - k).saturating_sub(rho) / (n + 1 - k);
            let missed = (&missing + &all - 1_u32) / &all;
            UpperBounds {
                averaging: theta - usize::try_from(missed).expect("at most θ are missed"),
                recursive,
                dual: theta + 1 - transposed.partition_point(|&held| held <= n - k),
            }
        };
        self.recursive().enumerate().skip(1).take(max_k).map(bounds).collect()
    }
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k.min(n - k)).fold(BigUint::from(1_u32), |product, i| product * (n - i) / (i + 1))
}
