//! Blocks of equal size on numbered points: the form in which designs are built and combined.

use crate::families::check::Flaw;
use crate::{Node, Placement};

/// Blocks laid end to end, on the points 0, 1, 2, ….
pub(super) struct Blocks {
    points: usize,
    size: usize,
    items: Vec<u32>,
}

impl Blocks {
    /// Room for `count` blocks, each with `size` of the `points`.
    pub(super) fn new(points: usize, size: usize, count: usize) -> Self {
        Self { points, size, items: Vec::with_capacity(size * count) }
    }

    pub(super) fn push(&mut self, block: impl IntoIterator<Item = usize>) {
        let start = self.items.len();
        self.items.extend(block.into_iter().map(|point| point as u32));
        assert_eq!(self.items.len() - start, self.size, "blocks are of equal size");
    }

    /// Makes the number of blocks `count`, for [`set`](Self::set) to fill in.
    pub(super) fn resize(&mut self, count: usize) {
        self.items.resize(count * self.size, 0);
    }

    /// Gives the block at `index` the point `point(i)` in each position i.
    pub(super) fn set(&mut self, index: usize, point: impl Fn(usize) -> usize) {
        for (position, item) in self.items[index * self.size..][..self.size].iter_mut().enumerate()
        {
            *item = point(position) as u32;
        }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Block<'_>> + Clone {
        self.items.chunks_exact(self.size).map(Block)
    }

    /// The placement in which points are nodes and blocks are packets.
    pub(super) fn into_packets(self) -> Result<Placement, Flaw> {
        let holders = self.items.into_iter().map(|point| Node::from_index(point as usize));
        Ok(Placement::from_holders(self.points, self.size, holders.collect())?)
    }
}

/// The points of one block, in the order in which they were given.
#[derive(Clone, Copy)]
pub(super) struct Block<'a>(&'a [u32]);

impl Block<'_> {
    pub(super) fn point(self, position: usize) -> usize {
        self.0[position] as usize
    }

    pub(super) fn points(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.0.iter().map(|&point| point as usize)
    }
}
