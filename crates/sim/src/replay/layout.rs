//! How the file is cut into packets, and the packets into windows.

use std::ops::Range;

use fr_core::Packet;
use mds_outer::WINDOW_ALIGNMENT;

/// All the packets of one window together. They should stay in a core's own cache.
const WINDOW_BYTES: usize = 512 << 10;
/// Narrower windows cost more in reads and set-up than the cache gives back.
const NARROWEST_BYTES: usize = 4 << 10;
/// Except for the widest codes, where memory comes first.
const LARGEST_WINDOW_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(super) file_bytes: u64,
    pub(super) packet_bytes: u64,
    pub(super) window_width: usize,
}

/// The same byte range of every packet.
pub(super) type Columns = Range<u64>;

impl Layout {
    pub(crate) fn new(code: &mds_outer::Code, file_bytes: u64) -> Self {
        let width = (WINDOW_BYTES / code.theta())
            .max(NARROWEST_BYTES)
            .min(LARGEST_WINDOW_BYTES / code.theta());
        let window_width = width - width % WINDOW_ALIGNMENT;
        Self { file_bytes, packet_bytes: code.packet_bytes(file_bytes), window_width }
    }

    /// An empty file has one too, so that its stores are still checked.
    pub(super) fn windows(&self) -> u64 {
        self.packet_bytes.div_ceil(self.window_width as u64).max(1)
    }

    pub(super) fn columns(&self, window: u64) -> Columns {
        let start = window * self.window_width as u64;
        start..self.packet_bytes.min(start + self.window_width as u64)
    }

    /// Where these columns of a data packet lie in the file, and how many are not padding.
    pub(super) fn in_file(&self, packet: Packet, columns: &Columns) -> (u64, usize) {
        let offset = packet.index() as u64 * self.packet_bytes + columns.start;
        (offset, self.file_bytes.saturating_sub(offset).min(columns.end - columns.start) as usize)
    }

    /// The columns in which no packet that holds some of the file is padding.
    pub(super) fn unpadded_columns(&self) -> u64 {
        (self.file_bytes.max(1) - 1) % self.packet_bytes.max(1) + 1
    }
}
