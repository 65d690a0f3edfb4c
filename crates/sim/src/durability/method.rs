//! The methods, which models each one fits, and the choice among them.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::exact::Exact;
use super::meter::Meter;
use super::sampling::Sampler;
use super::study::Study;
use super::{Options, rare};
use crate::Error;

/// The work that may go into a chain: a few seconds if it was asked for, and else less.
const MOST_CHAIN_WORK: [u64; 2] = [8_000_000_000, 1_000_000_000];

/// A way to the probability of loss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Monte Carlo. It fits every model, and cannot see a loss that is rare.
    Plain,
    /// Importance sampling. It fits every fault that is drawn at random, with any repairs.
    Rare,
    /// The Markov chain. It fits exponential lifetimes and repairs, on codes and clusters that
    /// are small or symmetric enough.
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

pub(super) enum Approach {
    Solve(Exact),
    Sample(Method),
}

impl Approach {
    /// The way to use a method that was asked for. A time limit is for sampling, and plays no part.
    pub(super) fn of(
        study: &Study<'_>,
        method: Method,
        options: Options<'_>,
    ) -> Result<Self, Error> {
        let approach = match method {
            Method::Plain => Ok(Self::Sample(method)),
            Method::Rare => rare::obstacle(study).map_or(Ok(Self::Sample(method)), Err),
            Method::Exact => {
                Exact::of(study, &mut Meter::new(MOST_CHAIN_WORK[0], None, options.monitor))
                    .map(Self::Solve)
            }
        };
        approach.map_err(|obstacle| {
            if options.monitor.should_stop() {
                return Error::interrupted();
            }
            let other =
                if rare::obstacle(study).is_none() { "`rare` or `plain`" } else { "`plain`" };
            Error::input(
                format!("the method `{method}` does not fit: {obstacle}"),
                format!("use {other}"),
            )
            .at(study.scenario.place())
        })
    }

    /// The approach, and the reason for it.
    pub(super) fn choose(
        study: &Study<'_>,
        options: Options<'_>,
        started: Instant,
    ) -> Result<(Self, String), Error> {
        if let Some(method) = options.method {
            return Ok((Self::of(study, method, options)?, "it was asked for".into()));
        }
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit / 2));
        let no_chain = match Exact::of(
            study,
            &mut Meter::new(MOST_CHAIN_WORK[1], deadline, options.monitor),
        ) {
            Ok(exact) => {
                let why = format!(
                    "all times are exponential, and the chain has {} states",
                    exact.states()
                );
                return Ok((Self::Solve(exact), why));
            }
            Err(obstacle) => obstacle,
        };
        if let Some(proof) = study.proof_of_safety() {
            return Ok((Self::Sample(Method::Plain), proof.into()));
        }
        if let Some(obstacle) = rare::obstacle(study).or(rare::blind_spot(study).map(String::from))
        {
            return Ok((
                Self::Sample(Method::Plain),
                format!("{obstacle}, which no other method takes"),
            ));
        }
        let (method, losses) =
            match Sampler::new(study, Method::Plain, options, started).finds_losses_common()? {
                true => (Method::Plain, "many"),
                false => (Method::Rare, "few"),
            };
        Ok((Self::Sample(method), format!("{no_chain}, and a short trial saw {losses} losses")))
    }
}
