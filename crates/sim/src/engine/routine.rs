//! Routine repairs: a node fails in a cluster that is otherwise quiet, and is soon whole again.
//!
//! Nearly every repair is one, and for a given node all go alike. So each node's is run once and
//! remembered. An engine that nobody listens to may then *defer* a failure: unless something else
//! comes between, it never acts the failure out, and only adds the repair to its counts.

use std::rc::Rc;
use std::sync::OnceLock;

use fr_core::Node;

use super::timing::Cost;
use super::{Counts, Engine, MachineEvent, Pattern, Sink, Workspace};
use crate::model::{GroupId, Model, Timing};
use crate::units::Time;

/// The repair of each node in a healthy cluster, run when it is first needed. Threads share these.
#[derive(Debug)]
pub(crate) struct LoneRepairs(Vec<(OnceLock<LoneRepair>, OnceLock<Cost>)>);

/// Its times count from the failure, and leave out a drawn duration.
#[derive(Clone, Copy, Debug)]
pub(super) struct LoneRepair {
    installed: Time,
    pub(super) whole: Time,
    counts: Counts,
    /// Whether the data stays readable, and the policy brings the node back whole.
    is_routine: bool,
}

/// A failure that the engine has not acted out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deferred {
    pub(crate) node: Node,
    pub(crate) failed: Time,
    /// The duration that was drawn for its repair.
    pub(crate) duration: Option<Time>,
    /// When its replacement comes into use.
    pub(crate) installed: Time,
    pub(crate) whole: Time,
}

impl LoneRepairs {
    pub(crate) fn new(model: &Model) -> Self {
        Self((0..model.layout.nodes()).map(|_| Default::default()).collect())
    }

    /// The cost of the node's repair, where that is timed as a rebuild.
    pub(super) fn cost_of(&self, node: Node) -> &OnceLock<Cost> {
        &self.0[node.index()].1
    }
}

impl Workspace<'_> {
    #[inline]
    pub(super) fn lone_repair(self: &Rc<Self>, node: Node) -> &LoneRepair {
        self.lone_repairs.0[node.index()].0.get_or_init(|| {
            let (mut engine, policy) = (Engine::<()>::new(self, 0), &self.model.policy);
            engine.fail_with(node, policy.delay, Some(Time::ZERO));
            let is_available = engine.is_available();
            engine.order_repair(node);
            while let Some(moment) = engine.next_moment() {
                engine.advance(moment);
            }
            let installed = engine.machine_events.iter().find_map(|event| match *event {
                MachineEvent::Installed(_, time) => Some(time),
                _ => None,
            });
            LoneRepair {
                installed: installed.unwrap_or_default(),
                whole: engine.now(),
                // The work of this run falls to whichever thread comes first, so it is not counted.
                counts: Counts { work: 50, ..engine.counts },
                is_routine: is_available && engine.is_at_rest() && policy.starts_repairs(1),
            }
        })
    }
}

impl<S: Sink> Engine<'_, S> {
    /// Whether every node is healthy, and no repair is under way.
    #[inline]
    pub(crate) fn is_at_rest(&self) -> bool {
        self.holdings.degraded().is_empty() && self.orders.is_empty() && self.is_available()
    }

    /// Defers the node's failure at `time`, if it is routine while so many `others` are deferred.
    /// The engine must be at rest.
    #[inline]
    pub(crate) fn defer_failure(
        &mut self,
        node: Node,
        time: Time,
        others: usize,
    ) -> Option<Deferred> {
        // Drawn repairs do not slow each other down, so a few may overlap in a single group.
        let may_overlap = || {
            self.model.timing() == Timing::Drawn
                && self.model.layout.groups() == 1
                && others + 1 < self.model.code.fewest_fatal()
        };
        let &LoneRepair { installed, whole, is_routine, .. } = self.workspace.lone_repair(node);
        if !is_routine || others > 0 && !may_overlap() {
            return None;
        }
        let duration = self.draw_duration();
        let shift = time + duration.unwrap_or_default();
        Some(Deferred {
            node,
            failed: time,
            duration,
            installed: shift + installed,
            whole: shift + whole,
        })
    }

    /// Counts a deferred failure and its repair, while the `others` are still down. Returns false
    /// and does nothing if that repair would not go smoothly.
    #[inline]
    pub(crate) fn count_deferred(&mut self, node: Node, others: &[Deferred]) -> bool {
        if others.is_empty() {
            self.counts += self.workspace.lone_repair(node).counts;
            return true;
        }
        let position = |node| self.model.layout.position(GroupId::from_index(0), node);
        let down = Pattern::with_failed(others.iter().filter_map(|it| position(it.node)));
        let plan = self.workspace.plan(down.after_failure_of(position(node).as_slice()));
        if plan.is_clean {
            self.counts += Counts { failures: 1, work: 150, ..plan.counts };
        }
        plan.is_clean
    }
}
