//! The forms in which an analysis says what it has proven.

use crate::Node;

/// What is proven of M(k), the fewest distinct packets that any k nodes hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rate {
    /// Any k nodes hold at least this many packets.
    pub at_least: usize,
    /// The witness holds exactly this many.
    pub at_most: usize,
    /// The worst k nodes found, in order.
    pub witness: Vec<Node>,
}

impl Rate {
    /// Whether the two ends meet, so that either is M(k).
    pub fn is_proven(&self) -> bool {
        self.at_least == self.at_most
    }
}

/// What is proven of a count: it lies between these two, ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bracket {
    /// The proven lower end.
    pub at_least: usize,
    /// The proven upper end.
    pub at_most: usize,
}

impl Bracket {
    /// The count, if the two ends meet.
    pub fn value(&self) -> Option<usize> {
        (self.at_least == self.at_most).then_some(self.at_most)
    }
}

/// A figure that not every placement has, and that may be hard to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding<T> {
    /// It is proven to be this.
    Known(T),
    /// It is proven that this placement has none.
    Undefined,
    /// The budget ran out.
    Unknown,
}

impl<T> Finding<T> {
    /// The figure, if there is one and it was found.
    pub fn known(self) -> Option<T> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }

    /// Searches return `None` if the budget ran out, and `Some(None)` if there is nothing to find.
    pub(super) fn from_search(outcome: Option<Option<T>>) -> Self {
        outcome.map_or(Self::Unknown, |value| value.map_or(Self::Undefined, Self::Known))
    }
}

/// The girth of a placement in which every packet has two copies, and so is an edge of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Girth {
    /// The shortest cycle has this many edges. Parallel edges make one of 2.
    Cycle(usize),
    /// The graph has no cycle.
    Acyclic,
    /// Some packet does not have two copies.
    NotAGraph,
    /// The budget ran out.
    Unknown,
}
