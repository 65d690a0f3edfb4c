//! The Ree–Tits octagon of order (2, 4), from the action of the Tits group on its points.

use std::collections::BTreeSet;

use super::cosets::{self, Action, word};
use crate::families::catalog::blocks::Blocks;

/// A presentation of the Tits group, beside a² = 1: each word to this power is the identity.
const RELATORS: [(&str, usize); 5] =
    [("b", 3), ("ab", 13), ("aBab", 5), ("aBaBabab", 4), ("ababababaB", 6)];

/// These generate the stabilizer of a point.
const STABILIZER: [&str; 4] =
    ["a", "baBabaBab", "aBaBababaBaBabab", "bababaBababaBaBaBabaBaBababaBababaBaBaB"];

/// A point is on five lines, each with two other points.
const COLLINEAR: usize = 10;

/// The points of each line. Lines are the triangles of the collinearity graph.
pub(super) fn lines() -> Blocks {
    let relators = RELATORS.map(|(letters, power)| word(letters).repeat(power));
    let action = cosets::enumerate(&relators, &STABILIZER.map(word));
    // Points are numbered breadth first, so each is the image of an earlier one.
    let mut collinear = vec![collinear_with_first(&action)];
    for point in 0..action.len() {
        for (letter, &image) in action[point].iter().enumerate() {
            if image == collinear.len() {
                collinear
                    .push(collinear[point].iter().map(|&other| action[other][letter]).collect());
            }
        }
    }
    let mut lines = Blocks::new(action.len(), 3, action.len() * COLLINEAR / 6);
    for (a, around) in collinear.iter().enumerate() {
        for &b in around.range(a..) {
            around
                .range(b..)
                .filter(|c| collinear[b].contains(c))
                .for_each(|&c| lines.push([a, b, c]));
        }
    }
    lines
}

/// The one orbit of the right size under the stabilizer of point 0.
fn collinear_with_first(action: &Action) -> BTreeSet<usize> {
    let generators = STABILIZER.map(word);
    let orbit = |point: usize| {
        let (mut orbit, mut unvisited) = (BTreeSet::from([point]), vec![point]);
        while let Some(from) = unvisited.pop().filter(|_| orbit.len() <= COLLINEAR) {
            let images = generators
                .iter()
                .map(|word| word.iter().fold(from, |at, &letter| action[at][letter]));
            unvisited.extend(images.filter(|&image| orbit.insert(image)));
        }
        orbit
    };
    let found = (1..action.len()).map(orbit).find(|orbit| orbit.len() == COLLINEAR);
    found.expect("the stabilizer has an orbit of that size")
}
