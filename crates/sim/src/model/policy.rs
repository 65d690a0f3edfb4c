//! When repairs start and how they go: the `[repair]` section.

use fr_core::repair::Policy as Helpers;

use super::Distribution;
use crate::units::Time;

#[derive(Clone, Debug)]
pub(crate) struct Policy {
    pub(crate) helpers: Helpers,
    /// Whether a packet with no copy in reach may be decoded.
    pub(crate) decodes: bool,
    /// The time until a failure is noticed.
    pub(crate) delay: Time,
    /// The time after which an offline node is replaced.
    pub(crate) timeout: Option<Time>,
    pub(crate) returning: Returning,
    /// The time of a repair, in place of the network model.
    pub(crate) duration: Option<Distribution>,
    pub(crate) scrub_interval: Option<Time>,
    /// Lazy repair: replacements wait until so many nodes of a group have failed.
    pub(crate) threshold: usize,
    pub(crate) destination: Destination,
    pub(crate) order: Priority,
}

impl Policy {
    /// Whether replacements start in a group with so many nodes failed and not yet whole.
    #[inline]
    pub(crate) fn starts_repairs(&self, missing: usize) -> bool {
        missing >= self.threshold
    }
}

/// What becomes of the data on a node that times out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Returning {
    #[default]
    Wiped,
    /// It stays until the replacement is whole.
    Kept,
}

/// Where a rebuild writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Destination {
    #[default]
    Replacement,
    /// Spare space on the live nodes outside each group.
    Spares,
}

/// Which of two competing rebuilds goes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Priority {
    /// The one whose groups lack more nodes.
    #[default]
    Riskiest,
    /// The one whose groups were hurt first.
    Fifo,
}
