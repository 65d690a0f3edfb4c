//! The five ways in which a copy's bytes go bad.

use std::rc::Rc;

use bytes::BytesMut;
use fr_core::{Node, Packet};

use super::block::Label;
use super::window::{Window, absent};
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
        let held = self.stores[node.index()].get(packet).ok_or_else(|| absent(node, packet))?;
        let written = Rc::clone(held.block.undamaged.as_ref().unwrap_or(&held.block));
        let (layout, label) = (self.replay.layout, self.label(packet));
        let mut bytes = BytesMut::from(&written.bytes[..]);
        let (mut length, mut checksum) = (bytes.len(), written.checksum);
        match mode {
            Corruption::Flip => {
                // A flip in the padding would never show in the file.
                let column = salt / 8 % layout.unpadded_columns();
                if self.columns.contains(&column) {
                    bytes[(column - self.columns.start) as usize] ^= 1 << (salt % 8);
                }
            }
            Corruption::Zero => bytes.fill(0),
            Corruption::Truncate => {
                length = (layout.packet_bytes / 2)
                    .saturating_sub(self.columns.start)
                    .min(length as u64) as usize;
                bytes[length..].fill(0);
            }
            Corruption::Misplace => {
                let other = Packet::from_index(packet.number() % self.originals.len());
                bytes.copy_from_slice(&self.originals[other.index()]);
                checksum = self.label(other).checksum(&bytes);
            }
            Corruption::Stale => {
                fill_seeded(salt, "another file", self.columns.start, &mut bytes);
                checksum = Label { file: !label.file, ..label }.checksum(&bytes);
            }
        }
        let changed = bytes[..length] != *written.stored();
        let damaged = self.block(length, bytes.freeze(), checksum, Some(written));
        self.stores[node.index()].put(packet, damaged);
        Ok(changed)
    }
}
