//! The packets that one group's nodes offer to a read. Nodes here are the code's own, 1 to n.

use fixedbitset::FixedBitSet;
use fr_core::analysis::{self, Rate};
use fr_core::{Budget, Node, Packet};
use itertools::Itertools;

use crate::limits::SOLVER_STEPS;
use crate::model::Code;
use crate::{Error, Monitor};

pub(super) struct Offers<'a> {
    code: &'a Code,
    /// For each node that is not healthy, what it offers in place of all its packets.
    reduced: Vec<Option<Vec<Packet>>>,
    /// The packets that count whichever nodes are asked.
    given: FixedBitSet,
    /// A buffer that lasts from one set to the next.
    union: FixedBitSet,
}

/// What a set of nodes offers together. The poorer of two is the less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offer {
    /// Whether the packets rebuild the group's data.
    pub(super) is_enough: bool,
    pub(super) distinct_packets: usize,
}

impl<'a> Offers<'a> {
    /// Every node offers all its packets.
    pub(super) fn new(code: &'a Code) -> Self {
        let none = || FixedBitSet::with_capacity(code.placement().theta());
        Self { code, reduced: vec![None; code.placement().n()], given: none(), union: none() }
    }

    /// From now on the node offers only these of its packets.
    pub(super) fn reduce(&mut self, node: Node, is_offered: impl Fn(Packet) -> bool) {
        let stored = self.code.placement().stored(node).iter().copied();
        self.reduced[node.index()] = Some(stored.filter(|&packet| is_offered(packet)).collect());
    }

    /// From now on every set of nodes has these packets too.
    pub(super) fn give(&mut self, is_given: impl Fn(Packet) -> bool) {
        let given = self.code.placement().packets().filter(|&packet| is_given(packet));
        self.given.extend(given.map(Packet::index));
    }

    pub(super) fn of_set(&mut self, nodes: &[Node]) -> Offer {
        let mut union = std::mem::take(&mut self.union);
        union.clone_from(&self.given);
        nodes.iter().flat_map(|&node| self.of(node)).for_each(|it| union.insert(it.index()));
        let distinct = union.count_ones(..);
        let is_enough = self.code.rebuilds(distinct, |packet| union.contains(packet.index()));
        self.union = union;
        Offer { is_enough, distinct_packets: distinct }
    }

    fn of(&self, node: Node) -> &[Packet] {
        self.reduced[node.index()].as_deref().unwrap_or_else(|| self.code.placement().stored(node))
    }

    /// The `count` of these nodes that offer the fewest packets beyond those given. They are the
    /// `witness` of the result. For a code that is not MDS the number of packets does not tell all,
    /// so a set that does not rebuild the data is looked for too.
    pub(super) fn poorest(
        &mut self,
        nodes: &[Node],
        count: usize,
        monitor: &dyn Monitor,
    ) -> Result<Rate, Error> {
        /// An LRC's runs are consecutive nodes, so a fatal set comes early if there is one.
        const SETS_TRIED: usize = 20_000;
        let is_new = |packet: &Packet| !self.given.contains(packet.index());
        let holding = |&node: &Node| self.of(node).iter().copied().filter(is_new).collect();
        let should_stop = || monitor.should_stop();
        let mut budget = Budget::steps(SOLVER_STEPS).stop_when(&should_stop);
        let mut rate =
            analysis::min_union(&nodes.iter().map(holding).collect_vec(), count, &mut budget)?;
        rate.witness.iter_mut().for_each(|node| *node = nodes[node.index()]);
        if !self.code.is_mds() && self.of_set(&rate.witness).is_enough {
            let left_out = nodes.iter().combinations(nodes.len() - count).take(SETS_TRIED);
            let rest = |out: Vec<&Node>| {
                nodes.iter().filter(|it| !out.contains(it)).copied().collect_vec()
            };
            if let Some(fatal) = left_out.map(rest).find(|set| !self.of_set(set).is_enough) {
                rate.witness = fatal;
            }
        }
        if budget.was_stopped() { Err(Error::interrupted()) } else { Ok(rate) }
    }
}
