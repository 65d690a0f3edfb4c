//! Rebuilds the file from a set of nodes. This is the inner loop of `any-k`, so its buffers last
//! from one set to the next.

use std::rc::Rc;

use bytes::BytesMut;
use fixedbitset::FixedBitSet;
use fr_core::{Node, Packet};

use super::block::{Block, aligned_zeros, equal};
use super::window::Window;
use crate::Error;

/// The block ids that the table of earlier verdicts may hold.
const REMEMBERED_IDS: usize = 1 << 17;

pub(super) struct Rebuilder {
    present: FixedBitSet,
    /// For each present packet, its first holder in the set and its position in that store.
    found_at: Vec<(Node, usize)>,
    have: Vec<usize>,
    sources: Vec<Source>,
    missing: Vec<usize>,
    decoded: Vec<BytesMut>,
    /// Sets that yield the same blocks need one decode. A slot is found by hashing their ids.
    verdicts: Vec<(Vec<u64>, bool)>,
}

struct Source(Rc<Block>);

impl AsRef<[u8]> for Source {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes
    }
}

impl Rebuilder {
    pub(super) fn new(code: &mds_outer::Code, reads: usize) -> Self {
        Self {
            present: FixedBitSet::with_capacity(code.theta()),
            found_at: vec![(Node::new(1), 0); code.theta()],
            have: Vec::new(),
            sources: Vec::new(),
            missing: Vec::new(),
            decoded: Vec::new(),
            verdicts: vec![Default::default(); (16 * reads).clamp(1, REMEMBERED_IDS / code.m())],
        }
    }

    /// Lets go of a window's blocks, so that its memory can be used again.
    pub(super) fn release(&mut self) {
        self.sources.clear();
    }

    /// Whether the file that these nodes give equals the original.
    pub(super) fn is_exact(&mut self, window: &Window<'_>, nodes: &[Node]) -> Result<bool, Error> {
        if !self.gather(window, nodes) {
            return Ok(false);
        }
        let hash = self.ids().fold(0_u64, |hash, id| {
            (hash.rotate_left(23) ^ id).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let slot = ((u128::from(hash) * self.verdicts.len() as u128) >> 64) as usize;
        if !self.ids().eq(self.verdicts[slot].0.iter().copied()) {
            let exact = self.rebuild(window, |_, _| Ok(()))?;
            let (ids, verdict) = &mut self.verdicts[slot];
            ids.clear();
            ids.extend(self.sources.iter().map(|source| source.0.id));
            *verdict = exact;
        }
        Ok(self.verdicts[slot].1)
    }

    /// As [`Self::is_exact`], and hands each rebuilt piece to `write` with its offset in the file.
    pub(super) fn recover(
        &mut self,
        window: &Window<'_>,
        nodes: &[Node],
        write: impl FnMut(u64, &[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        Ok(self.gather(window, nodes) && self.rebuild(window, write)?)
    }

    fn ids(&self) -> impl Iterator<Item = u64> {
        self.sources.iter().map(|source| source.0.id)
    }

    /// Takes the M lowest-numbered good packets from these nodes' stores, if they have that many.
    fn gather(&mut self, window: &Window<'_>, nodes: &[Node]) -> bool {
        let m = window.replay.code.m();
        self.present.clear();
        for &node in nodes.iter().rev() {
            for (position, held) in window.stores[node.index()].copies.iter().enumerate() {
                if !held.rejected {
                    self.present.insert(held.packet.index());
                    self.found_at[held.packet.index()] = (node, position);
                }
            }
        }
        self.have.clear();
        self.have.extend(self.present.ones().take(m));
        self.sources.clear();
        self.sources.extend(self.have.iter().map(|&packet| {
            let (node, position) = self.found_at[packet];
            Source(Rc::clone(&window.stores[node.index()].copies[position].block))
        }));
        self.have.len() == m
    }

    fn rebuild(
        &mut self,
        window: &Window<'_>,
        mut write: impl FnMut(u64, &[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let (code, width) = (window.replay.code, window.width());
        self.missing.clear();
        self.missing.extend(self.present.zeroes().take_while(|&packet| packet < code.m()));
        if self.decoded.first().is_some_and(|buffer| buffer.len() != width) {
            self.decoded.clear();
        }
        self.decoded
            .resize_with(self.decoded.len().max(self.missing.len()), || aligned_zeros(width));
        let decoded = &mut self.decoded[..self.missing.len()];
        if !decoded.is_empty() {
            let decoder = code.decoder(&self.have, &self.missing).map_err(Error::from_outer)?;
            decoder.decode(&self.sources, decoded).map_err(Error::from_outer)?;
        }

        let copied = self
            .have
            .iter()
            .zip(self.sources.iter().map(Source::as_ref))
            .take(code.m() - decoded.len());
        let mut exact = true;
        for (&packet, bytes) in
            copied.chain(self.missing.iter().zip(decoded.iter().map(|buffer| &buffer[..])))
        {
            let (offset, length) =
                window.replay.layout.in_file(Packet::from_index(packet), &window.columns);
            exact &= equal(&bytes[..length], &window.originals[packet][..length]);
            write(offset, &bytes[..length])?;
        }
        Ok(exact)
    }
}
