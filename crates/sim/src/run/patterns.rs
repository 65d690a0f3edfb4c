//! `every_failure`: each pattern's repair is planned beside the engine, and tried out on bytes.

use std::collections::BTreeSet;
use std::sync::Arc;

use fr_core::{Node, repair};
use itertools::Itertools;
use rayon::prelude::*;

use super::verdicts::{Verdict, Verdicts};
use super::{Runner, ops};
use crate::Error;
use crate::engine::{Pattern, Plan, Status};
use crate::model::Model;
use crate::replay::{Op, Work};
use crate::result::{EveryFailureReport, Outcome, Report};

const PATTERNS_PLANNED_TOGETHER: usize = 1024;

impl Runner<'_> {
    pub(super) fn try_every_failure(&mut self, most: usize) -> Result<(), Error> {
        let (model, monitor, live) = (self.model, self.monitor, self.nodes_that_are(Status::Live));
        let patterns = repair::patterns(&live, most)?.len();
        let report = EveryFailureReport { patterns, ..EveryFailureReport::default() };
        let step = self.begin(Report::EveryFailure(report));
        // Unless some live node holds data, nothing would be compared.
        if live.iter().all(|&node| model.layout.shares(node).is_empty()) {
            model
                .layout
                .group_ids()
                .for_each(|it| self.tallies[step].worsen(Outcome::Insufficient, it, &[]));
            return Ok(());
        }
        // All that a later step can see of this one is the bad copies that it finds.
        let has_bad_copy = |node| !self.engine.bad_copies(node, false).is_empty();
        if !self.proof.has_bytes() && !self.all_nodes().any(has_bad_copy) {
            return Ok(());
        }

        self.tallies[step].verdicts = Some(Verdicts::new(live, most, &model.layout));
        let (mut found_bad, mut done) = (BTreeSet::new(), 0.0);
        for (state, live, groups) in
            self.groups_by_state(|node| self.engine.status(node) == Status::Live)
        {
            let patterns = repair::patterns(&live, most)?;
            let part = 1.0 / (patterns.len() * model.layout.groups()) as f64;
            self.verdicts(step).begin_table(&groups, live);
            for patterns in &patterns.chunks(PATTERNS_PLANNED_TOGETHER) {
                let planned = patterns.collect_vec().into_par_iter().map(|failed| {
                    if monitor.should_stop() {
                        Err(Error::interrupted())
                    } else {
                        Ok(plan(model, &state, &failed))
                    }
                });
                let plans = (planned.collect::<Result<Vec<_>, _>>()?.into_iter())
                    .map(|(size, verdict, ops)| (self.verdicts(step).push(size, verdict), ops))
                    .collect_vec();
                let bad = plans.iter().flat_map(|(_, ops)| &**ops).filter_map(|op| match *op {
                    Op::Verify { node, packet, intact: false, .. } => Some((node, packet)),
                    _ => None,
                });
                let bad = bad.collect_vec();
                for &group in &groups {
                    let members = model.layout.members(group);
                    found_bad.extend(
                        bad.iter().map(|&(it, packet)| (group, members[it.index()], packet)),
                    );
                    for (index, ops) in &plans {
                        self.probe(
                            step,
                            group,
                            Work::Pattern { index: *index, ops: Arc::clone(ops) },
                        )?;
                    }
                    done += part * plans.len() as f64;
                    monitor.progress(done);
                }
            }
        }
        // The failures are undone, but a copy that failed its checksum stays known to be bad.
        for (group, node, packet) in found_bad {
            self.engine.check(group, node, packet);
        }
        Ok(())
    }

    fn verdicts(&mut self, step: usize) -> &mut Verdicts {
        self.tallies[step].verdicts.as_mut().expect("the step is an `every_failure`")
    }
}

/// The number of failed nodes, the engine's verdict on their repair, and what it does to the bytes.
fn plan(model: &Model, state: &Pattern, failed: &[Node]) -> (usize, Verdict, Arc<[Op]>) {
    let plan = Plan::of(model, &state.clone().after_failure_of(failed));
    let salt = || unreachable!("a repair damages nothing");
    let repairs = (plan.events()).filter_map(|(kind, portion)| {
        ops::of(&kind, portion, model.code.placement(), |it| it, salt)
    });
    let ops: Arc<[Op]> = failed.iter().copied().map(Op::Wipe).chain(repairs).collect();
    let decodes = ops.iter().any(|op| matches!(op, Op::Decode(_) | Op::Regenerate(_)));
    let verdict = match (plan.is_complete(), decodes) {
        (false, _) => Verdict::Insufficient,
        (true, true) => Verdict::Decoded,
        (true, false) => Verdict::Uncoded,
    };
    (failed.len(), verdict, ops)
}
