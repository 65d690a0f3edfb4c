//! What lifetimes add up to.

use std::ops::AddAssign;

/// Sums over lifetimes, each by its weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Totals {
    pub(super) losses: f64,
    /// From a loss to the horizon.
    pub(super) lost_seconds: f64,
    /// Before any loss.
    pub(super) unavailable_seconds: f64,
    pub(super) downloads: f64,
    pub(super) repairs: f64,
    /// Repairs with nothing decoded.
    pub(super) uncoded: f64,
    /// Node failures that were simulated, with no weight.
    pub(super) failures: u64,
    /// Roughly nanoseconds, counted so that every machine agrees.
    pub(super) work: u64,
}

impl Totals {
    pub(super) fn weighted(self, weight: f64) -> Self {
        Self {
            losses: weight * self.losses,
            lost_seconds: weight * self.lost_seconds,
            unavailable_seconds: weight * self.unavailable_seconds,
            downloads: weight * self.downloads,
            repairs: weight * self.repairs,
            uncoded: weight * self.uncoded,
            ..self
        }
    }

    pub(super) fn count_repair(&mut self, is_uncoded: bool) {
        self.repairs += 1.0;
        self.uncoded += f64::from(is_uncoded);
    }

    pub(super) fn count_loss(&mut self, weight: f64, seconds_left: f64) {
        self.losses += weight;
        self.lost_seconds += weight * seconds_left;
    }
}

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.losses += other.losses;
        self.lost_seconds += other.lost_seconds;
        self.unavailable_seconds += other.unavailable_seconds;
        self.downloads += other.downloads;
        self.repairs += other.repairs;
        self.uncoded += other.uncoded;
        self.failures += other.failures;
        self.work += other.work;
    }
}
