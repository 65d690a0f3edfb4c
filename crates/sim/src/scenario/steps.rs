//! The `[[step]]` tables.

use fr_core::limits::MAX_PATTERNS;
use fr_core::{Node, Placement, repair};
use itertools::Itertools;

use super::action::{Action, Choice, Sample, Step};
use super::document::{Item, Table, Value};
use super::{expect, keys};
use crate::Error;
use crate::engine::Corruption;
use crate::limits::MAX_SIMULATED_FAULTS;
use crate::model::{Faults, GroupId, Layout, Policy, Topology, faults_per_second};
use crate::units::{Size, Time};

/// What steps are checked against.
pub(super) struct Context<'a> {
    pub(super) placement: &'a Placement,
    pub(super) layout: &'a Layout,
    pub(super) topology: &'a Topology,
    pub(super) policy: &'a Policy,
    pub(super) faults: &'a Faults,
    pub(super) data_size: Size,
}

impl Context<'_> {
    pub(super) fn read(&self, item: &Item) -> Result<Vec<Step>, Error> {
        let tables = item.list("each step under its own `[[step]]`, in double brackets")?;
        let steps: Vec<Step> = tables.iter().map(|table| self.step(table)).try_collect()?;
        if let Some(step) = Step::idle_simulation(&steps).filter(|_| self.faults.is_empty()) {
            return Err(step.blame(Error::input(
                "`simulate` has no faults to inject",
                "add a [failures] section, with lifetime = \"exponential:mean=5y\", say",
            )));
        }
        Ok(steps)
    }

    fn step(&self, item: &Item) -> Result<Step, Error> {
        let table = item.table(keys::STEP)?;
        let mut actions =
            table.entries().iter().filter(|entry| keys::ACTIONS.contains(&entry.key.as_str()));
        let Some(entry) = actions.next() else {
            return Err(item.error(
                "the step has no action",
                format!("add one of {}", keys::ACTIONS.join(", ")),
            ));
        };
        if let Some(second) = actions.next() {
            let cause = format!("the step has two actions, `{}` and `{}`", entry.key, second.key);
            return Err(second.error(cause, "start a new `[[step]]` for each"));
        }
        let action = self.action(entry, table)?;
        if let Some(sample) =
            table.get("sample").filter(|_| !matches!(action, Action::ReadAnyK { .. }))
        {
            return Err(sample.error("`sample` goes only with read = \"any-k\"", "remove it"));
        }
        if let Some(group) = table.get("group").filter(|_| !matches!(action, Action::Batch { .. }))
        {
            let remedy = "remove it, or for `corrupt` write it inside the braces";
            return Err(group.error("a step's own `group` goes only with `batch`", remedy));
        }
        let fixes_a_draw = matches!(action, Action::Fail { .. }) && self.policy.duration.is_some();
        if let Some(time) = table.get("repair_time").filter(|_| !fixes_a_draw) {
            let cause =
                "`repair_time` goes only with `fail`, in a scenario that sets `repair.duration`";
            return Err(time.error(cause, "remove it"));
        }
        let expect =
            table.read("expect", |item| expect::read(item, action.name()))?.unwrap_or_default();
        Ok(Step {
            action,
            at: table.read("at", Item::parse)?,
            expect,
            origin: Some(entry.origin.clone()),
        })
    }

    fn action(&self, item: &Item, step: Table<'_>) -> Result<Action, Error> {
        Ok(match item.key.as_str() {
            "fail" => Action::Fail {
                nodes: self.choice(item)?,
                repair_time: step.read("repair_time", Item::parse)?,
            },
            "offline" => Action::Offline(self.choice(item)?),
            "online" => Action::Online(self.choice(item)?),
            "corrupt" => self.corrupt(item)?,
            "repair" => Action::Repair(self.all_or_listed(item)?),
            "scrub" => Action::Scrub(self.all_or_listed(item)?),
            "read" if matches!(item.value, Value::Text(_)) => {
                let sample = step.read("sample", read_sample)?.unwrap_or(Sample::DEFAULT);
                item.choice(&[
                    ("any-k", Action::ReadAnyK { sample }),
                    ("survivors", Action::Read(Choice::All)),
                ])?
            }
            "read" => {
                let wanted = "\"any-k\", \"survivors\" or a list of nodes, as in [1, 2, 4]";
                Action::Read(Choice::Listed(item.nodes(self.layout.nodes(), wanted)?))
            }
            "batch" => self.batch(item, step)?,
            "every_failure" => {
                let most = item.whole(1..=self.layout.nodes())?;
                let nodes = (1..=self.layout.nodes()).map(Node::new).collect_vec();
                drop(item.blame(repair::patterns(&nodes, most))?);
                Action::EveryFailure(most)
            }
            _ => Action::Simulate(self.simulated_time(item)?),
        })
    }

    fn all_or_listed(&self, item: &Item) -> Result<Choice, Error> {
        match item.value {
            Value::Text(_) => item.choice(&[("all", Choice::All)]),
            _ => item
                .nodes(self.layout.nodes(), "\"all\" or a list of nodes, as in [1, 2]")
                .map(Choice::Listed),
        }
    }

    fn choice(&self, item: &Item) -> Result<Choice, Error> {
        const WANTED: &str = "a list of nodes as in [1, 2], or { random = 2 }, { worst = 2 }, { rack = 1 } or \"all\"";
        if item.is_word("all") {
            return Ok(Choice::All);
        }
        let Value::Table(_) = item.value else {
            return item.nodes(self.layout.nodes(), WANTED).map(Choice::Listed);
        };
        let [entry] = item.table(keys::CHOICE)?.entries() else {
            return Err(item.error(
                format!("`{}` takes one way to choose nodes", item.key),
                format!("write {WANTED}"),
            ));
        };
        match (entry.key.as_str(), self.topology.racks.len()) {
            ("random", _) => entry.whole(1..=self.layout.nodes()).map(Choice::Random),
            ("worst", _) => entry.whole(1..=self.layout.nodes()).map(Choice::Worst),
            (_, 0) => Err(entry.needs_racks()),
            (_, racks) => Ok(Choice::Rack(entry.numbered("rack", racks)? - 1)),
        }
    }

    fn corrupt(&self, item: &Item) -> Result<Action, Error> {
        let table = item.table(keys::CORRUPT)?;
        let node =
            table.require("node", "its number, as in node = 1")?.node(self.layout.nodes())?;
        let packet =
            table.require("packet", "its number, as in packet = 2")?.packet(self.placement)?;
        let group = self.group(table)?;
        let id = group.unwrap_or(GroupId::from_index(0));
        let position = self.layout.position(id, node);
        if position.is_none_or(|position| self.placement.copy_index(position, packet).is_none()) {
            let members = self.layout.members(id);
            let holders = self.placement.holders(packet).iter().map(|it| members[it.index()]);
            let of_group = group.map(|it| format!(" of group {it}")).unwrap_or_default();
            return Err(item.error(
                format!("node {node} does not store packet {packet}{of_group}"),
                format!(
                    "choose one of that packet's nodes, such as {}",
                    holders.take(12).join(", ")
                ),
            ));
        }
        self.check_bytes_to_damage(item)?;
        let names = Corruption::ALL.map(|mode| mode.to_string());
        let modes = names.iter().map(String::as_str).zip(Corruption::ALL).collect_vec();
        Ok(Action::Corrupt {
            group,
            node,
            packet,
            mode: table.read("mode", |mode| mode.choice(&modes))?.unwrap_or_default(),
        })
    }

    fn batch(&self, item: &Item, step: Table<'_>) -> Result<Action, Error> {
        let listed = item.list("a list of packets, as in [1, 5, 7]")?;
        if listed.is_empty() {
            return Err(item.error("`batch` lists no packet", "list some, as in [1, 5, 7]"));
        }
        let packets = listed.iter().map(|packet| packet.packet(self.placement)).try_collect()?;
        Ok(Action::Batch { group: self.group(step)?, packets })
    }

    /// The table's `group`, which may be left out where there is only one.
    fn group(&self, table: Table<'_>) -> Result<Option<GroupId>, Error> {
        let groups = self.layout.groups();
        if groups == 1 {
            return table.read("group", |item| item.numbered("group", groups)).map(|_| None);
        }
        let item = table.require("group", "the packet's group, as in group = 1")?;
        Ok(Some(GroupId::from_index(item.numbered("group", groups)? - 1)))
    }

    fn check_bytes_to_damage(&self, item: &Item) -> Result<(), Error> {
        if self.data_size.bytes() > 0 {
            return Ok(());
        }
        Err(item.error(
            "the file is empty, so a copy has no bytes to damage",
            "store at least one byte",
        ))
    }

    fn simulated_time(&self, item: &Item) -> Result<Time, Error> {
        let time: Time = item.parse()?;
        if self.faults.corruption.is_some() {
            self.check_bytes_to_damage(item)?;
        }
        let expected = faults_per_second(self.faults, self.policy, self.topology) * time.seconds();
        if expected > MAX_SIMULATED_FAULTS as f64 {
            return Err(item.error(
                format!("{time} would bring about {expected:.1e} faults, and the limit is {MAX_SIMULATED_FAULTS}"),
                "simulate a shorter time, or use `dress durability`, which needs no bytes",
            ));
        }
        Ok(time)
    }
}

fn read_sample(item: &Item) -> Result<Sample, Error> {
    match item.value {
        Value::Text(_) => item.choice(&[("all", Sample::All)]),
        _ => item.whole(1..=MAX_PATTERNS).map(Sample::UpTo),
    }
}
