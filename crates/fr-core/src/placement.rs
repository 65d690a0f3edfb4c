//! Which node stores which packet.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Serialize, Serializer};

use crate::limits::{MAX_COPIES, check_size};
use crate::rows::Rows;
use crate::{Error, Node, Packet};

/// The inner code: n nodes, each storing some of θ packets.
///
/// Every node stores a packet, every packet is stored, and no node stores a packet twice. Node
/// sizes (α) and copy counts (ρ) may be unequal. It prints as one node per line, and serializes as
/// a list of nodes.
///
/// ```
/// use fr_core::{Node, Packet, Placement};
///
/// let triangle = Placement::new([[1, 2], [1, 3], [2, 3]])?;
/// assert_eq!((triangle.n(), triangle.theta(), triangle.rho()), (3, 3, 2..=2));
/// assert_eq!(triangle.holders(Packet::new(3)), [Node::new(2), Node::new(3)]);
/// # Ok::<(), fr_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Placement {
    stored: Rows<Packet>,
    holders: Rows<Node>,
}

impl Placement {
    /// Builds a placement from each node's packet numbers, which must be 1…θ with no gap.
    ///
    /// # Errors
    /// If the nodes break a rule above, or one of the [`limits`](crate::limits).
    pub fn new<N: IntoIterator<Item = usize>>(
        nodes: impl IntoIterator<Item = N>,
    ) -> Result<Self, Error> {
        // Packet 0 wraps round to an index that the range check refuses.
        Self::from_indices(
            nodes.into_iter().map(|node| node.into_iter().map(|number| number.wrapping_sub(1))),
        )
    }

    /// As [`Placement::new`], with packets indexed from 0.
    pub(crate) fn from_indices<N: IntoIterator<Item = usize>>(
        nodes: impl IntoIterator<Item = N>,
    ) -> Result<Self, Error> {
        let mut stored = Rows { items: Vec::new(), bounds: vec![0] };
        for (node, indices) in (0..).map(Node::from_index).zip(nodes) {
            let start = stored.items.len();
            for index in indices.into_iter().take(MAX_COPIES + 1) {
                if index >= MAX_COPIES {
                    return Err(Error::invalid(
                        format!("node {node} holds packet {}", index.wrapping_add(1)),
                        "number the packets 1, 2, 3, … with no gap",
                    ));
                }
                stored.items.push(Packet::from_index(index));
            }
            check_size(node.number() as u128, stored.items.len() as u128)?;
            stored.items[start..].sort_unstable();
            check_node(node, &stored.items[start..])?;
            stored.bounds.push(stored.items.len() as u32);
        }
        let holders = holders_of(&stored)?;
        Ok(Self { stored, holders })
    }

    /// Builds a placement of `n` nodes from each packet's `rho` holders, laid end to end.
    ///
    /// # Panics
    /// If a holder is not among the `n` nodes.
    pub(crate) fn from_holders(n: usize, rho: usize, mut items: Vec<Node>) -> Result<Self, Error> {
        check_size(n as u128, items.len() as u128)?;
        items.chunks_exact_mut(rho).for_each(<[Node]>::sort_unstable);
        let bounds = (0..=items.len() / rho).map(|packet| (packet * rho) as u32).collect();
        let holders = Rows { items, bounds };
        let stored = holders.transpose(n, Node::index, Packet::from_index);
        for node in 0..n {
            check_node(Node::from_index(node), stored.row(node))?;
        }
        Ok(Self { stored, holders })
    }

    /// The number of nodes, n.
    pub fn n(&self) -> usize {
        self.stored.len()
    }

    /// The number of distinct packets, θ.
    pub fn theta(&self) -> usize {
        self.holders.len()
    }

    /// The number of stored copies, over all nodes.
    pub fn copies(&self) -> usize {
        self.stored.items.len()
    }

    /// The fewest and the most packets on a node, α.
    pub fn alpha(&self) -> RangeInclusive<usize> {
        self.stored.length_range()
    }

    /// The fewest and the most copies of a packet, ρ.
    pub fn rho(&self) -> RangeInclusive<usize> {
        self.holders.length_range()
    }

    /// The nodes, in order.
    #[inline]
    pub fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = Node> + DoubleEndedIterator + Clone + use<> {
        (0..self.n()).map(Node::from_index)
    }

    /// The packets, in order.
    #[inline]
    pub fn packets(
        &self,
    ) -> impl ExactSizeIterator<Item = Packet> + DoubleEndedIterator + Clone + use<> {
        (0..self.theta()).map(Packet::from_index)
    }

    /// The packets that `node` stores, in order.
    ///
    /// # Panics
    /// If the placement has no such node.
    #[inline]
    pub fn stored(&self, node: Node) -> &[Packet] {
        self.stored.row(node.index())
    }

    /// The nodes that store `packet`, in order.
    ///
    /// # Panics
    /// If the placement has no such packet.
    #[inline]
    pub fn holders(&self, packet: Packet) -> &[Node] {
        self.holders.row(packet.index())
    }

    /// The position of a copy among all [`copies`](Self::copies), node by node, or `None` if
    /// `node` does not store `packet`. It indexes arrays with one entry per copy.
    ///
    /// # Panics
    /// If the placement has no such node.
    #[inline]
    pub fn copy_index(&self, node: Node, packet: Packet) -> Option<usize> {
        let offset = self.stored(node).binary_search(&packet).ok()?;
        Some(self.stored.bounds[node.index()] as usize + offset)
    }

    /// The distinct packets that these nodes hold between them, in order.
    ///
    /// # Panics
    /// If the placement lacks one of the nodes.
    pub fn union(&self, nodes: &[Node]) -> Vec<Packet> {
        let mut packets: Vec<Packet> =
            nodes.iter().flat_map(|&node| self.stored(node)).copied().collect();
        packets.sort_unstable();
        packets.dedup();
        packets
    }

    /// The placement with nodes and packets exchanged.
    ///
    /// # Errors
    /// If that has more nodes than the limit.
    pub fn dual(&self) -> Result<Self, Error> {
        check_size(self.theta() as u128, self.copies() as u128)?;
        Ok(Self {
            stored: self.holders.map(|node| Packet::from_index(node.index())),
            holders: self.stored.map(|packet| Node::from_index(packet.index())),
        })
    }
}

fn check_node(node: Node, packets: &[Packet]) -> Result<(), Error> {
    if packets.is_empty() {
        return Err(Error::invalid(
            format!("node {node} holds no packet"),
            "give it one, or remove the node",
        ));
    }
    match packets.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::invalid(
            format!("node {node} holds packet {} twice", pair[0]),
            "list each packet once on a node; its copies belong on other nodes",
        )),
        None => Ok(()),
    }
}

fn holders_of(stored: &Rows<Packet>) -> Result<Rows<Node>, Error> {
    let Some(last) = stored.items.iter().max() else {
        return Err(Error::invalid("the placement has no nodes", "list at least one node"));
    };
    let holders = stored.transpose(last.number(), Packet::index, Node::from_index);
    match (0..holders.len()).find(|&packet| holders.row(packet).is_empty()) {
        Some(gap) => Err(Error::invalid(
            format!("no node holds packet {}, though one holds packet {last}", gap + 1),
            "number the packets 1, 2, 3, … with no gap",
        )),
        None => Ok(holders),
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for node in self.nodes() {
            for (position, packet) in self.stored(node).iter().enumerate() {
                write!(f, "{}{packet}", if position == 0 { "" } else { " " })?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers =
            |node| self.stored(node).iter().map(|packet| packet.number()).collect::<Vec<_>>();
        f.debug_list().entries(self.nodes().map(numbers)).finish()
    }
}

impl Serialize for Placement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.nodes().map(|node| self.stored(node)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::limits::MAX_NODES;

    fn refusal(nodes: &[&[usize]]) -> String {
        Placement::new(nodes.iter().map(|node| node.iter().copied()))
            .unwrap_err()
            .cause()
            .to_owned()
    }

    #[test]
    fn each_rule_is_enforced() {
        assert_eq!(refusal(&[]), "the placement has no nodes");
        assert_eq!(refusal(&[&[1], &[]]), "node 2 holds no packet");
        assert_eq!(refusal(&[&[1, 2, 1]]), "node 1 holds packet 1 twice");
        assert_eq!(refusal(&[&[0, 1]]), "node 1 holds packet 0");
        assert_eq!(refusal(&[&[1, 3]]), "no node holds packet 2, though one holds packet 3");
        let too_many = Placement::new(std::iter::repeat_n([1], MAX_NODES + 1));
        assert_eq!(too_many.unwrap_err().kind(), ErrorKind::TooLarge);
    }

    #[test]
    fn unequal_sizes_survive_transposing() {
        let placement = Placement::new([vec![3, 1, 2], vec![2], vec![2, 3]]).unwrap();
        assert_eq!((placement.alpha(), placement.rho()), (1..=3, 1..=3));
        assert_eq!(placement.copy_index(Node::new(3), Packet::new(3)), Some(5));
        assert_eq!(placement.dual().unwrap().to_string(), "1\n1 2 3\n1 3\n");
        assert_eq!(placement.dual().unwrap().dual().unwrap(), placement);
    }
}
