//! Who holds what, and in which state.

use fr_core::{Node, Packet, Placement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Live,
    Offline,
    /// Down, with no replacement yet.
    Failed,
    /// A replacement that is being filled. It can pass on what it has, but serves no reads.
    Replacing,
}

impl Status {
    pub(crate) fn in_reach(self) -> bool {
        matches!(self, Self::Live | Self::Replacing)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CopyState {
    Absent,
    Intact,
    /// Wrong bytes that nobody has noticed.
    Damaged,
    /// Wrong bytes that failed their checksum.
    KnownBad,
}

impl CopyState {
    /// Whether the cluster, which cannot see unnoticed damage, would use the copy.
    pub(crate) fn seems_good(self) -> bool {
        matches!(self, Self::Intact | Self::Damaged)
    }
}

/// Copies per packet, and the number of packets that have any.
#[derive(Clone, Debug)]
pub(crate) struct Census {
    copies: Vec<u32>,
    distinct: usize,
}

impl Census {
    pub(crate) fn distinct(&self) -> usize {
        self.distinct
    }

    pub(crate) fn copies(&self, packet: Packet) -> usize {
        self.copies[packet.index()] as usize
    }

    pub(crate) fn has(&self, packet: Packet) -> bool {
        self.copies(packet) > 0
    }

    fn update(&mut self, packet: Packet, counted: bool, counts: bool) {
        let had = self.has(packet);
        self.copies[packet.index()] =
            self.copies[packet.index()] + u32::from(counts) - u32::from(counted);
        self.distinct = self.distinct + usize::from(self.has(packet)) - usize::from(had);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cluster<'a> {
    placement: &'a Placement,
    status: Vec<Status>,
    copies: Vec<CopyState>,
    seemingly_good_in_reach: Census,
    intact_in_reach: Census,
    intact: Census,
}

impl<'a> Cluster<'a> {
    /// Every node live, and every copy intact.
    pub(super) fn new(placement: &'a Placement) -> Self {
        let copies =
            placement.packets().map(|packet| placement.holders(packet).len() as u32).collect();
        let census = Census { copies, distinct: placement.theta() };
        Self {
            placement,
            status: vec![Status::Live; placement.n()],
            copies: vec![CopyState::Intact; placement.copies()],
            seemingly_good_in_reach: census.clone(),
            intact_in_reach: census.clone(),
            intact: census,
        }
    }

    pub(crate) fn placement(&self) -> &'a Placement {
        self.placement
    }

    pub(crate) fn status(&self, node: Node) -> Status {
        self.status[node.index()]
    }

    pub(crate) fn nodes_that_are(&self, status: Status) -> Vec<Node> {
        self.placement.nodes().filter(|&node| self.status(node) == status).collect()
    }

    pub(crate) fn copy(&self, node: Node, packet: Packet) -> CopyState {
        self.placement
            .copy_index(node, packet)
            .map_or(CopyState::Absent, |index| self.copies[index])
    }

    /// Each packet that belongs on `node`, with the state of its copy there.
    pub(crate) fn copies(&self, node: Node) -> impl Iterator<Item = (Packet, CopyState)> + '_ {
        let packets = self.placement.stored(node);
        packets.iter().copied().zip(self.copies[self.index(node, packets[0])..].iter().copied())
    }

    pub(crate) fn seemingly_good(&self, node: Node) -> impl Iterator<Item = Packet> + '_ {
        self.copies(node).filter(|(_, state)| state.seems_good()).map(|(packet, _)| packet)
    }

    /// The packets that `node` is known to need.
    pub(crate) fn lacking(&self, node: Node) -> impl Iterator<Item = Packet> + '_ {
        self.copies(node).filter(|(_, state)| !state.seems_good()).map(|(packet, _)| packet)
    }

    pub(crate) fn can_send(&self, node: Node, packet: Packet) -> bool {
        self.status(node).in_reach() && self.copy(node, packet).seems_good()
    }

    /// What repairs are planned from.
    pub(crate) fn seemingly_good_in_reach(&self) -> &Census {
        &self.seemingly_good_in_reach
    }

    /// With fewer than M of these, the file is unavailable.
    pub(crate) fn intact_in_reach(&self) -> &Census {
        &self.intact_in_reach
    }

    /// With fewer than M of these, the file is lost.
    pub(crate) fn intact(&self) -> &Census {
        &self.intact
    }

    pub(super) fn set_status(&mut self, node: Node, status: Status) {
        let before = std::mem::replace(&mut self.status[node.index()], status);
        if before.in_reach() == status.in_reach() {
            return;
        }
        let packets = self.placement.stored(node);
        for (index, &packet) in (self.index(node, packets[0])..).zip(packets) {
            self.recount(packet, (before, self.copies[index]), (status, self.copies[index]));
        }
    }

    pub(super) fn set_copy(&mut self, node: Node, packet: Packet, state: CopyState) {
        let (status, index) = (self.status(node), self.index(node, packet));
        let before = std::mem::replace(&mut self.copies[index], state);
        self.recount(packet, (status, before), (status, state));
    }

    fn index(&self, node: Node, packet: Packet) -> usize {
        self.placement.copy_index(node, packet).expect("the packet belongs on the node")
    }

    fn recount(&mut self, packet: Packet, before: (Status, CopyState), after: (Status, CopyState)) {
        let update = |census: &mut Census, counts: fn(Status, CopyState) -> bool| {
            census.update(packet, counts(before.0, before.1), counts(after.0, after.1));
        };
        update(&mut self.seemingly_good_in_reach, |status, copy| {
            status.in_reach() && copy.seems_good()
        });
        update(&mut self.intact_in_reach, |status, copy| {
            status.in_reach() && copy == CopyState::Intact
        });
        update(&mut self.intact, |_, copy| copy == CopyState::Intact);
    }
}
