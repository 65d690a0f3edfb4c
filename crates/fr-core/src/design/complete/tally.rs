//! What the search keeps count of for a set of placed nodes.

use super::next_node::NextNode;
use crate::analysis::bounds::Shape;
use crate::design::subsets::Mask;

/// A set of placed nodes, and the packets inside and outside it.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) nodes: Mask,
    pub(super) size: u8,
    /// The distinct packets on these nodes.
    pub(super) held: u16,
    /// The copies, not yet placed, of all the other packets.
    pub(super) outside: u16,
}

impl Tally {
    /// `packets` are the holders of every packet that has one.
    pub(super) fn of(nodes: Mask, packets: &[Mask], shape: Shape) -> Self {
        let others = packets.iter().filter(|&&holders| holders & nodes == 0);
        let held = packets.len() - others.clone().count();
        let placed: u32 = others.map(|holders| holders.count_ones()).sum();
        let outside = (shape.theta - held) * shape.rho - placed as usize;
        Self { nodes, size: nodes.count_ones() as u8, held: held as u16, outside: outside as u16 }
    }

    /// The new packets that one more node must bring, if the larger set is to hold `need`.
    pub(super) fn shortfall(self, need: usize) -> usize {
        need.saturating_sub(self.held.into())
    }

    /// Whether each of `nodes_left` nodes can still bring that many.
    pub(super) fn can_reach(self, need: usize, nodes_left: usize) -> bool {
        usize::from(self.outside) >= nodes_left * self.shortfall(need)
    }
}

/// The node that has just been placed, in the form that updates a [`Tally`] fastest.
pub(super) struct Arrival {
    bit: Mask,
    /// The earlier holders of each packet that it shares, and the packet's weight.
    shared: Vec<(Mask, u32)>,
    /// The weight of the packets that no earlier node holds.
    unshared: u32,
}

/// Weights add up packets in the low half, and the copies that they still lack in the high half.
fn weight(copies_lacking: usize) -> u32 {
    1 | (copies_lacking as u32) << 16
}

impl Arrival {
    pub(super) fn new(bit: Mask, node: NextNode<'_>, rho: usize) -> Self {
        let weighed = |&holders: &Mask| (holders, weight(rho - 1 - holders.count_ones() as usize));
        Self {
            bit,
            shared: node.shared.iter().map(weighed).collect(),
            unshared: node.unshared as u32 * weight(rho - 1),
        }
    }

    /// The tallies, now that the node is placed, of a set and of that set with the node.
    #[inline]
    pub(super) fn update(&self, set: Tally) -> (Tally, Tally) {
        let if_new =
            |&(holders, weight): &(Mask, u32)| weight * u32::from(holders & set.nodes == 0);
        let brought = self.unshared + self.shared.iter().map(if_new).sum::<u32>();
        let (packets, copies_lacking) = (brought as u16, (brought >> 16) as u16);
        let without = Tally { outside: set.outside - packets, ..set };
        let with = Tally {
            nodes: set.nodes | self.bit,
            size: set.size + 1,
            held: set.held + packets,
            outside: without.outside - copies_lacking,
        };
        (without, with)
    }
}
