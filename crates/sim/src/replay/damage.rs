//! The five ways in which a copy's bytes go bad.

use std::rc::Rc;

use bytes::BytesMut;
use fr_core::{Node, Packet};

use super::block::Label;
use super::store::absent;
use super::window::Window;
use crate::Error;
use crate::data::fill_seeded;
use crate::engine::Corruption;

impl Window<'_> {
    /// Damages this window's part of a copy, and tells whether that changed its bytes.
    ///
    /// The damage takes the place of any earlier one, so that two can never cancel out.
    pub(super) fn damage(
        &mut self,
        node: Node,
        packet: Packet,
        mode: Corruption,
        salt: u64,
    ) -> Result<bool, Error> {
        let held =
            self.stores[node.index()].copies.get(packet).ok_or_else(|| absent(node, packet))?;
        let written = Rc::clone(held.block.undamaged.as_ref().unwrap_or(&held.block));
        let (geometry, label) = (self.replay.geometry, self.label(packet));
        let mut bytes = BytesMut::from(&written.bytes[..]);
        let (mut length, mut checksum) = (bytes.len(), written.checksum);
        match mode {
            Corruption::Flip => {
                // The bit is in the first sub-packet, since one in the padding would never show.
                let column = salt / 8 % geometry.unpadded_columns();
                if self.columns.contains(&column) {
                    bytes[(column - self.columns.start) as usize] ^= 1 << (salt % 8);
                }
            }
            Corruption::Zero => bytes.fill(0),
            Corruption::Truncate => {
                let kept = |row| geometry.within(geometry.packet_bytes / 2, row, &self.columns);
                length = (0..self.replay.model.code.sub_packets() as usize).map(kept).sum();
                bytes[length..].fill(0);
            }
            Corruption::Misplace => {
                let other = Packet::from_index(packet.number() % self.originals.len());
                bytes.copy_from_slice(&self.originals[other.index()]);
                checksum = self.label(other).checksum(&bytes);
            }
            Corruption::Stale => {
                for (row, bytes) in bytes.chunks_mut(self.width().max(1)).enumerate() {
                    fill_seeded(salt, "another file", geometry.offset(row, &self.columns), bytes);
                }
                checksum = Label { file: !label.file, ..label }.checksum(&bytes);
            }
        }
        let changed = bytes[..length] != *written.stored();
        let damaged = self.block(length, bytes.freeze(), checksum, Some(written));
        self.stores[node.index()].copies.put(packet, damaged);
        Ok(changed)
    }
}
