//! A lifetime that lost data, as a scenario.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use fr_core::Node;
use itertools::Itertools;

use super::lifetime::Lifetime;
use super::meter::{Abandoned, Meter};
use super::rare::{self, Rare};
use super::study::Study;
use super::{Options, plain, sampling};
use crate::engine::{CopyState, Corruption, EventKind, Sink, Workspace};
use crate::model::GroupId;
use crate::result::Outcome;
use crate::scenario::{Action, Choice, Derived, Step};
use crate::units::Time;
use crate::{Error, Event, RunOptions, Scenario, random};

/// A lifetime is saved whole if it has about so many events at most. That many replay in a second.
const MOST_EVENTS: f64 = 200_000.0;

/// Of a longer one, only the last state of so many lost groups is saved.
const MOST_GROUPS: usize = 10;

pub(super) fn find(study: &Study<'_>, options: Options<'_>) -> Result<Option<String>, Error> {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let meter = &mut Meter::new(
        deadline.map_or(sampling::most_work(study), |_| u64::MAX),
        deadline,
        options.monitor,
    );
    let (workspace, code) = (study.workspace(), &study.model.code);
    let copies = (code.placement().copies() / code.placement().n()).max(code.m()) as f64;
    let events = study.expected_faults() * study.groups_per_node() * copies
        + (study.model.layout.groups() * code.placement().copies()) as f64;
    let texts = if events <= MOST_EVENTS && study.burst.is_none() {
        // Faults that coincide can strike in another order as steps, so the last state stands by.
        search(study, &workspace, meter)
            .map(|found| found.map(|it| vec![whole(study, &it), last_state(study, &it)]))
    } else {
        search::<()>(study, &workspace, meter)
            .map(|found| found.map(|it| vec![last_state(study, &it)]))
    };
    let Ok(Some(texts)) = texts else {
        return if options.monitor.should_stop() { Err(Error::interrupted()) } else { Ok(None) };
    };
    for text in texts {
        let result =
            Scenario::parse(&text)?.run_with(RunOptions::new().monitor(options.monitor))?;
        if result
            .steps
            .iter()
            .any(|step| step.report.outcome().is_some_and(|it| it != Outcome::Exact))
        {
            return Ok(Some(text));
        }
    }
    // Damage that no checksum finds may lie in bytes that a read has no need of.
    if !study.model.checksums {
        return Ok(None);
    }
    Err(Error::bug("a lifetime that lost the file kept it on real bytes")
        .at(study.scenario.place()))
}

/// Takes turns between an ordinary lifetime and a few samples of the rare method.
fn search<'a, S: Sink>(
    study: &Study<'_>,
    workspace: &Rc<Workspace<'a>>,
    meter: &mut Meter<'_>,
) -> Result<Option<Lifetime<'a, S>>, Abandoned> {
    let rare = rare::obstacle(study).is_none().then(|| Rare::new(study));
    let stream = &mut random::stream(study.scenario.seed(), "witness", 0);
    let mut found = None;
    while found.is_none() && study.proof_of_safety().is_none() {
        let mut lifetime = Lifetime::new(workspace, random::seed(stream));
        if plain::finish(study, &mut lifetime, stream, meter)?.losses.any > 0.0 {
            return Ok(Some(lifetime));
        }
        match &rare {
            Some(rare) => {
                _ = rare.batch(workspace, 16, stream, meter, |lifetime| found = Some(lifetime))?;
            }
            None if !study.is_random() => break,
            None => {}
        }
    }
    Ok(found)
}

fn text(
    study: &Study<'_>,
    seed: u64,
    how: &str,
    groups: Option<&[GroupId]>,
    steps: &[Step],
) -> String {
    let (original, comment) =
        (study.scenario, &format!("A loss of data, found by `dress durability`.\n{how}"));
    Derived {
        original,
        comment,
        name: &format!("A loss in {}", original.name()),
        seed,
        groups,
        steps,
    }
    .to_toml()
}

/// Every fault as a step, during a simulation that does the repairs, timeouts and scrubs.
fn whole(study: &Study<'_>, lifetime: &Lifetime<'_, Vec<Event>>) -> String {
    let end = lifetime.first_loss.map_or(study.horizon, |first| first.time);
    let (mut steps, mut away) = (vec![Step::new(Action::Simulate(end), None)], BTreeMap::new());
    let listed = |node| Choice::Listed(vec![node]);
    for event in lifetime.engine.sink().iter().take_while(|event| event.time <= end) {
        let action = match event.kind {
            EventKind::Failed { node } | EventKind::Retired { node, failed: true } => {
                let is_timeout = away
                    .remove(&node)
                    .is_some_and(|since| Some(event.time - since) == study.model.policy.timeout);
                if is_timeout { continue } else { Action::fail(vec![node]) }
            }
            EventKind::Offline { node } => {
                away.insert(node, event.time);
                Action::Offline(listed(node))
            }
            EventKind::Online { node } => {
                away.remove(&node);
                Action::Online(listed(node))
            }
            EventKind::Corrupted { node, packet, mode } => {
                Action::Corrupt { group: event.group.map(|_| event.group_id()), node, packet, mode }
            }
            _ => continue,
        };
        add_step(&mut steps, action, event.time);
    }
    let how = format!(
        "`simulate` does the repairs, the steps after it are the faults, and the read at its end, after {end}, fails."
    );
    text(study, lifetime.seed, &how, None, &steps)
}

/// Nodes that fail or leave together are one step, or a repair could come between them.
fn add_step(steps: &mut Vec<Step>, action: Action, at: Time) {
    let last = steps.last_mut().filter(|last| last.at == Some(at)).map(|last| &mut last.action);
    match (last, &action) {
        (
            Some(Action::Fail { nodes: Choice::Listed(nodes), .. }),
            Action::Fail { nodes: Choice::Listed(more), .. },
        )
        | (Some(Action::Offline(Choice::Listed(nodes))), Action::Offline(Choice::Listed(more)))
        | (Some(Action::Online(Choice::Listed(nodes))), Action::Online(Choice::Listed(more))) => {
            *nodes = nodes.iter().merge(more).copied().dedup().collect();
        }
        _ => steps.push(Step::new(action, Some(at))),
    }
}

/// Only the groups that were lost, with the damage that they had at the end.
fn last_state<S: Sink>(study: &Study<'_>, lifetime: &Lifetime<'_, S>) -> String {
    let groups = lifetime.engine.unreadable_groups().into_iter().take(MOST_GROUPS).collect_vec();
    let (mut failed, mut steps) = (Vec::<Node>::new(), Vec::new());
    for (index, &group) in groups.iter().enumerate() {
        for member in lifetime.engine.view(group).members() {
            for &packet in study.model.code.placement().stored(member.position) {
                let (node, group) =
                    (member.node(), (groups.len() > 1).then(|| GroupId::from_index(index)));
                match member.copy_anywhere(packet) {
                    CopyState::Intact => {}
                    CopyState::Absent => failed.push(node),
                    _ => {
                        steps.push(Action::Corrupt { group, node, packet, mode: Corruption::Flip });
                    }
                }
            }
        }
    }
    steps.extend(
        (!failed.is_empty()).then(|| Action::fail(failed.into_iter().sorted().dedup().collect())),
    );
    let steps = steps
        .into_iter()
        .chain([Action::Read(Choice::All)])
        .map(|it| Step::new(it, None))
        .collect_vec();
    let how = "Only the groups that were lost are kept. The steps do the damage that they had then, and the read fails.";
    text(study, lifetime.seed, how, study.scenario.has_layout().then_some(&groups), &steps)
}
