//! Repair tables: who sends which packet to whom when nodes fail.
//!
//! A table has one row per failure pattern. Rows are computed on demand, so a large code needs no
//! giant table.
//!
//! ```
//! use fr_core::repair::{self, Policy};
//! use fr_core::{Node, Packet, families};
//!
//! let fano = families::build("fano")?;
//! let row = repair::row(&fano, &[1, 3, 4].map(Node::new), Policy::Fewest)?;
//! assert_eq!(row.transfers.len(), 6);
//! assert_eq!(row.without_copy, [Packet::new(1)]);
//! # Ok::<(), fr_core::Error>(())
//! ```

mod balance;
mod fewest;
mod set_cover;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::limits::{MAX_PATTERNS, count_sets};
use crate::{Error, ErrorKind, Node, Packet, Placement};
use balance::{Balance, Helper};

/// How helpers are chosen where a packet has several surviving copies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Policy {
    /// The fewest helpers per replacement (the papers' d and β), then the most even load.
    ///
    /// Both are exact where two nodes share at most one packet. Elsewhere this is a set cover,
    /// searched completely up to a fixed amount of work. That finds the papers' d helpers for the
    /// resolvable designs, and the most even load on small patterns.
    #[default]
    Fewest,
    /// The most even load: the least sum of squares of the packets that each helper sends. Exact.
    Spread,
}

impl FromStr for Policy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Self::Fewest, Self::Spread]
            .into_iter()
            .find(|policy| policy.to_string().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| {
                Error::invalid(
                    format!("unknown helper policy `{name}`"),
                    "use `fewest` or `spread`",
                )
            })
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fewest => "fewest",
            Self::Spread => "spread",
        })
    }
}

/// One packet sent from one node to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transfer {
    /// What is sent.
    pub packet: Packet,
    /// The helper.
    pub from: Node,
    /// The node under repair.
    pub to: Node,
}

/// The row of the repair table for one failure pattern.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The failed nodes, in order.
    pub failed: Vec<Node>,
    /// The copying, ordered by replacement and then by packet.
    pub transfers: Vec<Transfer>,
    /// The packets whose every copy was on a failed node. Only the outer code can restore them.
    pub without_copy: Vec<Packet>,
}

/// The row for the failure of these nodes.
///
/// # Errors
/// If a node is not in the placement, or is listed twice.
pub fn row(placement: &Placement, failed: &[Node], policy: Policy) -> Result<Row, Error> {
    let failed: Vec<Node> = failed.iter().copied().sorted_unstable().collect();
    if let Some(node) = failed.last().filter(|node| node.number() > placement.n()) {
        let remedy = format!("nodes are numbered 1 to {}", placement.n());
        return Err(Error::invalid(format!("there is no node {node}"), remedy));
    }
    if let Some((node, _)) = failed.iter().tuple_windows().find(|(a, b)| a == b) {
        return Err(Error::invalid(format!("node {node} is listed twice"), "list each node once"));
    }
    let survives = |node: Node| failed.binary_search(&node).is_err();
    let lost = failed
        .iter()
        .flat_map(|&node| placement.stored(node).iter().map(move |&packet| (node, packet)));
    let transfers = assign(placement, &lost.collect_vec(), policy, |node, _| survives(node), |_| 0);
    let mut without_copy = placement.union(&failed);
    without_copy.retain(|&packet| !placement.holders(packet).iter().any(|&node| survives(node)));
    Ok(Row { failed, transfers, without_copy })
}

/// Chooses a helper for each `wanted` copy that has one: [`row`] for a cluster in any state.
///
/// `can_send` tells whether a node's copy of a packet may be used, and `load` how many packets a
/// node is sending already. The transfers are ordered by receiver and then by packet.
///
/// # Panics
/// If the placement lacks a wanted packet.
pub fn assign(
    placement: &Placement,
    wanted: &[(Node, Packet)],
    policy: Policy,
    can_send: impl Fn(Node, Packet) -> bool,
    load: impl Fn(Node) -> usize,
) -> Vec<Transfer> {
    // Helpers get dense numbers, so that the work depends on the pattern and not on n.
    let mut helpers: Vec<Node> = Vec::new();
    let mut numbers: Vec<Option<Helper>> = vec![None; placement.n()];
    let mut requests = Vec::with_capacity(wanted.len());
    let mut sources: Vec<Vec<Helper>> = Vec::with_capacity(wanted.len());
    for &(to, packet) in wanted.iter().sorted_unstable() {
        let senders =
            placement.holders(packet).iter().filter(|&&from| from != to && can_send(from, packet));
        let mut number = |from: Node| {
            *numbers[from.index()].get_or_insert_with(|| {
                helpers.push(from);
                helpers.len() - 1
            })
        };
        let numbered = senders.map(|&from| number(from)).collect_vec();
        if !numbered.is_empty() {
            requests.push((to, packet));
            sources.push(numbered);
        }
    }

    let loads = helpers.iter().map(|&node| load(node)).collect_vec();
    if policy == Policy::Fewest {
        let replacement_sizes = requests.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len);
        fewest::restrict(&mut sources, replacement_sizes, &loads);
    }
    let chosen = Balance::of(&sources, &loads).chosen;
    requests
        .into_iter()
        .zip(chosen)
        .map(|((to, packet), from)| Transfer { packet, from: helpers[from], to })
        .collect()
}

/// Every failure pattern of 1 to `most` of these nodes: smaller ones first, then in order.
///
/// # Errors
/// If there are more than [`MAX_PATTERNS`].
pub fn patterns(
    nodes: &[Node],
    most: usize,
) -> Result<impl ExactSizeIterator<Item = Vec<Node>> + use<>, Error> {
    let sizes = 1..=most.min(nodes.len());
    let mut remaining = 0;
    for size in sizes.clone() {
        let total = count_sets(nodes.len(), size).map(|sets| remaining + sets);
        remaining = total.filter(|&total| total <= MAX_PATTERNS).ok_or_else(|| {
            Error::new(
                ErrorKind::TooLarge,
                format!(
                    "up to {most} failures among {} nodes make more than {MAX_PATTERNS} patterns",
                    nodes.len()
                ),
                format!("ask for at most {} failures", size - 1),
            )
        })?;
    }
    let nodes = nodes.to_vec();
    let mut sets = sizes.flat_map(move |size| nodes.clone().into_iter().combinations(size));
    Ok((0..remaining).map(move |_| sets.next().expect("the patterns were counted")))
}
