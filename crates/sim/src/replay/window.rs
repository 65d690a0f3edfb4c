//! One window of one group's part of the file, encoded and placed in a store for each node.

use std::cell::Cell;
use std::rc::Rc;

use bytes::Bytes;
use fr_core::{Node, Packet};
use itertools::Itertools;
use mds_outer::WINDOW_ALIGNMENT;

use super::Replay;
use super::block::{Block, Label, aligned_zeros, equal};
use super::geometry::Columns;
use super::store::{Held, Store};
use crate::Error;
use crate::data::Reader;
use crate::model::GroupId;

pub(super) struct Window<'a> {
    pub(super) replay: &'a Replay<'a>,
    pub(super) group: GroupId,
    pub(super) columns: Columns,
    /// Every packet as first encoded. Only comparisons and the injection of damage may look.
    pub(super) originals: Vec<Bytes>,
    pub(super) stores: Vec<Store>,
    /// The memory behind `originals`, which the next window takes over. The outer code's data is
    /// its first packets, and a peer code's follows the last.
    memory: Bytes,
    /// Where the first piece of the data starts in `memory`.
    first_piece: usize,
    /// How far apart the pieces are.
    piece_stride: usize,
    next_block_id: Cell<u64>,
}

impl<'a> Window<'a> {
    pub(super) fn new(replay: &'a Replay<'a>) -> Self {
        Self {
            replay,
            group: GroupId::from_index(0),
            columns: 0..0,
            originals: Vec::new(),
            stores: vec![Store::default(); replay.model.code.placement().n()],
            memory: Bytes::new(),
            first_piece: 0,
            piece_stride: 0,
            next_block_id: Cell::new(0),
        }
    }

    pub(super) fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    /// Reads these columns of the group's part, encodes them, and gives every node its copies.
    pub(super) fn load(
        &mut self,
        group: GroupId,
        columns: Columns,
        reader: &Reader<'_>,
    ) -> Result<(), Error> {
        let Replay { model, codec, geometry, .. } = self.replay;
        let (placement, pieces) = (model.code.placement(), model.code.data_length() as usize);
        (self.group, self.columns) = (group, columns);
        self.originals.clear();
        self.stores.iter_mut().for_each(Store::clear);

        let (width, length) = (self.width(), self.width() * model.code.sub_packets() as usize);
        // An odd number of cache lines apart, so that the packets fall into different cache sets.
        let stride = (length.div_ceil(WINDOW_ALIGNMENT) | 1) * WINDOW_ALIGNMENT;
        let packets_end = stride * placement.theta();
        (self.first_piece, self.piece_stride) =
            if model.code.peer().is_some() { (packets_end, width) } else { (0, stride) };
        let end = packets_end.max(self.piece_start(pieces));
        let reused = std::mem::take(&mut self.memory).try_into_mut().ok();
        let mut memory = reused.filter(|it| it.len() >= end).unwrap_or_else(|| aligned_zeros(end));

        for piece in 0..pieces {
            let (offset, in_file) = geometry.in_file(group, piece, &self.columns);
            let row = &mut memory[self.piece_start(piece)..][..width];
            if in_file > 0 {
                reader.read(offset, &mut row[..in_file])?;
            }
            row[in_file..].fill(0);
        }
        let (packets, data) = memory[..end].split_at_mut(packets_end);
        let mut packets = packets.chunks_mut(stride).map(|row| &mut row[..length]).collect_vec();
        codec.encode(data, &mut packets)?;

        self.memory = memory.freeze();
        for packet in placement.packets() {
            let start = packet.index() * stride;
            let bytes = self.memory.slice(start..start + length);
            let block = self.write(packet, bytes.clone());
            self.originals.push(bytes);
            for node in placement.holders(packet) {
                let held = Held { packet, block: Rc::clone(&block), rejected: false };
                self.stores[node.index()].copies.0.push(held);
            }
        }
        Ok(())
    }

    fn piece_start(&self, piece: usize) -> usize {
        self.first_piece + piece * self.piece_stride
    }

    pub(super) fn label(&self, packet: Packet) -> Label {
        // The file's size is enough to tell it from the other file of a stale copy.
        Label {
            file: self.replay.data.size().bytes(),
            group: self.group,
            packet,
            column: self.columns.start,
        }
    }

    /// A block as a node writes it, with its checksum.
    pub(super) fn write(&self, packet: Packet, bytes: Bytes) -> Rc<Block> {
        let checksum = self.label(packet).checksum(&bytes);
        self.block(bytes.len(), bytes, checksum, None)
    }

    pub(super) fn block(
        &self,
        length: usize,
        bytes: Bytes,
        checksum: u64,
        undamaged: Option<Rc<Block>>,
    ) -> Rc<Block> {
        let id = self.next_block_id.replace(self.next_block_id.get() + 1);
        Rc::new(Block { id, bytes, length, checksum, digest: Default::default(), undamaged })
    }

    /// Whether the node holds the packet, byte for byte.
    pub(super) fn holds_original(&self, node: Node, packet: Packet) -> bool {
        let held = self.stores[node.index()].copies.get(packet);
        held.is_some_and(|held| equal(held.block.stored(), &self.originals[packet.index()]))
    }

    /// Whether every copy on the node that is not known to be bad passes its checksum.
    pub(super) fn passes_scrub(&self, node: Node) -> bool {
        let passes = |held: &Held| held.rejected || held.block.passes(self.label(held.packet));
        self.stores[node.index()].copies.0.iter().all(passes)
    }

    /// Whether these bytes equal that piece of the data, apart from the code's padding.
    pub(super) fn is_original_piece(&self, piece: usize, bytes: &[u8]) -> bool {
        let length = self.replay.geometry.in_part(piece, &self.columns);
        equal(&bytes[..length], &self.memory[self.piece_start(piece)..][..length])
    }
}
