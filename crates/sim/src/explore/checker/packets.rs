//! The rules on what is sent and decoded.

use std::collections::BTreeSet;

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};

use super::Symptom::{TooLittle, TooMuch, Unreadable};
use super::account::{Account, Condition, Download, Member};
use super::{Breach, CodeFacts, Site, Symptom};
use crate::model::Portion;
use crate::{Event, EventKind};

const WASTE: Symptom = TooMuch("traffic_bytes");

#[derive(Debug)]
pub(super) struct PacketRules<'a> {
    pub(super) code: &'a CodeFacts,
}

impl PacketRules<'_> {
    pub(super) fn check_readable(&self, account: &Account<'_>, step: usize) -> Result<(), Breach> {
        account.layout.group_ids().try_for_each(|group| {
            let live = account.members(group).iter().filter(|it| account.serves_reads(it.node));
            let packets: BTreeSet<Packet> = live.flat_map(Member::intact).collect();
            let site = Site { step, group: account.layout.number_if_several(group) };
            site.require(self.code.decodes_from(&packets), Unreadable, || {
                let held = format!("the live nodes hold {} intact packets", packets.len());
                if packets.len() < self.code.m {
                    format!("{held}, and the file needs {}", self.code.m)
                } else {
                    format!("{held}, which the code cannot decode from")
                }
            })
        })
    }

    pub(super) fn check(&self, account: &Account<'_>, event: &Event) -> Result<(), Breach> {
        match event.kind {
            EventKind::Started(transfer) => {
                check_reach(account, event, transfer)?;
                self.check_need(account, event, transfer)
            }
            EventKind::Rejected(transfer) => check_reach(account, event, transfer),
            EventKind::Copied(transfer) | EventKind::Fetched(transfer) => {
                let Transfer { packet, from, to } = transfer;
                check_reach(account, event, transfer)?;
                let is_intact = account.member(event.group_id(), from).has_intact(packet);
                Site::of(event).require(is_intact, TooLittle("rejected"), || {
                    format!("node {from} passed a bad copy of packet {packet} on to node {to}")
                })
            }
            EventKind::Decoded { node, ref sources, ref packets } => {
                self.check_decoding(account, event, node, sources, packets)
            }
            _ => Ok(()),
        }
    }

    /// A node may ask only for what it needs. What it has fetched counts, even if the helper has left.
    fn check_need(
        &self,
        account: &Account<'_>,
        event: &Event,
        Transfer { packet, to, .. }: Transfer,
    ) -> Result<(), Breach> {
        let (site, receiver) = (Site::of(event), account.member(event.group_id(), to));
        let has_it = receiver.has_intact(packet)
            || receiver.downloads.get(&packet).is_some_and(|it| it.portion == event.portion);
        site.require(!has_it, WASTE, || format!("node {to} asked for packet {packet} needlessly"))?;
        if receiver.packets.contains(&packet) || event.portion == Portion::Fragment {
            return Ok(());
        }

        let whole = receiver.downloads.iter().filter(|(_, it)| it.portion == Portion::Whole);
        let whole: BTreeSet<Packet> = whole.map(|(&packet, _)| packet).collect();
        let has_enough = self.code.decodes_from(&receiver.intact().chain(whole.clone()).collect());
        site.require(!has_enough, WASTE, || {
            format!("node {to} asked for packet {packet} needlessly, with enough to decode from")
        })?;

        let lost = receiver.packets[0];
        let Some(cheap) = self.code.cheap_repair(lost) else { return Ok(()) };
        // A node that has fallen back on decoding may keep to that.
        let may_fetch_it = match cheap.portion {
            Portion::Whole => {
                cheap.compulsory.contains(&packet) || !whole.is_subset(&cheap.compulsory)
            }
            Portion::Fragment => !whole.is_empty(),
        };
        let members = account.members(event.group_id()).iter();
        let helpers = members.filter(|it| it.node != to && account.is_in_reach(it.node));
        let offered = (helpers.flat_map(|it| &it.copies))
            .filter_map(|(&packet, &it)| (it != Condition::Rejected).then_some(packet));
        site.require(may_fetch_it || !cheap.works_with(&offered.collect()), WASTE, || {
            format!("node {to} began to decode, though the helpers of a cheap repair were in reach")
        })
    }

    fn check_decoding(
        &self,
        account: &Account<'_>,
        event: &Event,
        node: Node,
        sources: &[Packet],
        packets: &[Packet],
    ) -> Result<(), Breach> {
        let (site, portion) = (Site::of(event), event.portion);
        let decoder = account.member(event.group_id(), node);
        let is_in_hand = |packet: &Packet| {
            decoder.has_intact(*packet)
                || decoder.downloads.get(packet) == Some(&Download { portion, has_arrived: true })
        };
        let in_hand: BTreeSet<Packet> = sources.iter().copied().filter(is_in_hand).collect();
        let is_cheap_repair = (self.code.cheap_repair(packets[0]))
            .is_some_and(|cheap| cheap.portion == portion && cheap.works_with(&in_hand));
        let is_enough =
            is_cheap_repair || portion == Portion::Whole && self.code.decodes_from(&in_hand);
        site.require(is_enough, TooLittle("rejected"), || {
            format!("node {node} decoded without enough intact packets in hand")
        })?;

        let members = account.members(event.group_id()).iter();
        for helper in members.filter(|it| account.is_in_reach(it.node)) {
            for &packet in packets {
                site.require(!helper.has_intact(packet), TooMuch("decoded"), || {
                    let holder = helper.node;
                    format!(
                        "node {node} decoded packet {packet}, though node {holder} had a copy in reach"
                    )
                })?;
            }
        }
        Ok(())
    }
}

fn check_reach(account: &Account<'_>, event: &Event, transfer: Transfer) -> Result<(), Breach> {
    let Transfer { packet, from, to } = transfer;
    [from, to].into_iter().try_for_each(|node| {
        Site::of(event).require(account.is_in_reach(node), TooLittle("cut_short"), || {
            format!("node {from} sent packet {packet} to node {to}, with node {node} out of reach")
        })
    })
}
