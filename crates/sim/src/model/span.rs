//! Distributions in plain seconds, drawn by inverting the cumulative hazard.
//!
//! The functions come from `libm`, whose bits are the same on every machine.

use crate::random::{self, Stream};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Span {
    Fixed(f64),
    Random(Hazard),
}

impl Span {
    /// What is left of a span that has lasted `age` so far.
    #[inline]
    pub(crate) fn draw_remaining(self, age: f64, stream: &mut Stream) -> f64 {
        let end = match self {
            Self::Fixed(length) => length,
            Self::Random(Hazard { shape: 1.0, scale }) => {
                return scale * random::exponential(stream);
            }
            Self::Random(hazard) => hazard.age_at(hazard.up_to(age) + random::exponential(stream)),
        };
        (end - age).max(0.0)
    }

    pub(crate) fn hazard(self) -> Option<Hazard> {
        match self {
            Self::Fixed(_) => None,
            Self::Random(hazard) => Some(hazard),
        }
    }
}

/// Weibull's hazard, which at shape 1 is the exponential's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hazard {
    pub(super) shape: f64,
    pub(super) scale: f64,
}

impl Hazard {
    /// The hazard per second, if age does not change it.
    pub(crate) fn rate(self) -> Option<f64> {
        (self.shape == 1.0).then(|| 1.0 / self.scale)
    }

    /// The shape, if it makes the young likelier to fail.
    pub(crate) fn infant_mortality(self) -> Option<f64> {
        (self.shape < 1.0).then_some(self.shape)
    }

    /// The cumulative hazard at this age.
    pub(crate) fn up_to(self, age: f64) -> f64 {
        power(age / self.scale, self.shape)
    }

    /// The inverse of [`Hazard::up_to`].
    pub(crate) fn age_at(self, cumulative: f64) -> f64 {
        self.scale * power(cumulative, 1.0 / self.shape)
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 1.0 || base == 0.0 { base } else { libm::pow(base, exponent) }
}
