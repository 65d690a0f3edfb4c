//! The life of one node's repair: it is ordered, it begins, and it ends.

use fr_core::{Node, Packet};
use smallvec::SmallVec;

use super::holdings::{GroupView, Member};
use super::{Bug, CopyState, Engine, EventKind, MachineEvent, Need, Pattern, Sink, Status};
use crate::model::{GroupId, Timing};
use crate::random::Stream;
use crate::units::Time;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Failure {
    pub(super) noticed: Time,
    /// It takes the place of a drawn duration.
    pub(super) repair_time: Option<Time>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    pub(super) step: usize,
    /// `None` once it has begun. A drawn duration is a wait, at whose end all is done at once.
    pub(super) begins: Option<Time>,
    /// When that wait starts.
    drawn_from: Time,
    /// Whether the policy ordered it, and not a step.
    pub(super) is_automatic: bool,
    /// The copies found bad since it was ordered, which it need not restore.
    pub(super) postponed: Vec<(GroupId, Packet)>,
}

impl Order {
    /// One that the policy gives, and that begins at once.
    pub(super) fn immediate(step: usize) -> Self {
        Self { step, is_automatic: true, ..Self::default() }
    }
}

impl<S: Sink> Engine<'_, S> {
    /// Orders the repair of a node that is failed, or live and known to lack a copy. Tells whether
    /// there was such a need with no repair under way.
    pub(crate) fn order_repair(&mut self, node: Node) -> bool {
        let is_needed = match self.status(node) {
            Status::Failed => true,
            Status::Live => self.lacks_copies(node),
            Status::Offline | Status::Replacing => false,
        };
        // A lazy order for a rebuild only waits for the failure to be noticed, and promises no repair.
        let is_lazy =
            self.model.timing() == Timing::Rebuilds && !self.model.policy.starts_repairs(1);
        if let Some(order) = self.orders.get_mut(node)
            && is_lazy
            && order.is_automatic
            && order.begins.is_some()
        {
            (order.step, order.is_automatic) = (self.step, false);
            return true;
        }
        let is_ordered = is_needed && self.orders.get(node).is_none();
        if is_ordered {
            self.place_order(node, false);
        }
        is_ordered
    }

    #[inline]
    pub(super) fn place_order(&mut self, node: Node, is_automatic: bool) {
        let Failure { noticed, repair_time } = self.failures.remove(node).unwrap_or_default();
        let given = repair_time.filter(|_| self.model.timing() == Timing::Drawn);
        let duration = given.or_else(|| self.draw_duration());
        let drawn_from = noticed.max(self.now);
        let begins = Some(drawn_from + duration.unwrap_or_default());
        self.orders.insert(
            node,
            Order { step: self.step, begins, drawn_from, is_automatic, postponed: Vec::new() },
        );
    }

    /// The time of the next repair, unless the network decides it.
    #[inline]
    pub(super) fn draw_duration(&mut self) -> Option<Time> {
        let duration = self.model.policy.duration.as_ref()?;
        Some(duration.draw(&mut self.durations))
    }

    /// Draws afresh what is left of each drawn duration, given its age. That leaves the law of the
    /// future as it is.
    pub(crate) fn redraw_durations(&mut self, stream: &mut Stream) {
        let Some(duration) = self.model.policy.duration else { return };
        for order in self.orders.values_mut() {
            let from = self.now.max(order.drawn_from);
            order.begins = Some(from + duration.draw_remaining(from - order.drawn_from, stream));
        }
    }

    pub(super) fn is_being_repaired(&self, node: Node) -> bool {
        self.orders.get(node).is_some_and(|order| order.begins.is_none())
    }

    pub(super) fn is_repaired_by_step(&self, node: Node) -> bool {
        self.orders.get(node).is_some_and(|order| order.begins.is_none() && !order.is_automatic)
    }

    #[inline]
    pub(super) fn due_orders(&self) -> SmallVec<[Node; 4]> {
        let is_due = |order: &Order| order.begins.is_some_and(|time| time <= self.now);
        self.orders.iter().filter(|(_, order)| is_due(order)).map(|(node, _)| node).collect()
    }

    /// Begins an order. An empty node takes the place of a failed one.
    #[inline]
    pub(super) fn begin(&mut self, node: Node) {
        let order = &mut self.orders[node];
        order.begins = None;
        let step = order.step;
        if self.status(node) == Status::Failed {
            self.holdings.set_status(node, Status::Replacing);
            self.emit(step, || EventKind::Replaced { node });
            if !self.is_set_aside(node) {
                self.machine_events.push(MachineEvent::Installed(node, self.now));
            } else if Bug::OldNodeRetiresEarly.is_planted() {
                self.retire(node, false);
            }
        }
    }

    /// The group's pattern, with a repair for each member that lacks a copy and `joins`.
    pub(super) fn pattern_with_repairs(
        &self,
        group: GroupId,
        view: &GroupView<'_>,
        joins: impl Fn(&Member<'_>) -> bool,
    ) -> Pattern {
        let mut pattern = Pattern::of(view);
        for member in view.members().iter().filter(|it| it.is_lacking() && joins(it)) {
            pattern.add_repair(member.position, self.postponed(group, member.node()));
        }
        pattern
    }

    /// A rebuild brings its groups back whole, so it postpones nothing.
    pub(super) fn postponed(&self, group: GroupId, node: Node) -> impl Iterator<Item = Packet> {
        let order = self.orders.get(node).filter(|_| self.model.timing() != Timing::Rebuilds);
        let all = order.into_iter().flat_map(|order| &order.postponed);
        all.filter(move |(it, _)| *it == group).map(|&(_, packet)| packet)
    }

    /// Ends the repair of a node that leaves, if it has one, and stops what it was sending.
    #[inline]
    pub(super) fn interrupt(&mut self, node: Node) {
        self.stop_transfers_of(node);
        if self.orders.get(node).is_some() {
            self.end(node, false);
        }
    }

    /// Tells the repairs under way of the node's new status and copies.
    #[inline]
    pub(super) fn announce(&mut self, node: Node) {
        self.tell_planner(node);
        if self.rebuilds.is_busy() {
            self.dissolve_rebuilds_of(node);
        }
    }

    /// Ends the node's order, if it still has one, with nothing more to be done for it.
    #[inline]
    pub(super) fn conclude(&mut self, node: Node) {
        let Some(order) = self.orders.get(node) else { return };
        let shares = self.model.layout.shares(node);
        let complete = self.holdings.get(node).is_none_or(|it| {
            let mut bad = it.gaps.flaws().filter(|&(.., state)| state == CopyState::KnownBad);
            it.gaps.is_clean()
                || it.gaps.is_filled()
                    && bad.all(|(slot, packet, _)| {
                        order.postponed.contains(&(shares[slot].group, packet))
                    })
        });
        self.end(node, complete);
    }

    /// A replacement is live with what it got.
    #[inline]
    pub(super) fn end(&mut self, node: Node, complete: bool) {
        let Some(order) = self.orders.remove(node) else { return };
        self.emit(order.step, || EventKind::RepairEnded { node, complete });
        if self.status(node) == Status::Replacing {
            self.holdings.set_status(node, Status::Live);
        }
        if self.holdings.degraded().is_empty() {
            return;
        }
        let is_whole =
            |it: &super::holdings::Degraded| it.status == Status::Live && it.gaps.is_filled();
        if self.holdings.get(node).is_some_and(|it| it.old.is_some() && is_whole(it)) {
            self.retire(node, false);
        }
        // What the policy has left out of a rebuild has no reason to be looked at again.
        if !order.is_automatic || self.model.timing() != Timing::Rebuilds {
            self.needs.push(Need::Node(node));
        }
    }
}
