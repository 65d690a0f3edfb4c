//! Rebuilds a group's part of the file from a set of nodes. This is the inner loop of `any-k`, so
//! its buffers last from one set to the next.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use fr_core::Packet;

use super::block::Block;
use super::codec::Scratch;
use super::script::Read;
use super::store::Held;
use super::window::Window;
use crate::Error;
use crate::model::Code;

/// The block ids that the table of earlier verdicts may hold.
const REMEMBERED_IDS: usize = 1 << 17;

pub(super) struct Rebuilder {
    present: FixedBitSet,
    /// For each present packet, the first of the read's lists that has it, and its position there.
    found_at: Vec<(usize, usize)>,
    basis: Vec<usize>,
    sources: Vec<Source>,
    scratch: Scratch,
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
    pub(super) fn new(code: &Code, reads_per_group: usize) -> Self {
        let slots = (16 * reads_per_group).clamp(1, REMEMBERED_IDS / code.m());
        Self {
            present: FixedBitSet::with_capacity(code.placement().theta()),
            found_at: vec![(0, 0); code.placement().theta()],
            basis: Vec::new(),
            sources: Vec::new(),
            scratch: Scratch::default(),
            verdicts: vec![Default::default(); slots],
        }
    }

    /// Lets go of a window's blocks, so that its memory can be used again.
    pub(super) fn release(&mut self) {
        self.sources.clear();
    }

    /// Whether what the read gives equals the original.
    pub(super) fn is_exact(&mut self, window: &Window<'_>, read: &Read) -> Result<bool, Error> {
        if !self.gather(window, read) {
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
        read: &Read,
        mut write: impl FnMut(u64, &[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let write_piece = |piece, bytes: &[u8]| match window.replay.geometry.in_file(
            window.group,
            piece,
            &window.columns,
        ) {
            (_, 0) => Ok(()),
            (offset, length) => write(offset, &bytes[..length]),
        };
        Ok(self.gather(window, read) && self.rebuild(window, write_piece)?)
    }

    fn ids(&self) -> impl Iterator<Item = u64> {
        self.sources.iter().map(|source| source.0.id)
    }

    /// Takes the lowest-numbered good packets that rebuild the data, if the nodes have enough.
    fn gather(&mut self, window: &Window<'_>, read: &Read) -> bool {
        // The lists are each node's copies and set-aside copies in turn, then its fetched packets.
        let nodes = read.nodes.len();
        let list = |index: usize| -> &[Held] {
            let store = |place: usize| &window.stores[read.nodes[place].index()];
            match index.checked_sub(2 * nodes) {
                Some(place) => &store(place).fetched,
                None if index % 2 == 1 => &store(index / 2).set_aside.0,
                None => &store(index / 2).copies.0,
            }
        };
        self.present.clear();
        let (lists, stride) = if read.salvages { (3 * nodes, 1) } else { (2 * nodes, 2) };
        for index in (0..lists).step_by(stride).rev() {
            for (position, held) in list(index).iter().enumerate() {
                if !held.rejected {
                    self.present.insert(held.packet.index());
                    self.found_at[held.packet.index()] = (index, position);
                }
            }
        }
        let offered = self.present.ones().map(Packet::from_index);
        let Some(basis) = window.replay.model.code.basis(offered) else { return false };
        self.basis.clear();
        self.basis.extend(basis.into_iter().map(Packet::index));
        self.sources.clear();
        self.sources.extend(self.basis.iter().map(|&packet| {
            let (index, position) = self.found_at[packet];
            Source(Rc::clone(&list(index)[position].block))
        }));
        true
    }

    fn rebuild(
        &mut self,
        window: &Window<'_>,
        mut visit: impl FnMut(usize, &[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let mut exact = true;
        window.replay.codec.decode(
            &self.basis,
            &self.sources,
            &mut self.scratch,
            |piece, bytes| {
                exact &= window.is_original_piece(piece, bytes);
                visit(piece, bytes)
            },
        )?;
        Ok(exact)
    }
}
