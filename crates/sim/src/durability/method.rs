//! The methods, which models each one fits, and the choice among them.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Options;
use super::exact::Chain;
use super::model::Model;
use super::sampling::Sampler;
use crate::model::Span;
use crate::{Error, Monitor};

/// With this many losses in a first round, plain sampling will soon have enough.
const COMMON_LOSSES: f64 = 10.0;

/// A way to the probability of loss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Monte Carlo. It fits every model, and cannot see a loss that is rare.
    Plain,
    /// Splitting. It fits random lifetimes of nodes and racks with any repairs, and no other fault.
    Rare,
    /// The Markov chain. It fits exponential lifetimes and repairs, on codes that are small or
    /// symmetric enough.
    Exact,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Plain => "plain",
            Self::Rare => "rare",
            Self::Exact => "exact",
        })
    }
}

pub(super) enum Plan {
    Exact(Chain),
    Sample(Method),
}

impl Plan {
    pub(super) fn of(model: &Model<'_>, method: Method) -> Result<Self, Error> {
        let plan = match method {
            Method::Plain => Ok(Self::Sample(method)),
            Method::Rare => obstacle_to_rare(model).map_or(Ok(Self::Sample(method)), Err),
            Method::Exact => Chain::of(model).map(Self::Exact),
        };
        plan.map_err(|obstacle| {
            let other =
                if obstacle_to_rare(model).is_none() { "`rare` or `plain`" } else { "`plain`" };
            Error::input(
                format!("the method `{method}` does not fit: {obstacle}"),
                format!("use {other}"),
            )
            .at(model.scenario.place())
        })
    }

    /// The plan, and the reason for it.
    pub(super) fn choose(
        model: &Model<'_>,
        asked: Option<Method>,
        monitor: &dyn Monitor,
    ) -> Result<(Self, String), Error> {
        if let Some(method) = asked {
            return Ok((Self::of(model, method)?, "it was asked for".into()));
        }
        let no_chain = match Chain::of(model) {
            Ok(chain) => {
                let why = format!(
                    "all times are exponential, and the chain has {} states",
                    chain.states()
                );
                return Ok((Self::Exact(chain), why));
            }
            Err(obstacle) => obstacle,
        };
        if let Some(obstacle) = obstacle_to_rare(model) {
            return Ok((
                Self::Sample(Method::Plain),
                format!("{obstacle}, which no other method takes"),
            ));
        }
        let pilot =
            Sampler::new(model, Method::Plain, Options::new().monitor(monitor), Instant::now());
        let (method, frequency) = if pilot.pilot()? >= COMMON_LOSSES {
            (Method::Plain, "common")
        } else {
            (Method::Rare, "rare")
        };
        Ok((Self::Sample(method), format!("{no_chain}, and losses are {frequency}")))
    }
}

/// Splitting could miss a loss that comes of other faults, and would not know that it had.
pub(super) fn obstacle_to_rare(model: &Model<'_>) -> Option<String> {
    let is_fixed = [model.lifetime, model.rack_lifetime]
        .iter()
        .any(|span| matches!(span, Some(Span::Fixed(_))));
    model
        .other_fault()
        .or(is_fixed.then_some("fixed lifetimes"))
        .map(|fault| format!("the model has {fault}"))
}
