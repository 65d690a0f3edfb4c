//! Turns a step's choice of nodes into nodes.

use fr_core::analysis::{self, Rate};
use fr_core::{Budget, Node, Packet};
use itertools::Itertools;

use super::Runner;
use crate::engine::{CopyState, Status};
use crate::limits::SOLVER_STEPS;
use crate::scenario::Choice;
use crate::{Error, random};

impl Runner<'_> {
    /// For an action that takes a list or `"all"`.
    pub(super) fn listed_or_all(&self, choice: &Choice) -> Vec<Node> {
        match choice {
            Choice::Listed(nodes) => nodes.clone(),
            _ => self.scenario.placement().nodes().collect(),
        }
    }

    pub(super) fn live_among(&self, choice: &Choice) -> Vec<Node> {
        let mut nodes = self.listed_or_all(choice);
        nodes.retain(|&node| self.engine.cluster().status(node) == Status::Live);
        nodes
    }

    /// Where the step leaves the choice open, it falls on nodes whose status is `among`.
    pub(super) fn choose(&mut self, choice: &Choice, among: Status) -> Result<Vec<Node>, Error> {
        let candidates = || self.engine.cluster().nodes_that_are(among);
        let enough = |count: usize| match candidates() {
            nodes if nodes.len() >= count => Ok(nodes),
            nodes => {
                let status = if among == Status::Live { "live" } else { "offline" };
                let cause = format!(
                    "the step chooses {count} of the {status} nodes, and by then there are {}",
                    nodes.len()
                );
                Err(Error::input(cause, "choose fewer"))
            }
        };
        match *choice {
            Choice::All => Ok(candidates()),
            Choice::Listed(ref nodes) => Ok(nodes.clone()),
            Choice::Rack(rack) => Ok(self.scenario.rules.topology.racks[rack].clone()),
            Choice::Random(count) => {
                let mut stream = random::stream(self.seed, "choice", self.tallies.len() as u64);
                Ok(random::choose(&mut stream, &enough(count)?, count))
            }
            Choice::Worst(count) => self.worst(enough(count)?, count, among),
        }
    }

    /// The `count` candidates whose going, or coming back, leaves the fewest packets in reach.
    fn worst(
        &mut self,
        mut candidates: Vec<Node>,
        count: usize,
        among: Status,
    ) -> Result<Vec<Node>, Error> {
        if count == candidates.len() {
            return Ok(candidates);
        }
        let in_reach = self.engine.cluster().intact_in_reach();
        let (chosen, rate) = if among == Status::Offline {
            let rate = self.poorest(&candidates, count, |packet| !in_reach.has(packet))?;
            (rate.witness.clone(), rate)
        } else {
            let rate = self.poorest(&candidates, candidates.len() - count, |_| true)?;
            candidates.retain(|node| rate.witness.binary_search(node).is_err());
            (candidates, rate)
        };
        if !rate.is_proven() {
            self.notices.push(format!(
                "step {}: these are the worst nodes found, and others might leave up to {} packets fewer",
                self.tallies.len() + 1,
                rate.at_most - rate.at_least
            ));
        }
        Ok(chosen)
    }

    /// The `count` of these nodes that hold the fewest of the intact packets that `matter`.
    pub(super) fn poorest(
        &self,
        nodes: &[Node],
        count: usize,
        matters: impl Fn(Packet) -> bool,
    ) -> Result<Rate, Error> {
        let holding = |&node: &Node| {
            let intact =
                self.engine.cluster().copies(node).filter(|&(_, state)| state == CopyState::Intact);
            intact.map(|(packet, _)| packet).filter(|&packet| matters(packet)).collect()
        };
        let should_stop = || self.monitor.should_stop();
        let mut budget = Budget::steps(SOLVER_STEPS).stop_when(&should_stop);
        let mut rate =
            analysis::min_union(&nodes.iter().map(holding).collect_vec(), count, &mut budget)?;
        rate.witness.iter_mut().for_each(|node| *node = nodes[node.index()]);
        if budget.was_stopped() { Err(Error::interrupted()) } else { Ok(rate) }
    }
}
