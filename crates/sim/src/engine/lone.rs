//! Lone repairs: a node fails in a healthy cluster, and is whole again before anything else happens.
//!
//! Nearly every repair is one, and for a given node all go alike. So the engine rehearses each
//! node's once, and an engine that nobody listens to may then skip to the end of it.

use std::rc::Rc;
use std::sync::OnceLock;

use fr_core::Node;

use super::timing::Cost;
use super::{Counts, Engine, News, Sink, Workshop};
use crate::model::Model;
use crate::units::Time;

/// The lone repair of each node, rehearsed when it is first needed. Threads can share these.
#[derive(Debug)]
pub(crate) struct Rehearsals(Vec<(OnceLock<Rehearsal>, OnceLock<Cost>)>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Rehearsal {
    /// From the failure, and with no time for a drawn duration.
    pub(super) course: Course,
    counts: Counts,
    /// Whether the data stays readable, and the policy brings the node back whole.
    is_harmless: bool,
}

/// When a replacement comes into use, and when it is whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    pub(crate) installed: Time,
    pub(crate) whole: Time,
}

impl Rehearsals {
    pub(crate) fn new(model: &Model) -> Self {
        Self((0..model.layout.nodes()).map(|_| Default::default()).collect()) }

/// The cost of the node's lone repair, where that is timed as a rebuild.
pub(super) fn cost_of(&self, node: Node) -> &OnceLock<Cost> { &self.0[node.index()].1 }
}

impl Workshop<'_> {
    #[inline]
    pub(super) fn rehearsal(self: &Rc<Self>, node: Node) -> &Rehearsal {
        self.rehearsals.0[node.index()].0.get_or_init(|| {
            let (mut engine, policy) = (Engine::<()>::new(self, 0), &self.model.policy);
            engine.fail_with(node, policy.delay, Some(Time::ZERO));
            let is_available = engine.is_available();
            engine.order_repair(node);
            while let Some(moment) = engine.next_moment() {
                engine.advance(moment);
            }
            let installed = engine.news.iter().find_map(|news| match *news {
                News::Installed(_, time) => Some(time),
                _ => None,
            });
            // The rehearsal's own work falls to whichever thread comes first, so it is not counted.
            Rehearsal {
                course: Course { installed: installed.unwrap_or_default(), whole: engine.now() },
                counts: Counts { work: 50, ..engine.counts },
                is_harmless: is_available && engine.is_at_rest() && policy.starts_repairs(1),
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

    /// How the node's repair would go if it failed alone at `time`, provided that it can be skipped.
    /// A duration that is drawn for it serves the next repair, whether or not that is skipped.
    #[inline]
    pub(crate) fn foresee_lone_repair(&mut self, node: Node, time: Time) -> Option<Course> {
        let &Rehearsal { course, is_harmless: true, .. } = self.shop.rehearsal(node) else {
            return None;
        };
        self.drawn_ahead = self.draw_duration();
        let shift = time + self.drawn_ahead.unwrap_or_default();
        Some(Course { installed: shift + course.installed, whole: shift + course.whole })
    }

    /// Goes to the end of the repair that was foreseen. The engine must be at rest.
    #[inline]
    pub(crate) fn skip_lone_repair(&mut self, node: Node, course: Course) {
        self.counts += self.shop.rehearsal(node).counts;
        (self.now, self.drawn_ahead) = (course.whole, None);
    }
}
