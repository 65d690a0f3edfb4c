//! Exponential draws by Marsaglia and Tsang's ziggurat. With a logarithm for each, they took half
//! the time of a durability run.
//!
//! The density is covered by a stack of layers of equal area. A point in a random layer nearly
//! always lies under the curve for certain, and is the draw.

use std::sync::LazyLock;

use rand::RngCore;

use super::{Stream, uniform};

const LAYERS: usize = 256;

/// Where the tail begins, so that the stack ends at the top of the curve.
const TAIL: f64 = 7.697_117_470_131_05;

/// From the bottom layer, which is widened to stand for the tail too, to 0 above the top one.
static WIDTHS: LazyLock<[f64; LAYERS + 1]> = LazyLock::new(|| {
    let area = (TAIL + 1.0) * density(TAIL);
    let mut widths = [0.0; LAYERS + 1];
    (widths[0], widths[1]) = (TAIL + 1.0, TAIL);
    for layer in 1..LAYERS - 1 {
        widths[layer + 1] = -libm::log(density(widths[layer]) + area / widths[layer]);
    }
    widths
});

fn density(x: f64) -> f64 {
    libm::exp(-x)
}

/// An exponential draw with mean 1.
#[inline]
pub(crate) fn exponential(stream: &mut Stream) -> f64 {
    let (widths, bits) = (&*WIDTHS, stream.next_u64());
    let layer = bits as usize % LAYERS;
    let x = widths[layer] * ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
    if x < widths[layer + 1] { x } else { near_the_curve(x, layer, stream) }
}

#[cold]
fn near_the_curve(x: f64, layer: usize, stream: &mut Stream) -> f64 {
    if layer == 0 {
        return TAIL + exponential(stream);
    }
    let (bottom, top) = (density(WIDTHS[layer]), density(WIDTHS[layer + 1]));
    if bottom + (top - bottom) * uniform(stream) < density(x) { x } else { exponential(stream) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_layer_has_the_area_of_the_others() {
        let top = WIDTHS[LAYERS - 1] * (1.0 - density(WIDTHS[LAYERS - 1]));
        assert!((top / (WIDTHS[0] * density(TAIL)) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn draws_follow_the_distribution_function() {
        const DRAWS: f64 = 2e6;
        let mut stream = crate::random::stream(1, "test", 0);
        let draws: Vec<f64> = (0..DRAWS as usize).map(|_| exponential(&mut stream)).collect();
        for x in [1e-4, 0.01, 0.06, 0.2, 1.0, 3.0, 7.0, 7.6, 8.0, 10.0] {
            let (above, expected) =
                (draws.iter().filter(|&&draw| draw > x).count() as f64, DRAWS * density(x));
            assert!(
                (above - expected).abs() < 4.0 * (expected * (1.0 - density(x))).sqrt(),
                "{x}: {above}"
            );
        }
    }
}
