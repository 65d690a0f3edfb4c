//! The groups whose orbits a [`lift`](super::lift) is made of.

use crate::Budget;
use crate::draws::Draws;

/// The cost of one operation in the group, in the steps of a [`Budget`].
pub(super) const STEPS_PER_PRODUCT: u64 = 4;

/// The most groups that are drawn in order to keep the least commutative.
const MOST_GROUPS: usize = 8;

/// The semidirect product of Z_m by Z_k, in which (a, i)(b, j) = (a + rⁱb, i + j).
pub(super) struct Group {
    m: usize,
    /// rⁱ mod m, for i below k.
    twists: Vec<usize>,
}

/// The image of an orbit's first vertex under the group element (a, i).
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Vertex {
    pub(super) orbit: usize,
    a: usize,
    i: usize,
}

impl Vertex {
    pub(super) fn first_of(orbit: usize) -> Self {
        Self { orbit, a: 0, i: 0 }
    }
}

impl Group {
    /// The least commutative of a few random groups, since elements that commute close short
    /// cycles.
    pub(super) fn choose(n: usize, draws: &mut Draws, budget: &mut Budget<'_>) -> Self {
        let groups = (0..=draws.below(MOST_GROUPS)).map(|_| Self::random(n, draws, budget));
        groups.max_by_key(Self::affine_maps).expect("at least one is drawn")
    }

    /// A group whose order divides `n`, most often leaving few orbits.
    fn random(n: usize, draws: &mut Draws, budget: &mut Budget<'_>) -> Self {
        let divisors = |n: usize| (1..=n).filter(|&x| n.is_multiple_of(x)).collect::<Vec<_>>();
        let counts = divisors(n);
        let order = n / counts[draws.below(counts.len()).min(draws.below(counts.len()))];
        let sizes = divisors(order);
        let m = sizes[draws.below(sizes.len()).max(draws.below(sizes.len()))];
        let k = order / m;
        let times = |r: usize| move |&x: &usize| Some((x as u64 * r as u64 % m as u64) as usize);
        let powers = |r| std::iter::successors(Some(1 % m), times(r));
        let roots: Vec<usize> = (2..m).filter(|&r| powers(r).nth(k) == Some(1)).collect();
        let r = if roots.is_empty() { 1 } else { draws.choose(&roots) };
        budget.spend(STEPS_PER_PRODUCT * (n + 2 * order) as u64);
        Self { m, twists: powers(r).take(k).collect() }
    }

    pub(super) fn order(&self) -> usize {
        self.m * self.twists.len()
    }

    /// How many different maps b ↦ a + rⁱb its elements are.
    fn affine_maps(&self) -> usize {
        self.m * (1 + self.twists[1..].iter().take_while(|&&twist| twist != 1).count())
    }

    fn twist(&self, i: usize, b: usize) -> usize {
        (self.twists[i] as u64 * b as u64 % self.m as u64) as usize
    }

    /// The image of `vertex` under the element that `by` stands for.
    pub(super) fn shift(&self, by: Vertex, vertex: Vertex) -> Vertex {
        let reduced = |sum: usize, modulus: usize| sum.checked_sub(modulus).unwrap_or(sum);
        let a = reduced(by.a + self.twist(by.i, vertex.a), self.m);
        Vertex { orbit: vertex.orbit, a, i: reduced(by.i + vertex.i, self.twists.len()) }
    }

    /// If the first vertex of orbit `from` is joined to `to`, the first of its orbit is joined to
    /// this one.
    pub(super) fn reverse(&self, from: usize, to: Vertex) -> Vertex {
        let i = (self.twists.len() - to.i) % self.twists.len();
        Vertex { orbit: from, a: self.twist(i, self.m - to.a), i }
    }

    pub(super) fn index(&self, Vertex { orbit, a, i }: Vertex) -> usize {
        (orbit * self.twists.len() + i) * self.m + a
    }

    pub(super) fn vertex(&self, index: usize) -> Vertex {
        let (rest, k) = (index / self.m, self.twists.len());
        Vertex { orbit: rest / k, a: index % self.m, i: rest % k }
    }
}
