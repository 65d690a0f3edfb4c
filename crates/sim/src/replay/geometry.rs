//! How the file is cut into one part for each group, a part into pieces, and the pieces into windows.

use std::ops::Range;

use mds_outer::WINDOW_ALIGNMENT;

use crate::Error;
use crate::model::{GroupId, Model};

/// All the packets of one window together. They should stay in a core's own cache.
const WINDOW_BYTES: usize = 512 << 10;
/// Narrower windows cost more in reads and set-up than the cache gives back.
const NARROWEST_BYTES: usize = 4 << 10;
/// For the widest codes, memory comes first: a thread should hold no more than this.
const THREAD_BYTES: usize = 16 << 20;
/// All threads together hold no more than this.
const MEMORY_BYTES: usize = 160 << 20;
/// Beside a peer code's packets, a thread holds the data, its decoded copy and the code's buffers.
const PEER_OVERHEAD: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    file_bytes: u64,
    /// Each group's part of the file, which is padded with zeros where the file ends.
    part_bytes: u64,
    pub(super) sub_packet_bytes: u64,
    pub(super) packet_bytes: u64,
    window_width: usize,
    pub(super) most_threads: u64,
}

/// The same byte range of every sub-packet and piece.
pub(super) type Columns = Range<u64>;

impl Geometry {
    pub(super) fn new(Model { code, layout, .. }: &Model, file_bytes: u64) -> Result<Self, Error> {
        let rows = code.placement().theta() * code.sub_packets() as usize;
        let rows_held = if code.peer().is_some() { rows * PEER_OVERHEAD } else { rows };
        let width = (WINDOW_BYTES / rows).max(NARROWEST_BYTES).min(THREAD_BYTES / rows_held);
        let window_width = (width / WINDOW_ALIGNMENT).max(1) * WINDOW_ALIGNMENT;
        let part_bytes = file_bytes.div_ceil(layout.groups() as u64);
        let sub_packet_bytes = code.sub_packet_bytes(part_bytes)?;
        let widest = sub_packet_bytes.clamp(1, window_width as u64);
        Ok(Self {
            file_bytes,
            part_bytes,
            sub_packet_bytes,
            packet_bytes: sub_packet_bytes * code.sub_packets(),
            window_width,
            most_threads: (MEMORY_BYTES as u64 / (rows_held as u64 * widest)).max(1),
        })
    }

    /// How many windows a group has. An empty file has one, so that its stores are still checked.
    pub(super) fn windows(&self) -> u64 {
        self.sub_packet_bytes.div_ceil(self.window_width as u64).max(1)
    }

    pub(super) fn columns(&self, window: u64) -> Columns {
        let start = window * self.window_width as u64;
        start..self.sub_packet_bytes.min(start + self.window_width as u64)
    }

    /// Where these columns of a sub-packet start in its packet, or those of a piece in its part.
    pub(super) fn offset(&self, row: usize, columns: &Columns) -> u64 {
        row as u64 * self.sub_packet_bytes + columns.start
    }

    /// How many of these columns of a row lie in the first `length` bytes of its packet or part.
    pub(super) fn within(&self, length: u64, row: usize, columns: &Columns) -> usize {
        length.saturating_sub(self.offset(row, columns)).min(columns.end - columns.start) as usize
    }

    /// How many of these columns of a piece belong to the group's part.
    pub(super) fn in_part(&self, piece: usize, columns: &Columns) -> usize {
        self.within(self.part_bytes, piece, columns)
    }

    /// Where these columns of a piece lie in the file, and how many of them are not padding.
    pub(super) fn in_file(&self, group: GroupId, piece: usize, columns: &Columns) -> (u64, usize) {
        let start = group.index() as u64 * self.part_bytes;
        let length = self.file_bytes.saturating_sub(start).min(self.part_bytes);
        (start + self.offset(piece, columns), self.within(length, piece, columns))
    }

    /// The columns in which no piece that holds some of the part is padding.
    pub(super) fn unpadded_columns(&self) -> u64 {
        (self.part_bytes.max(1) - 1) % self.sub_packet_bytes.max(1) + 1
    }
}
