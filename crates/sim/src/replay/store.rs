//! What one node has, within one window of one group.

use std::rc::Rc;

use bytes::Bytes;
use fr_core::{Node, Packet};

use super::block::Block;
use crate::Error;

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    pub(super) copies: Copies,
    /// The copies of a node that timed out, kept while its replacement is filled.
    pub(super) set_aside: Copies,
    /// Whole packets that were downloaded for decoding, in order of arrival.
    pub(super) fetched: Vec<Held>,
    /// The fragments that helpers sent, each with the packet that it was made from.
    pub(super) fragments: Vec<(Packet, Bytes)>,
}

/// At most one copy of each packet, in order of packet.
#[derive(Clone, Debug, Default)]
pub(super) struct Copies(pub(super) Vec<Held>);

#[derive(Clone, Debug)]
pub(super) struct Held {
    pub(super) packet: Packet,
    pub(super) block: Rc<Block>,
    /// Whether it failed its checksum, in this window or another.
    pub(super) rejected: bool,
}

impl Store {
    /// Empties it, and keeps its memory for the next window.
    pub(super) fn clear(&mut self) {
        self.copies.0.clear();
        self.set_aside.0.clear();
        self.drop_downloads();
    }

    pub(super) fn drop_downloads(&mut self) {
        self.fetched.clear();
        self.fragments.clear();
    }

    /// Takes back each set-aside copy, unless the replacement already has that packet.
    pub(super) fn take_back(&mut self) {
        for held in self.set_aside.0.drain(..) {
            if let Err(index) = self.copies.position(held.packet) {
                self.copies.0.insert(index, held);
            }
        }
    }
}

impl Copies {
    fn position(&self, packet: Packet) -> Result<usize, usize> {
        self.0.binary_search_by_key(&packet, |held| held.packet)
    }

    pub(super) fn get(&self, packet: Packet) -> Option<&Held> {
        self.position(packet).ok().map(|index| &self.0[index])
    }

    pub(super) fn get_mut(&mut self, packet: Packet) -> Option<&mut Held> {
        self.position(packet).ok().map(|index| &mut self.0[index])
    }

    pub(super) fn put(&mut self, packet: Packet, block: Rc<Block>) {
        let held = Held { packet, block, rejected: false };
        match self.position(packet) {
            Ok(index) => self.0[index] = held,
            Err(index) => self.0.insert(index, held),
        }
    }
}

pub(super) fn absent(node: Node, packet: Packet) -> Error {
    Error::bug(format!(
        "the engine took node {node} to hold packet {packet}, but its store has no such copy"
    ))
}
