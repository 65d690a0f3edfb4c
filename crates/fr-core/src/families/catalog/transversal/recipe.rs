//! Choosing a construction for TD(k, s), and carrying it out.

use crate::families::catalog::blocks::{Block, Blocks};
use crate::families::catalog::field::{Field, factors, is_prime_power};

/// How to build a transversal design of some order s.
pub(in crate::families::catalog) enum Recipe {
    /// The addition table of the integers mod s: three groups, or any number if s is 1.
    Cyclic(usize),
    /// The lines of the affine plane over GF(s): up to s + 1 groups.
    Field(usize),
    /// Starters developed mod s − 3: four groups.
    Starters(usize, &'static [[usize; 4]]),
    /// Wilson's construction (1974) of order mt + u. With u = 0 it is MacNeish's direct product.
    Wilson { t: Box<Self>, m: Box<Self>, extra: Option<Box<Extra>> },
}

/// The designs of order m + 1 and u that Wilson's construction needs when u > 0.
pub(in crate::families::catalog) struct Extra {
    larger: Recipe,
    u: Recipe,
}

/// The last three symbols of each stay fixed as the others are shifted.
const STARTERS_10: &[[usize; 4]] = &[[7, 0, 1, 4], [8, 0, 2, 1], [9, 0, 4, 2]];
const STARTERS_14: &[[usize; 4]] = &[[11, 0, 1, 3], [12, 0, 3, 10], [13, 0, 4, 9], [0, 6, 4, 1]];

impl Recipe {
    /// A recipe for TD(k, s), if this program knows one.
    pub(in crate::families::catalog) fn find(k: usize, s: usize) -> Option<Self> {
        match (k, s) {
            (_, 1) => Some(Self::Cyclic(1)),
            _ if k > s + 1 => None,
            _ if is_prime_power(s) => Some(Self::Field(s)),
            (..=3, _) => Some(Self::Cyclic(s)),
            (4, 10) => Some(Self::Starters(s, STARTERS_10)),
            (4, 14) => Some(Self::Starters(s, STARTERS_14)),
            _ => Self::product(k, s).or_else(|| Self::wilson(k, s)),
        }
    }

    fn product(k: usize, s: usize) -> Option<Self> {
        factors(s).into_iter().map(|(p, e)| p.pow(e)).find_map(|m| {
            let (m, t) = (Self::find(k, m)?, Self::find(k, s / m)?);
            Some(Self::Wilson { t: t.into(), m: m.into(), extra: None })
        })
    }

    fn wilson(k: usize, s: usize) -> Option<Self> {
        let orders = (k - 1..=s / k).filter(|&m| is_prime_power(m) && is_prime_power(m + 1));
        let mut splits =
            orders.flat_map(|m| (s.div_ceil(m + 1)..=(s - 1) / m).map(move |t| (m, t)));
        splits.find_map(|(m, t)| {
            let (u, t) = (Self::find(k, s - m * t)?, Self::find(k + 1, t)?);
            let extra = Some(Extra { larger: Self::Field(m + 1), u }.into());
            Some(Self::Wilson { t: t.into(), m: Self::Field(m).into(), extra })
        })
    }

    pub(in crate::families::catalog) fn order(&self) -> usize {
        match self {
            &(Self::Cyclic(s) | Self::Field(s) | Self::Starters(s, _)) => s,
            Self::Wilson { t, m, extra } => {
                m.order() * t.order() + extra.as_ref().map_or(0, |extra| extra.u.order())
            }
        }
    }

    /// The design with `k` groups, of which group g is the points gs, gs + 1, …. A block lists its
    /// points by group, and the blocks come in the order of their first two points.
    pub(in crate::families::catalog) fn build(&self, k: usize) -> Blocks {
        let s = self.order();
        let mut design = Blocks::new(k * s, k, s * s);
        match self {
            Self::Cyclic(_) => squares(&mut design, k, s, |_, row, column| (row + column) % s),
            Self::Field(_) => {
                let field = Field::new(s);
                squares(&mut design, k, s, |slope, row, column| {
                    field.add(field.mul(slope, row), column)
                });
            }
            Self::Starters(_, starters) => develop(&mut design, s, starters),
            Self::Wilson { t, m, extra } => inflate(&mut design, k, t, m, extra.as_deref()),
        }
        design
    }
}

/// Fills the array from `symbol(square, row, column)`, with squares numbered from 1.
fn squares(design: &mut Blocks, k: usize, s: usize, symbol: impl Fn(usize, usize, usize) -> usize) {
    for row in 0..s {
        for column in 0..s {
            let symbols = (2..k).map(|group| group * s + symbol(group - 1, row, column));
            design.push([row, s + column].into_iter().chain(symbols));
        }
    }
}

/// A design whose blocks are found in any order, and filed by their row and column.
struct Array<'a> {
    design: &'a mut Blocks,
    s: usize,
}

impl<'a> Array<'a> {
    fn new(design: &'a mut Blocks, s: usize) -> Self {
        design.resize(s * s);
        Self { design, s }
    }

    /// Files the block that has `symbol(g)` in each group g.
    fn put(&mut self, symbol: impl Fn(usize) -> usize) {
        let s = self.s;
        self.design.set(symbol(0) * s + symbol(1), |group| group * s + symbol(group));
    }
}

fn develop(design: &mut Blocks, s: usize, starters: &[[usize; 4]]) {
    let modulus = s - 3;
    let mut array = Array::new(design, s);
    for shift in 0..modulus {
        array.put(|_| shift);
        let shifted = |symbol| if symbol < modulus { (symbol + shift) % modulus } else { symbol };
        for starter in starters {
            (0..4).for_each(|turn| array.put(|group| shifted(starter[(group + turn) % 4])));
        }
    }
    for block in Recipe::Field(3).build(4).iter() {
        array.put(|group| modulus + symbol(block, group, 3));
    }
}

/// Makes m copies of each point in the first k groups of a design of order t. Where a further
/// group has one of u kept points, a block becomes a design of order m + 1, and else of order m.
fn inflate(design: &mut Blocks, k: usize, outer: &Recipe, inner: &Recipe, extra: Option<&Extra>) {
    let (t, m, u) = (outer.order(), inner.order(), extra.map_or(0, |extra| extra.u.order()));
    let mut array = Array::new(design, m * t + u);
    let (inner, larger) = (inner.build(k), extra.map(|extra| extra.larger.build(k)));
    for block in outer.build(k + usize::from(u > 0)).iter() {
        let copy = |group, number| symbol(block, group, t) * m + number;
        match larger.as_ref().filter(|_| symbol(block, k, t) < u) {
            None => {
                for small in inner.iter() {
                    array.put(|group| copy(group, symbol(small, group, m)));
                }
            }
            // Symbol 0 stands for the kept point. The first block has no other, and is left out.
            Some(larger) => {
                for small in larger.iter().skip(1) {
                    array.put(|group| match symbol(small, group, m + 1) {
                        0 => m * t + symbol(block, k, t),
                        number => copy(group, number - 1),
                    });
                }
            }
        }
    }
    if let Some(extra) = extra {
        for block in extra.u.build(k).iter() {
            array.put(|group| m * t + symbol(block, group, u));
        }
    }
}

/// Which of the s points of a group the block has.
fn symbol(block: Block<'_>, group: usize, s: usize) -> usize {
    block.point(group) - group * s
}
