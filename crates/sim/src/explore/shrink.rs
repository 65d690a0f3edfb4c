//! Makes a schedule with a violation simpler, for as long as it still has one.

use fr_core::Node;
use itertools::Itertools;

use super::checked_run::{CheckedRun, Explorer, Finding};
use crate::engine::Workspace;
use crate::scenario::{Action, Choice, Step};
use crate::{Error, ErrorKind};

/// Every change below leads to a simpler schedule, so this ends.
pub(super) fn shrink(explorer: &Explorer<'_>, mut best: Finding) -> Result<Finding, Error> {
    let workspace = Workspace::new(&explorer.scenario.model);
    'simpler: loop {
        let mut schedules = simpler_schedules(&best.schedule);
        // A scenario file may not have a `simulate` with no fault to act on.
        schedules.retain(|steps| Step::idle_simulation(steps).is_none());
        for steps in schedules {
            let play =
                |run: &mut CheckedRun<'_>| steps.into_iter().try_for_each(|it| run.perform(it));
            match explorer.run(&workspace, best.seed, play) {
                Ok((_, Some(found))) if found.is_shown || !best.is_shown => {
                    best = found;
                    continue 'simpler;
                }
                // A step may now be impossible, as is damage to a copy that is no longer there.
                Err(error) if error.kind() != ErrorKind::Input => return Err(error),
                _ => {}
            }
        }
        return Ok(best);
    }
}

fn simpler_schedules(steps: &[Step]) -> Vec<Vec<Step>> {
    let with = |range: std::ops::Range<usize>, replacement: Option<Step>| {
        let mut changed = steps.to_vec();
        changed.splice(range, replacement);
        changed
    };
    let lengths = [8, 4, 2, 1].into_iter().filter(|&length| length <= steps.len());
    let cuts = lengths
        .flat_map(|length| (0..=steps.len() - length).map(move |start| start..start + length));
    let mut schedules = cuts.map(|range| with(range, None)).collect_vec();
    for (index, step) in steps.iter().enumerate() {
        schedules
            .extend(simpler_steps(step).into_iter().map(|step| with(index..index + 1, Some(step))));
    }
    for (index, (first, second)) in steps.iter().tuple_windows().enumerate() {
        if let (Some(a), Some(b)) = (failed_by(first), failed_by(second)) {
            let both = Action::fail(a.iter().merge(b).dedup().copied().collect());
            schedules.push(with(index..index + 2, Some(Step::new(both, first.at))));
        }
    }
    schedules
}

fn simpler_steps(step: &Step) -> Vec<Step> {
    let fewer = |nodes: &[Node], action: fn(Vec<Node>) -> Action| {
        let subsets = nodes.iter().copied().combinations(nodes.len() - 1);
        subsets.filter(|subset| !subset.is_empty()).map(action).collect_vec()
    };
    let actions = match &step.action {
        Action::Fail { nodes: Choice::Listed(nodes), .. } => fewer(nodes, Action::fail),
        Action::Offline(Choice::Listed(nodes)) => [
            vec![Action::fail(nodes.clone())],
            fewer(nodes, |nodes| Action::Offline(Choice::Listed(nodes))),
        ]
        .concat(),
        Action::Online(Choice::Listed(nodes)) => {
            fewer(nodes, |nodes| Action::Online(Choice::Listed(nodes)))
        }
        Action::Repair(Choice::Listed(nodes)) => [
            vec![Action::Repair(Choice::All)],
            fewer(nodes, |nodes| Action::Repair(Choice::Listed(nodes))),
        ]
        .concat(),
        Action::Corrupt { node, .. } => vec![Action::fail(vec![*node])],
        Action::Simulate(_) => vec![Action::Repair(Choice::All)],
        _ => Vec::new(),
    };
    let untimed = step.at.map(|_| Step::new(step.action.clone(), None));
    untimed
        .into_iter()
        .chain(actions.into_iter().map(|action| Step::new(action, step.at)))
        .collect()
}

fn failed_by(step: &Step) -> Option<&[Node]> {
    match &step.action {
        Action::Fail { nodes: Choice::Listed(nodes), .. } => Some(nodes),
        _ => None,
    }
}
