//! The bytes of any code: the outer Reed–Solomon code of a placement, or a peer code.
//!
//! A packet is one or more *sub-packets*, and the data is cut into *pieces* of the same width.
//! Packets are numbered from zero here, as the codes' own crates number them.

use bytes::BytesMut;

use super::block::aligned_zeros;
use crate::Error;
use crate::model::Code;

#[derive(Clone, Debug)]
pub(super) enum Codec {
    Outer(mds_outer::Code),
    Peer(peer_codes::Code),
}

/// Buffers that last from one decode to the next.
#[derive(Default)]
pub(super) struct Scratch {
    erased: Vec<usize>,
    buffers: Vec<BytesMut>,
}

impl Codec {
    pub(super) fn of(code: &Code) -> Result<Self, Error> {
        let outer = || mds_outer::Code::new(code.placement().theta(), code.m());
        match code.peer() {
            Some(peer) => Ok(Self::Peer(peer.clone())),
            None => outer().map(Self::Outer).map_err(Error::from_outer),
        }
    }

    /// Fills the packets. The outer code finds the data in the first of them, and not in `data`.
    pub(super) fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]) -> Result<(), Error> {
        match self {
            Self::Outer(code) => {
                let (data, parity) = packets.split_at_mut(code.m());
                code.encode(data, parity).map_err(Error::from_outer)
            }
            Self::Peer(code) => code.encode(data, packets).map_err(misuse),
        }
    }

    /// Rebuilds the data from the `packets` of a sorted basis, and hands each piece to `visit`.
    pub(super) fn decode(
        &self,
        basis: &[usize],
        packets: &[impl AsRef<[u8]>],
        Scratch { erased, buffers }: &mut Scratch,
        mut visit: impl FnMut(usize, &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let length = packets[0].as_ref().len();
        match self {
            Self::Outer(code) => {
                let mut present = basis.iter().copied().peekable();
                erased.clear();
                erased.extend((0..code.m()).filter(|piece| present.next_if_eq(piece).is_none()));
                let decoded = reserve(buffers, erased.len(), length);
                if !erased.is_empty() {
                    let decoder = code.decoder(basis, erased).map_err(Error::from_outer)?;
                    decoder.decode(packets, decoded).map_err(Error::from_outer)?;
                }
                let copied = basis.iter().zip(packets.iter().map(AsRef::as_ref));
                (copied.take(code.m() - erased.len()))
                    .chain(erased.iter().zip(decoded.iter().map(AsRef::as_ref)))
                    .try_for_each(|(&piece, bytes)| visit(piece, bytes))
            }
            Self::Peer(code) => {
                let width = length / code.sub_packets();
                let data = &mut reserve(buffers, 1, code.pieces() * width)[0];
                code.decoder(basis).and_then(|it| it.decode(packets, data)).map_err(misuse)?;
                (0..code.pieces()).try_for_each(|at| visit(at, &data[at * width..][..width]))
            }
        }
    }

    /// Makes the `wanted` packets from whole `packets`: a basis, or the rest of an LRC's local run.
    pub(super) fn restore(
        &self,
        sources: &[usize],
        packets: &[&[u8]],
        wanted: &[usize],
    ) -> Result<Vec<BytesMut>, Error> {
        let length = packets[0].len();
        let blank = |count| (0..count).map(|_| aligned_zeros(length)).collect::<Vec<_>>();
        match (self, wanted) {
            (Self::Outer(code), _) => {
                let mut restored = blank(wanted.len());
                let decoder = code.decoder(sources, wanted).map_err(Error::from_outer)?;
                decoder.decode(packets, &mut restored).map_err(Error::from_outer)?;
                Ok(restored)
            }
            (Self::Peer(code), &[lost]) if sources.len() < code.fewest() => {
                Ok(vec![self.regenerate(lost, sources, packets)?])
            }
            (Self::Peer(code), _) => {
                let mut data = aligned_zeros(length / code.sub_packets() * code.pieces());
                let mut all = blank(code.n());
                code.decoder(sources)
                    .and_then(|it| it.decode(packets, &mut data))
                    .map_err(misuse)?;
                code.encode(&data, &mut all).map_err(misuse)?;
                Ok(wanted.iter().map(|&packet| std::mem::take(&mut all[packet])).collect())
            }
        }
    }

    /// The fragment that `helper` makes of its `packet` to repair `lost`, and the bytes it read.
    pub(super) fn fragment(
        &self,
        lost: usize,
        helper: usize,
        packet: &[u8],
    ) -> Result<(BytesMut, usize), Error> {
        let code = self.regenerating()?;
        let mut fragment = aligned_zeros(packet.len() / code.sub_packets() * code.sent());
        let read = code.help(lost, helper, packet, &mut fragment).map_err(misuse)?;
        Ok((fragment, read))
    }

    /// Makes the `lost` packet from the fragments of its `helpers`.
    pub(super) fn regenerate(
        &self,
        lost: usize,
        helpers: &[usize],
        fragments: &[&[u8]],
    ) -> Result<BytesMut, Error> {
        let code = self.regenerating()?;
        let mut packet = aligned_zeros(fragments[0].len() / code.sent() * code.sub_packets());
        let repair = code.repair(lost, helpers).map_err(misuse)?;
        repair.regenerate(fragments, &mut packet).map_err(misuse)?;
        Ok(packet)
    }

    fn regenerating(&self) -> Result<&peer_codes::Code, Error> {
        match self {
            Self::Outer(_) => Err(Error::bug("the engine asked Reed–Solomon for a fragment")),
            Self::Peer(code) => Ok(code),
        }
    }
}

/// `count` buffers of this length, of which those that exist are used again.
fn reserve(buffers: &mut Vec<BytesMut>, count: usize, length: usize) -> &mut [BytesMut] {
    buffers.retain(|buffer| buffer.len() == length);
    buffers.resize_with(buffers.len().max(count), || aligned_zeros(length));
    &mut buffers[..count]
}

/// A peer code refuses only packets that do not fit together, and the engine chose those.
fn misuse(error: peer_codes::Error) -> Error {
    Error::bug(format!("the code refuses the engine's plan: {}", error.cause()))
}
