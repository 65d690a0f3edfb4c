//! The durability methods against known values, against each other, and against `simulate`.

mod agreement;
mod calibration;
mod clusters;
mod honesty;
mod known;
mod saved;

use sim::durability::{Estimate, Method, Options};

use crate::support::{is_near, scenario};

/// Code, k, mean lifetime, mean repair, horizon, and the loss by the chain over all sets of nodes.
const KNOWN: [(&str, usize, &str, &str, &str, f64); 5] = [
    ("rs:n=10", 8, "2y", "8d", "1y", 1.7764e-2),
    ("rs:n=20", 17, "250y", "6.5d", "1y", 2.7000e-11),
    ("fano", 3, "1y", "30d", "10y", 2.5009e-2),
    ("fano", 3, "25y", "1d", "10y", 6.0327e-15),
    ("cage:d=3,g=5", 7, "4y", "2d", "10y", 1.7713e-6),
];

fn known(row: usize) -> String {
    let (code, k, lifetime, repair, horizon, _) = KNOWN[row];
    format!(
        "code = {{ placement = '{code}', k = {k} }}
         failures.lifetime = 'exponential:mean={lifetime}'
         repair.duration = 'exponential:mean={repair}'
         durability.horizon = '{horizon}'\n"
    )
}

fn estimate(text: &str, method: Method) -> Estimate {
    scenario(text)
        .durability(Options::new().method(method))
        .unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn loss(text: &str, method: Method) -> f64 {
    let estimate = estimate(text, method);
    estimate.loss_probability.unwrap_or_else(|| panic!("{estimate:#?}"))
}

/// The estimate lies within three and a half of its standard errors of the truth.
#[track_caller]
fn assert_near(estimate: &Estimate, truth: f64) {
    let error = (estimate.interval[1] - estimate.interval[0]) / 3.92;
    let gap = estimate.loss_probability.map(|loss| (loss - truth).abs());
    assert!(
        gap.is_some_and(|gap| gap < 3.5 * error) && error < 0.07 * truth,
        "{truth:e}: {estimate:#?}"
    );
}

/// Within three and a half standard errors of their difference.
#[track_caller]
fn assert_agree(a: &Estimate, b: &Estimate) {
    let error = |it: &Estimate| (it.interval[1] - it.interval[0]) / 3.92;
    let gap = (a.loss_probability.unwrap() - b.loss_probability.unwrap()).abs();
    assert!(gap < 3.5 * error(a).hypot(error(b)), "{a:#?}\n{b:#?}");
    assert!(
        is_near(a.repair_traffic_per_year.unwrap(), b.repair_traffic_per_year.unwrap(), 0.06),
        "{a:#?}\n{b:#?}"
    );
    assert!((a.copy_share.unwrap() - b.copy_share.unwrap()).abs() < 0.02, "{a:#?}\n{b:#?}");
    assert!(is_near(a.unavailability.unwrap(), b.unavailability.unwrap(), 0.25), "{a:#?}\n{b:#?}");
}

const RACKS: &str =
    "cluster.racks = [[1, 2], [3, 4], [5, 6]]\nfailures.rack_lifetime = 'exponential:mean=5y'\n";

/// Models with no exact answer, in which losses are common enough for `plain`.
fn inexact_models() -> [String; 6] {
    let model = |code: &str, lifetime: &str, rest: &str| {
        format!(
            "code = {{ {code} }}\nfailures.lifetime = '{lifetime}'\ndurability.horizon = '2y'\n{rest}\n"
        )
    };
    let (fano, grid) = ("placement = 'fano', k = 3", "placement = 'grid:s=3', k = 3");
    [
        model(fano, "weibull:shape=1.5,scale=1y", "repair.duration = 'fixed:time=50d'"),
        model(
            fano,
            "weibull:shape=0.6,scale=2y",
            "repair = { duration = 'weibull:shape=2,scale=40d', delay = '5d' }",
        ),
        model(
            "placement = 'ring:n=9,theta=9', k = 8",
            "afr:rate=30%",
            "repair.duration = 'fixed:time=30d'",
        ),
        model(grid, "afr:rate=50%", &format!("{RACKS}repair.duration = 'fixed:time=40d'")),
        model(grid, "weibull:shape=2,scale=2y", &format!("{RACKS}data.represents = '300 TB'")),
        model(
            grid,
            "afr:rate=100%",
            "repair = { duration = 'exponential:mean=20d', fallback = 'none' }",
        ),
    ]
}

const EVERY_FAULT: &str = "code = { placement = 'grid:s=3', k = 3 }
    data.represents = '700 TB'
    cluster.racks = [[1, 2, 3], [4, 5, 6]]
    repair = { delay = '2d', timeout = '10d', scrub = '60d' }
    durability.horizon = '2y'
    [failures]
    lifetime = 'weibull:shape=1.5,scale=2y'
    corruption = 'exponential:mean=1y'
    outage = { every = 'exponential:mean=200d', lasts = 'exponential:mean=5d' }
    rack_outage = { every = 'exponential:mean=1y', lasts = 'fixed:time=3d' }\n";
