//! When, in the time that is left, the next fault of a set strikes.
//!
//! If r faults must all come before one deadline, the first lies at a part u of the time left with
//! density r(1 − u)^(r − 1). If each has a deadline of its own, u is uniform. Which holds depends on
//! the model and on the step, so u is drawn from a mixture that follows whichever has fitted so far.

use crate::random::{self, Stream};

/// How many of the later faults share the deadline, as a part of their number.
const SHARES: [f64; 5] = [0.0, 0.25, 0.5, 1.0, 2.0];

/// The probability, at each step, that the mixture starts afresh.
const RESTART: f64 = 0.1;

pub(super) struct Spacing([f64; SHARES.len()]);

impl Spacing {
    pub(super) fn new() -> Self {
        Self([1.0 / SHARES.len() as f64; SHARES.len()])
    }

    /// A part of the time left for a fault that has so many `later` ones, and its density.
    pub(super) fn draw(&mut self, later: usize, stream: &mut Stream) -> (f64, f64) {
        if later == 0 {
            return (random::uniform(stream), 1.0);
        }
        let exponents = SHARES.map(|share| 1.0 + share * later as f64);
        let chosen =
            random::weighted(stream, self.0.into_iter(), 0.0).map_or(0, |(index, _)| index);
        let log_rest = -random::exponential(stream) / exponents[chosen];
        for (belief, exponent) in self.0.iter_mut().zip(exponents) {
            *belief *= exponent * libm::exp((exponent - 1.0) * log_rest);
        }
        let density: f64 = self.0.iter().sum();
        self.0 =
            self.0.map(|belief| (1.0 - RESTART) * belief / density + RESTART / SHARES.len() as f64);
        (-libm::expm1(log_rest), density)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_give_the_volume_of_ordered_times() {
        let mut stream = random::stream(1, "test", 0);
        let mut volume = || {
            let (mut spacing, mut left, mut weight) = (Spacing::new(), 1.0, 1.0);
            for later in (0..8).rev() {
                let (part, density) = spacing.draw(later, &mut stream);
                (weight, left) = (weight * left / density, left * (1.0 - part));
            }
            weight
        };
        let mean = (0..20_000).map(|_| volume()).sum::<f64>() / 20_000.0;
        assert!((mean * 40_320.0 - 1.0).abs() < 0.03, "{mean}");
    }
}
