//! A placement as orbits of packets, and the moves that keep its symmetry and its node sizes.

use num_integer::gcd;

use super::permutation::{Cycle, Permutation};
use crate::analysis::bounds::Shape;
use crate::design::subsets::{Mask, ones};
use crate::draws::Draws;

/// The packets whose holders are `base` and its next `length` − 1 images.
///
/// The image after those is `base` again. So in a short orbit the holders come in parts: nodes at
/// even steps round one cycle. In an orbit of full length each part is one node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Orbit {
    pub(super) base: Mask,
    pub(super) length: usize,
}

/// An orbit, by its index, and the base that it would get.
pub(super) type Change = (usize, Mask);

/// The part of an orbit of this length that has the cycle's node at `offset` in it.
fn part(cycle: Cycle, orbit_length: usize, offset: usize) -> Mask {
    let step = gcd(cycle.length, orbit_length);
    (offset % step..cycle.length).step_by(step).map(|place| 1 << (cycle.start + place)).sum()
}

/// Random orbits that make a placement of this shape, unless the draws run into a dead end.
pub(super) fn deal(
    shape: Shape,
    permutation: &Permutation,
    draws: &mut Draws,
) -> Option<Vec<Orbit>> {
    let mut room = node_sizes(shape, permutation, draws)?;
    let order = permutation.order;
    let divisors: Vec<usize> = (1..=order).filter(|&d| order.is_multiple_of(d)).collect();
    // Short orbits are dealt first, while there is room for their large parts.
    let mut lengths = Vec::new();
    let mut packets = shape.theta;
    while packets > 0 && (!packets.is_multiple_of(order) || draws.below(4) == 0 && order > 1) {
        let length = draws.choose(&divisors[..divisors.len() - 1]);
        packets = packets.checked_sub(length)?;
        lengths.push(length);
    }
    lengths.extend(std::iter::repeat_n(order, packets / order));

    let mut deal_one = |length: usize| {
        let mut base: Mask = 0;
        while (base.count_ones() as usize) < shape.rho {
            let mut options = Vec::new();
            for (index, &cycle) in permutation.cycles.iter().enumerate() {
                let step = gcd(cycle.length, length);
                let fits = base.count_ones() as usize + cycle.length / step <= shape.rho;
                let parts = (0..step).map(|offset| part(cycle, length, offset));
                let copies = length / step;
                if fits && copies <= room[index] {
                    // Nodes with more room are drawn more often, so that all fill up together.
                    let free =
                        parts.filter(|part| part & base == 0).map(|part| (index, part, copies));
                    (0..room[index] / copies).for_each(|_| options.extend(free.clone()));
                }
            }
            let (index, part, copies) = (!options.is_empty()).then(|| draws.choose(&options))?;
            base |= part;
            room[index] -= copies;
        }
        Some(Orbit { base, length })
    };
    lengths.into_iter().map(&mut deal_one).collect()
}

/// The size of the nodes of each cycle. In a weak code, whole cycles get the smaller size.
fn node_sizes(shape: Shape, permutation: &Permutation, draws: &mut Draws) -> Option<Vec<usize>> {
    let mut sizes = vec![shape.alpha; permutation.cycles.len()];
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    draws.shuffle(&mut order);
    let mut smaller = shape.weakness();
    for index in order {
        if let Some(rest) = smaller.checked_sub(permutation.cycles[index].length) {
            (sizes[index], smaller) = (shape.alpha - 1, rest);
        }
    }
    (smaller == 0).then_some(sizes)
}

/// Turns one part of an orbit round its cycle, or exchanges parts between two orbits.
pub(super) fn random_move(
    orbits: &[Orbit],
    permutation: &Permutation,
    draws: &mut Draws,
) -> Option<(Change, Option<Change>)> {
    let pick = |draws: &mut Draws| {
        let index = draws.below(orbits.len());
        let Orbit { base, length } = orbits[index];
        let holders = ones(base);
        let node = holders.clone().nth(draws.below(holders.count()))?;
        let cycle = *permutation.cycles.iter().rfind(|cycle| cycle.start <= node)?;
        let taken = part(cycle, length, node - cycle.start);
        let turned = part(cycle, length, draws.below(cycle.length));
        Some((index, base & !taken, turned))
    };
    let (a, rest_a, part_a) = pick(draws)?;
    if draws.below(2) == 0 {
        let is_change = rest_a & part_a == 0 && rest_a | part_a != orbits[a].base;
        return is_change.then_some(((a, rest_a | part_a), None));
    }
    let (b, rest_b, part_b) = pick(draws)?;
    let fits = a != b
        && orbits[a].length == orbits[b].length
        && part_a.count_ones() == part_b.count_ones()
        && rest_a & part_b == 0
        && rest_b & part_a == 0;
    fits.then_some(((a, rest_a | part_b), Some((b, rest_b | part_a))))
}
