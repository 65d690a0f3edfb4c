//! How many bytes a sub-packet stands for, in times and in traffic.

use crate::units::Traffic;

/// A fraction, so that padding counts in no figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    bytes: u128,
    sub_packets: u128,
}

impl Scale {
    /// The scale at which so many sub-packets are so many bytes.
    pub(crate) fn new(bytes: u128, sub_packets: u128) -> Self {
        Self { bytes, sub_packets }
    }

    /// The size of so many sub-packets, to the nearest byte.
    pub(crate) fn of(self, sub_packets: u64) -> Traffic {
        let (count, per) = (u128::from(sub_packets), self.sub_packets);
        let (whole, part) = (self.bytes / per, self.bytes % per);
        Traffic::from_bytes(whole.saturating_mul(count) + (part * count + per / 2) / per)
    }

    /// The bytes in one sub-packet. It is never zero, so that an empty file divides by nothing.
    pub(crate) fn bytes_each(self) -> f64 {
        (self.bytes as f64 / self.sub_packets as f64).max(1e-30)
    }
}
