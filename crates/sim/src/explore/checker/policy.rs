//! The rules on when repairs begin and end, when nodes time out, and when scrubs come.

use std::collections::{BTreeMap, BTreeSet};

use fr_core::Node;

use super::Symptom::{Discarded, Incomplete, TooLittle, TooMuch};
use super::account::{Account, Condition, Member, Presence};
use super::{Breach, Site};
use crate::model::{GroupId, Policy, Returning};
use crate::scenario::{Action, Choice};
use crate::units::Time;
use crate::{Event, EventKind};

#[derive(Debug)]
pub(super) struct PolicyRules<'a> {
    policy: &'a Policy,
    checksums: bool,
    pub(super) now: Time,
    /// The time spent in `simulate` steps. Timeouts and scrubs go by this clock.
    simulated: Time,
    /// The index of the last `simulate` step, and its end.
    stretch: (usize, Time),
    /// Each step's action, by its key.
    actions: Vec<&'static str>,
    /// The nodes that the step in hand brings back, which calls their repairs off.
    returning: Vec<Node>,
    /// For each node, when it last went offline by the `simulated` clock.
    left: Vec<Time>,
    /// For each node, when its last failure is noticed.
    noticed: Vec<Time>,
    /// The members whose group has met the threshold since they failed.
    due: BTreeSet<(GroupId, Node)>,
    /// The failed members whose group has needed another repair meanwhile, which they may join.
    accompanied: BTreeSet<(GroupId, Node)>,
    /// The members that must be repaired unless a fault strikes them, with the step that says so.
    owed: BTreeMap<(GroupId, Node), usize>,
}

impl<'a> PolicyRules<'a> {
    pub(super) fn new(policy: &'a Policy, checksums: bool, nodes: usize) -> Self {
        Self {
            policy,
            checksums,
            now: Time::ZERO,
            simulated: Time::ZERO,
            stretch: (0, Time::ZERO),
            actions: Vec::new(),
            returning: Vec::new(),
            left: vec![Time::ZERO; nodes],
            noticed: vec![Time::ZERO; nodes],
            due: BTreeSet::new(),
            accompanied: BTreeSet::new(),
            owed: BTreeMap::new(),
        }
    }

    pub(super) fn begin_step(&mut self, account: &Account<'_>, action: &Action) {
        let step = self.actions.len();
        self.actions.push(action.name());
        match action {
            Action::Simulate(length) => self.stretch = (step, self.now + *length),
            Action::Online(Choice::Listed(nodes)) => self.returning.clone_from(nodes),
            Action::Repair(choice) => {
                let is_named = |node| !matches!(choice, Choice::Listed(it) if !it.contains(&node));
                let is_gone = |node| account.presence(node) == Presence::Gone;
                for node in account.nodes().filter(|&node| is_named(node) && is_gone(node)) {
                    self.owed.extend(account.groups_of(node).map(|group| ((group, node), step)));
                }
            }
            _ => {}
        }
    }

    pub(super) fn end_step(&mut self) {
        self.returning.clear();
    }

    /// Lets time pass without an event. Within a `simulate`, no timeout, scrub or repair may have
    /// been due in that time.
    pub(super) fn pass_time(&mut self, account: &Account<'_>, time: Time) -> Result<(), Breach> {
        let (step, end) = self.stretch;
        let (from, until) = (std::mem::replace(&mut self.now, time), time.min(end));
        if until <= from {
            return Ok(());
        }
        let before = self.simulated.nanos();
        self.simulated += until - from;
        let was_scrub_due = self.policy.scrub_interval.is_some_and(|interval| {
            (before + 1).next_multiple_of(interval.nanos()) < self.simulated.nanos()
        });
        for node in account.nodes().filter(|&it| account.presence(it) == Presence::Offline) {
            let is_in_time = self.policy.timeout.is_none_or(|it| self.time_away(node) <= it);
            Site { step, group: None }.require(is_in_time, TooLittle("timeouts"), || {
                format!("node {node} stayed offline past the timeout, and was not replaced")
            })?;
        }
        for group in account.layout.group_ids() {
            let site = Site { step, group: account.layout.number_if_several(group) };
            // Rebuilds may wait until enough of the failures have been noticed.
            let counts = |it: &&Member<'_>| {
                account.layout.groups() == 1 || self.noticed[it.node.index()] < until
            };
            let is_due = self.meets_threshold(account.members(group).iter().filter(counts));
            for member @ &Member { node, .. } in account.members(group) {
                let presence = account.presence(node);
                let is_scrubbed = was_scrub_due && self.checksums && presence == Presence::Live;
                let is_missed = is_scrubbed && member.has_any(Condition::Damaged);
                site.require(!is_missed, TooLittle("repairs"), || {
                    format!("a scrub missed a damaged copy on node {node}")
                })?;

                let is_owed = if member.is_whole() {
                    member.has_any(Condition::Rejected)
                } else {
                    is_due && self.noticed[node.index()] < until
                };
                if is_owed && presence != Presence::Offline {
                    self.owed.entry((group, node)).or_insert(step);
                    // With a drawn duration, a node is replaced only as its repair ends.
                    let is_prompt = presence != Presence::Gone || self.policy.duration.is_some();
                    site.require(is_prompt, TooLittle("repairs"), || {
                        format!("the repair of node {node} was due, and did not begin")
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Holds the event to the rules. The account must be as it was before the event.
    pub(super) fn check(&self, account: &Account<'_>, event: &Event) -> Result<(), Breach> {
        let (site, group) = (Site::of(event), event.group_id());
        let is_automatic = self.actions[event.step] == "simulate";
        let goes_group_by_group =
            is_automatic && self.policy.threshold > 1 && account.layout.groups() > 1;
        let check_complete = |node: Node, is_complete: bool| {
            let is_interrupted = !account.is_in_reach(node) || self.returning.contains(&node);
            site.require(is_complete || is_interrupted, Incomplete, || {
                format!(
                    "the repair of node {node} left it incomplete, though the file was readable"
                )
            })
        };
        match event.kind {
            EventKind::Failed { node } | EventKind::SetAside { node } if is_automatic => {
                let has_timed_out = account.presence(node) == Presence::Offline
                    && Some(self.time_away(node)) == self.policy.timeout;
                site.require(has_timed_out, TooMuch("timeouts"), || {
                    format!("node {node} was given up before its timeout")
                })?;
                let is_wiped = matches!(event.kind, EventKind::Failed { .. });
                let is_right = is_wiped == (self.policy.returning == Returning::Wiped);
                site.require(is_right, TooMuch("failures"), || {
                    format!("node {node} timed out, and `repair.returning` was not followed")
                })
            }
            EventKind::Retired { node, failed: false } => {
                site.require(account.is_whole(node), Discarded(node), || {
                    format!("the old node {node} was retired before its replacement was whole")
                })
            }
            EventKind::Replaced { node } => {
                let is_noticed = account.presence(node) == Presence::Gone
                    && self.noticed[node.index()] <= self.now;
                site.require(is_noticed, TooMuch("repairs"), || {
                    format!("node {node} was replaced, though no failure of it had been noticed")
                })?;
                let is_due = account.groups_of(node).any(|it| self.due.contains(&(it, node)));
                let may_begin = is_due || !is_automatic || account.is_whole(node);
                site.require(may_begin, TooMuch("repairs"), || {
                    format!("node {node} was replaced before the threshold was met")
                })
            }
            EventKind::Started(transfer) => {
                let (node, action) = (transfer.to, self.actions[event.step]);
                site.require(is_automatic || action == "repair", TooLittle("repairs"), || {
                    format!("a repair of node {node} was counted in the step `{action}`")
                })?;
                let may_begin = !goes_group_by_group
                    || account.member(group, node).is_whole()
                    || self.accompanied.contains(&(group, node));
                site.require(may_begin, TooMuch("traffic_bytes"), || {
                    format!("node {node} was repaired before the threshold was met")
                })
            }
            EventKind::GroupRepaired { node, complete } => {
                check_complete(node, complete && account.member(group, node).is_whole())
            }
            EventKind::RepairEnded { node, complete } if !goes_group_by_group => {
                check_complete(node, complete && account.is_whole(node))
            }
            _ => Ok(()),
        }
    }

    /// Notes which repairs the event makes due. The account must have entered the event.
    pub(super) fn note(&mut self, account: &Account<'_>, event: &Event) {
        match event.kind {
            EventKind::Failed { node } | EventKind::SetAside { node } => {
                let is_timeout = self.actions[event.step] == "simulate";
                let delay = if is_timeout { Time::ZERO } else { self.policy.delay };
                self.noticed[node.index()] = self.now + delay;
                self.due.retain(|member| member.1 != node);
                self.accompanied.retain(|member| member.1 != node);
                self.owed.retain(|member, _| member.1 != node);
                account.groups_of(node).for_each(|group| self.note_needs(account, group));
            }
            EventKind::Offline { node } | EventKind::Online { node } => {
                self.left[node.index()] = self.simulated;
                self.noticed[node.index()] = self.now;
                self.owed.retain(|member, _| member.1 != node);
                account.groups_of(node).for_each(|group| self.note_needs(account, group));
            }
            EventKind::Checked { intact: false, .. } => self.note_needs(account, event.group_id()),
            EventKind::GroupRepaired { node, .. } => {
                _ = self.owed.remove(&(event.group_id(), node));
            }
            EventKind::RepairEnded { node, .. } if account.layout.groups() == 1 => {
                self.owed.remove(&(event.group_id(), node));
            }
            _ => {}
        }
    }

    pub(super) fn finish(&self, account: &Account<'_>) -> Result<(), Breach> {
        let Some((&(group, node), &step)) = self.owed.first_key_value() else { return Ok(()) };
        let field = if self.actions[step] == "repair" { "downloaded" } else { "repairs" };
        let site = Site { step, group: account.layout.number_if_several(group) };
        site.require(false, TooLittle(field), || {
            format!("the repair of node {node} was due, and it was left incomplete")
        })
    }

    fn note_needs(&mut self, account: &Account<'_>, group: GroupId) {
        let members = account.members(group);
        let failed = || members.iter().filter(|it| !it.is_whole()).map(|it| (group, it.node));
        if self.meets_threshold(members.iter()) {
            self.due.extend(failed());
        }
        if failed().count() > 1 || members.iter().any(|it| it.has_any(Condition::Rejected)) {
            self.accompanied.extend(failed());
        }
    }

    fn meets_threshold<'m>(&self, members: impl Iterator<Item = &'m Member<'m>>) -> bool {
        members.filter(|it| !it.is_whole()).count() >= self.policy.threshold
    }

    fn time_away(&self, node: Node) -> Time {
        self.simulated - self.left[node.index()]
    }
}
