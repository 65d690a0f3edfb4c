//! Turns a step's choice of nodes into nodes.

use fr_core::Node;
use itertools::Itertools;

use super::Runner;
use super::offers::Offer;
use crate::engine::{CopyState, Pattern, Status};
use crate::model::GroupId;
use crate::scenario::Choice;
use crate::{Error, random};

impl Runner<'_> {
    pub(super) fn all_nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.model.layout.nodes()).map(Node::from_index)
    }

    /// A node that timed out and kept its data counts as offline, whatever its replacement does.
    pub(super) fn nodes_that_are(&self, status: Status) -> Vec<Node> {
        let is_away = |node| status == Status::Offline && self.engine.is_set_aside(node);
        self.all_nodes().filter(|&it| self.engine.status(it) == status || is_away(it)).collect()
    }

    /// For an action that takes a list or `"all"`.
    pub(super) fn listed_or_all(&self, choice: &Choice) -> Vec<Node> {
        match choice {
            Choice::Listed(nodes) => nodes.clone(),
            _ => self.all_nodes().collect(),
        }
    }

    /// The positions in the group of the nodes that fit.
    pub(super) fn positions(&self, group: GroupId, fits: impl Fn(Node) -> bool) -> Vec<Node> {
        let members = self.model.layout.members(group).iter();
        members.positions(|&node| fits(node)).map(Node::from_index).collect()
    }

    /// The groups, gathered by their state and by the positions of their nodes that fit.
    pub(super) fn groups_by_state(
        &self,
        fits: impl Fn(Node) -> bool,
    ) -> Vec<(Pattern, Vec<Node>, Vec<GroupId>)> {
        let state = |group| (self.engine.pattern(group), self.positions(group, &fits));
        let gathered = self.model.layout.group_ids().into_group_map_by(|&group| state(group));
        let flat = gathered.into_iter().map(|((state, fit), groups)| (state, fit, groups));
        flat.sorted_unstable_by_key(|(.., groups)| groups[0]).collect()
    }

    /// Where the step leaves the choice open, it falls on nodes whose status is `among`.
    pub(super) fn choose(&mut self, choice: &Choice, among: Status) -> Result<Vec<Node>, Error> {
        let enough = |count: usize| match self.nodes_that_are(among) {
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
            Choice::All => Ok(self.nodes_that_are(among)),
            Choice::Listed(ref nodes) => Ok(nodes.clone()),
            Choice::Rack(rack) => Ok(self.model.topology.racks[rack].clone()),
            Choice::Random(count) => {
                let mut stream = random::stream(self.seed, "choice", self.tallies.len() as u64);
                Ok(random::choose(&mut stream, &enough(count)?, count))
            }
            Choice::Worst(count) => self.worst(&enough(count)?, count, among == Status::Offline),
        }
    }

    /// The `count` candidates whose going, or return, leaves some group the fewest packets in reach.
    fn worst(
        &mut self,
        candidates: &[Node],
        count: usize,
        returns: bool,
    ) -> Result<Vec<Node>, Error> {
        if count == candidates.len() {
            return Ok(candidates.to_vec());
        }
        // So many candidates are in reach afterwards. As few as can be are to belong to the group.
        let in_reach = if returns { count } else { candidates.len() - count };
        let (mut worst, mut doubt) = (None::<(Offer, GroupId, Vec<Node>)>, 0);
        for (_, members, groups) in self.groups_by_state(|it| candidates.binary_search(&it).is_ok())
        {
            let mut offers = self.offers(groups[0], |state| state == CopyState::Intact);
            if returns {
                let unreachable = self.engine.view(groups[0]).out_of_reach();
                offers.give(|packet| !unreachable.contains(&packet));
            }
            let mut staying = Vec::new();
            if let kept @ 1.. = in_reach.saturating_sub(candidates.len() - members.len()) {
                let rate = offers.poorest(&members, kept, self.monitor)?;
                doubt = doubt.max(rate.at_most - rate.at_least);
                staying = rate.witness;
            }
            let left = offers.of_set(&staying);
            if worst.as_ref().is_none_or(|(least, ..)| left < *least) {
                worst = Some((left, groups[0], staying));
            }
        }
        if doubt > 0 {
            self.notices.push(format!(
                "step {}: these are the worst nodes found, and others might leave up to {doubt} packets fewer",
                self.tallies.len() + 1,
            ));
        }
        let (_, group, staying) = worst.expect("there is a group");
        // First come the members that harm the group, then outsiders, and last the other members.
        let preference = |&node: &Node| match self.model.layout.position(group, node) {
            Some(position) if staying.binary_search(&position).is_ok() == returns => 0,
            None => 1,
            Some(_) => 2,
        };
        Ok(candidates.iter().copied().sorted_by_key(preference).take(count).sorted().collect())
    }
}
