//! Choosing a construction for S(2, k, v), and Hanani's recursion for the orders that have no
//! direct one.

use std::collections::BTreeMap;

use super::direct::{self, DifferenceFamily};
use super::geometry;
use crate::families::catalog::blocks::Blocks;
use crate::families::catalog::field::is_prime_power;
use crate::families::catalog::transversal;

/// How to build an S(2, k, v).
pub(super) struct Recipe {
    v: usize,
    k: usize,
    method: Method,
}

enum Method {
    OneBlock,
    Pairs,
    Triples,
    Projective {
        m: usize,
    },
    Affine {
        m: usize,
    },
    Unital,
    Differences(&'static DifferenceFamily),
    FiveLevels,
    /// Makes k − 1 copies of each point of the design and adds ∞. A block of s points becomes a
    /// smaller system on its copies and ∞, listed here by s.
    Inflate(PairwiseBalanced, BTreeMap<usize, Recipe>),
}

/// A pairwise balanced design: blocks, perhaps of several sizes, that cover each pair of
/// r = (v − 1)/(k − 1) points once.
enum PairwiseBalanced {
    Steiner(Box<Recipe>),
    /// The blocks and the groups of a TD(k + 1, t), with only `kept` points of its last group.
    Truncated {
        design: transversal::Recipe,
        kept: usize,
    },
    /// The blocks of a TD(k, t), and its groups, each with `shared` further points: none or one.
    Groups {
        design: transversal::Recipe,
        shared: usize,
    },
}

impl Recipe {
    /// A recipe, if this program knows one.
    pub(super) fn find(v: usize, k: usize) -> Option<Self> {
        let r = (v - 1) / (k - 1);
        if v != r * (k - 1) + 1 || !(v * r).is_multiple_of(k) {
            return None;
        }
        let method = match k {
            _ if v == k => Method::OneBlock,
            2 => Method::Pairs,
            3 => Method::Triples,
            _ => Self::direct(v, k).or_else(|| Self::recursive(r, k))?,
        };
        Some(Self { v, k, method })
    }

    fn direct(v: usize, k: usize) -> Option<Method> {
        // A projective space has 1 + q + … + q^m points, so (q − 1)v + 1 is a power of q.
        let logarithm = |power: usize, q: usize| {
            let exponent = power.ilog(q);
            (q.pow(exponent) == power && is_prime_power(q)).then_some(exponent as usize)
        };
        if let Some(exponent) = logarithm((k - 2) * v + 1, k - 1) {
            Some(Method::Projective { m: exponent - 1 })
        } else if let Some(m) = logarithm(v, k) {
            Some(Method::Affine { m })
        } else if logarithm(v - 1, k - 1) == Some(3) {
            Some(Method::Unital)
        } else if k == 5 && v.is_multiple_of(5) && is_prime_power(v / 5) {
            Some(Method::FiveLevels)
        } else {
            DifferenceFamily::find(v, k).map(Method::Differences)
        }
    }

    fn recursive(r: usize, k: usize) -> Option<Method> {
        // With so few points the design would be one block, and the recursion would never end.
        if r <= k + 1 {
            return None;
        }
        let inflate = |base: PairwiseBalanced, sizes: &[usize]| {
            let part = |&size: &usize| Some((size, Self::find((k - 1) * size + 1, k)?));
            let parts = sizes.iter().filter(|&&size| size > 1).map(part).collect::<Option<_>>()?;
            Some(Method::Inflate(base, parts))
        };
        let steiner = || inflate(PairwiseBalanced::Steiner(Self::find(r, k)?.into()), &[k]);
        let groups = || {
            let (t, shared) = (r / k, Some(r % k).filter(|&shared| shared <= 1)?);
            let design = transversal::Recipe::find(k, t)?;
            inflate(PairwiseBalanced::Groups { design, shared }, &[k, t + shared])
        };
        let truncated = |t: usize| {
            let (design, kept) = (transversal::Recipe::find(k + 1, t)?, r - k * t);
            inflate(PairwiseBalanced::Truncated { design, kept }, &[k, k + 1, kept, t])
        };
        steiner().or_else(groups).or_else(|| (r.div_ceil(k + 1)..=r / k).rev().find_map(truncated))
    }

    pub(super) fn build(&self) -> Blocks {
        let Self { v, k, .. } = *self;
        let mut design = Blocks::new(v, k, (v - 1) / (k - 1) * v / k);
        match &self.method {
            Method::OneBlock => design.push(0..v),
            Method::Pairs => direct::pairs(&mut design, v),
            Method::Triples => direct::triples(&mut design, v),
            Method::Projective { m } => geometry::projective_lines(&mut design, k - 1, *m),
            Method::Affine { m } => geometry::affine_lines(&mut design, k, *m),
            Method::Unital => geometry::unital(&mut design, k - 1),
            Method::Differences(family) => family.develop(&mut design),
            Method::FiveLevels => direct::five_levels(&mut design, v / 5),
            Method::Inflate(base, parts) => self.inflate(&mut design, base, parts),
        }
        design
    }

    fn inflate(&self, design: &mut Blocks, base: &PairwiseBalanced, parts: &BTreeMap<usize, Self>) {
        let (infinity, copies) = (self.v - 1, self.k - 1);
        for first in (0..infinity).step_by(copies) {
            design.push((first..first + copies).chain([infinity]));
        }
        let parts: BTreeMap<_, _> =
            parts.iter().map(|(&size, part)| (size, part.punctured())).collect();
        base.for_each_block(self.k, |block| {
            let Some(part) = parts.get(&block.len()) else { return };
            for small in part.chunks_exact(self.k) {
                design.push(small.iter().map(|&(set, copy)| block[set] * copies + copy));
            }
        });
    }

    /// The blocks that miss point 0, end to end. The others split the remaining points into sets,
    /// and each point is given as its set and its place there.
    fn punctured(&self) -> Vec<(usize, usize)> {
        let design = self.build();
        let (through, missing): (Vec<_>, Vec<_>) =
            design.iter().partition(|block| block.points().any(|point| point == 0));
        let mut places = vec![(0, 0); self.v];
        for (set, block) in through.iter().enumerate() {
            let others = block.points().filter(|&point| point != 0);
            others.enumerate().for_each(|(copy, point)| places[point] = (set, copy));
        }
        missing.iter().flat_map(|block| block.points()).map(|point| places[point]).collect()
    }
}

impl PairwiseBalanced {
    fn for_each_block(&self, k: usize, mut visit: impl FnMut(&[usize])) {
        let (blocks, points, groups) = match self {
            Self::Steiner(recipe) => (recipe.build(), recipe.v, Vec::new()),
            Self::Truncated { design, kept } => {
                let (t, points) = (design.order(), k * design.order() + kept);
                let group = |g: usize| (g * t..points.min((g + 1) * t)).collect::<Vec<_>>();
                (design.build(k + 1), points, (0..=k).map(group).collect())
            }
            Self::Groups { design, shared } => {
                let (t, points) = (design.order(), k * design.order() + shared);
                let group = |g: usize| (g * t..(g + 1) * t).chain(k * t..points).collect();
                (design.build(k), points, (0..k).map(group).collect())
            }
        };
        let mut kept = Vec::new();
        for block in blocks.iter() {
            kept.clear();
            kept.extend(block.points().filter(|&point| point < points));
            visit(&kept);
        }
        groups.iter().for_each(|group| visit(group));
    }
}
