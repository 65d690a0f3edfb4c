//! The rules, held against each event.
//!
//! The checker knows the scenario, the steps and the events, and nothing of the engine's state or
//! logic. It keeps its own account of the cluster, and counts afresh for each question.

mod account;
mod code;
mod packets;
mod policy;
#[cfg(test)]
mod tests;

use fr_core::Node;

pub(super) use account::{Account, Presence};
pub(super) use code::CodeFacts;

use crate::scenario::Action;
use crate::units::Time;
use crate::{Event, Scenario};
use packets::PacketRules;
use policy::PolicyRules;

/// A rule that was broken.
#[derive(Clone, Debug)]
pub(super) struct Breach {
    pub(super) cause: String,
    /// The index of the step that it is put down to.
    pub(super) step: usize,
    pub(super) symptom: Symptom,
}

/// How a breach shows in a run, which has no checker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symptom {
    /// A read would fail.
    Unreadable,
    /// A repair does not end with its node complete.
    Incomplete,
    /// The node's return would not call its repair off.
    Discarded(Node),
    /// The step reports too little in this field.
    TooLittle(&'static str),
    /// The step reports too much in this field.
    TooMuch(&'static str),
}

#[derive(Debug)]
pub(super) struct Checker<'a> {
    pub(super) account: Account<'a>,
    packets: PacketRules<'a>,
    policy: PolicyRules<'a>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(scenario: &'a Scenario, code: &'a CodeFacts) -> Self {
        let model = &scenario.model;
        Self {
            account: Account::healthy(scenario.placement(), &model.layout),
            packets: PacketRules { code },
            policy: PolicyRules::new(&model.policy, model.checksums, model.layout.nodes()),
        }
    }

    /// The last time that it has been told of.
    pub(super) fn now(&self) -> Time {
        self.policy.now
    }

    pub(super) fn pass_time(&mut self, time: Time) -> Result<(), Breach> {
        self.policy.pass_time(&self.account, time)
    }

    /// To be called before the events of the step's own action.
    pub(super) fn begin_step(&mut self, action: &Action) {
        self.policy.begin_step(&self.account, action);
    }

    /// To be called after those events. Only a step can make the file unreadable, and all the nodes
    /// that it names go at once, so readability is checked here and not after each event.
    pub(super) fn end_step(&mut self, step: usize) -> Result<(), Breach> {
        self.policy.end_step();
        self.packets.check_readable(&self.account, step)
    }

    pub(super) fn check(&mut self, event: &Event) -> Result<(), Breach> {
        self.pass_time(event.time)?;
        self.packets.check(&self.account, event)?;
        self.policy.check(&self.account, event)?;
        self.account.enter(event);
        self.policy.note(&self.account, event);
        Ok(())
    }

    /// To be called once nothing is under way any more.
    pub(super) fn finish(&self) -> Result<(), Breach> {
        self.policy.finish(&self.account)
    }
}

/// What a breach is put down to.
#[derive(Clone, Copy)]
struct Site {
    step: usize,
    /// The group's number, if there are several and the rule is about one.
    group: Option<usize>,
}

impl Site {
    fn of(event: &Event) -> Self {
        Self { step: event.step, group: event.group }
    }

    /// A breach with this symptom and cause, unless the rule `holds`.
    fn require(
        self,
        holds: bool,
        symptom: Symptom,
        cause: impl FnOnce() -> String,
    ) -> Result<(), Breach> {
        if holds {
            return Ok(());
        }
        let Self { step, group } = self;
        let place = group.map(|number| format!("in group {number}, ")).unwrap_or_default();
        Err(Breach { cause: place + &cause(), step, symptom })
    }
}
