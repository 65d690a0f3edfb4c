//! Draws a schedule step by step, each to suit the state that the cluster is in by then.

use fr_core::Node;
use itertools::Itertools;

use super::checked_run::{CheckedRun, Explorer};
use super::checker::{Account, Presence};
use crate::model::GroupId;
use crate::random::{self, Stream};
use crate::scenario::{Action, Choice, Step};
use crate::units::Time;
use crate::{Corruption, Error};

const FEWEST_STEPS: usize = 4;
const MOST_STEPS: usize = 24;

/// Times are drawn in these parts of a repair's time, so that steps often meet its events.
const PARTS_OF_A_REPAIR: usize = 16;

/// A `simulate` step is cut off after so many scrubs, which would otherwise take all the time.
const MOST_SCRUBS: u128 = 10_000;

/// The random choices of one schedule.
pub(super) struct Draw<'a> {
    explorer: &'a Explorer<'a>,
    stream: Stream,
}

impl<'a> Draw<'a> {
    pub(super) fn new(explorer: &'a Explorer<'a>, stream: Stream) -> Self {
        Self { explorer, stream }
    }

    pub(super) fn play(&mut self, run: &mut CheckedRun<'_>) -> Result<(), Error> {
        let mut simulation_ends = None;
        for _ in 1..FEWEST_STEPS + self.below(MOST_STEPS - FEWEST_STEPS) {
            let ends = simulation_ends.filter(|&end| end > run.now());
            let at = match (self.below(8), ends) {
                (0, _) | (1..4, None) => None,
                (1, end) => end,
                _ => Some(run.now() + self.pause()),
            };
            if !run.wait(at)? {
                return Ok(());
            }
            // A scenario may not have a `simulate` that starts during another, or one with no fault
            // to act on. After another it needs an `at`, or else it would not wait as it did here.
            let may_simulate = match (ends, at) {
                (Some(end), _) => at >= Some(end),
                (None, _) => run.account().faults().any(|faults| faults > 0),
            };
            let action = if may_simulate && self.below(3) == 0 {
                let length = self.simulated_time();
                simulation_ends = Some(run.now() + length);
                Action::Simulate(length)
            } else {
                let mut actions = std::iter::repeat_with(|| self.action(run.account()));
                actions.find_map(|action| action).expect("a repair can always be drawn")
            };
            run.perform(Step::new(action, at))?;
        }
        run.perform(Step::new(Action::Read(Choice::All), None))
    }

    /// A part of a repair's time, which may come on top of the timeout or the time between scrubs.
    fn pause(&mut self) -> Time {
        let policy = &self.explorer.scenario.model.policy;
        let wait = self.pick(&[None, None, None, policy.timeout, policy.scrub_interval]).flatten();
        let part = self.below(PARTS_OF_A_REPAIR) as f64 / PARTS_OF_A_REPAIR as f64;
        wait.unwrap_or_default() + Time::from_seconds(part * self.explorer.repair_seconds)
    }

    fn simulated_time(&mut self) -> Time {
        let length = (0..=self.below(8)).fold(Time::from_nanos(1), |sum, _| sum + self.pause());
        let scrub = self.explorer.scenario.model.policy.scrub_interval;
        length.min(scrub.map_or(Time::MAX, |it| Time::from_nanos(it.nanos() * MOST_SCRUBS)))
    }

    /// `None` if the kind of action that comes up has no node to act on.
    fn action(&mut self, account: &Account<'_>) -> Option<Action> {
        let offline = |nodes| Action::Offline(Choice::Listed(nodes));
        let can_fail =
            |node| account.presence(node) != Presence::Gone || account.is_set_aside(node);
        let is_away =
            |node| account.presence(node) == Presence::Offline || account.is_set_aside(node);
        let is_faulty =
            |node| account.groups_of(node).any(|it| account.is_faulty(account.member(it, node)));
        Some(match self.below(20) {
            0..=3 => Action::fail(self.victims(account, can_fail)?),
            4..=6 => offline(self.victims(account, |node| account.is_in_reach(node))?),
            7 => Action::fail(self.rack(account)?),
            8 => offline(self.rack(account)?),
            9..=11 => self.corruption(account)?,
            12..=14 => Action::Online(Choice::Listed(self.some(account, is_away)?)),
            15 => Action::Scrub(Choice::All),
            16 => Action::Read(Choice::All),
            17 => Action::Repair(Choice::Listed(self.some(account, is_faulty)?)),
            _ => Action::Repair(Choice::All),
        })
    }

    /// One of the nodes that fit, or now and then any number of them.
    fn some(&mut self, account: &Account<'_>, fits: impl Fn(Node) -> bool) -> Option<Vec<Node>> {
        let nodes = account.nodes().filter(|&node| fits(node)).collect_vec();
        let most = if self.below(3) == 0 { nodes.len() } else { 1 };
        let count = 1 + self.below(most);
        (!nodes.is_empty()).then(|| random::choose(&mut self.stream, &nodes, count))
    }

    /// Nodes that fit, and that may all become faulty.
    fn victims(&mut self, account: &Account<'_>, fits: impl Fn(Node) -> bool) -> Option<Vec<Node>> {
        let (mut nodes, mut faults) = (self.some(account, fits)?, account.faults().collect_vec());
        nodes.sort_by_cached_key(|_| random::seed(&mut self.stream));
        nodes.retain(|&node| self.admit(account, &mut faults, node));
        nodes.sort_unstable();
        (!nodes.is_empty()).then_some(nodes)
    }

    fn rack(&mut self, account: &Account<'_>) -> Option<Vec<Node>> {
        let racks = &self.explorer.scenario.model.topology.racks;
        let (nodes, mut faults) =
            (racks.get(self.below(racks.len()))?, account.faults().collect_vec());
        nodes.iter().all(|&node| self.admit(account, &mut faults, node)).then(|| nodes.clone())
    }

    /// Adds the node to the faults of its groups, unless one of them would get too many.
    fn admit(&self, account: &Account<'_>, faults: &mut [usize], node: Node) -> bool {
        let is_new = |&group: &GroupId| !account.is_faulty(account.member(group, node));
        let hurt = || account.groups_of(node).filter(is_new).map(GroupId::index);
        let is_admitted = hurt().all(|group| faults[group] < self.explorer.faults);
        hurt().for_each(|group| faults[group] += usize::from(is_admitted));
        is_admitted
    }

    fn corruption(&mut self, account: &Account<'_>) -> Option<Action> {
        let layout = account.layout;
        let group = GroupId::from_index(self.below(layout.groups()));
        let member = account.member(group, self.pick(layout.members(group))?);
        let has_room = account.faults().nth(group.index()) < Some(self.explorer.faults);
        let packet = self.pick(&member.intact().collect_vec())?;
        let (node, mode) = (member.node, self.pick(&Corruption::ALL)?);
        let group = (layout.groups() > 1).then_some(group);
        (has_room || account.is_faulty(member)).then_some(Action::Corrupt {
            group,
            node,
            packet,
            mode,
        })
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    fn below(&mut self, bound: usize) -> usize {
        random::below(&mut self.stream, bound)
    }
}
