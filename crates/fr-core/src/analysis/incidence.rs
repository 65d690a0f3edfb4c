//! A placement as two tables of indices, so that one solver reads it either way round.

use crate::{Packet, Placement};

/// Sorted rows of indices, laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    items: Vec<u32>,
    /// Row i is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
}

impl Rows {
    pub(crate) fn new<R: IntoIterator<Item = usize>>(rows: impl IntoIterator<Item = R>) -> Self {
        let mut all = Self { items: Vec::new(), bounds: vec![0] };
        for row in rows {
            all.items.extend(row.into_iter().map(|item| item as u32));
            all.bounds.push(all.items.len() as u32);
        }
        all
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of items over all rows.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[u32] {
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub(crate) fn lengths(&self) -> impl Iterator<Item = usize> {
        self.bounds.windows(2).map(|pair| (pair[1] - pair[0]) as usize)
    }

    pub(crate) fn longest(&self) -> usize {
        self.lengths().max().unwrap_or(0)
    }

    fn transposed(&self) -> Self {
        let columns = self.items.iter().max().map_or(0, |&last| last as usize + 1);
        let mut bounds = vec![0_u32; columns + 1];
        for &item in &self.items {
            bounds[item as usize + 1] += 1;
        }
        for column in 0..columns {
            bounds[column + 1] += bounds[column];
        }
        let mut next = bounds.clone();
        let mut items = vec![0; self.items.len()];
        for index in 0..self.len() {
            for &item in self.row(index) {
                items[next[item as usize] as usize] = index as u32;
                next[item as usize] += 1;
            }
        }
        Self { items, bounds }
    }
}

/// Nodes and packets. Unlike in a [`Placement`], a node may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Incidence {
    stored: Rows,
    holders: Rows,
}

impl Incidence {
    pub(crate) fn new(stored: Rows) -> Self {
        Self { holders: stored.transposed(), stored }
    }

    pub(crate) fn of(placement: &Placement) -> Self {
        let stored = |node| placement.stored(node).iter().map(|packet| packet.index());
        let holders = |packet| placement.holders(packet).iter().map(|node| node.index());
        Self {
            stored: Rows::new(placement.nodes().map(stored)),
            holders: Rows::new(placement.packets().map(holders)),
        }
    }

    /// Packets that nobody holds stay as empty rows, unless they would outweigh the input.
    pub(crate) fn of_holdings(holdings: &[Vec<Packet>]) -> Self {
        let copies: usize = holdings.iter().map(Vec::len).sum();
        if holdings.iter().flatten().all(|packet| packet.index() < copies) {
            let rows = holdings.iter().map(|held| held.iter().map(|packet| packet.index()));
            return Self::new(Rows::new(rows));
        }
        let mut held = holdings.concat();
        held.sort_unstable();
        held.dedup();
        let rank = |packet: &Packet| held.partition_point(|other| other < packet);
        Self::new(Rows::new(holdings.iter().map(|packets| packets.iter().map(rank))))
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
    pub(crate) stored: &'a Rows,
    pub(crate) holders: &'a Rows,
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
