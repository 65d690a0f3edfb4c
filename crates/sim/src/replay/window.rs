//! One window of the file, encoded and placed in a store for each node.

use std::cell::Cell;
use std::rc::Rc;

use bytes::{Bytes, BytesMut};
use fr_core::{Node, Packet};
use itertools::Itertools;
use mds_outer::WINDOW_ALIGNMENT;

use super::Replay;
use super::block::{Block, Label, aligned_zeros, equal};
use super::layout::Columns;
use super::script::{Decode, Op};
use crate::Error;
use crate::data::Reader;

/// What one node has.
#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    /// In order of packet.
    pub(super) copies: Vec<Held>,
    /// Downloads for decoding, which reads do not see.
    fetched: Vec<Held>,
}

#[derive(Clone, Debug)]
pub(super) struct Held {
    pub(super) packet: Packet,
    pub(super) block: Rc<Block>,
    /// Whether it failed its checksum, in this window or another.
    pub(super) rejected: bool,
}

impl Store {
    fn position(&self, packet: Packet) -> Result<usize, usize> {
        self.copies.binary_search_by_key(&packet, |held| held.packet)
    }

    pub(super) fn get(&self, packet: Packet) -> Option<&Held> {
        self.position(packet).ok().map(|index| &self.copies[index])
    }

    pub(super) fn put(&mut self, packet: Packet, block: Rc<Block>) {
        let held = Held { packet, block, rejected: false };
        match self.position(packet) {
            Ok(index) => self.copies[index] = held,
            Err(index) => self.copies.insert(index, held),
        }
    }
}

pub(super) struct Window<'a> {
    pub(super) replay: &'a Replay<'a>,
    pub(super) columns: Columns,
    /// Every packet as first encoded. Only comparisons and the injection of damage may look.
    pub(super) originals: Vec<Bytes>,
    pub(super) stores: Vec<Store>,
    /// The memory behind `originals`, which the next window takes over.
    memory: Bytes,
    next_block_id: Cell<u64>,
}

impl<'a> Window<'a> {
    pub(super) fn new(replay: &'a Replay<'a>) -> Self {
        Self {
            replay,
            columns: 0..0,
            originals: Vec::new(),
            stores: vec![Store::default(); replay.placement.n()],
            memory: Bytes::new(),
            next_block_id: Cell::new(0),
        }
    }

    pub(super) fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    /// Reads these columns, encodes them, and gives every node its copies.
    pub(super) fn load(&mut self, columns: Columns, reader: &Reader<'_>) -> Result<(), Error> {
        let Replay { placement, code, layout, .. } = self.replay;
        self.columns = columns;
        self.originals.clear();
        for store in &mut self.stores {
            store.copies.clear();
            store.fetched.clear();
        }

        // An odd number of cache lines apart, so that the packets fall into different cache sets.
        let (width, stride) =
            (self.width(), (self.width().div_ceil(WINDOW_ALIGNMENT) | 1) * WINDOW_ALIGNMENT);
        let reused = std::mem::take(&mut self.memory).try_into_mut().ok();
        let reused = reused.filter(|memory| memory.len() >= stride * code.theta());
        let mut memory = reused.unwrap_or_else(|| aligned_zeros(stride * code.theta()));
        let mut packets =
            memory.chunks_mut(stride).take(code.theta()).map(|row| &mut row[..width]).collect_vec();
        let (data, parity) = packets.split_at_mut(code.m());
        for (packet, row) in placement.packets().zip(&mut *data) {
            let (offset, length) = layout.in_file(packet, &self.columns);
            reader.read(offset, &mut row[..length])?;
            row[length..].fill(0);
        }
        code.encode(data, parity).map_err(Error::from_outer)?;

        self.memory = memory.freeze();
        for packet in placement.packets() {
            let bytes = self.memory.slice(packet.index() * stride..).split_to(width);
            let block = self.write(packet, bytes.clone());
            self.originals.push(bytes);
            for node in placement.holders(packet) {
                self.stores[node.index()].copies.push(Held {
                    packet,
                    block: Rc::clone(&block),
                    rejected: false,
                });
            }
        }
        Ok(())
    }

    pub(super) fn label(&self, packet: Packet) -> Label {
        Label { file: self.replay.file_id, packet, column: self.columns.start }
    }

    /// A block as a node writes it, with its checksum.
    fn write(&self, packet: Packet, bytes: Bytes) -> Rc<Block> {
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
        let held = self.stores[node.index()].get(packet);
        held.is_some_and(|held| equal(held.block.stored(), &self.originals[packet.index()]))
    }

    /// Carries out a change, and tells whether the copies that it restored equal the original.
    pub(super) fn apply(&mut self, op: &Op) -> Result<bool, Error> {
        match *op {
            Op::Wipe(node) => self.stores[node.index()] = Store::default(),
            Op::DropFetched(node) => self.stores[node.index()].fetched.clear(),
            Op::Damage { node, packet, mode, salt, ref changed } => {
                changed.note(self.damage(node, packet, mode, salt)?);
            }
            Op::Verify { node, packet, intact, ref failed } => {
                let label = self.label(packet);
                let store = &mut self.stores[node.index()];
                let index = store.position(packet).map_err(|_| absent(node, packet))?;
                failed.note(!store.copies[index].block.passes(label));
                store.copies[index].rejected = !intact;
            }
            Op::Copy(transfer) => {
                let Some(sent) = self.stores[transfer.from.index()].get(transfer.packet).cloned()
                else {
                    return Ok(false);
                };
                self.stores[transfer.to.index()].put(transfer.packet, sent.block);
                return Ok(self.holds_original(transfer.to, transfer.packet));
            }
            Op::Fetch(transfer) => {
                let Some(sent) = self.stores[transfer.from.index()].get(transfer.packet).cloned()
                else {
                    return Ok(false);
                };
                self.stores[transfer.to.index()].fetched.push(sent);
            }
            Op::Decode(ref decode) => return self.decode(decode),
        }
        Ok(true)
    }

    fn decode(
        &mut self,
        &Decode { node, ref sources, ref packets }: &Decode,
    ) -> Result<bool, Error> {
        let store = &mut self.stores[node.index()];
        store.fetched.sort_unstable_by_key(|held| held.packet);
        let store = &self.stores[node.index()];
        let source = |&packet: &Packet| {
            let fetched = store.fetched.binary_search_by_key(&packet, |held| held.packet).ok();
            fetched
                .map(|index| &store.fetched[index])
                .or(store.get(packet))
                .map(|held| &held.block.bytes)
        };
        let Some(inputs) = sources.iter().map(source).collect::<Option<Vec<&Bytes>>>() else {
            return Ok(false);
        };
        let indices =
            |packets: &[Packet]| packets.iter().map(|packet| packet.index()).collect_vec();
        let mut outputs: Vec<BytesMut> =
            packets.iter().map(|_| aligned_zeros(self.width())).collect();
        let decoder = self
            .replay
            .code
            .decoder(&indices(sources), &indices(packets))
            .map_err(Error::from_outer)?;
        decoder.decode(&inputs, &mut outputs).map_err(Error::from_outer)?;

        for (&packet, bytes) in packets.iter().zip(outputs) {
            let block = self.write(packet, bytes.freeze());
            self.stores[node.index()].put(packet, block);
        }
        Ok(packets.iter().all(|&packet| self.holds_original(node, packet)))
    }

    /// Carries out the changes as [`Self::apply`] does, then puts the stores back as they were.
    pub(super) fn try_out(&mut self, ops: &[Op]) -> Result<bool, Error> {
        let changes_store = |op: &&Op| !matches!(op, Op::Verify { intact: true, .. });
        let touched = ops.iter().filter(changes_store).map(Op::node).sorted_unstable().dedup();
        let before = touched.map(|node| (node, self.stores[node.index()].clone())).collect_vec();
        let mut exact = true;
        for op in ops {
            exact &= self.apply(op)?;
        }
        for (node, store) in before {
            self.stores[node.index()] = store;
        }
        Ok(exact)
    }
}

pub(super) fn absent(node: Node, packet: Packet) -> Error {
    Error::bug(format!(
        "the engine took node {node} to hold packet {packet}, but its store has no such copy"
    ))
}
