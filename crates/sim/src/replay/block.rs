//! One window's part of one copy: its bytes and its checksum.

use std::cell::OnceCell;
use std::rc::Rc;

use bytes::{Buf, Bytes, BytesMut};
use fr_core::Packet;
use mds_outer::WINDOW_ALIGNMENT;
use twox_hash::XxHash3_64;

use crate::model::GroupId;

/// Never changed once made, so all copies of a packet share one until a copy is damaged.
#[derive(Debug)]
pub(super) struct Block {
    /// Tells it from every other block that its thread makes.
    pub(super) id: u64,
    /// The window's columns of each sub-packet in turn. A truncated copy reads as zeros past its end.
    pub(super) bytes: Bytes,
    /// How many of those bytes are stored.
    pub(super) length: usize,
    pub(super) checksum: u64,
    /// The digest of the stored bytes, taken when a copy is first checked.
    pub(super) digest: OnceCell<u64>,
    /// For a damaged block, what was written there.
    pub(super) undamaged: Option<Rc<Block>>,
}

/// What a checksum covers besides the bytes, so that good bytes in the wrong place fail it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) file: u64,
    pub(super) group: GroupId,
    pub(super) packet: Packet,
    pub(super) column: u64,
}

impl Label {
    pub(super) fn checksum(self, bytes: &[u8]) -> u64 {
        self.seal(XxHash3_64::oneshot(bytes))
    }

    fn seal(self, digest: u64) -> u64 {
        let words =
            [self.file, self.group.index() as u64, self.packet.index() as u64, self.column, digest];
        XxHash3_64::oneshot(words.map(u64::to_le_bytes).as_flattened())
    }
}

impl Block {
    pub(super) fn stored(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub(super) fn passes(&self, label: Label) -> bool {
        label.seal(*self.digest.get_or_init(|| XxHash3_64::oneshot(self.stored()))) == self.checksum
    }
}

/// A block is never changed, so one that shares the original's memory equals it without a comparison.
pub(super) fn equal(a: &[u8], b: &[u8]) -> bool {
    std::ptr::eq(a, b) || a == b
}

/// Zeros that start on a cache line, where the vector kernels run fastest.
pub(super) fn aligned_zeros(length: usize) -> BytesMut {
    let mut buffer = BytesMut::zeroed(length + WINDOW_ALIGNMENT);
    buffer.advance(buffer.as_ptr().addr().wrapping_neg() % WINDOW_ALIGNMENT);
    buffer.truncate(length);
    buffer
}
