//! A placement as two tables of indices, so that one solver reads it either way round.

use crate::rows::Rows;
use crate::{Packet, Placement};

/// Nodes and packets. Unlike in a [`Placement`], a node may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Incidence {
    stored: Rows<u32>,
    holders: Rows<u32>,
}

impl Incidence {
    pub(crate) fn new(stored: Rows<u32>) -> Self {
        let theta = stored.items.iter().max().map_or(0, |&last| last as usize + 1);
        let holders = stored.transpose(theta, |packet| packet as usize, |node| node as u32);
        Self { stored, holders }
    }

    pub(crate) fn of(placement: &Placement) -> Self {
        let stored = |node| placement.stored(node).iter().map(|packet| packet.index());
        let holders = |packet| placement.holders(packet).iter().map(|node| node.index());
        Self {
            stored: Rows::of_indices(placement.nodes().map(stored)),
            holders: Rows::of_indices(placement.packets().map(holders)),
        }
    }

    /// A packet that no node holds becomes an empty row. If there would be more rows than copies,
    /// the packets are renumbered instead.
    pub(crate) fn of_holdings(holdings: &[Vec<Packet>]) -> Self {
        let copies: usize = holdings.iter().map(Vec::len).sum();
        if holdings.iter().flatten().all(|packet| packet.index() < copies) {
            let rows = holdings.iter().map(|held| held.iter().map(|packet| packet.index()));
            return Self::new(Rows::of_indices(rows));
        }
        let mut held = holdings.concat();
        held.sort_unstable();
        held.dedup();
        let rank = |packet: &Packet| held.partition_point(|other| other < packet);
        Self::new(Rows::of_indices(holdings.iter().map(|packets| packets.iter().map(rank))))
    }

    pub(crate) fn view(&self, side: Side) -> View<'_> {
        let primal = View { stored: &self.stored, holders: &self.holders };
        match side {
            Side::Primal => primal,
            Side::Dual => primal.dual(),
        }
    }
}

/// Which way round an [`Incidence`] is read. On the dual side packets play the part of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Primal,
    Dual,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Primal, Self::Dual];
}

/// One side of an [`Incidence`]. Code that takes a view says "node" and "packet" for either side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a> {
    pub(crate) stored: &'a Rows<u32>,
    pub(crate) holders: &'a Rows<u32>,
}

impl View<'_> {
    pub(crate) fn n(self) -> usize {
        self.stored.len()
    }

    pub(crate) fn theta(self) -> usize {
        self.holders.len()
    }

    pub(crate) fn dual(self) -> Self {
        Self { stored: self.holders, holders: self.stored }
    }

    /// The neighbours of a vertex of the incidence graph, in which packets follow the nodes.
    pub(crate) fn neighbours(self, vertex: usize) -> impl ExactSizeIterator<Item = usize> {
        let (row, offset) = match vertex.checked_sub(self.n()) {
            None => (self.stored.row(vertex), self.n()),
            Some(packet) => (self.holders.row(packet), 0),
        };
        row.iter().map(move |&index| index as usize + offset)
    }

    /// The steps that one pass over both tables takes.
    pub(crate) fn pass_steps(self) -> u64 {
        2 * (self.stored.total() + self.n() + self.theta()) as u64
    }
}
