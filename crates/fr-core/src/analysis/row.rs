//! The figures of an analysis that depend on k.

use super::{Bracket, Rate, UpperBounds};

/// One line of the table of rates.
///
/// The figures that depend on the file size take it to be `rate.at_least`, which is safe to store.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateRow {
    /// The number of nodes that a reader contacts.
    pub k: usize,
    /// M(k).
    pub rate: Rate,
    /// The capacity of minimum-bandwidth regenerating codes, if d and β are known.
    pub mbr: Option<usize>,
    /// What no placement with these parameters can exceed. They need equal α and equal ρ.
    pub upper_bounds: Option<UpperBounds>,
    /// Stored packets over file size.
    pub storage_overhead: f64,
    /// The most that one replacement downloads, over file size. It is 1 if a packet has no second
    /// copy, since that takes decoding.
    pub repair_traffic: f64,
    /// The fewest failed nodes that leave too few packets to rebuild the file.
    pub failures_to_lose: Bracket,
}

/// The download of a replacement, as a share of a file of `size` packets.
pub(crate) fn repair_traffic(alpha: usize, rho: usize, size: usize) -> f64 {
    if rho > 1 { alpha as f64 / size as f64 } else { 1.0 }
}
