//! Collects what is to be done on bytes, has it replayed, and enters the findings in the reports.

use rand::RngCore;

use super::tally::Tally;
use crate::limits::MAX_CHANGES;
use crate::replay::{Entry, Export, Op, Replay, Work};
use crate::result::{Outcome, Report};
use crate::{Error, Event, Monitor};
use fr_core::Node;

/// About 64 MB. When the probes waiting for bytes weigh more, they get a replay of their own.
const PROBE_WEIGHT_LIMIT: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Proof<'a> {
    replay: Option<Replay<'a>>,
    export: Option<Export>,
    entries: Vec<Entry>,
    changes: usize,
    probe_weight: usize,
    /// The step whose read `recovered` would come from, and whether a set has been chosen for it.
    last_read: Option<(usize, bool)>,
}

impl<'a> Proof<'a> {
    pub(crate) fn on(replay: Replay<'a>, export: Option<Export>) -> Self {
        Self { replay: Some(replay), export, ..Self::default() }
    }

    /// For a run that only plans.
    pub(crate) fn none() -> Self {
        Self::default()
    }

    pub(super) fn has_bytes(&self) -> bool {
        self.replay.is_some()
    }

    pub(super) fn change(&mut self, event: Event, salts: &mut impl RngCore) -> Result<(), Error> {
        let Some(op) = Op::of(event.kind, || salts.next_u64()) else { return Ok(()) };
        self.changes += 1;
        if self.changes > MAX_CHANGES {
            return Err(Error::input(
                format!(
                    "by step {} the run has made and checked more than {MAX_CHANGES} copies, which is the limit",
                    event.step + 1
                ),
                "simulate a shorter time, or use `dress durability`, which needs no bytes",
            ));
        }
        if self.has_bytes() {
            self.entries.push(Entry::new(event.step, Work::Change(op)));
        }
        Ok(())
    }

    /// Says that this step reads the file, even if it finds no set with enough packets.
    pub(super) fn begin_read(&mut self, step: usize) {
        self.last_read = Some((step, false));
    }

    /// The work of rebuilding the file from these nodes.
    pub(super) fn rebuild(&mut self, nodes: &[Node]) -> Work {
        match &mut self.last_read {
            Some((_, chosen @ false)) if self.export.is_some() => {
                *chosen = true;
                Work::Recover(nodes.into())
            }
            _ => Work::Read(nodes.into()),
        }
    }

    pub(super) fn probe(
        &mut self,
        step: usize,
        work: Work,
        tallies: &mut [Tally],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        if self.probe_weight > PROBE_WEIGHT_LIMIT {
            self.settle(None, tallies, monitor)?;
        }
        self.probe_weight += work.weight();
        self.entries.push(Entry::new(step, work));
        Ok(())
    }

    pub(super) fn finish(
        &mut self,
        tallies: &mut [Tally],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let export = self.export.take();
        self.settle(export.as_ref(), tallies, monitor)?;
        let is_recovered = self
            .last_read
            .is_some_and(|(step, _)| tallies[step].report.outcome() == Some(Outcome::Exact));
        export.map_or(Ok(()), |export| export.finish(is_recovered))
    }

    /// Replays everything so far. The changes stay, since later probes need their effect.
    fn settle(
        &mut self,
        export: Option<&Export>,
        tallies: &mut [Tally],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        if let Some(replay) = &self.replay {
            replay.run(&mut self.entries, export, monitor)?;
            self.entries
                .iter()
                .for_each(|entry| enter_finding(entry, &mut tallies[entry.step].report));
        }
        self.entries.retain(|entry| !entry.work.is_probe());
        self.probe_weight = 0;
        Ok(())
    }
}

fn enter_finding(entry: &Entry, report: &mut Report) {
    match (&entry.work, entry.wrong.get(), &mut *report) {
        (Work::Trial(trial), true, _) => report.worsen(Outcome::Wrong, &trial.pattern),
        (Work::Trial(trial), false, Report::EveryFailure(counts)) if trial.complete => {
            counts.exact += 1;
            counts.uncoded += usize::from(!trial.decodes());
        }
        (Work::Trial(trial), false, _) => report.worsen(Outcome::Insufficient, &trial.pattern),
        (Work::Read(nodes) | Work::Recover(nodes), true, _) => report.worsen(Outcome::Wrong, nodes),
        (&Work::Compare(node, _), true, _) => report.worsen(Outcome::Wrong, &[node]),
        // A simulation is judged by the read at its end, whatever its repairs passed on.
        (Work::Change(op), true, Report::Repair(_)) => report.worsen(Outcome::Wrong, &[op.node()]),
        _ => {}
    }
}
