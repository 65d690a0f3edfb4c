//! The Markov chain over sets of failed nodes.
//!
//! Two reductions keep it small, and neither changes a figure. Nodes that can be exchanged are
//! only counted, and states that behave alike are joined.

mod lump;
mod sets;
mod solve;

use super::model::Model;
use crate::limits::{MAX_CHAIN_SETS, MAX_CHAIN_STATES};
use crate::model::Span;

/// The states in which the file lasts. State 0 is the whole cluster.
#[derive(Debug)]
pub(super) struct Chain {
    states: Vec<State>,
    /// Per second, by [`Cause`].
    rates: [f64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Cause {
    NodeFailure,
    RackFailure,
    Repair,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    /// For a cause and the state that it leads to (`None` is the loss), how many nodes or racks
    /// lead there.
    moves: Vec<((Cause, Option<usize>), usize)>,
    /// Over the nodes that are down, what they would download if their repair ended now.
    downloads: usize,
    repairs: usize,
    uncoded: usize,
}

impl Chain {
    /// The chain, or what stands in its way.
    pub(super) fn of(model: &Model<'_>) -> Result<Self, String> {
        let rate = |span: Option<Span>, what: &str| match span {
            None => Ok(0.0),
            Some(span) => span
                .hazard()
                .and_then(|hazard| hazard.rate())
                .ok_or(format!("{what} are not exponential")),
        };
        if let Some(fault) = model.other_fault() {
            return Err(format!("the model has {fault}"));
        }
        let rates = [
            rate(model.lifetime, "lifetimes")?,
            rate(model.rack_lifetime, "rack lifetimes")?,
            rate(model.duration, "repair times")?,
        ];
        let obstacles = [
            (model.duration.is_none(), "repair times come from the network"),
            (model.delay > 0.0, "a fixed delay is not exponential"),
            (!model.is_timed(), "repairs without decoding can leave a node incomplete"),
        ];
        if let Some((_, obstacle)) = obstacles.into_iter().find(|(stands, _)| *stands) {
            return Err(obstacle.into());
        }
        let sets = sets::states(model)
            .ok_or(format!("the file survives more than {MAX_CHAIN_SETS} sets of failed nodes"))?;
        let states = lump::joined(&sets)
            .ok_or(format!("the chain has more than {MAX_CHAIN_STATES} states"))?;
        Ok(Self { states, rates })
    }

    pub(super) fn states(&self) -> usize {
        self.states.len()
    }
}
