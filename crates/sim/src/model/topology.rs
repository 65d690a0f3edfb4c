//! Racks, and the speed of each link and disk.

use fr_core::Node;

use crate::units::Rate;

#[derive(Clone, Debug)]
pub(crate) struct Topology {
    /// Empty if the scenario names no racks.
    pub(crate) racks: Vec<Vec<Node>>,
    /// Each node's index into `racks`.
    pub(crate) rack_of: Vec<usize>,
    /// Bytes a second, by [`Resource`]. What has no limit is infinite.
    capacities: Vec<f64>,
}

/// A link, a disk or the repair budget: something of limited speed that repairs share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Resource(u32);

impl Resource {
    /// All repair traffic together.
    pub(crate) const BUDGET: Self = Self(0);

    pub(crate) fn link_out(node: Node) -> Self {
        Self(1 + 3 * node.index() as u32)
    }

    pub(crate) fn link_in(node: Node) -> Self {
        Self(Self::link_out(node).0 + 1)
    }

    /// Reading and writing together.
    pub(crate) fn disk(node: Node) -> Self {
        Self(Self::link_out(node).0 + 2)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Topology {
    /// A cluster in which nothing has a limit yet.
    pub(crate) fn new(racks: Vec<Vec<Node>>, rack_of: Vec<usize>) -> Self {
        let capacities = vec![f64::INFINITY; 1 + 3 * rack_of.len() + 2 * racks.len()];
        Self { racks, rack_of, capacities }
    }

    pub(crate) fn uplink_out(&self, rack: usize) -> Resource {
        Resource((1 + 3 * self.rack_of.len() + 2 * rack) as u32)
    }

    pub(crate) fn uplink_in(&self, rack: usize) -> Resource {
        Resource(self.uplink_out(rack).0 + 1)
    }

    pub(crate) fn limit(&mut self, resource: Resource, rate: Option<Rate>) {
        self.capacities[resource.index()] = rate.map_or(f64::INFINITY, Rate::bytes_per_second);
    }

    pub(crate) fn capacity(&self, resource: Resource) -> f64 {
        self.capacities[resource.index()]
    }

    /// All racks have the same uplink, so the first speaks for them.
    #[inline]
    pub(crate) fn limits_uplinks(&self) -> bool {
        !self.racks.is_empty() && self.capacity(self.uplink_out(0)).is_finite()
    }

    pub(crate) fn resources(&self) -> usize {
        self.capacities.len()
    }

    /// The racks that a transfer leaves and enters, if they differ.
    #[inline]
    pub(crate) fn crossing(&self, from: Node, to: Node) -> Option<(usize, usize)> {
        let (leaves, enters) = (self.rack_of[from.index()], self.rack_of[to.index()]);
        (leaves != enters).then_some((leaves, enters))
    }
}
