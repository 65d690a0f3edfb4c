//! A cluster that is told of failures, and repairs them.

mod engine;
mod timed;

use fr_core::{Node, Packet};

pub(super) use self::engine::EngineWorld;
pub(super) use self::timed::TimedWorld;
use super::model::Model;
use super::totals::Totals;
use crate::random::Stream;

/// What became of a node by the world's own doing.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    Failed,
    /// A new node took its place at this time.
    Replaced(f64),
}

pub(super) trait World<'a>: Clone {
    /// A healthy cluster at time zero.
    fn new(model: &'a Model<'a>, seed: u64) -> Self;

    /// The node fails at the world's present, unless it is down already.
    fn fail(&mut self, node: Node, stream: &mut Stream, totals: &mut Totals);

    /// Goes to its next change or to `limit`, whichever is first, and returns that time. Up to
    /// then it is as it was before the call.
    fn advance(
        &mut self,
        limit: f64,
        totals: &mut Totals,
        changed: impl FnMut(Node, Change),
    ) -> f64;

    /// Draws afresh what it has drawn about the future.
    fn redraw(&mut self, stream: &mut Stream);

    /// Whether the node has an intact copy of this packet, which is one of its own.
    fn holds(&self, node: Node, packet: Packet) -> bool;

    /// The number of intact copies of a packet.
    fn copies(&self, packet: Packet) -> usize;

    /// The number of distinct intact packets.
    fn packets(&self) -> usize;

    /// The number of nodes that lack a copy.
    fn degraded(&self) -> usize;
}
