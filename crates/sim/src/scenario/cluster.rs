//! The speeds in the `[cluster]` section, and what a user should know of its racks.

use fr_core::Node;
use itertools::Itertools;

use super::document::{Item, Table};
use super::keys;
use crate::Error;
use crate::model::{GroupId, Model, Resource, Topology};
use crate::units::Rate;

const GIGABIT: Rate = Rate::from_bytes_per_second(125e6);

/// Sets the limits of a topology that has none yet.
pub(super) fn read_speeds(
    cluster: Table<'_>,
    repair: Table<'_>,
    topology: &mut Topology,
) -> Result<(), Error> {
    let bandwidth = cluster.read("bandwidth", Item::parse)?.unwrap_or(GIGABIT);
    let (disk, uplink) =
        (cluster.limit("disk", Item::parse)?, cluster.limit("uplink", Item::parse)?);
    let nodes = topology.rack_of.len();
    for node in (0..nodes).map(Node::from_index) {
        set_bandwidth(topology, node, bandwidth);
        topology.limit(Resource::disk(node), disk);
    }
    if let Some(item) =
        cluster.get("uplink").filter(|_| uplink.is_some() && topology.racks.is_empty())
    {
        return Err(item.needs_racks());
    }
    for rack in 0..topology.racks.len() {
        topology.limit(topology.uplink_out(rack), uplink);
        topology.limit(topology.uplink_in(rack), uplink);
    }
    topology.limit(Resource::BUDGET, repair.limit("budget", Item::parse)?);

    for item in cluster.get("slow").map_or(&[][..], Item::one_or_more) {
        let slow = item.table(keys::SLOW)?;
        let node = slow.require("node", "its number, as in node = 3")?.node(nodes)?;
        if let Some(disk) = slow.read("disk", Item::parse)? {
            topology.limit(Resource::disk(node), Some(disk));
        } else {
            slow.require("bandwidth", "`bandwidth` or `disk`, as in bandwidth = \"100 Mbit/s\"")?;
        }
        if let Some(bandwidth) = slow.read("bandwidth", Item::parse)? {
            set_bandwidth(topology, node, bandwidth);
        }
    }
    Ok(())
}

fn set_bandwidth(topology: &mut Topology, node: Node, bandwidth: Rate) {
    topology.limit(Resource::link_out(node), Some(bandwidth));
    topology.limit(Resource::link_in(node), Some(bandwidth));
}

pub(super) fn rack_notices(model: &Model) -> Vec<String> {
    match (model.topology.racks.len(), model.layout.groups()) {
        (0, _) => Vec::new(),
        (_, 1) => racks_with_every_copy(model),
        _ => groups_that_one_rack_loses(model).into_iter().collect(),
    }
}

fn racks_with_every_copy(Model { code, layout, topology, .. }: &Model) -> Vec<String> {
    const LISTED: usize = 8;
    let (placement, members) = (code.placement(), layout.members(GroupId::from_index(0)));
    let mut confined = vec![Vec::new(); topology.racks.len()];
    for packet in placement.packets() {
        let holders = placement.holders(packet).iter().map(|position| members[position.index()]);
        if let Ok(rack) = holders.map(|node| topology.rack_of[node.index()]).all_equal_value() {
            confined[rack].push(packet);
        }
    }
    let warnings = (1..).zip(confined).filter(|(_, packets)| !packets.is_empty()).map(|(rack, packets)| {
        let (noun, pronoun) = if packets.len() == 1 { ("packet", "it") } else { ("packets", "them") };
        let more = if packets.len() > LISTED { format!(" and {} more", packets.len() - LISTED) } else { String::new() };
        let listed = packets.iter().take(LISTED).join(", ");
        format!("rack {rack} holds every copy of {noun} {listed}{more}: if it fails, copying cannot restore {pronoun}")
    });
    warnings.collect()
}

fn groups_that_one_rack_loses(Model { code, layout, topology, .. }: &Model) -> Option<String> {
    let mut racks = Vec::new();
    let mut is_exposed = |&group: &GroupId| {
        let members = layout.members(group).iter().map(|node| topology.rack_of[node.index()]);
        racks.clear();
        racks.extend(members.zip(code.placement().nodes()));
        racks.sort_unstable();
        let mut crowded =
            racks.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() >= code.fewest_fatal());
        crowded.any(|rack| !code.survives_failure_of(&rack.iter().map(|it| it.1).collect_vec()))
    };
    let mut exposed = layout.group_ids().filter(&mut is_exposed);
    let (first, count) = (exposed.next()?, 1 + exposed.count());
    Some(format!(
        "the failure of one rack loses {count} of the {} groups, such as group {first}",
        layout.groups()
    ))
}

impl<'a> Table<'a> {
    /// An entry whose default is to have no limit. That has names, so that a sweep can include it.
    pub(super) fn limit<T>(
        self,
        key: &str,
        read: fn(&Item) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let has_limit = |item: &&'a Item| !item.is_word("never") && !item.is_word("unlimited");
        self.get(key).filter(has_limit).map(read).transpose()
    }
}

impl Item {
    pub(super) fn needs_racks(&self) -> Error {
        self.error(
            format!("`{}` needs racks, and the scenario has none", self.key),
            "list them under [cluster], as in racks = [[1, 2, 3], [4, 5, 6, 7]]",
        )
    }
}
