//! Collects what is to be done on bytes, has it replayed, and enters the findings in the tallies.

use std::collections::BTreeSet;

use fr_core::Node;
use rand::RngCore;

use super::ops;
use super::tally::Tally;
use crate::limits::{MAX_CHANGES, MAX_HELD_CHANGES};
use crate::model::{GroupId, Model, Returning};
use crate::replay::{Entry, Export, Replay, Work};
use crate::result::Outcome;
use crate::{Error, Event, EventKind, Monitor};

/// In words of memory, so about 64 MB.
const WEIGHT_LIMIT: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Proof<'a> {
    replay: Option<Replay<'a>>,
    export: Option<Export>,
    entries: Vec<Entry>,
    changes: usize,
    /// New entries that weigh more are replayed, to make room.
    pub(super) weight_limit: usize,
    /// The weight of the entries that were added since the last replay.
    new_weight: usize,
    /// The number of entries that were kept from the last replay.
    kept: usize,
    /// The step whose read `recovered` would come from.
    last_read: Option<usize>,
}

impl<'a> Proof<'a> {
    pub(crate) fn on(replay: Replay<'a>, export: Option<Export>) -> Self {
        Self { replay: Some(replay), export, weight_limit: WEIGHT_LIMIT, ..Self::default() }
    }

    /// For a run that only plans.
    pub(crate) fn none() -> Self {
        Self::default()
    }

    pub(super) fn has_bytes(&self) -> bool {
        self.replay.is_some()
    }

    /// Adds what the event does to each group that it concerns.
    pub(super) fn change(
        &mut self,
        event: &Event,
        model: &Model,
        salts: &mut impl RngCore,
    ) -> Result<(), Error> {
        let mut add = |group, position: &dyn Fn(Node) -> Node| {
            let (placement, salt) = (model.code.placement(), || salts.next_u64());
            if let Some(op) = ops::of(&event.kind, event.portion, placement, position, salt) {
                self.changes += 1;
                self.add(event.step, group, Work::Change(op));
            }
        };
        match event.kind {
            // Only a node that was set aside changes its store by coming back.
            EventKind::Online { .. } if model.policy.returning == Returning::Wiped => {}
            // With several groups, a `GroupRepaired` event has come for each.
            EventKind::RepairEnded { .. } if model.layout.groups() > 1 => {}
            EventKind::Failed { node }
            | EventKind::SetAside { node }
            | EventKind::Online { node }
            | EventKind::Retired { node, .. }
            | EventKind::RepairEnded { node, .. } => {
                model.layout.shares(node).iter().for_each(|it| add(it.group, &|_| it.position));
            }
            _ => {
                let group = event.group_id();
                add(group, &|node| model.layout.position(group, node).expect("it is a member"));
            }
        }
        self.check_limits(event.step + 1)
    }

    fn check_limits(&self, step: usize) -> Result<(), Error> {
        let excess = if self.changes > MAX_CHANGES {
            format!("{MAX_CHANGES} copies")
        } else if self.kept > MAX_HELD_CHANGES {
            format!("{MAX_HELD_CHANGES} copies of groups that stay degraded")
        } else {
            return Ok(());
        };
        Err(Error::input(
            format!(
                "by step {step} the run has made and checked more than {excess}, which is the limit"
            ),
            "simulate a shorter time, or use `dress durability`, which needs no bytes",
        ))
    }

    pub(super) fn add(&mut self, step: usize, group: GroupId, work: Work) {
        if self.has_bytes() {
            self.new_weight += work.weight();
            self.entries.push(Entry::new(step, group, work));
        }
    }

    /// Says that this step reads the file, and tells whether what it reads is to be written out.
    pub(super) fn begin_read(&mut self, step: usize) -> bool {
        self.last_read = Some(step);
        for entry in self.entries.iter_mut().take_while(|_| self.export.is_some()) {
            if let Work::Read(earlier) = &mut entry.work {
                earlier.exports = false;
            }
        }
        self.export.is_some()
    }

    /// Whether it is time to make room. Each replay repeats the entries that were kept, so the more
    /// of those there are, the longer it waits.
    pub(super) fn is_heavy(&self) -> bool {
        self.new_weight > self.weight_limit.max(2 * self.kept)
    }

    /// Replays everything so far, and drops what later entries do not depend on: the probes, and
    /// the changes of each group that `is_healthy` again, so that its stores are as at the start.
    pub(super) fn make_room(
        &mut self,
        is_healthy: impl Fn(GroupId) -> bool,
        tallies: &mut [Tally<'_>],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        self.replay(None, tallies, monitor)?;
        self.entries.retain(|entry| !entry.work.is_probe());
        // A group with wrong bytes is not healthy, whatever the engine says. The only reads that are
        // left are those whose result is yet to be written out.
        let is_needed = |entry: &Entry| entry.wrong.get() || matches!(entry.work, Work::Read(_));
        let needed: BTreeSet<GroupId> = (self.entries.chunk_by(|a, b| a.group() == b.group()))
            .filter(|entries| !is_healthy(entries[0].group()) || entries.iter().any(is_needed))
            .map(|entries| entries[0].group())
            .collect();
        self.entries.retain(|entry| needed.contains(&entry.group()));
        (self.new_weight, self.kept) = (0, self.entries.len());
        Ok(())
    }

    /// Replays what is left, holds the traffic against the bytes moved, and writes any files.
    pub(super) fn finish(
        &mut self,
        tallies: &mut [Tally<'_>],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let export = self.export.take();
        self.replay(export.as_ref(), tallies, monitor)?;
        if let Some(replay) = &self.replay {
            tallies.iter().try_for_each(|tally| tally.confirm_traffic(|it| replay.bytes_in(it)))?;
        }
        let is_exact = |step: usize| tallies[step].report.outcome() == Some(Outcome::Exact);
        export.map_or(Ok(()), |export| export.finish(self.last_read.is_some_and(is_exact)))
    }

    fn replay(
        &mut self,
        export: Option<&Export>,
        tallies: &mut [Tally<'_>],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let Some(replay) = &self.replay else { return Ok(()) };
        let moved = replay.run(&mut self.entries, export, monitor)?;
        tallies.iter_mut().zip(moved).for_each(|(tally, moved)| tally.moved += moved);
        for entry in self.entries.iter().filter(|entry| entry.wrong.get()) {
            tallies[entry.step()].note_wrong_bytes(entry);
        }
        Ok(())
    }
}
