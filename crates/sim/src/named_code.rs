//! A code by its name, whatever its kind, and the rows of its repair table.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fr_core::repair::{self, Policy, Row, Transfer};
use fr_core::{Node, Packet, Placement};
use itertools::Itertools;
use serde::Serialize;

use crate::Error;
use crate::input::{LoadedPlacement, load_placement};
use crate::model::{Code, Portion, Recipe};

/// What a code name stands for: a placement under Reed–Solomon, or an LRC, Clay or MBR code.
///
/// ```
/// use fr_core::{Node, repair::Policy};
///
/// let lrc = sim::NamedCode::load("lrc:data=4,local=2,global=1", ".".as_ref())?;
/// let row = lrc.repair_row(&[Node::new(1)], Policy::Fewest)?;
/// assert_eq!(row.decodings.unwrap()[0].helpers, [2, 5].map(Node::new));
/// # Ok::<(), sim::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedCode {
    /// Which node stores which packet. With an LRC, Clay or MBR code, node i stores packet i.
    pub placement: Arc<Placement>,
    /// What the user should know about the code, or about how its file was read.
    pub notices: Vec<String>,
    /// The file that it came from, if any.
    pub file: Option<PathBuf>,
    /// The k that the name itself gives.
    pub k: Option<usize>,
    pub(crate) peer: Option<peer_codes::Code>,
}

/// The row of a repair table for one failure pattern.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RepairRow {
    /// The failed nodes and what they download, whether to copy or to decode.
    #[serde(flatten)]
    pub row: Row,
    /// The failed nodes that can be decoded. `None` unless the code stores each packet once and its
    /// name gives k, since the table of any other code shows only the copying.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decodings: Option<Vec<NodeDecoding>>,
}

/// How a failed node is decoded from the nodes that survive.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeDecoding {
    /// The failed node.
    pub node: Node,
    /// The nodes that send to it, in order.
    pub helpers: Vec<Node>,
    /// What each helper reads from its disk, as a share of its packet.
    pub read: f64,
    /// What each helper sends, as a share of its packet.
    pub sent: f64,
}

impl NamedCode {
    /// The code with this name. A path in the name is relative to `base`.
    ///
    /// # Errors
    /// If the name or its file is refused.
    pub fn load(name: &str, base: &Path) -> Result<Self, Error> {
        let Some(peer) = peer_codes::Code::from_name(name) else {
            let LoadedPlacement { placement, notices, file, k } = load_placement(name, base)?;
            return Ok(Self { placement: Arc::new(placement), notices, file, k, peer: None });
        };
        let peer = peer.map_err(|error| Error::input(error.cause(), error.remedy()))?;
        Ok(Self {
            placement: Arc::new(Placement::new((1..=peer.n()).map(|packet| [packet]))?),
            notices: peer.caveat().into_iter().collect(),
            file: None,
            k: Some(peer.k()),
            peer: Some(peer),
        })
    }

    /// Whether it is an LRC, Clay or MBR code, which its placement does not describe.
    pub fn is_peer_code(&self) -> bool {
        self.peer.is_some()
    }

    /// Who sends what when these nodes fail. The `policy` chooses among the copies of a packet.
    ///
    /// # Errors
    /// If a node is not in the code, or is listed twice.
    pub fn repair_row(&self, failed: &[Node], policy: Policy) -> Result<RepairRow, Error> {
        let mut row = repair::row(&self.placement, failed, policy)?;
        let decodings = self.without_copies().map(|code| decodings(&code, &row.failed));
        for &NodeDecoding { node: to, ref helpers, .. } in decodings.iter().flatten() {
            let download = |&from: &Node| Transfer { packet: packet_of(from), from, to };
            row.transfers.extend(helpers.iter().map(download));
        }
        Ok(RepairRow { row, decodings })
    }

    /// The code, if node i holds packet i alone and the name says how many packets are needed.
    fn without_copies(&self) -> Option<Code> {
        let placement = Arc::clone(&self.placement);
        match &self.peer {
            Some(peer) => Some(Code::peer_code(placement, peer.clone())),
            None if placement.theta() == placement.n() => Some(Code::outer(placement, self.k?)),
            None => None,
        }
    }
}

/// Each failed node in turn takes the code's cheapest way, from the helpers that have sent least.
fn decodings(code: &Code, failed: &[Node]) -> Vec<NodeDecoding> {
    let survivors = code.placement().nodes().filter(|node| !failed.contains(node)).collect_vec();
    let mut loads = vec![0_usize; code.placement().n()];
    let decode = |&node: &Node| {
        let least_loaded_first = survivors.iter().sorted_by_key(|helper| loads[helper.index()]);
        let offered = least_loaded_first.copied().map(packet_of).collect_vec();
        let (sources, portion) =
            match code.recipe(packet_of(node), offered.len(), |_| offered.clone())? {
                Recipe::Any(needed) => (offered[..needed].to_vec(), Portion::Whole),
                Recipe::These(sources, portion) => (sources, portion),
            };
        sources.iter().for_each(|packet| loads[packet.index()] += 1);
        let helpers = sources.iter().map(|packet| Node::new(packet.number())).sorted().collect();
        let share = |sub_packets: u64| sub_packets as f64 / code.sub_packets() as f64;
        let (read, sent) = (share(code.read(portion)), share(code.sent(portion)));
        Some(NodeDecoding { node, helpers, read, sent })
    };
    failed.iter().filter_map(decode).collect()
}

fn packet_of(node: Node) -> Packet {
    Packet::new(node.number())
}
