//! A DRESS code as a [`Scheme`], for placements in which two nodes share at most one packet.

use fr_core::{Budget, Node, Packet, Placement, analysis, families};

use crate::schemes::{LOST, Scheme, Sizes, encode_systematically};

const LOST_NODE: Node = Node::from_index(LOST);

pub(crate) struct Dress {
    placement: Placement,
    outer: mds_outer::Code,
    /// For each packet of the lost node, another node that holds it.
    helpers: Vec<usize>,
}

impl Dress {
    pub(crate) fn new(name: &str, k: usize) -> Self {
        let placement = families::build(name).unwrap();
        let m = analysis::rate(&placement, k, &mut Budget::unlimited()).unwrap().at_least;
        let other_holder = |&packet| placement.holders(packet).iter().find(|&&it| it != LOST_NODE);
        let helpers =
            placement.stored(LOST_NODE).iter().map(|it| other_holder(it).unwrap().index());
        let helpers = helpers.collect();
        Self { outer: mds_outer::Code::new(placement.theta(), m).unwrap(), placement, helpers }
    }

    /// Where a node keeps a packet, counted in packets from the start of its store.
    fn slot(&self, node: Node, packet: Packet) -> usize {
        self.placement.stored(node).iter().position(|&it| it == packet).unwrap()
    }
}

impl Scheme for Dress {
    fn sizes(&self) -> Sizes {
        Sizes {
            nodes: self.placement.n(),
            pieces: self.outer.m(),
            store: self.helpers.len(),
            message: 1,
        }
    }

    fn helpers(&self) -> &[usize] {
        &self.helpers
    }

    /// Encodes into the first copy of each packet, and then makes the other copies.
    fn encode(&self, file: &[u8], stores: &mut [Vec<u8>]) {
        let mut copies: Vec<Vec<&mut [u8]>> =
            self.placement.packets().map(|_| Vec::new()).collect();
        for (node, store) in self.placement.nodes().zip(stores) {
            let slots = store.chunks_mut(file.len() / self.outer.m());
            for (packet, slot) in self.placement.stored(node).iter().zip(slots) {
                copies[packet.index()].push(slot);
            }
        }
        encode_systematically(&self.outer, file, copies.iter_mut().map(|it| &mut *it[0]).collect());
        for (first, others) in copies.iter_mut().filter_map(|it| it.split_first_mut()) {
            others.iter_mut().for_each(|copy| copy.copy_from_slice(first));
        }
    }

    fn help(&self, helper: usize, store: &[u8], message: &mut [u8]) -> usize {
        let position = self.helpers.iter().position(|&it| it == helper).unwrap();
        let slot = self.slot(Node::from_index(helper), self.placement.stored(LOST_NODE)[position]);
        let packet = &store[slot * message.len()..][..message.len()];
        message.copy_from_slice(packet);
        packet.len()
    }

    fn regenerate(&self, messages: &[Vec<u8>], store: &mut [u8]) {
        for (slot, message) in store.chunks_mut(messages[0].len()).zip(messages) {
            slot.copy_from_slice(message);
        }
    }
}
