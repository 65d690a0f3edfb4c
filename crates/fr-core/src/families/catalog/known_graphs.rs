//! The regular graphs of high girth that are built in: the cages, and parts of polygons.

use std::collections::BTreeSet;

use super::field::is_prime_power;
use super::graph::{Graph, moore_bound};
use super::polygon::Polygon;
use crate::families::plan::Plan;
use crate::families::refusal::Refusal;
use crate::families::shape::{Shape, power, require_room};

/// No cage of a larger girth is known, cycles apart.
pub(super) const LARGEST_GIRTH: usize = 12;

/// Refuses a degree and girth for which even the Moore bound is past the limits.
pub(super) fn require_room_for_graph(d: usize, girth: usize) -> Result<(), Refusal> {
    power(d - 1, girth / 2)?;
    let least = if d == 2 { girth } else { moore_bound(d, girth) };
    require_room(least, d)
}

/// How to build a d-regular graph on n vertices with this girth.
#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub(super) n: usize,
    d: usize,
    girth: usize,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    Complete,
    CompleteBipartite,
    /// A cycle through every vertex, and from each a chord of the next of these lengths.
    Chords(&'static [i8]),
    /// Robertson's d − 2 pentagons and d − 2 pentagrams. Five of each are the Hoffman–Singleton
    /// graph, and one of each the Petersen graph.
    Pentagons,
    /// The points and the lines of the generalized polygon of order d − 1.
    Incidence,
    /// Those points and lines of the polygon of order q that are farthest from a flag, and whose
    /// first coordinate is below d.
    Far {
        q: usize,
    },
}

// The lengths of the chords are in LCF notation. Robertson's graph has degree 4, so each vertex
// starts one chord and ends another.
const ROBERTSON: &[i8] = &[8, 4, 7, 4, 8, 5, 7, 4, 7, 8, 4, 5, 7, 8, 4, 8, 4, 8, 4];
const MCGEE: &[i8] = &[12, 7, -7];
const BALABAN_10: &[i8] = &[
    -9, -25, -19, 29, 13, 35, -13, -29, 19, 25, 9, -29, 29, 17, 33, 21, 9, -13, -31, -9, 25, 17, 9,
    -31, 27, -9, 17, -19, -29, 27, -17, -9, -29, 33, -25, 25, -21, 17, -17, 29, 35, -29, 17, -17,
    21, -25, 25, -33, 29, 9, 17, -27, 29, 19, -17, 9, -27, 31, -9, -17, -25, 9, 31, 13, -9, -21,
    -33, -17, -29, 29,
];
const BALABAN_11: &[i8] = &[
    44, 26, -47, -15, 35, -39, 11, -27, 38, -37, 43, 14, 28, 51, -29, -16, 41, -11, -26, 15, 22,
    -51, -35, 36, 52, -14, -33, -26, -46, 52, 26, 16, 43, 33, -15, 17, -53, 23, -42, -35, -28, 30,
    -22, 45, -44, 16, -38, -16, 50, -55, 20, 28, -17, -43, 47, 34, -26, -41, 11, -36, -23, -16, 41,
    17, -51, 26, -33, 47, 17, -11, -20, -30, 21, 29, 36, -43, -52, 10, 39, -28, -17, -52, 51, 26,
    37, -17, 10, -10, -45, -34, 17, -26, 27, -21, 46, 53, -10, 29, -50, 35, 15, -47, -29, -41, 26,
    33, 55, -17, 42, -26, -36, 16,
];

impl Recipe {
    /// The cage, if it is built in.
    pub(super) fn cage(d: usize, girth: usize) -> Option<Self> {
        let (n, form) = match (d, girth) {
            (2, _) => (girth, Form::Chords(&[])),
            (_, 3) => (d + 1, Form::Complete),
            (_, 4) => (2 * d, Form::CompleteBipartite),
            (4, 5) => (19, Form::Chords(ROBERTSON)),
            (3..=7, 5) => (10 * (d - 2), Form::Pentagons),
            (3, 7) => (24, Form::Chords(MCGEE)),
            (3, 10) => (70, Form::Chords(BALABAN_10)),
            (3, 11) => (112, Form::Chords(BALABAN_11)),
            (_, 6 | 8 | 12) if is_prime_power(d - 1) => (moore_bound(d, girth), Form::Incidence),
            _ => return None,
        };
        Some(Self { n, d, girth, form })
    }

    /// The graphs of degree d and at least this girth that are built in and within the limits.
    pub(super) fn all(d: usize, least_girth: usize) -> impl Iterator<Item = Self> {
        let far = move |girth: usize| {
            let q = (d..).find(|&q| is_prime_power(q))?;
            let n = power(q, girth / 2 - 2).ok()?.saturating_mul(2 * d);
            [6, 8, 12].contains(&girth).then_some(Self { n, d, girth, form: Form::Far { q } })
        };
        (least_girth.max(5)..=LARGEST_GIRTH)
            .filter_map(move |girth| Self::cage(d, girth).or_else(|| far(girth)))
            .filter(move |recipe| Shape::new(recipe.n, d, 2).is_ok())
    }

    pub(super) fn plan(self) -> Result<Plan, Refusal> {
        Ok(Plan::new(Shape::new(self.n, self.d, 2)?, move || Ok(self.graph().placement()?)))
    }

    pub(super) fn graph(self) -> Graph {
        let Self { n, d, girth, form } = self;
        let half = n / 2;
        match form {
            Form::Complete => Graph::new(n, girth, move |v| (0..v).chain(v + 1..n).collect()),
            Form::CompleteBipartite => {
                Graph::new(n, girth, move |v| if v < half { half..n } else { 0..half }.collect())
            }
            Form::Chords(lengths) => Graph::from_edges(n, girth, chords(n, lengths)),
            Form::Pentagons => Graph::from_edges(n, girth, pentagons(d - 2)),
            Form::Incidence => {
                let pencils = Polygon::new(girth / 2, d - 1).pencils();
                let flags = pencils.iter().enumerate().flat_map(|(point, lines)| {
                    lines.points().map(move |line| (point, half + line))
                });
                Graph::from_edges(n, girth, flags)
            }
            Form::Far { q } => {
                let polygon = Polygon::new(girth / 2, q);
                let flags = (0..half).flat_map(|point| {
                    polygon.far_lines(point).take(d).map(move |line| (point, half + line))
                });
                Graph::from_edges(n, girth, flags)
            }
        }
    }
}

fn chords(n: usize, lengths: &[i8]) -> BTreeSet<(usize, usize)> {
    let cycle = (0..n).map(|vertex| (vertex, 1));
    let chords = (0..n).zip(lengths.iter().copied().cycle());
    let edge = |(a, length): (usize, i8)| {
        let b = (a + n).wrapping_add_signed(length.into()) % n;
        (a.min(b), a.max(b))
    };
    cycle.chain(chords).map(edge).collect()
}

fn pentagons(count: usize) -> Vec<(usize, usize)> {
    let pentagon = |h: usize, j: usize| 5 * h + j % 5;
    let pentagram = |i: usize, j: usize| pentagon(count + i, j);
    let mut edges = Vec::new();
    for h in 0..count {
        for j in 0..5 {
            edges.push((pentagon(h, j), pentagon(h, j + 1)));
            edges.push((pentagram(h, j), pentagram(h, j + 2)));
            edges.extend((0..count).map(|i| (pentagon(h, j), pentagram(i, h * i + j))));
        }
    }
    edges
}
