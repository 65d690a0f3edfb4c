//! The rules, held against each event.
//!
//! The checker knows the placement and the events, and nothing of the engine's state or logic. It
//! keeps its own account of the cluster in the plainest form, and counts afresh for each question.

use std::collections::BTreeSet;
use std::fmt;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet, Placement};

use crate::EventKind;

/// A rule that was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breach {
    Unreadable { packets: usize, needed: usize },
    SentFromOutOfReach(Transfer),
    BadCopyPassedOn(Transfer),
    DecodedFromTooLittle { node: Node },
    DecodedNeedlessly { node: Node, packet: Packet, holder: Node },
    LeftIncomplete { node: Node },
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unreadable { packets, needed } => {
                write!(
                    f,
                    "the live nodes hold {packets} intact packets, and the file needs {needed}"
                )
            }
            Self::SentFromOutOfReach(Transfer { packet, from, .. }) => {
                write!(f, "packet {packet} came from node {from}, which was out of reach")
            }
            Self::BadCopyPassedOn(Transfer { packet, from, to }) => {
                write!(f, "node {from} passed a bad copy of packet {packet} on to node {to}")
            }
            Self::DecodedFromTooLittle { node } => {
                write!(f, "node {node} decoded without M intact packets in hand")
            }
            Self::DecodedNeedlessly { node, packet, holder } => {
                write!(
                    f,
                    "node {node} decoded packet {packet}, though node {holder} had a copy in reach"
                )
            }
            Self::LeftIncomplete { node } => write!(
                f,
                "the repair of node {node} left it incomplete, though the file was readable"
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Presence {
    Live,
    Offline,
    Gone,
    /// Being filled: it can send what it has, but serves no reads.
    Arriving,
}

#[derive(Clone, Debug)]
struct Account {
    presence: Presence,
    good: BTreeSet<Packet>,
    bad: BTreeSet<Packet>,
    /// Intact packets of other nodes, held until its repair ends.
    borrowed: BTreeSet<Packet>,
}

#[derive(Debug)]
pub(super) struct Checker<'a> {
    placement: &'a Placement,
    m: usize,
    accounts: Vec<Account>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(placement: &'a Placement, m: usize) -> Self {
        let healthy = |node| Account {
            presence: Presence::Live,
            good: placement.stored(node).iter().copied().collect(),
            bad: BTreeSet::new(),
            borrowed: BTreeSet::new(),
        };
        Self { placement, m, accounts: placement.nodes().map(healthy).collect() }
    }

    pub(super) fn is_faulty(&self, node: Node) -> bool {
        let account = self.account(node);
        account.presence != Presence::Live || account.good.len() < self.placement.stored(node).len()
    }

    pub(super) fn faulty(&self) -> usize {
        self.placement.nodes().filter(|&node| self.is_faulty(node)).count()
    }

    pub(super) fn is_offline(&self, node: Node) -> bool {
        self.account(node).presence == Presence::Offline
    }

    pub(super) fn is_gone(&self, node: Node) -> bool {
        self.account(node).presence == Presence::Gone
    }

    pub(super) fn is_in_reach(&self, node: Node) -> bool {
        !self.is_offline(node) && !self.is_gone(node)
    }

    pub(super) fn good_copies(&self, node: Node) -> impl ExactSizeIterator<Item = Packet> {
        self.account(node).good.iter().copied()
    }

    /// Takes the event into account, and tells which rule it breaks.
    pub(super) fn check(&mut self, event: &EventKind) -> Result<(), Breach> {
        match *event {
            EventKind::Failed { node } => {
                let account = self.account_mut(node);
                account.presence = Presence::Gone;
                account.good.clear();
                account.bad.clear();
            }
            EventKind::Offline { node } => self.account_mut(node).presence = Presence::Offline,
            EventKind::Corrupted { node, packet, .. } => {
                self.account_mut(node).good.remove(&packet);
                self.account_mut(node).bad.insert(packet);
            }
            _ => return self.check_recovery(event),
        }
        // Only those three can take a packet away from readers.
        let is_readable = |&packet: &Packet| {
            let mut holders = self.placement.holders(packet).iter().map(|&node| self.account(node));
            holders
                .any(|account| account.presence == Presence::Live && account.good.contains(&packet))
        };
        let packets = self.placement.packets().filter(is_readable).count();
        require(packets >= self.m, Breach::Unreadable { packets, needed: self.m })
    }

    fn check_recovery(&mut self, event: &EventKind) -> Result<(), Breach> {
        match *event {
            EventKind::Online { node } => self.account_mut(node).presence = Presence::Live,
            EventKind::Replaced { node } => self.account_mut(node).presence = Presence::Arriving,
            EventKind::Copied(transfer) => {
                self.check_source(transfer)?;
                self.restore(transfer.to, transfer.packet);
            }
            EventKind::Rejected(transfer) => self.check_reach(transfer)?,
            EventKind::Fetched(transfer) => {
                self.check_source(transfer)?;
                self.account_mut(transfer.to).borrowed.insert(transfer.packet);
            }
            EventKind::Decoded { node, ref sources, ref packets } => {
                self.check_decoding(node, sources, packets)?;
                packets.iter().for_each(|&packet| self.restore(node, packet));
            }
            EventKind::RepairEnded { node, complete } => {
                self.account_mut(node).borrowed.clear();
                // A node that has just failed or gone offline is excused.
                if self.is_in_reach(node) {
                    let account = self.account_mut(node);
                    account.presence = Presence::Live;
                    let held = account.good.len() + account.bad.len();
                    require(
                        complete && held == self.placement.stored(node).len(),
                        Breach::LeftIncomplete { node },
                    )?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn check_reach(&self, transfer: Transfer) -> Result<(), Breach> {
        require(self.is_in_reach(transfer.from), Breach::SentFromOutOfReach(transfer))
    }

    fn check_source(&self, transfer: Transfer) -> Result<(), Breach> {
        self.check_reach(transfer)?;
        require(
            self.account(transfer.from).good.contains(&transfer.packet),
            Breach::BadCopyPassedOn(transfer),
        )
    }

    fn check_decoding(
        &self,
        node: Node,
        sources: &[Packet],
        packets: &[Packet],
    ) -> Result<(), Breach> {
        let Account { good, borrowed, .. } = self.account(node);
        let sources: BTreeSet<&Packet> = sources.iter().collect();
        let are_intact =
            sources.iter().all(|packet| good.contains(packet) || borrowed.contains(packet));
        require(are_intact && sources.len() >= self.m, Breach::DecodedFromTooLittle { node })?;
        for &packet in packets {
            for &holder in self.placement.holders(packet) {
                let could_send =
                    self.is_in_reach(holder) && self.account(holder).good.contains(&packet);
                require(!could_send, Breach::DecodedNeedlessly { node, packet, holder })?;
            }
        }
        Ok(())
    }

    fn restore(&mut self, node: Node, packet: Packet) {
        self.account_mut(node).bad.remove(&packet);
        self.account_mut(node).good.insert(packet);
    }

    fn account(&self, node: Node) -> &Account {
        &self.accounts[node.index()]
    }

    fn account_mut(&mut self, node: Node) -> &mut Account {
        &mut self.accounts[node.index()]
    }
}

fn require(holds: bool, breach: Breach) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(breach) }
}
