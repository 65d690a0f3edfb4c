//! The engine: who holds what, and when.
//!
//! It is a state machine over packet numbers and simulated time. It never sees a byte or a scenario
//! file, so the same rules serve a run, an explored schedule and a durability lifetime.
//!
//! | Module | Question |
//! |---|---|
//! | `holdings`, `health` | Who holds which copy, and which groups are unavailable or lost? |
//! | `faults` | What does a failure, an outage or a damaged copy do? |
//! | `orders`, `policy` | Which nodes are to be repaired, and from when? |
//! | `planner` | Who sends what to repair one group? |
//! | `timing`, `network` | When is that done? |
//! | `routine`, `workspace` | What need be worked out only once? |

mod event;
mod faults;
mod health;
mod holdings;
mod network;
mod node_map;
mod orders;
mod outcome;
mod planner;
pub(crate) mod planted;
mod policy;
mod routine;
mod timing;
mod workspace;

use std::rc::Rc;

use fr_core::{Node, Packet};

pub(crate) use event::Sink;
pub use event::{Corruption, Event, EventKind};
use health::Health;
use holdings::Holdings;
pub(crate) use holdings::{CopyState, GroupView, Status};
use node_map::NodeMap;
use orders::{Failure, Order};
pub(crate) use outcome::Counts;
pub(crate) use planner::{Pattern, Plan};
use planted::Bug;
use policy::Need;
pub(crate) use routine::{Deferred, LoneRepairs};
use timing::{Rebuilds, Transfers};
pub(crate) use workspace::Workspace;

use crate::model::{GroupId, Model, Portion, Timing};
use crate::random::{self, Stream};
use crate::units::Time;

/// What the fault process must know of, whoever caused it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum MachineEvent {
    /// The machine is gone, and its faults with it.
    Gone(Node),
    /// A new machine is in use from this time.
    Installed(Node, Time),
    Offline(Node),
    Online(Node),
}

#[derive(Clone, Debug)]
pub(crate) struct Engine<'a, S = Vec<Event>> {
    model: &'a Model,
    workspace: Rc<Workspace<'a>>,
    now: Time,
    /// The step that new events and repairs are put down to.
    step: usize,
    holdings: Holdings<'a>,
    health: Health,
    /// The failed nodes whose repair has not been ordered.
    failures: NodeMap<Failure>,
    orders: NodeMap<Order>,
    needs: Vec<Need>,
    transfers: Transfers<'a>,
    rebuilds: Rebuilds,
    durations: Stream,
    is_stuck: bool,
    pub(crate) machine_events: Vec<MachineEvent>,
    pub(crate) counts: Counts,
    sink: S,
}

impl<'a> Engine<'a> {
    /// The events since the last call.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.sink)
    }
}

impl<'a, S: Sink> Engine<'a, S> {
    /// A healthy cluster at time zero.
    pub(crate) fn new(workspace: &Rc<Workspace<'a>>, seed: u64) -> Self {
        Self {
            model: workspace.model,
            workspace: Rc::clone(workspace),
            now: Time::ZERO,
            step: 0,
            holdings: Holdings::new(workspace.model),
            health: Health::default(),
            failures: NodeMap::default(),
            orders: NodeMap::default(),
            needs: Vec::new(),
            transfers: Transfers::default(),
            rebuilds: Rebuilds::default(),
            durations: random::stream(seed, "repair duration", 0),
            is_stuck: false,
            machine_events: Vec::new(),
            counts: Counts::default(),
            sink: S::default(),
        }
    }

    pub(crate) fn model(&self) -> &'a Model {
        self.model
    }

    pub(crate) fn now(&self) -> Time {
        self.now
    }

    pub(crate) fn sink(&self) -> &S {
        &self.sink
    }

    /// Roughly the work that a clone takes.
    pub(crate) fn weight(&self) -> u64 {
        let planner = if self.model.timing() == Timing::Transfers {
            self.model.code.placement().copies()
        } else {
            0
        };
        (100 * self.holdings.degraded().len() + planner + self.model.layout.nodes()) as u64
    }

    /// Puts what follows down to this step.
    pub(crate) fn act_for(&mut self, step: usize) {
        self.step = step;
    }

    /// Whether a repair has gone round in circles, which only a bug can make it do.
    pub(crate) fn is_stuck(&self) -> bool {
        self.is_stuck
    }

    pub(crate) fn status(&self, node: Node) -> Status {
        self.holdings.status(node)
    }

    /// Whether the node timed out, and its old self is set aside with its data.
    pub(crate) fn is_set_aside(&self, node: Node) -> bool {
        self.holdings.get(node).is_some_and(|it| it.old.is_some())
    }

    /// The state of a copy that belongs on the node.
    pub(crate) fn copy(&self, group: GroupId, node: Node, packet: Packet) -> CopyState {
        self.holdings.copy(group, node, packet)
    }

    /// Whether the node is known to need a repair.
    pub(crate) fn lacks_copies(&self, node: Node) -> bool {
        self.holdings.lacking_slots(node).next().is_some()
    }

    /// Whether the node, which must belong to the group, holds nothing of it.
    pub(crate) fn is_empty(&self, group: GroupId, node: Node) -> bool {
        self.holdings.get(node).is_some_and(|it| it.gaps.is_empty(self.holdings.slot(node, group)))
    }

    /// The groups in which the node is known to lack a copy.
    pub(crate) fn lacking_groups(&self, node: Node) -> impl Iterator<Item = GroupId> {
        self.holdings.lacking_slots(node).map(move |it| self.model.layout.shares(node)[it].group)
    }

    /// Whether a replacement holds this packet, whole and intact, to decode from.
    pub(crate) fn has_fetched(&self, packet: Packet) -> bool {
        self.transfers.has_fetched(packet)
    }

    pub(crate) fn view(&self, group: GroupId) -> GroupView<'_> {
        self.holdings.view(group)
    }

    /// The group's state, from which a [`Plan`] can be made without touching the engine.
    pub(crate) fn pattern(&self, group: GroupId) -> Pattern {
        Pattern::of(&self.view(group))
    }

    /// The next moment at which a repair begins, goes on or ends.
    #[inline]
    pub(crate) fn next_moment(&self) -> Option<Time> {
        let under_way = match self.model.timing() {
            Timing::Drawn => None,
            Timing::Transfers => self.transfers.next_moment(self.now),
            Timing::Rebuilds => self.next_return(),
        };
        self.orders.iter().filter_map(|(_, order)| order.begins).chain(under_way).min()
    }

    /// Does all that is due up to `time`, and moves the clock there unless that is past.
    #[inline]
    pub(crate) fn advance(&mut self, time: Time) {
        let time = time.max(self.now);
        while let Some(moment) = self.next_moment().filter(|&moment| moment <= time) {
            self.now = moment;
            match self.model.timing() {
                Timing::Drawn => self.run_drawn(),
                Timing::Transfers => self.run_transfers(),
                Timing::Rebuilds => self.run_rebuilds(),
            }
        }
        self.now = time;
        if self.rebuilds.is_busy() {
            self.run_rebuilds();
        }
    }

    /// An event that concerns a whole node.
    #[inline]
    fn emit(&mut self, step: usize, kind: impl FnOnce() -> EventKind) {
        if S::LISTENS {
            let (time, portion) = (self.now, Portion::Whole);
            self.sink.push(Event { time, step, group: None, kind: kind(), portion });
        }
    }

    fn emit_in(&mut self, step: usize, group: GroupId, (kind, portion): (EventKind, Portion)) {
        let group = self.model.layout.number_if_several(group);
        self.sink.push(Event { time: self.now, step, group, kind, portion });
    }
}
