//! A lifetime that lost the file, as a scenario.

use std::time::Instant;

use super::lifetime::{Failure, History};
use super::method::obstacle_to_rare;
use super::model::Model;
use super::sampling::Sampler;
use super::{Method, Options};
use crate::result::Outcome;
use crate::scenario::{Action, Choice, Derived, Step};
use crate::trace::{TraceEvent, TraceKind};
use crate::units::Time;
use crate::{Error, RunOptions, Scenario};

/// The faults that a `simulate` step draws again from the same seed.
const BACKGROUND: [&str; 3] = ["outage", "rack_outage", "corruption"];

/// The lifetime is rounded to nanoseconds, so the step goes on a little longer.
const MARGIN: Time = Time::from_nanos(1_000_000);

pub(super) fn find(model: &Model<'_>, options: Options<'_>) -> Result<Option<String>, Error> {
    let method = if obstacle_to_rare(model).is_none() { Method::Rare } else { Method::Plain };
    let Some(history) = Sampler::new(model, method, options, Instant::now()).first_loss()? else {
        return Ok(None);
    };
    let end = Time::from_seconds(history.end);
    let derived = Derived {
        original: model.scenario,
        comment: &format!(
            "A lifetime that loses the file after {end}, found by `dress durability`.\n\
             `simulate` does the repairs, the steps after it are the failures, and the read at its end fails."
        ),
        name: &format!("A loss in {}", model.scenario.name()),
        seed: history.seed,
        failures: &BACKGROUND,
        steps: &steps(model, &history, end + MARGIN),
    };
    let text = derived.to_toml();
    let result = Scenario::parse(&text)?.run_with(RunOptions::new().monitor(options.monitor))?;
    if result.steps[0].report.outcome() == Some(Outcome::Exact) {
        return Err(Error::bug("a lifetime that lost the file kept it on real bytes")
            .at(model.scenario.place()));
    }
    Ok(Some(text))
}

fn steps(model: &Model<'_>, history: &History, end: Time) -> Vec<Step> {
    // The engine draws its own repair times again.
    let is_drawn = model.is_timed() && model.duration.and_then(|span| span.hazard()).is_some();
    let past_the_horizon = Time::from_seconds(model.horizon) + Time::SECOND;
    let fail = |&Failure { node, time, replaced }: &Failure| {
        let took = |replaced| Time::from_seconds(replaced - time - model.delay);
        let repair_time = is_drawn.then(|| replaced.map_or(past_the_horizon, took));
        Step::new(
            Action::Fail { nodes: Choice::Listed(vec![node]), repair_time },
            Some(Time::from_seconds(time)),
        )
    };
    let traced = |&TraceEvent { at, node, kind }: &TraceEvent| {
        let nodes = Choice::Listed(vec![node]);
        let action = match kind {
            TraceKind::Fail => Action::Fail { nodes, repair_time: None },
            TraceKind::Offline => Action::Offline(nodes),
            TraceKind::Online => Action::Online(nodes),
        };
        Step::new(action, Some(at))
    };
    let trace = model.scenario.faults.trace.as_deref().unwrap_or_default();
    let trace = trace.iter().take_while(|event| event.at <= end).map(traced);
    let mut steps: Vec<Step> = [Step::new(Action::Simulate(end), None)]
        .into_iter()
        .chain(trace)
        .chain(history.failures.iter().map(fail))
        .collect();
    steps.sort_by_key(|step| step.at);
    steps
}
