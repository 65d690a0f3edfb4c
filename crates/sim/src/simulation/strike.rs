//! What each fault does to the engine, and which clock it sets next.

use fr_core::{Node, Packet};

use super::{Fault, FaultProcess};
use crate::engine::{Corruption, Engine, Sink};
use crate::model::{FaultKind, GroupId, TraceKind};
use crate::random;

/// Why a node is out of reach. It is back when no reason is left.
#[derive(Clone, Copy, Debug)]
enum Reason {
    OwnOutage,
    RackOutage,
    Trace,
}

impl FaultProcess<'_> {
    /// Lets the fault strike now, whether or not it is due, and sets its clock for what follows.
    #[inline]
    pub(crate) fn strike(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        fault @ Fault(kind, index): Fault,
    ) {
        let (node, now) = (Node::from_index(index), engine.now() - self.lag);
        let rack = || &self.model.topology.racks[index];
        let next = match kind {
            FaultKind::Failure => return self.fail(engine, &[node], kind),
            FaultKind::Timeout => {
                self.timeouts += 1;
                self.clocks.stop(fault);
                engine.time_out(node);
                let machine = &mut self.machines[index];
                machine.wiped =
                    if engine.is_set_aside(node) { machine.wiped } else { machine.away };
                return;
            }
            FaultKind::Corruption => {
                let copies = engine.count_copies(node);
                let index = random::below(self.stream(kind), copies);
                if let Some((group, packet)) = engine.nth_copy(node, index) {
                    self.corrupt(engine, group, node, packet);
                }
                engine.counts.work += 4 * copies as u64;
                kind
            }
            FaultKind::OutageBegins | FaultKind::OutageEnds => {
                let begins = kind == FaultKind::OutageBegins;
                self.set_outage(engine, node, Reason::OwnOutage, begins);
                if begins { FaultKind::OutageEnds } else { FaultKind::OutageBegins }
            }
            FaultKind::RackFailure => {
                self.fail(engine, rack(), kind);
                kind
            }
            FaultKind::RackOutageBegins | FaultKind::RackOutageEnds => {
                let begins = kind == FaultKind::RackOutageBegins;
                for &node in rack() {
                    self.set_outage(engine, node, Reason::RackOutage, begins);
                }
                if begins { FaultKind::RackOutageEnds } else { FaultKind::RackOutageBegins }
            }
            FaultKind::Scrub => {
                engine.scrub_for_damage();
                kind
            }
            FaultKind::Burst => {
                let count = self.model.faults.burst.map_or(0, |burst| burst.nodes);
                let nodes = random::nodes_with(
                    self.stream(kind),
                    engine.model().layout.nodes(),
                    count,
                    &[],
                );
                self.fail(engine, &nodes, kind);
                kind
            }
        };
        self.restart(Fault(next, index), now);
    }

    pub(crate) fn corrupt(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        group: GroupId,
        node: Node,
        packet: Packet,
    ) {
        engine.corrupt(group, node, packet, Corruption::Flip);
        if !self.model.checksums {
            self.tainted.insert(group);
        }
    }

    /// With checksums off, whether a copy in the group has ever been damaged.
    pub(crate) fn is_tainted(&self, group: GroupId) -> bool {
        self.tainted.contains(&group)
    }

    /// Fails the nodes, and puts that down to a fault of this kind.
    #[inline]
    pub(crate) fn fail(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        nodes: &[Node],
        kind: FaultKind,
    ) {
        for &node in nodes {
            if !engine.is_down(node) {
                engine.fail(node);
                self.machines[node.index()].wiped = Some((kind, engine.now()));
            }
        }
    }

    pub(super) fn replay(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        node: Node,
        kind: TraceKind,
    ) {
        match kind {
            TraceKind::Fail => self.fail(engine, &[node], FaultKind::Failure),
            TraceKind::Offline => self.set_outage(engine, node, Reason::Trace, true),
            TraceKind::Online => self.set_outage(engine, node, Reason::Trace, false),
        }
    }

    /// A node that is down has no outage, and its replacement starts with none.
    fn set_outage(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        node: Node,
        reason: Reason,
        open: bool,
    ) {
        if engine.is_down(node) {
            return;
        }
        let machine = &mut self.machines[node.index()];
        let was_open = std::mem::replace(&mut machine.open_outages[reason as usize], open);
        if open {
            let kind = if let Reason::RackOutage = reason {
                FaultKind::RackOutageBegins
            } else {
                FaultKind::OutageBegins
            };
            machine.away.get_or_insert((kind, engine.now()));
            engine.go_offline(node);
        } else if was_open && !machine.open_outages.contains(&true) {
            engine.come_online(node);
        }
    }
}
