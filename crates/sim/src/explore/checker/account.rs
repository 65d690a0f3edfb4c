//! The checker's own account of the cluster, kept in the plainest form from the events alone.

use std::collections::BTreeMap;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet, Placement};

use crate::model::{GroupId, Layout, Portion};
use crate::{Event, EventKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) enum Presence {
    Live,
    Offline,
    /// Failed or timed out, with no replacement yet.
    Gone,
    /// A replacement that is being filled.
    Arriving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Intact,
    /// Wrong bytes that nobody has noticed.
    Damaged,
    /// Wrong bytes that failed their checksum.
    Rejected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Download {
    pub(super) portion: Portion,
    pub(super) has_arrived: bool,
}

/// One node's part in one group.
#[derive(Clone, Debug)]
pub(in crate::explore) struct Member<'a> {
    pub(in crate::explore) node: Node,
    /// The packets that belong on it.
    pub(super) packets: &'a [Packet],
    pub(super) copies: BTreeMap<Packet, Condition>,
    /// The copies on the old node, while that is set aside.
    old_copies: BTreeMap<Packet, Condition>,
    /// The packets that are on their way to it, and those that it holds to decode from.
    pub(super) downloads: BTreeMap<Packet, Download>,
}

#[derive(Clone, Debug)]
pub(in crate::explore) struct Account<'a> {
    pub(in crate::explore) layout: &'a Layout,
    presence: Vec<Presence>,
    is_set_aside: Vec<bool>,
    groups: Vec<Vec<Member<'a>>>,
}

impl Member<'_> {
    pub(in crate::explore) fn intact(&self) -> impl Iterator<Item = Packet> {
        self.copies.iter().filter(|(_, it)| **it == Condition::Intact).map(|(&packet, _)| packet)
    }

    pub(super) fn has_intact(&self, packet: Packet) -> bool {
        self.copies.get(&packet) == Some(&Condition::Intact)
    }

    pub(super) fn has_any(&self, condition: Condition) -> bool {
        self.copies.values().any(|&it| it == condition)
    }

    /// Whether it has a copy of each of its packets, good or bad.
    pub(super) fn is_whole(&self) -> bool {
        self.copies.len() == self.packets.len()
    }
}

impl<'a> Account<'a> {
    pub(in crate::explore) fn healthy(placement: &'a Placement, layout: &'a Layout) -> Self {
        let member = |(&node, position): (&Node, Node)| {
            let packets = placement.stored(position);
            let copies = packets.iter().map(|&packet| (packet, Condition::Intact)).collect();
            Member {
                node,
                packets,
                copies,
                old_copies: BTreeMap::new(),
                downloads: BTreeMap::new(),
            }
        };
        let group = |id| layout.members(id).iter().zip(placement.nodes()).map(member).collect();
        Self {
            layout,
            presence: vec![Presence::Live; layout.nodes()],
            is_set_aside: vec![false; layout.nodes()],
            groups: layout.group_ids().map(group).collect(),
        }
    }

    pub(in crate::explore) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.layout.nodes()).map(Node::from_index)
    }

    pub(in crate::explore) fn groups_of(
        &self,
        node: Node,
    ) -> impl Iterator<Item = GroupId> + use<'a> {
        self.layout.shares(node).iter().map(|share| share.group)
    }

    pub(in crate::explore) fn presence(&self, node: Node) -> Presence {
        self.presence[node.index()]
    }

    pub(in crate::explore) fn is_set_aside(&self, node: Node) -> bool {
        self.is_set_aside[node.index()]
    }

    pub(in crate::explore) fn is_in_reach(&self, node: Node) -> bool {
        matches!(self.presence(node), Presence::Live | Presence::Arriving)
    }

    /// A replacement can be read from only where its groups come back one by one.
    pub(super) fn serves_reads(&self, node: Node) -> bool {
        self.presence(node) == Presence::Live || self.is_in_reach(node) && self.groups.len() > 1
    }

    pub(in crate::explore) fn is_faulty(&self, member: &Member<'_>) -> bool {
        !self.serves_reads(member.node) || member.intact().count() < member.packets.len()
    }

    /// The number of faulty members in each group.
    pub(in crate::explore) fn faults(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().map(|members| members.iter().filter(|it| self.is_faulty(it)).count())
    }

    pub(super) fn members(&self, group: GroupId) -> &[Member<'a>] {
        &self.groups[group.index()]
    }

    pub(in crate::explore) fn member(&self, group: GroupId, node: Node) -> &Member<'a> {
        &self.groups[group.index()][self.position(group, node)]
    }

    pub(super) fn is_whole(&self, node: Node) -> bool {
        self.groups_of(node).all(|group| self.member(group, node).is_whole())
    }

    pub(super) fn enter(&mut self, event: &Event) {
        let (group, portion) = (event.group_id(), event.portion);
        match event.kind {
            EventKind::Failed { node } => self.change(node, Presence::Gone, |it| it.copies.clear()),
            EventKind::Offline { node } => self.presence[node.index()] = Presence::Offline,
            EventKind::Replaced { node } => self.presence[node.index()] = Presence::Arriving,
            EventKind::SetAside { node } => {
                self.is_set_aside[node.index()] = true;
                self.change(node, Presence::Gone, |it| it.old_copies.append(&mut it.copies));
            }
            EventKind::Online { node } => {
                self.is_set_aside[node.index()] = false;
                // Where both have a copy, the replacement's stays.
                self.change(node, Presence::Live, |it| {
                    it.old_copies.append(&mut it.copies);
                    it.copies.append(&mut it.old_copies);
                });
            }
            EventKind::Retired { node, .. } => {
                self.is_set_aside[node.index()] = false;
                self.change(node, self.presence(node), |it| it.old_copies.clear());
            }
            EventKind::RepairEnded { node, .. } => {
                let presence =
                    if self.is_in_reach(node) { Presence::Live } else { self.presence(node) };
                self.change(node, presence, |it| it.downloads.clear());
            }
            EventKind::GroupRepaired { node, .. } => self.edit(group, node).downloads.clear(),
            EventKind::Corrupted { node, packet, .. } => {
                if self.member(group, node).has_intact(packet) {
                    self.edit(group, node).copies.insert(packet, Condition::Damaged);
                }
            }
            EventKind::Checked { intact: true, .. } => {}
            EventKind::Checked { node, packet, .. } => {
                self.edit(group, node).copies.insert(packet, Condition::Rejected);
            }
            EventKind::Started(Transfer { packet, to, .. })
            | EventKind::Fetched(Transfer { packet, to, .. }) => {
                let has_arrived = matches!(event.kind, EventKind::Fetched(_));
                self.edit(group, to).downloads.insert(packet, Download { portion, has_arrived });
            }
            EventKind::CutShort(Transfer { packet, to, .. })
            | EventKind::Rejected(Transfer { packet, to, .. }) => {
                self.edit(group, to).downloads.remove(&packet);
            }
            EventKind::Copied(Transfer { packet, to, .. }) => {
                let receiver = self.edit(group, to);
                receiver.downloads.remove(&packet);
                receiver.copies.insert(packet, Condition::Intact);
            }
            EventKind::Decoded { node, ref packets, .. } => {
                let restored = packets.iter().map(|&packet| (packet, Condition::Intact));
                self.edit(group, node).copies.extend(restored);
            }
        }
    }

    /// Changes the node, in each of its groups.
    fn change(&mut self, node: Node, presence: Presence, edit: impl Fn(&mut Member<'a>)) {
        self.presence[node.index()] = presence;
        self.groups_of(node).for_each(|group| edit(self.edit(group, node)));
    }

    fn edit(&mut self, group: GroupId, node: Node) -> &mut Member<'a> {
        let position = self.position(group, node);
        &mut self.groups[group.index()][position]
    }

    fn position(&self, group: GroupId, node: Node) -> usize {
        self.layout.position(group, node).expect("an event names members of its group").index()
    }
}
