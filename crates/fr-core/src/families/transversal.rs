//! Transversal designs, which are also sets of orthogonal Latin squares.
//!
//! A TD(k, s) has k groups of s points, and s² blocks that cover each pair of points from two
//! groups once. Points are nodes and blocks are packets. Seen as the cells of an s × s array, the
//! packets fall into rows, columns and the symbols of k − 2 orthogonal Latin squares. Olmez and
//! Ramamoorthy (2012), section IV; Silberstein and Etzion (2014).

use super::blocks::{Block, Blocks};
use super::field::{Field, factors, is_prime_power};
use super::plan::{Named, Plan};
use super::polygon::why_no_plane;
use super::refusal::Refusal;
use super::shape::Shape;
use super::{Family, Parameter, check};

pub(super) const GRID: Family = Family {
    name: "grid",
    summary: "The rows and the columns of an s × s array of packets",
    good_for: "Two copies on 2s nodes, with larger files than the MBR capacity from k = 3",
    example: "grid:s=3",
    parameters: &[Parameter::size("s", 1, "the side of the array")],
    plan: |values| {
        let [s] = values.required();
        plan((2, "s"), (s, "s"))
    },
    guesses: |shape| vec![vec![shape.alpha]],
};

pub(super) const LATIN: Family = Family {
    name: "latin",
    summary: "The rows, the columns and the symbols of orthogonal Latin squares of order s",
    good_for: "A free choice of copies: each class of s nodes holds every packet once",
    example: "latin:s=10,classes=4",
    parameters: &[
        Parameter::size("s", 2, "the order of the squares"),
        Parameter::size("classes", 2, "parallel classes, which is copies of a packet"),
    ],
    plan: |values| {
        let [s, classes] = values.required();
        plan((classes, "classes"), (s, "s"))
    },
    guesses: |shape| vec![vec![shape.alpha, shape.rho]],
};

pub(super) const TD: Family = Family {
    name: "td",
    summary: "A transversal design: the same placement as `latin`, named by ρ and α",
    good_for: "ρ racks of α nodes, with one copy of every packet in each rack",
    example: "td:rho=3,alpha=4",
    parameters: &[
        Parameter::size("rho", 2, "groups, which is copies of a packet"),
        Parameter::size("alpha", 2, "nodes in a group, which is packets on a node"),
    ],
    plan: |values| {
        let [rho, alpha] = values.required();
        plan((rho, "rho"), (alpha, "alpha"))
    },
    guesses: |shape| vec![vec![shape.rho, shape.alpha]],
};

fn plan((k, groups): Named, (s, order): Named) -> Result<Plan, Refusal> {
    let shape = Shape::new(k.saturating_mul(s), s, k)?;
    if k > s + 1 {
        let reason = format!("order {s} allows at most {} parallel classes", s + 1);
        return Err(Refusal::cannot_exist(groups, reason));
    }
    if s == 6 && k > 3 {
        let reason = "no two Latin squares of order 6 are orthogonal, as Tarry showed";
        return Err(Refusal::cannot_exist(order, reason));
    }
    if let Some(reason) = why_no_plane(s).filter(|_| completes_to_plane(k, s)) {
        return Err(Refusal::cannot_exist(order, format!("it would give a plane, and {reason}")));
    }
    let recipe = Recipe::find(k, s).ok_or_else(|| {
        Refusal::not_known(
            order,
            format!("it takes {} orthogonal Latin squares of order {s}", k - 2),
        )
    })?;
    Ok(Plan::new(shape, move || {
        let placement = recipe.build(k).into_packets()?;
        check::parallel_classes(&placement, s)?;
        check::girth(&placement, 3)?;
        Ok(placement)
    }))
}

/// Bruck's theorem (1963): a net that lacks only a few classes extends to an affine plane.
fn completes_to_plane(k: usize, s: usize) -> bool {
    let x = s.saturating_sub(k) as u128;
    2 * s as u128 > x.pow(4) + 2 * x.pow(3) + 2 * x.pow(2) + 3 * x
}

/// How to build a transversal design of some order s.
pub(super) enum Recipe {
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
pub(super) struct Extra {
    larger: Recipe,
    u: Recipe,
}

/// The last three symbols of each stay fixed as the others are shifted.
const STARTERS_10: &[[usize; 4]] = &[[7, 0, 1, 4], [8, 0, 2, 1], [9, 0, 4, 2]];
const STARTERS_14: &[[usize; 4]] = &[[11, 0, 1, 3], [12, 0, 3, 10], [13, 0, 4, 9], [0, 6, 4, 1]];

impl Recipe {
    /// A recipe for TD(k, s), if this program knows one.
    pub(super) fn find(k: usize, s: usize) -> Option<Self> {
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

    pub(super) fn order(&self) -> usize {
        match self {
            &(Self::Cyclic(s) | Self::Field(s) | Self::Starters(s, _)) => s,
            Self::Wilson { t, m, extra } => {
                m.order() * t.order() + extra.as_ref().map_or(0, |extra| extra.u.order())
            }
        }
    }

    /// The design with `k` groups, of which group g is the points gs, gs + 1, …. A block lists its
    /// points by group, and the blocks come in the order of their first two points.
    pub(super) fn build(&self, k: usize) -> Blocks {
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
