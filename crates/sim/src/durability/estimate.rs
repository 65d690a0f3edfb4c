//! The figures of one durability run. They serialize to the JSON of `dress durability`, and back.

use serde::{Deserialize, Serialize};

use super::Method;
use super::study::Study;
use super::totals::{Activity, Losses};
use crate::Parameters;
use crate::result::{ClusterShape, CodeShape};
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
    /// The time within which a loss counts. It is zero for a burst.
    pub horizon_seconds: Time,
    /// The probability that any group is lost. If too few losses were seen, only the interval's upper end is known.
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
    /// The lifetimes simulated. For `rare`, the samples.
    pub lifetimes: u64,
    /// The node failures simulated.
    pub failures: u64,
    /// The mean time to data loss. When sampled, it is the time at risk for each loss, which is
    /// that mean if the risk does not change with age.
    pub mttdl_hours: Option<f64>,
    /// The part of the horizon in which every group can be read. Time after a loss counts against it.
    pub availability: Option<f64>,
    /// One less that, with the digits that rounding takes from it.
    pub unavailability: Option<f64>,
    /// The stored bytes over the data's.
    pub storage_overhead: f64,
    /// What repairs download in a year while the data lasts, over the size of the data.
    pub repair_traffic_per_year: Option<f64>,
    /// The same in bytes.
    pub repair_bytes_per_year: Option<f64>,
    /// The share of repairs that needed no decoding.
    pub copy_share: Option<f64>,
    /// `None` in a stored result that lacks these figures.
    #[serde(flatten)]
    pub detail: Option<Detail>,
    /// The scenario's notices, and those of the estimate.
    pub notices: Vec<String>,
}

/// More figures of an [`Estimate`], which its JSON has beside the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Detail {
    /// The size of the cluster.
    pub cluster: ClusterShape,
    /// The nodes that fail at once, if the question is about a burst.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub burst: Option<usize>,
    /// The probability that a given group is lost, which is the expected share of the data.
    pub lost_share: Option<f64>,
    /// The mean number of groups that a first loss takes.
    pub groups_lost: Option<f64>,
    /// What helpers read from their disks in a year.
    pub read_bytes_per_year: Option<f64>,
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
    /// These two are means over lifetimes.
    pub(super) losses: Losses,
    pub(super) activity: Activity,
    pub(super) interval: [f64; 2],
    pub(super) mttdl_seconds: Option<f64>,
    pub(super) lifetimes: u64,
    pub(super) failures: u64,
    pub(super) cut_short: Option<Limit>,
    pub(super) notices: Vec<String>,
}

impl Estimate {
    pub(super) fn new(study: &Study<'_>, findings: Findings, why: String) -> Self {
        let Findings {
            method,
            losses,
            activity,
            interval,
            mttdl_seconds,
            lifetimes,
            failures,
            cut_short,
            ..
        } = findings;
        let (scenario, model) = (study.scenario, &*study.model);
        let groups = model.layout.groups() as f64;
        // To have seen none of something is no estimate of it, unless there is proof.
        let seen = |amount: f64| Some(amount).filter(|amount| amount.is_finite() && *amount > 0.0);
        let probability =
            |mean: f64| study.proof_of_safety().map_or(seen(mean.min(1.0)), |_| Some(0.0));
        let has_outages = model.faults.outage.is_some() || model.faults.rack_outage.is_some();
        let unavailability =
            seen((activity.unavailable_seconds + losses.seconds) / study.horizon.seconds())
                // Outages outweigh losses, so without one that left a group unreadable nothing is known.
                .filter(|_| {
                    !(has_outages && method == Method::Rare && activity.unavailable_seconds == 0.0)
                })
                .map(|part| part.min(1.0));
        let per_year = |amount: f64| seen(amount * Time::YEAR.seconds() / activity.seconds);
        let bytes = |sub_packets: f64| sub_packets * model.scale.bytes_each();
        Self {
            name: scenario.name().into(),
            parameters: scenario.parameters().clone(),
            seed: scenario.seed(),
            code: scenario.code(),
            horizon_seconds: study.horizon,
            loss_probability: probability(losses.any),
            interval,
            nines: seen(losses.any.min(1.0)).map(|probability| 0.0 - libm::log10(probability)),
            method,
            why,
            cut_short,
            lifetimes,
            failures,
            mttdl_hours: mttdl_seconds.and_then(|seconds| seen(seconds / 3600.0)),
            availability: unavailability.map(|part| 1.0 - part),
            unavailability,
            storage_overhead: model.code.stored_length() as f64 / model.code.data_length() as f64,
            repair_traffic_per_year: per_year(
                activity.sent / groups / model.code.data_length() as f64,
            ),
            repair_bytes_per_year: per_year(activity.sent).map(bytes),
            copy_share: seen(activity.repairs).map(|repairs| activity.uncoded / repairs),
            detail: Some(Detail {
                cluster: ClusterShape {
                    nodes: model.layout.nodes(),
                    groups: model.layout.groups(),
                },
                burst: study.burst,
                lost_share: probability(losses.groups / groups),
                groups_lost: seen(losses.first_groups / losses.any),
                read_bytes_per_year: per_year(activity.read).map(bytes),
            }),
            notices: [scenario.notices(), &model_notices(study), &findings.notices].concat(),
        }
    }
}

fn model_notices(study: &Study<'_>) -> Vec<String> {
    let notice = match study.proof_of_safety() {
        Some(proof) => Some(format!("the loss is zero because {proof}")),
        None if !study.is_random() => {
            Some("nothing in the model is random, so there is one lifetime to simulate".into())
        }
        None => (study.model.faults.trace.as_ref()).map(|_| {
            "the trace is the same in every lifetime, and has no faults past its end".into()
        }),
    };
    notice.into_iter().chain(study.budget_notice()).collect()
}
