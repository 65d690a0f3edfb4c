//! The figures of one durability run. They serialize to the JSON of `dress durability`, and back.

use serde::{Deserialize, Serialize};

use super::Method;
use super::model::Model;
use super::totals::Totals;
use crate::Parameters;
use crate::result::CodeShape;
use crate::units::Time;

/// How safe and how costly one scenario or sweep point is. What cannot be estimated is `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The scenario's name.
    pub name: String,
    /// The swept keys of this point.
    #[serde(default, skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    /// The seed of every random choice.
    pub seed: u64,
    /// The code's parameters.
    pub code: CodeShape,
    /// The time within which a loss counts.
    pub horizon_seconds: Time,
    /// The probability of a loss. If too few were seen, only the interval's upper end is known.
    pub loss_probability: Option<f64>,
    /// Its 95% interval, which for `exact` has no width.
    pub interval: [f64; 2],
    /// −log₁₀ of the probability.
    pub nines: Option<f64>,
    /// The method that was used.
    pub method: Method,
    /// Why it was.
    pub why: String,
    /// The limit that ended the sampling before its target.
    pub cut_short: Option<Limit>,
    /// The lifetimes simulated. For `rare`, the paths followed at each level.
    pub lifetimes: u64,
    /// The node failures simulated.
    pub failures: u64,
    /// The mean time to data loss. When sampled, it is the time at risk for each loss, which is
    /// that mean if the risk does not change with age.
    pub mttdl_hours: Option<f64>,
    /// The part of the horizon with M intact packets in reach. Time after a loss counts against it.
    pub availability: Option<f64>,
    /// One less that, with the digits that rounding takes from it.
    pub unavailability: Option<f64>,
    /// Stored packets over M.
    pub storage_overhead: f64,
    /// What repairs download in a year while the file lasts, over the size of the file.
    pub repair_traffic_per_year: Option<f64>,
    /// The same in bytes.
    pub repair_bytes_per_year: Option<f64>,
    /// The share of repairs that needed no decoding.
    pub copy_share: Option<f64>,
    /// The scenario's notices, and those of the estimate.
    pub notices: Vec<String>,
}

/// What can end the sampling early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Limit {
    /// The default limit, an amount of work, at which every machine has the same result.
    #[serde(rename = "work_limit")]
    Work,
    /// The time limit, at which the result depends on the machine.
    #[serde(rename = "time_limit")]
    Time,
}

/// What a method finds.
#[derive(Debug)]
pub(super) struct Findings {
    pub(super) method: Method,
    /// Per lifetime, but for the counts of failures and work.
    pub(super) mean: Totals,
    pub(super) interval: [f64; 2],
    pub(super) mttdl_seconds: f64,
    pub(super) lifetimes: u64,
    pub(super) cut_short: Option<Limit>,
}

impl Estimate {
    pub(super) fn new(model: &Model<'_>, findings: Findings, why: String) -> Self {
        let Findings { method, mean, interval, mttdl_seconds, lifetimes, cut_short } = findings;
        let (scenario, m) = (model.scenario, model.scenario.m() as f64);
        // To have seen none of something is no estimate of it.
        let seen = |amount: f64| Some(amount).filter(|amount| amount.is_finite() && *amount > 0.0);
        let loss_probability = seen(mean.losses.min(1.0));
        let unavailability = seen((mean.unavailable_seconds + mean.lost_seconds) / model.horizon)
            .map(|part| part.min(1.0));
        let downloads =
            seen(mean.downloads * Time::YEAR.seconds() / (model.horizon - mean.lost_seconds));
        let mut notices = scenario.notices().to_vec();
        if !model.is_random() {
            notices.push(
                "nothing in the model is random, so there is one lifetime to simulate".into(),
            );
        } else if scenario.faults.trace.is_some() {
            notices.push(
                "the trace is the same in every lifetime, and has no faults past its end".into(),
            );
        }
        Self {
            name: scenario.name().into(),
            parameters: scenario.parameters().clone(),
            seed: scenario.seed(),
            code: scenario.code(),
            horizon_seconds: scenario.horizon,
            loss_probability,
            interval,
            nines: loss_probability.map(|probability| 0.0 - libm::log10(probability)),
            method,
            why,
            cut_short,
            lifetimes,
            failures: mean.failures,
            mttdl_hours: seen(mttdl_seconds / 3600.0),
            availability: unavailability.map(|part| 1.0 - part),
            unavailability,
            storage_overhead: scenario.placement().copies() as f64 / m,
            repair_traffic_per_year: downloads.map(|packets| packets / m),
            repair_bytes_per_year: downloads
                .map(|packets| packets * scenario.rules.packet_size.bytes() as f64),
            copy_share: seen(mean.repairs).map(|repairs| mean.uncoded / repairs),
            notices,
        }
    }
}
