//! The `[cluster]` and `[repair]` sections.

use fr_core::{Node, Placement};
use itertools::Itertools;

use super::document::{Item, Table};
use super::keys;
use crate::Error;
use crate::model::{Rules, Topology};
use crate::units::{Rate, Size};

const GIGABIT: Rate = Rate::from_bytes_per_second(125e6);

/// The rules, but for the packet size, which has to wait for M.
pub(super) fn read(
    top: Table<'_>,
    placement: &Placement,
    notices: &mut Vec<String>,
) -> Result<Rules, Error> {
    let cluster = top.section("cluster", keys::CLUSTER)?;
    let repair = top.section("repair", keys::REPAIR)?;
    let topology = read_topology(cluster, placement)?;
    notices.extend(racks_with_every_copy(&topology, placement));
    Ok(Rules {
        checksums: cluster.read("checksums", Item::flag)?.unwrap_or(true),
        topology,
        packet_size: Size::default(),
        helpers: repair.read("helpers", Item::parse)?.unwrap_or_default(),
        decodes: repair
            .read("fallback", |item| item.choice(&[("decode", true), ("none", false)]))?
            .unwrap_or(true),
        delay: repair.read("delay", Item::parse)?.unwrap_or_default(),
        timeout: repair.read("timeout", |item| unless_never(item, Item::parse))?.flatten(),
        duration: repair.read("duration", Item::parse)?,
        scrub_interval: repair
            .read("scrub", |item| unless_never(item, Item::positive_time))?
            .flatten(),
    })
}

/// The defaults have names, so that a sweep can include them.
fn unless_never<T>(item: &Item, read: fn(&Item) -> Result<T, Error>) -> Result<Option<T>, Error> {
    if item.is_word("never") || item.is_word("unlimited") { Ok(None) } else { read(item).map(Some) }
}

fn read_topology(cluster: Table<'_>, placement: &Placement) -> Result<Topology, Error> {
    let limit =
        |key| Ok::<_, Error>(cluster.read(key, |item| unless_never(item, Item::parse))?.flatten());
    let mut topology = Topology {
        bandwidth: vec![cluster.read("bandwidth", Item::parse)?.unwrap_or(GIGABIT); placement.n()],
        disk: vec![limit("disk")?; placement.n()],
        uplink: limit("uplink")?,
        racks: Vec::new(),
        rack_of: vec![0; placement.n()],
    };
    match (cluster.get("racks"), cluster.get("uplink")) {
        (Some(racks), _) => (topology.racks, topology.rack_of) = read_racks(racks, placement)?,
        (None, Some(uplink)) if topology.uplink.is_some() => return Err(uplink.needs_racks()),
        _ => {}
    }
    for item in cluster.get("slow").map_or(&[][..], Item::one_or_more) {
        let slow = item.table(keys::SLOW)?;
        let node = slow.require("node", "its number, as in node = 3")?.node(placement)?.index();
        if slow.get("disk").is_none() {
            slow.require("bandwidth", "`bandwidth` or `disk`, as in bandwidth = \"100 Mbit/s\"")?;
        }
        topology.bandwidth[node] =
            slow.read("bandwidth", Item::parse)?.unwrap_or(topology.bandwidth[node]);
        topology.disk[node] = slow.read("disk", Item::parse)?.or(topology.disk[node]);
    }
    Ok(topology)
}

fn read_racks(item: &Item, placement: &Placement) -> Result<(Vec<Vec<Node>>, Vec<usize>), Error> {
    const WANTED: &str = "each rack's nodes, as in [[1, 2, 3], [4, 5, 6, 7]]";
    const REMEDY: &str = "put each node in exactly one rack";
    let mut racks = Vec::new();
    let mut rack_of = vec![None; placement.n()];
    for rack in item.list(WANTED)? {
        let nodes = rack.nodes(placement, WANTED)?;
        if let Some(node) =
            nodes.iter().find(|node| rack_of[node.index()].replace(racks.len()).is_some())
        {
            return Err(rack.error(format!("node {node} is in two racks"), REMEDY));
        }
        racks.push(nodes);
    }
    let rack = |node: Node| {
        rack_of[node.index()]
            .ok_or_else(|| item.error(format!("node {node} is in no rack"), REMEDY))
    };
    Ok((racks, placement.nodes().map(rack).try_collect()?))
}

fn racks_with_every_copy(topology: &Topology, placement: &Placement) -> Vec<String> {
    const LISTED: usize = 8;
    let mut confined = vec![Vec::new(); topology.racks.len()];
    for packet in placement.packets().filter(|_| !topology.racks.is_empty()) {
        if let Ok(rack) = placement
            .holders(packet)
            .iter()
            .map(|node| topology.rack_of[node.index()])
            .all_equal_value()
        {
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

impl Item {
    pub(super) fn needs_racks(&self) -> Error {
        self.error(
            format!("`{}` needs racks, and the scenario has none", self.key),
            "list them under [cluster], as in racks = [[1, 2, 3], [4, 5, 6, 7]]",
        )
    }
}
