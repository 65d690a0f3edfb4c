//! `every_failure`: each pattern fails and is repaired on a fork of the engine.

use std::collections::BTreeSet;

use fr_core::{Node, repair};
use itertools::Itertools;
use rayon::prelude::*;

use super::Runner;
use crate::Error;
use crate::engine::{CopyState, Engine, EventKind, Status};
use crate::replay::{Op, Trial, Work};
use crate::result::{EveryFailureReport, Report};
use crate::units::Time;

const PATTERNS_PLANNED_TOGETHER: usize = 1024;

impl Runner<'_> {
    pub(super) fn try_every_failure(&mut self, most: usize) -> Result<(), Error> {
        let cluster = self.engine.cluster();
        let live = cluster.nodes_that_are(Status::Live);
        let patterns = repair::patterns(&live, most)?;
        let is_damaged = |node| cluster.copies(node).any(|(_, state)| state == CopyState::Damaged);
        let may_find_damage = cluster.placement().nodes().any(is_damaged);
        let step = self.begin(Report::EveryFailure(EveryFailureReport {
            patterns: patterns.len(),
            ..Default::default()
        }));
        if !self.proof.has_bytes() && !may_find_damage {
            return Ok(());
        }

        let mut found_bad = BTreeSet::new();
        for patterns in &patterns.chunks(PATTERNS_PLANNED_TOGETHER) {
            let engine = &self.engine;
            let trials: Vec<Trial> = patterns
                .collect_vec()
                .into_par_iter()
                .map(|pattern| plan(engine, pattern))
                .collect();
            for trial in trials {
                found_bad.extend(trial.ops.iter().filter_map(|op| match *op {
                    Op::Verify { node, packet, intact: false, .. } => Some((node, packet)),
                    _ => None,
                }));
                self.proof.probe(
                    step,
                    Work::Trial(Box::new(trial)),
                    &mut self.tallies,
                    self.monitor,
                )?;
            }
            self.drain()?;
        }
        // The failures are undone, but a copy that failed its checksum stays known to be bad.
        for (node, packet) in found_bad {
            self.engine.check(node, packet);
        }
        Ok(())
    }
}

fn plan(engine: &Engine<'_>, pattern: Vec<Node>) -> Trial {
    let mut fork = engine.fork();
    for &node in &pattern {
        fork.fail_with(node, Time::ZERO, Some(Time::ZERO));
        fork.order_repair(node);
    }
    fork.finish_repairs();
    let events = fork.take_events();
    let complete = !events
        .iter()
        .any(|event| matches!(event.kind, EventKind::RepairEnded { complete: false, .. }));
    let ops = events
        .into_iter()
        .filter_map(|event| Op::of(event.kind, || unreachable!("a repair damages nothing")));
    Trial { pattern, ops: ops.collect(), complete }
}
