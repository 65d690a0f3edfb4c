//! The size of a placement that is yet to be built, held against the limits.

use super::refusal::Refusal;
use crate::limits::{MAX_COPIES, MAX_NODES, check_size};

/// The size of a placement in which all nodes are alike, and all packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) n: usize,
    pub(super) alpha: usize,
    pub(super) rho: usize,
}

impl Shape {
    /// Refuses a size past the limits.
    pub(super) fn new(n: usize, alpha: usize, rho: usize) -> Result<Self, Refusal> {
        check_size(n as u128, n as u128 * alpha as u128)?;
        Ok(Self { n, alpha, rho })
    }

    /// The shape, if it is within the limits and has a whole, positive number of packets.
    pub(super) fn exactly(n: usize, alpha: usize, rho: usize) -> Option<Self> {
        Self::new(n, alpha, rho).ok().filter(|_| n * alpha > 0 && (n * alpha).is_multiple_of(rho))
    }

    pub(super) fn theta(self) -> usize {
        self.n * self.alpha / self.rho
    }

    pub(super) fn dual(self) -> Self {
        Self { n: self.theta(), alpha: self.rho, rho: self.alpha }
    }
}

/// `base` to the power `exponent`, where that counts packets or nodes.
pub(super) fn power(base: usize, exponent: usize) -> Result<usize, Refusal> {
    let power = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
    power.filter(|&power| power <= MAX_COPIES).ok_or_else(|| {
        Refusal::too_large(format!(
            "it has at least {base}^{exponent} stored copies, and the limit is {MAX_COPIES}"
        ))
    })
}

/// Refuses a placement for which even a lower bound on its nodes is past the limits.
pub(super) fn require_room(least: usize, alpha: usize) -> Result<(), Refusal> {
    check_size(least as u128, least as u128 * alpha as u128).map_err(|_| {
        Refusal::too_large(format!(
            "it has at least {least} nodes of {alpha} packets, \
             and the limits are {MAX_NODES} nodes and {MAX_COPIES} stored copies"
        ))
    })
}
