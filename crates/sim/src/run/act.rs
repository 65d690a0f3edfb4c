//! What each action does when its step starts.

use fr_core::{Node, Packet};

use super::Runner;
use crate::Error;
use crate::engine::{CopyState, Corruption, Engine, Status};
use crate::model::GroupId;
use crate::result::{RepairReport, Report};
use crate::scenario::{Action, Choice};

impl<'a> Runner<'a> {
    pub(super) fn act(&mut self, action: &Action) -> Result<(), Error> {
        let (delay, only) = (self.model.policy.delay, GroupId::from_index(0));
        match *action {
            Action::Fail { ref nodes, repair_time } => {
                self.change_nodes(nodes, Status::Live, |engine, node| {
                    engine.fail_with(node, delay, repair_time);
                })
            }
            Action::Offline(ref nodes) => {
                self.change_nodes(nodes, Status::Live, Engine::go_offline)
            }
            Action::Online(ref nodes) => {
                self.change_nodes(nodes, Status::Offline, Engine::come_online)
            }
            Action::Corrupt { group, node, packet, mode } => {
                self.corrupt(group.unwrap_or(only), node, packet, mode)
            }
            Action::Repair(ref nodes) => {
                self.repair(nodes);
                Ok(())
            }
            Action::Scrub(ref nodes) => {
                let step = self.begin(Report::Scrub { rejected: 0 });
                let rejected = self.scrub(step, &self.listed_or_all(nodes))?;
                self.tallies[step].report = Report::Scrub { rejected };
                Ok(())
            }
            Action::ReadAnyK { sample } => self.read_any_k(sample),
            Action::Read(ref nodes) => self.read(nodes),
            Action::Batch { group, ref packets } => self.batch(group.unwrap_or(only), packets),
            Action::EveryFailure(most) => self.try_every_failure(most),
            Action::Simulate(time) => self.begin_simulation(time),
        }
    }

    fn change_nodes(
        &mut self,
        choice: &Choice,
        among: Status,
        change: impl Fn(&mut Engine<'a>, Node),
    ) -> Result<(), Error> {
        let nodes = self.choose(choice, among)?;
        self.begin(Report::Nodes { nodes: nodes.clone() });
        nodes.into_iter().try_for_each(|node| {
            change(&mut self.engine, node);
            self.drain()
        })
    }

    fn corrupt(
        &mut self,
        group: GroupId,
        node: Node,
        packet: Packet,
        mode: Corruption,
    ) -> Result<(), Error> {
        if self.engine.copy(group, node, packet) == CopyState::Absent {
            let cause = format!(
                "node {node} has lost its copy of packet {packet} by this step, so it cannot be damaged"
            );
            return Err(Error::input(cause, "repair the node first, or damage another copy"));
        }
        self.engine.corrupt(group, node, packet, mode);
        let group = self.model.layout.number_if_several(group);
        self.begin(Report::Corrupt { node, packet, mode, group });
        Ok(())
    }

    fn repair(&mut self, choice: &Choice) {
        let mut nodes = self.listed_or_all(choice);
        nodes.retain(|&node| self.engine.order_repair(node));
        let step = self.begin(Report::Repair(RepairReport { nodes, ..RepairReport::default() }));
        // `"all"` skips the offline nodes, but one that is named was to be repaired.
        let Choice::Listed(named) = choice else { return };
        for &node in named {
            if self.engine.status(node) == Status::Offline && self.engine.lacks_copies(node) {
                self.tallies[step].note_incomplete(node, self.engine.lacking_groups(node));
            }
        }
    }
}
