//! The code of one group: which packets rebuild the file, and what a repair fetches, reads and
//! writes. No other part of the simulator decides either.

use std::sync::Arc;

use fr_core::{Node, Packet, Placement};

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) struct Code {
    placement: Arc<Placement>,
    m: usize,
    /// `None` for a placement under the Reed–Solomon outer code.
    peer: Option<peer_codes::Code>,
    fewest_fatal: usize,
}

/// How much of its packet a helper sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Portion {
    #[default]
    Whole,
    /// What a regenerating code computes from the packet, for the repair of one other packet.
    Fragment,
}

/// What it takes to restore a packet that has no copy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Recipe {
    /// So many whole packets, whichever they are.
    Any(usize),
    /// This portion of each of these packets, which are in order.
    These(Vec<Packet>, Portion),
}

impl Code {
    /// A placement of the packets of an MDS code with `m` data packets.
    pub(crate) fn outer(placement: Arc<Placement>, m: usize) -> Self {
        // Each erased packet takes at least ρ copies with it, and no node holds more than α.
        let (alpha, rho) = (*placement.alpha().end(), *placement.rho().start());
        let fewest_fatal = ((placement.theta() - m + 1) * rho).div_ceil(alpha).max(rho);
        Self { placement, m, peer: None, fewest_fatal }
    }

    /// An LRC or a regenerating code, whose `placement` gives node i packet i.
    pub(crate) fn peer_code(placement: Arc<Placement>, peer: peer_codes::Code) -> Self {
        Self {
            placement,
            m: peer.fewest(),
            fewest_fatal: peer.n() - peer.k() + 1,
            peer: Some(peer),
        }
    }

    pub(crate) fn placement(&self) -> &Placement {
        &self.placement
    }

    pub(crate) fn peer(&self) -> Option<&peer_codes::Code> {
        self.peer.as_ref()
    }

    /// The fewest packets that can rebuild the file.
    pub(crate) fn m(&self) -> usize {
        self.m
    }

    /// A lower bound on the number of nodes whose failure loses the file.
    pub(crate) fn fewest_fatal(&self) -> usize {
        self.fewest_fatal
    }

    /// Whether any M packets rebuild the file.
    pub(crate) fn is_mds(&self) -> bool {
        self.peer().is_none_or(peer_codes::Code::is_mds)
    }

    /// Whether the packets for which `has` holds, which number `distinct`, rebuild the file.
    #[inline]
    pub(crate) fn rebuilds(&self, distinct: usize, has: impl Fn(Packet) -> bool) -> bool {
        distinct >= self.m
            && self.peer().is_none_or(|peer| peer.rebuilds(|index| has(Packet::from_index(index))))
    }

    /// Whether the file survives the erasure of these distinct packets.
    pub(crate) fn survives(&self, erased: &[Packet]) -> bool {
        self.rebuilds(self.placement.theta() - erased.len(), |packet| !erased.contains(&packet))
    }

    /// Whether the file survives the failure of these nodes of the code, which are in order.
    pub(crate) fn survives_failure_of(&self, failed: &[Node]) -> bool {
        let mut erased = self.placement.union(failed);
        erased.retain(|&it| {
            self.placement.holders(it).iter().all(|node| failed.binary_search(node).is_ok())
        });
        self.survives(&erased)
    }

    /// The packets that a read decodes from, given those at hand in rising order.
    pub(crate) fn basis(&self, offered: impl Iterator<Item = Packet>) -> Option<Vec<Packet>> {
        match self.peer() {
            None => Some(offered.take(self.m).collect::<Vec<_>>()).filter(|it| it.len() == self.m),
            Some(peer) => peer.basis(offered.map(Packet::index)).map(packets),
        }
    }

    /// The cheapest way to restore `lost`, if there is one.
    ///
    /// `offered` lists the packets of which a portion can be had, the most convenient first, and
    /// `distinct` counts those that can be had whole.
    pub(crate) fn recipe(
        &self,
        lost: Packet,
        distinct: usize,
        offered: impl Fn(Portion) -> Vec<Packet>,
    ) -> Option<Recipe> {
        let Some(peer) = self.peer() else {
            return (distinct >= self.m).then_some(Recipe::Any(self.m));
        };
        let portion =
            if peer.sent() < peer.sub_packets() { Portion::Fragment } else { Portion::Whole };
        let indices = |portion| offered(portion).into_iter().map(Packet::index);
        match peer.helpers(lost.index(), indices(portion)) {
            Some(helpers) => Some(Recipe::These(packets(helpers), portion)),
            None => {
                Some(Recipe::These(packets(peer.basis(indices(Portion::Whole))?), Portion::Whole))
            }
        }
    }

    /// The length of a packet, in the sub-packets that all amounts are counted in.
    pub(crate) fn sub_packets(&self) -> u64 {
        self.peer().map_or(1, |peer| peer.sub_packets() as u64)
    }

    /// The length of one group's data, in sub-packets.
    pub(crate) fn data_length(&self) -> u64 {
        self.peer().map_or(self.m, peer_codes::Code::pieces) as u64
    }

    /// The bytes in each sub-packet when a group really stores so much data.
    pub(crate) fn sub_packet_bytes(&self, data_bytes: u64) -> Result<u64, Error> {
        let (narrowest, theta) = (data_bytes.div_ceil(self.data_length()), self.placement.theta());
        match self.peer() {
            Some(peer) => Ok(narrowest.next_multiple_of(peer.alignment() as u64)),
            None if theta > mds_outer::MAX_PACKETS => Ok(narrowest),
            None => Ok(mds_outer::Code::new(theta, self.m)
                .map_err(Error::from_outer)?
                .packet_bytes(data_bytes)),
        }
    }

    /// The sub-packets that one group stores.
    pub(crate) fn stored_length(&self) -> u64 {
        self.placement.copies() as u64 * self.sub_packets()
    }

    /// The sub-packets that a helper sends for one transfer.
    pub(crate) fn sent(&self, portion: Portion) -> u64 {
        match (portion, self.peer()) {
            (Portion::Fragment, Some(peer)) => peer.sent() as u64,
            _ => self.sub_packets(),
        }
    }

    /// The sub-packets that it reads from its disk for that.
    pub(crate) fn read(&self, portion: Portion) -> u64 {
        match (portion, self.peer()) {
            (Portion::Fragment, Some(peer)) => peer.read() as u64,
            _ => self.sub_packets(),
        }
    }
}

fn packets(indices: Vec<usize>) -> Vec<Packet> {
    indices.into_iter().map(Packet::from_index).collect()
}
