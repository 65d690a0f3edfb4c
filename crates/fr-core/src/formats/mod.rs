//! Placements as other tools write them.

/// How to read a text, as the prefix of a code name states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// `file:` tells the form from the content, and refuses where two readings are possible.
    Detect,
    /// `blocks:` takes each set as a node.
    Blocks,
    /// `matrix:` takes each row of 0s and 1s as a node.
    Matrix,
    /// `graph:` takes each vertex as a node and each edge as a packet.
    Graph,
}
