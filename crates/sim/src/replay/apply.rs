//! Carries out each change on a window's stores.

use std::mem;

use bytes::BytesMut;
use fr_core::Packet;
use fr_core::repair::Transfer;
use itertools::Itertools;

use super::Moved;
use super::op::{Arrival, Decode, Op};
use super::store::absent;
use super::window::Window;
use crate::Error;

impl Window<'_> {
    /// Carries out a change, and tells whether the copies that it restored equal the original.
    pub(super) fn apply(&mut self, op: &Op, moved: &mut Moved) -> Result<bool, Error> {
        let index = op.node().index();
        let store = &mut self.stores[index];
        match *op {
            Op::Wipe(_) => {
                store.copies.0.clear();
                store.drop_downloads();
            }
            Op::SetAside(_) => store.set_aside = mem::take(&mut store.copies),
            Op::TakeBack(_) => store.take_back(),
            Op::DropSetAside(_) => store.set_aside.0.clear(),
            Op::DropDownloads(_) => store.drop_downloads(),
            Op::Damage { node, packet, mode, salt, ref changed } => {
                changed.note(self.damage(node, packet, mode, salt)?);
            }
            Op::Verify { node, packet, set_aside, intact, ref failed } => {
                let label = self.label(packet);
                let store = &mut self.stores[index];
                let copies = if set_aside { &mut store.set_aside } else { &mut store.copies };
                let held = copies.get_mut(packet).ok_or_else(|| absent(node, packet))?;
                failed.note(!held.block.passes(label));
                held.rejected = !intact;
            }
            Op::Send { transfer, fragment_for, arrival } => {
                return self.send(transfer, fragment_for, arrival, moved);
            }
            Op::Decode(ref decode) => {
                let restored = self.decode(decode)?;
                return Ok(self.restore(decode, restored));
            }
            Op::Regenerate(ref decode) => {
                let restored = self.regenerate(decode)?;
                return Ok(self.restore(decode, restored));
            }
        }
        Ok(true)
    }

    /// Carries out the changes as [`Self::apply`] does, then puts the stores back as they were.
    pub(super) fn try_out(&mut self, ops: &[Op]) -> Result<bool, Error> {
        let changes_store = |op: &&Op| !matches!(op, Op::Verify { intact: true, .. });
        let touched = ops.iter().filter(changes_store).map(Op::node).sorted_unstable().dedup();
        let before = touched.map(|node| (node, self.stores[node.index()].clone())).collect_vec();
        let mut exact = true;
        for op in ops {
            exact &= self.apply(op, &mut Moved::default())?;
        }
        for (node, store) in before {
            self.stores[node.index()] = store;
        }
        Ok(exact)
    }

    /// The helper works from its own store alone, and the receiver gets only what is sent.
    fn send(
        &mut self,
        Transfer { packet, from, to }: Transfer,
        fragment_for: Option<Packet>,
        arrival: Arrival,
        moved: &mut Moved,
    ) -> Result<bool, Error> {
        let Some(source) = self.stores[from.index()].copies.get(packet).cloned() else {
            return Ok(false);
        };
        let (bytes, receiver) = (&source.block.bytes, &mut self.stores[to.index()]);
        if let Some(lost) = fragment_for {
            let (fragment, read) =
                self.replay.codec.fragment(lost.index(), packet.index(), bytes)?;
            *moved += Moved { read: read as u128, sent: fragment.len() as u128 };
            if arrival == Arrival::Held {
                receiver.fragments.push((packet, fragment.freeze()));
            }
            return Ok(true);
        }
        *moved += Moved { read: bytes.len() as u128, sent: bytes.len() as u128 };
        match arrival {
            Arrival::Stored => receiver.copies.put(packet, source.block),
            Arrival::Held => receiver.fetched.push(source),
            Arrival::Discarded => {}
        }
        Ok(arrival != Arrival::Stored || self.holds_original(to, packet))
    }

    /// Gives nothing if the node lacks one of the sources.
    fn decode(&mut self, decode: &Decode) -> Result<Vec<BytesMut>, Error> {
        let store = &mut self.stores[decode.node.index()];
        store.fetched.sort_by_key(|held| held.packet);
        let source = |&packet: &Packet| {
            let fetched = store.fetched.binary_search_by_key(&packet, |held| held.packet).ok();
            let held = fetched.map(|index| &store.fetched[index]).or(store.copies.get(packet));
            held.map(|held| &held.block.bytes[..])
        };
        let Some(inputs) = decode.sources.iter().map(source).collect::<Option<Vec<_>>>() else {
            return Ok(Vec::new());
        };
        self.replay.codec.restore(&indices(&decode.sources), &inputs, &indices(&decode.packets))
    }

    /// Gives nothing if the node lacks the fragment of one of the sources.
    fn regenerate(&self, decode: &Decode) -> Result<Vec<BytesMut>, Error> {
        let fragments = &self.stores[decode.node.index()].fragments;
        let source = |&packet: &Packet| {
            fragments.iter().find(|(source, _)| *source == packet).map(|(_, bytes)| &bytes[..])
        };
        let Some(inputs) = decode.sources.iter().map(source).collect::<Option<Vec<_>>>() else {
            return Ok(Vec::new());
        };
        let (codec, helpers) = (&self.replay.codec, indices(&decode.sources));
        decode
            .packets
            .iter()
            .map(|lost| codec.regenerate(lost.index(), &helpers, &inputs))
            .collect()
    }

    /// Stores what was decoded, and tells whether that is every packet, equal to the original.
    fn restore(
        &mut self,
        &Decode { node, ref packets, .. }: &Decode,
        bytes: Vec<BytesMut>,
    ) -> bool {
        let is_whole = bytes.len() == packets.len();
        for (&packet, bytes) in packets.iter().zip(bytes) {
            let block = self.write(packet, bytes.freeze());
            self.stores[node.index()].copies.put(packet, block);
        }
        is_whole && packets.iter().all(|&packet| self.holds_original(node, packet))
    }
}

fn indices(packets: &[Packet]) -> Vec<usize> {
    packets.iter().map(|packet| packet.index()).collect()
}
