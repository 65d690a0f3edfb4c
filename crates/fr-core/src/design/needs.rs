//! What else must hold of a placement, if its M(k) is to reach a target.
//!
//! The recursive bound says that a small M(j) forces a small M(j + 1). Read backwards, a large
//! M(k) needs a large M(k − 1), and so on down. Averaging carries needs upwards, and duality to
//! the transposed placement, where the same rules apply. Going round until nothing changes can
//! refute a target that all three formulas allow, and tells the complete search what to enforce.

use crate::analysis::bounds::Shape;
use crate::analysis::floors::above_average;

/// Entry j is a floor on M(j), for j = 0…n, in any placement with M(`k`) ≥ `target`. `None` if the
/// needs contradict each other, so that there is no such placement.
pub(super) fn needs(shape: Shape, k: usize, target: usize) -> Option<Vec<usize>> {
    let mut needs: Vec<usize> = (0..=shape.n).map(|j| if j < k { 0 } else { target }).collect();
    loop {
        let before = needs.clone();
        for side in [shape, shape.dual()] {
            tighten(side, &mut needs)?;
            needs = transposed(side, &needs);
        }
        if needs == before {
            return Some(needs);
        }
    }
}

fn tighten(shape: Shape, needs: &mut [usize]) -> Option<()> {
    let Shape { n, alpha, rho, theta } = shape;
    for j in (0..n).rev() {
        // The step rises with the packets held, and by at most α for any number that can occur.
        let from = needs[j].max(needs[j + 1].saturating_sub(alpha)).max((j * alpha).div_ceil(rho));
        needs[j] = (from..=theta).find(|&held| shape.step(j, held) >= needs[j + 1])?;
    }
    for j in 1..=n {
        let forced = above_average(j - 1, needs[j - 1], j, j * alpha);
        needs[j] = needs[j].max(needs[j - 1]).max(forced);
    }
    (needs[0] == 0 && needs[n] <= theta).then_some(())
}

/// Mᵀ(ℓ) counts the j with M(j) > θ − ℓ.
fn transposed(shape: Shape, needs: &[usize]) -> Vec<usize> {
    let count = |size| needs.len() - needs.partition_point(|&need| need + size <= shape.theta);
    (0..=shape.theta).map(count).collect()
}
