//! Encoding, decoding and repairing real bytes.

use super::Code;
use crate::buffers::Buffers;
use crate::construction::Shape;
use crate::{Decoder, Error, Repair};

impl Code {
    /// Overwrites the n `packets` with those of `data`, which is [`pieces`](Self::pieces)
    /// sub-packets long.
    ///
    /// LRC and Clay are systematic: the first [`fewest`](Self::fewest) packets are the data.
    ///
    /// # Errors
    /// If the number of packets or the length of a buffer is wrong.
    pub fn encode(&self, data: &[u8], packets: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        let Shape { n, sub_packets, pieces, alignment, .. } = self.shape;
        let mut packets: Vec<&mut [u8]> = packets.iter_mut().map(AsMut::as_mut).collect();
        let width = Buffers::one("data", pieces).width(data.len(), alignment)?;
        Buffers { name: "packet", count: n, sub_packets }
            .check(packets.iter().map(|packet| packet.len()), width)?;
        if width > 0 {
            self.construction.encode(data, &mut packets);
        }
        Ok(())
    }

    /// Prepares to rebuild the data from the packets in `have`, which may be in any order.
    ///
    /// # Errors
    /// Unless `have` is a [`basis`](Self::basis).
    pub fn decoder(&self, have: &[usize]) -> Result<Decoder, Error> {
        if have.len() != self.shape.fewest || self.basis(have.iter().copied()).is_none() {
            return Err(Error::new(
                format!("packets {have:?} are not a basis of `{self}`"),
                format!("pass {} packets that `Code::basis` chose", self.shape.fewest),
            ));
        }
        Ok(Decoder::new(self.shape, self.construction.decoder(have)))
    }

    /// Overwrites `sent` with what `helper` sends to repair `lost`, which is made from its own
    /// `packet` alone and does not depend on who else helps. Returns how many bytes of the packet
    /// it read.
    ///
    /// # Errors
    /// If `helper` is in no cheap repair of `lost`, or if the length of a buffer is wrong.
    pub fn help(
        &self,
        lost: usize,
        helper: usize,
        packet: &[u8],
        sent: &mut [u8],
    ) -> Result<usize, Error> {
        if !self.can_help(lost, helper) {
            return Err(self.no_repair(lost, &[helper]));
        }
        let Shape { sub_packets, alignment, .. } = self.shape;
        let width = Buffers::one("packet", sub_packets).width(packet.len(), alignment)?;
        Buffers::one("message", self.shape.sent).check([sent.len()].into_iter(), width)?;
        Ok(if width > 0 { self.construction.help(lost, packet, sent) } else { 0 })
    }

    /// Prepares to regenerate `lost` from what `helpers` send, which may be in any order.
    ///
    /// # Errors
    /// Unless they are the [`helpers`](Self::helpers) of a cheap repair of `lost`.
    pub fn repair(&self, lost: usize, helpers: &[usize]) -> Result<Repair, Error> {
        let chosen = self.helpers(lost, helpers.iter().copied());
        if chosen.is_none_or(|chosen| chosen.len() != helpers.len()) {
            return Err(self.no_repair(lost, helpers));
        }
        Ok(Repair::new(self.shape, self.construction.repair(lost, helpers)))
    }

    fn no_repair(&self, lost: usize, helpers: &[usize]) -> Error {
        Error::new(
            format!("`{self}` has no cheap repair of packet {lost} with helpers {helpers:?}"),
            "use the helpers that `Code::helpers` chose, or decode",
        )
    }
}
