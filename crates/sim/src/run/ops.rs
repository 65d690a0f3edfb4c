//! What each of the engine's events does to the bytes of one group.

use fr_core::repair::Transfer;
use fr_core::{Node, Placement};

use crate::EventKind;
use crate::model::Portion;
use crate::replay::{Arrival, Decode, Op, Seen};

/// `position` gives the code's number for a node of the event, and `salt` the seed of any damage.
pub(super) fn of(
    event: &EventKind,
    portion: Portion,
    placement: &Placement,
    position: impl Fn(Node) -> Node,
    salt: impl FnOnce() -> u64,
) -> Option<Op> {
    let send = |Transfer { packet, from, to }, arrival| {
        let transfer = Transfer { packet, from: position(from), to: position(to) };
        // A code that has fragments stores one packet on each node.
        let lost = (portion == Portion::Fragment).then(|| placement.stored(transfer.to)[0]);
        Op::Send { transfer, fragment_for: lost, arrival }
    };
    Some(match *event {
        EventKind::Failed { node } => Op::Wipe(position(node)),
        EventKind::SetAside { node } => Op::SetAside(position(node)),
        EventKind::Online { node } => Op::TakeBack(position(node)),
        EventKind::Retired { node, .. } => Op::DropSetAside(position(node)),
        EventKind::Corrupted { node, packet, mode } => Op::Damage {
            node: position(node),
            packet,
            mode,
            salt: salt(),
            changed: Seen::default(),
        },
        EventKind::Checked { node, packet, intact } => {
            Op::verify(position(node), packet, false, intact)
        }
        EventKind::Copied(transfer) => send(transfer, Arrival::Stored),
        EventKind::Fetched(transfer) => send(transfer, Arrival::Held),
        EventKind::Rejected(transfer) => send(transfer, Arrival::Discarded),
        EventKind::Decoded { node, ref sources, ref packets } => {
            let op = if portion == Portion::Fragment { Op::Regenerate } else { Op::Decode };
            let (sources, packets) = (sources.clone(), packets.clone());
            op(Box::new(Decode { node: position(node), sources, packets }))
        }
        EventKind::RepairEnded { node, .. } | EventKind::GroupRepaired { node, .. } => {
            Op::DropDownloads(position(node))
        }
        EventKind::Offline { .. }
        | EventKind::Replaced { .. }
        | EventKind::Started(_)
        | EventKind::CutShort(_) => return None,
    })
}
