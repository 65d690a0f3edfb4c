//! Racks, and the speed of each link and disk.

use fr_core::Node;

use crate::units::Rate;

#[derive(Clone, Debug)]
pub(crate) struct Topology {
    /// Per node, in each direction.
    pub(crate) bandwidth: Vec<Rate>,
    /// Per node, for reading and writing together.
    pub(crate) disk: Vec<Option<Rate>>,
    /// Per rack, in each direction.
    pub(crate) uplink: Option<Rate>,
    /// Empty if the scenario names no racks.
    pub(crate) racks: Vec<Vec<Node>>,
    /// Each node's index into `racks`.
    pub(crate) rack_of: Vec<usize>,
}

impl Topology {
    /// The racks that a transfer leaves and enters, if they differ.
    pub(crate) fn crossing(&self, from: Node, to: Node) -> Option<(usize, usize)> {
        let (leaves, enters) = (self.rack_of[from.index()], self.rack_of[to.index()]);
        (leaves != enters).then_some((leaves, enters))
    }
}
