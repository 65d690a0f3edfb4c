//! The one cause that each loss is put down to.
//!
//! Several minimal fatal sets may be down when a group is lost. A sample counts only if its own is
//! the one that a fixed rule picks, so that every loss is counted once (Karp and Luby).

use fixedbitset::FixedBitSet;
use fr_core::Node;
use smallvec::SmallVec;

use super::sources::{Scope, SourceId, Sources};
use crate::durability::lifetime::Lifetime;
use crate::engine::{CopyState, Sink};
use crate::model::{Code, Domain, FaultKind, GroupId};
use crate::units::Time;

/// A source that is down, with the fault that did it. Damage to a copy has no time, since only a
/// repair can make way for other damage.
pub(super) type OpenFault = (SourceId, FaultKind, Time);

pub(super) type OpenFaults = SmallVec<[OpenFault; 16]>;

/// The faults whose damage to the group is not yet repaired.
pub(super) fn open_faults<S: Sink>(
    lifetime: &Lifetime<'_, S>,
    sources: &Sources,
    group: GroupId,
) -> OpenFaults {
    let placement = lifetime.engine.model().code.placement();
    let mut open_faults = OpenFaults::new();
    for member in lifetime.engine.view(group).members() {
        let (position, mut is_wiped) = (member.position, member.is_void());
        for &packet in placement.stored(position).iter().filter(|_| !member.is_void()) {
            match member.copy_anywhere(packet) {
                CopyState::Intact => {}
                CopyState::Absent => is_wiped = true,
                CopyState::Damaged | CopyState::KnownBad => {
                    let copy = placement
                        .copy_index(position, packet)
                        .and_then(|it| sources.of_copy.get(it));
                    open_faults
                        .extend(copy.map(|&source| (source, FaultKind::Corruption, Time::ZERO)));
                }
            }
        }
        let blame = lifetime.simulation.faults.wiped_by(member.node()).filter(|_| is_wiped);
        open_faults
            .extend(blame.map(|(kind, time)| (sources.struck_by(kind, position), kind, time)));
    }
    open_faults
}

/// Of the open faults of a lost group, a minimal set that is fatal when each source counts as wholly
/// down. They are dropped in a fixed order for as long as the rest are.
pub(super) fn cause(mut open_faults: OpenFaults, sources: &Sources, code: &Code) -> OpenFaults {
    open_faults.sort_unstable_by_key(|&(source, _, time)| (source, time));
    let mut index = 0;
    while index < open_faults.len() {
        let open_fault = open_faults.remove(index);
        if !is_fatal(&open_faults, sources, code) {
            open_faults.insert(index, open_fault);
            index += 1;
        }
    }
    open_faults
}

fn is_fatal(open_faults: &OpenFaults, sources: &Sources, code: &Code) -> bool {
    let placement = code.placement();
    let (mut gone, mut packets) = (FixedBitSet::with_capacity(placement.copies()), Vec::new());
    for source in open_faults.iter().map(|&(id, ..)| &sources.all[id]) {
        for &node in &source.nodes {
            let taken =
                if source.scope == Scope::Copy { &source.packets } else { placement.stored(node) };
            gone.extend(taken.iter().filter_map(|&packet| placement.copy_index(node, packet)));
            packets.extend(taken);
        }
    }
    packets.sort_unstable();
    packets.dedup();
    let is_gone =
        |node, packet| placement.copy_index(node, packet).is_some_and(|it| gone.contains(it));
    packets.retain(|&packet| placement.holders(packet).iter().all(|&node| is_gone(node, packet)));
    !code.survives(&packets)
}

impl Sources {
    /// The source through which a fault of this kind empties the code's node.
    pub(super) fn struck_by(&self, kind: FaultKind, position: Node) -> SourceId {
        let is_racks = kind.traits().domain == Domain::Rack;
        self.rack_of[position.index()].filter(|_| is_racks).unwrap_or(position.index())
    }
}
