//! `expect`: what a step's fields must be. They are compared as JSON, so what can be expected is
//! exactly what is reported.

use std::fmt;

use itertools::Itertools;
use serde_json::Value as Json;

use super::document::{Item, Value};
use super::keys;
use super::sweep::to_json;
use crate::Error;
use crate::result::{Mismatch, Outcome, Report};
use crate::units::{Size, Time};

/// The fields that an action reports.
pub(crate) fn fields(action: &str) -> &'static [&'static str] {
    match action {
        "fail" | "offline" | "online" => &["nodes"],
        "corrupt" => &["node", "packet", "mode", "group"],
        "repair" => &[
            "outcome",
            "nodes",
            "copied",
            "decoded",
            "downloaded",
            "rejected",
            "cut_short",
            "traffic_bytes",
            "cross_rack_bytes",
            "seconds",
            "helpers",
            "max_load",
            "helper_load",
            "transfers",
            "decodings",
            "witness",
            "read_bytes",
            "groups_lost",
        ],
        "scrub" => &["rejected"],
        "read" => &[
            "outcome",
            "subsets",
            "exhaustive",
            "fewest_packets",
            "rejected",
            "witness",
            "groups_lost",
        ],
        "batch" => &["outcome", "sources", "rejected", "blocking", "witness", "groups_lost"],
        "every_failure" => &["outcome", "patterns", "exact", "uncoded", "witness", "groups_lost"],
        _ => &[
            "outcome",
            "failures",
            "outages",
            "timeouts",
            "corruptions",
            "rejected",
            "repairs",
            "copied",
            "decoded",
            "traffic_bytes",
            "cross_rack_bytes",
            "unavailable_seconds",
            "lost_at_seconds",
            "witness",
            "read_bytes",
            "groups_lost",
        ],
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expectation {
    field: String,
    wanted: Wanted,
}

#[derive(Clone, Debug, PartialEq)]
enum Wanted {
    Equal(Json),
    Within { min: Option<f64>, max: Option<f64> },
}

/// Times are rounded to nanoseconds, and users write fewer digits still.
const RELATIVE_TOLERANCE_OF_TIMES: f64 = 1e-9;

pub(super) fn read(item: &Item, action: &str) -> Result<Vec<Expectation>, Error> {
    let read_one =
        |entry: &Item| Ok(Expectation { field: entry.key.clone(), wanted: read_wanted(entry)? });
    item.table(fields(action))?.entries().iter().map(read_one).collect()
}

fn read_wanted(item: &Item) -> Result<Wanted, Error> {
    let field = item.key.as_str();
    let amount = |item: &Item| match item.value {
        Value::Text(_) if field.ends_with("_bytes") => Ok(item.parse::<Size>()?.bytes() as f64),
        Value::Text(_) if field.ends_with("seconds") => Ok(item.parse::<Time>()?.seconds()),
        _ => item.number(),
    };
    Ok(Wanted::Equal(match field {
        "outcome" => {
            let outcomes = [Outcome::Exact, Outcome::Insufficient, Outcome::Wrong]
                .map(|outcome| (outcome.name(), outcome));
            item.choice(&outcomes)?.name().into()
        }
        "mode" => item.text()?.trim().to_lowercase().into(),
        "exhaustive" => item.flag()?.into(),
        "nodes" | "witness" | "blocking" | "transfers" | "decodings" | "sources"
        | "helper_load" => {
            item.list("a list")?;
            to_json(item)
        }
        _ if matches!(item.value, Value::Table(_)) => {
            let range = item.table(keys::RANGE)?;
            return match (range.read("min", amount)?, range.read("max", amount)?) {
                (None, None) => Err(item.error("the range is empty", "give `min`, `max` or both")),
                (Some(min), Some(max)) if min > max => {
                    Err(item.error("`min` is more than `max`", "exchange them"))
                }
                (min, max) => Ok(Wanted::Within { min, max }),
            };
        }
        _ => amount(item)?.into(),
    }))
}

impl Expectation {
    pub(crate) fn outcome(outcome: Outcome) -> Self {
        Self { field: "outcome".into(), wanted: Wanted::Equal(outcome.name().into()) }
    }

    /// That a count is less than it is in this report, if the report has it and it can be.
    pub(crate) fn less_than(report: &Report, field: &str) -> Option<Self> {
        let max =
            Some(to_fields(report)[field].as_f64().filter(|&it| it > 0.0)?.next_down().floor());
        Some(Self { field: field.into(), wanted: Wanted::Within { min: None, max } })
    }

    /// That a count is more than it is in this report, if the report has it.
    pub(crate) fn more_than(report: &Report, field: &str) -> Option<Self> {
        let min = Some(to_fields(report)[field].as_f64()?.next_up().ceil());
        Some(Self { field: field.into(), wanted: Wanted::Within { min, max: None } })
    }

    fn is_met_by(&self, actual: &Json) -> bool {
        let tolerance =
            if self.field.ends_with("seconds") { RELATIVE_TOLERANCE_OF_TIMES } else { 0.0 };
        let within = |min: Option<f64>, max: Option<f64>| {
            actual.as_f64().is_some_and(|actual| {
                let slack = tolerance * actual.max(1.0);
                min.is_none_or(|min| actual + slack >= min)
                    && max.is_none_or(|max| actual - slack <= max)
            })
        };
        match &self.wanted {
            Wanted::Within { min, max } => within(*min, *max),
            Wanted::Equal(Json::Number(number)) => within(number.as_f64(), number.as_f64()),
            Wanted::Equal(list @ Json::Array(_)) => as_set(list) == as_set(actual),
            Wanted::Equal(value) => value == actual,
        }
    }
}

fn to_fields(report: &Report) -> Json {
    serde_json::to_value(report).expect("a report is plain data")
}

/// Lists match in any order, and `[]` matches `null`, which TOML cannot write.
fn as_set(list: &Json) -> Vec<String> {
    let canonical = |element: &Json| {
        let mut element = element.clone();
        element.sort_all_objects();
        element.to_string()
    };
    list.as_array().into_iter().flatten().map(canonical).sorted().collect()
}

/// The ways in which a report falls short. An outcome must be `exact` unless another is expected.
pub(crate) fn mismatches(expectations: &[Expectation], report: &Report) -> Vec<Mismatch> {
    let names_outcome = expectations.iter().any(|expectation| expectation.field == "outcome");
    let is_inexact = report.outcome().is_some_and(|outcome| outcome != Outcome::Exact);
    let implied = (is_inexact && !names_outcome).then(|| Expectation::outcome(Outcome::Exact));
    if implied.is_none() && expectations.is_empty() {
        return Vec::new();
    }
    let fields = to_fields(report);
    let unmet = implied
        .iter()
        .chain(expectations)
        .filter(|expectation| !expectation.is_met_by(&fields[&expectation.field]));
    unmet
        .map(|Expectation { field, wanted }| Mismatch {
            field: field.clone(),
            expected: match wanted {
                Wanted::Equal(value) => Toml(value).to_string().replace('"', ""),
                Wanted::Within { min: Some(min), max: Some(max) } => format!("{min} to {max}"),
                Wanted::Within { min: Some(min), .. } => format!("at least {min}"),
                Wanted::Within { max, .. } => format!("at most {}", max.unwrap_or(f64::INFINITY)),
            },
            actual: Toml(&fields[field]).to_string().replace('"', ""),
        })
        .collect()
}

/// A field's value as a scenario writes it.
struct Toml<'a>(&'a Json);

impl fmt::Display for Toml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Json::Null => f.write_str("none"),
            Json::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().fmt(f),
            Json::Array(list) => write!(f, "[{}]", list.iter().map(Toml).format(", ")),
            Json::Object(table) => {
                let pairs = table.iter().format_with(", ", |(key, value), f| {
                    f(&format_args!("{key} = {}", Toml(value)))
                });
                write!(f, "{{ {pairs} }}")
            }
            plain => plain.fmt(f),
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.wanted {
            Wanted::Equal(value) => write!(f, "{} = {}", self.field, Toml(value)),
            Wanted::Within { min, max } => {
                let bounds = [("min", min), ("max", max)]
                    .into_iter()
                    .filter_map(|(key, bound)| Some(format!("{key} = {}", (*bound)?)));
                write!(f, "{} = {{ {} }}", self.field, bounds.format(", "))
            }
        }
    }
}
