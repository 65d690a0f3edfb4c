//! The `[code]` section: a placement or a peer code, k, and the number of data packets.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use fr_core::{Budget, Node, Packet, Placement, analysis};
use itertools::Itertools;

use super::document::{Item, Table, Value};
use crate::limits::SOLVER_STEPS;
use crate::model::Code;
use crate::{Error, NamedCode};

#[derive(Clone, Debug)]
pub(crate) struct NamedPlacement {
    /// `None` for nodes written in the scenario.
    pub(crate) name: Option<String>,
    pub(crate) placement: Arc<Placement>,
    pub(super) file: Option<PathBuf>,
    pub(super) notices: Vec<String>,
    /// The k that the name gives.
    k: Option<usize>,
    peer: Option<peer_codes::Code>,
}

/// Placements by folder and name, with the least and most that M(k) can be.
#[derive(Debug, Default)]
pub(super) struct CodeCache {
    placements: BTreeMap<(PathBuf, String), NamedPlacement>,
    rates: BTreeMap<(PathBuf, String, usize), (usize, usize)>,
}

/// A `[code]` section that has been checked, though M(k) has yet to be found.
pub(super) struct CodeSection<'a> {
    item: &'a Item,
    pub(super) named: NamedPlacement,
    pub(super) k: usize,
    m: Option<usize>,
}

impl<'a> CodeSection<'a> {
    pub(super) fn read(table: Table<'a>, cache: &mut CodeCache) -> Result<Self, Error> {
        let item = table.require("placement", "a code name, as in placement = \"fano\"")?;
        let key = (item.folder().to_owned(), item.to_string());
        let named = match cache.placements.get(&key) {
            Some(named) => named.clone(),
            None => cache.placements.entry(key).or_insert(read_placement(item)?).clone(),
        };
        let (theta, k) = (named.placement.theta(), read_k(table, &named)?);
        let m = table
            .read("m", |m| at_most(m, theta, &format!("the placement has only {theta} packets")))?;
        if let (Some(item), Some(peer)) = (table.get("m"), &named.peer)
            && m != Some(peer.fewest())
        {
            return Err(item.error(
                format!("m = {item}, but `{peer}` fixes how its data is cut"),
                "remove `m`",
            ));
        }
        Ok(Self { item, named, k, m })
    }

    /// Refuses a placement that has more packets than the outer code can make.
    pub(super) fn check_storable(&self) -> Result<(), Error> {
        let (theta, limit) = (self.named.placement.theta(), mds_outer::MAX_PACKETS);
        if theta <= limit {
            return Ok(());
        }
        Err(self.item.error(
            format!("the placement has {theta} packets, and real bytes can be stored on at most {limit}"),
            "choose smaller parameters; `dress analyze` and `dress durability` take larger placements",
        ))
    }

    pub(super) fn code(
        &self,
        cache: &mut CodeCache,
        notices: &mut Vec<String>,
    ) -> Result<Code, Error> {
        let placement = Arc::clone(&self.named.placement);
        Ok(match self.named.peer.clone() {
            Some(peer) => Code::peer_code(placement, peer),
            None => Code::outer(placement, self.data_packets(cache, notices)?),
        })
    }

    /// The number of data packets: as given, or else the proven lower bound on M(k).
    fn data_packets(
        &self,
        cache: &mut CodeCache,
        notices: &mut Vec<String>,
    ) -> Result<usize, Error> {
        if let Some(m) = self.m {
            return Ok(m);
        }
        let (k, key) = (self.k, (self.item.folder().to_owned(), self.item.to_string(), self.k));
        let (at_least, at_most) = match cache.rates.get(&key) {
            Some(&range) => range,
            None => {
                let rate = self.item.blame(analysis::rate(
                    &self.named.placement,
                    k,
                    &mut Budget::steps(SOLVER_STEPS),
                ))?;
                *cache.rates.entry(key).or_insert((rate.at_least, rate.at_most))
            }
        };
        if at_least < at_most {
            notices.push(format!(
                "M({k}) is not proven: it lies between {at_least} and {at_most}. The file is cut into {at_least} \
                 packets, the proven lower bound; set `code.m` to choose otherwise"
            ));
        }
        Ok(at_least)
    }
}

fn read_k(table: Table<'_>, named: &NamedPlacement) -> Result<usize, Error> {
    if let (None, Some(k)) = (table.get("k"), named.k) {
        return Ok(k);
    }
    let item =
        table.require("k", "the number of nodes that must give the file back, as in k = 3")?;
    let n = named.placement.n();
    let k = at_most(item, n, &format!("the placement has only {n} nodes"))?;
    // Only a k that is written in the name can be contradicted. An LRC's or replication's is a
    // default, and other values ask what happens with more or fewer nodes.
    let name = named.name.as_deref().unwrap_or_default();
    let is_written =
        named.peer.as_ref().map_or(name.to_lowercase().starts_with("rs"), |it| it.is_mds());
    match named.k {
        Some(own) if own != k && is_written => Err(item.error(
            format!("k = {k}, but `{name}` has k = {own}"),
            format!("remove `k`, or write k = {own}"),
        )),
        _ => Ok(k),
    }
}

fn at_most(item: &Item, most: usize, reason: &str) -> Result<usize, Error> {
    match item.value {
        Value::Integer(number) if number > most as i128 => Err(item.error(
            format!("{} = {number}, but {reason}", item.key),
            format!("choose {} from 1 to {most}", item.key),
        )),
        _ => item.whole(1..=most),
    }
}

fn read_placement(item: &Item) -> Result<NamedPlacement, Error> {
    const WANTED: &str =
        "a code name such as \"fano\", or the nodes, as in [[1, 2], [1, 3], [2, 3]]";
    if let Value::Text(_) = item.value {
        let name = item.text_with_path()?;
        let NamedCode { placement, notices, file, k, peer } =
            item.blame(NamedCode::load(name, item.folder()))?;
        let name = Some(name.to_owned());
        return Ok(NamedPlacement { name, placement, file, notices, k, peer });
    }
    let nodes = item.list(WANTED)?;
    let numbers = |node: &Item| {
        node.list(WANTED)?.iter().map(|packet| packet.whole(0..=usize::MAX)).try_collect()
    };
    let rows: Vec<Vec<usize>> = nodes.iter().map(numbers).try_collect()?;
    // A fault within one node is shown on that node's line.
    let is_faulty =
        |row: &Vec<usize>| row.is_empty() || row.contains(&0) || !row.iter().all_unique();
    let culprit = rows.iter().position(is_faulty).map_or(item, |index| &nodes[index]);
    let placement = Arc::new(culprit.blame(Placement::new(rows))?);
    Ok(NamedPlacement {
        name: None,
        placement,
        file: None,
        notices: Vec::new(),
        k: None,
        peer: None,
    })
}

impl Item {
    pub(super) fn node(&self, nodes: usize) -> Result<Node, Error> {
        self.numbered("node", nodes).map(Node::new)
    }

    pub(super) fn packet(&self, placement: &Placement) -> Result<Packet, Error> {
        self.numbered("packet", placement.theta()).map(Packet::new)
    }

    pub(super) fn numbered(&self, noun: &str, count: usize) -> Result<usize, Error> {
        match self.value {
            Value::Integer(number) if !(1..=count as i128).contains(&number) => Err(self.error(
                format!("there is no {noun} {number}"),
                format!("{noun}s are numbered 1 to {count}"),
            )),
            _ => self.whole(1..=count),
        }
    }

    /// A list of distinct nodes, sorted.
    pub(super) fn nodes(&self, count: usize, wanted: &str) -> Result<Vec<Node>, Error> {
        let mut nodes: Vec<Node> =
            self.list(wanted)?.iter().map(|node| node.node(count)).try_collect()?;
        nodes.sort_unstable();
        if nodes.is_empty() {
            return Err(
                self.error(format!("`{}` lists no node", self.key), format!("write {wanted}"))
            );
        }
        match nodes.iter().tuple_windows().find(|(a, b)| a == b) {
            Some((node, _)) => {
                Err(self.error(format!("node {node} is listed twice"), "list each node once"))
            }
            None => Ok(nodes),
        }
    }
}
