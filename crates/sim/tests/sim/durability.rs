//! The methods against known values, against each other, and against `simulate`.

use rayon::prelude::*;
use sim::durability::{Estimate, Limit, Method, Options};
use sim::result::Outcome;

use crate::support::{is_near, scenario, simulation};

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

fn covers(estimate: &Estimate, truth: f64) -> bool {
    (estimate.interval[0]..=estimate.interval[1]).contains(&truth)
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

#[test]
fn the_known_values_come_out() {
    for (row, &(.., loss)) in KNOWN.iter().enumerate() {
        let exact = estimate(&known(row), Method::Exact);
        assert_eq!(format!("{:.4e}", exact.loss_probability.unwrap()), format!("{loss:.4e}"));
        assert_agree(&exact, &estimate(&known(row), Method::Rare));
        if loss > 1e-3 {
            assert_agree(&exact, &estimate(&known(row), Method::Plain));
        }
    }
}

#[test]
fn a_mirror_has_the_textbook_mean_time_to_loss() {
    // (3λ + μ) / 2λ², at a loss so rare that a solver that subtracts would have no digit left.
    for lifetime in [1e3, 1e12] {
        let mirror = format!(
            "code = {{ placement = 'replication:n=2', k = 1 }}
             failures.lifetime = 'exponential:mean={lifetime}h'
             repair.duration = 'exponential:mean=1h'"
        );
        let (exact, mttdl) =
            (estimate(&mirror, Method::Exact), (3.0 / lifetime + 1.0) * lifetime * lifetime / 2.0);
        assert!(is_near(exact.mttdl_hours.unwrap(), mttdl, 1e-12));
        assert!(is_near(exact.loss_probability.unwrap(), -(-87_660.0 / mttdl).exp_m1(), 1e-4));
    }
}

#[test]
fn the_intervals_cover_the_truth_nineteen_times_in_twenty() {
    for (row, method, target) in [
        (0, Method::Plain, "relative_error = 0.2"),
        (3, Method::Rare, "lifetimes = 2000"),
        (1, Method::Rare, "relative_error = 0.1"),
    ] {
        let is_hit = |seed: &u64| {
            covers(
                &estimate(&format!("seed = {seed}\n{}durability.{target}", known(row)), method),
                KNOWN[row].5,
            )
        };
        let hits = (1..=200).into_par_iter().filter(is_hit).count();
        assert!((181..=198).contains(&hits), "{method} covers {hits} of 200 for {:?}", KNOWN[row]);
    }
}

#[test]
fn rare_finds_the_few_fatal_sets_of_a_large_code() {
    // The fewest failures that lose three packets of a ring are four neighbours: 100 of 3.9 million
    // sets. Each is down at a rate of 4λ⁴r³, and all larger sets add less than a hundredth.
    let ring = "code = { placement = 'ring:n=100,theta=100', k = 100, m = 98 }
                failures.lifetime = 'exponential:mean=1e6d'
                repair.duration = 'fixed:time=1d'
                durability.horizon = '1000d'\n";
    let truth = 100.0 * 4e-24 * 1000.0;
    assert!(is_near(estimate(ring, Method::Rare).loss_probability.unwrap(), truth, 0.15));
    // With too few paths for sets of twelve, there is a bound above their risk and no estimate.
    for (seed, paths) in (1..=4).flat_map(|seed| [(seed, 6), (seed, 2000)]) {
        let wide = ring.replace("98", "90");
        let hasty =
            estimate(&format!("seed = {seed}\n{wide}durability.lifetimes = {paths}"), Method::Rare);
        assert!(
            hasty.loss_probability.is_none() && hasty.interval[1] > 100.0 * 12e-72 * 1000.0,
            "{hasty:#?}"
        );
    }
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

#[test]
fn rare_agrees_with_plain_where_both_can_run() {
    for model in inexact_models() {
        assert_agree(&estimate(&model, Method::Rare), &estimate(&model, Method::Plain));
    }
}

#[test]
fn rare_agrees_with_the_chain_when_racks_fail() {
    let model = "code = { placement = 'rs:n=9', k = 4 }
                 cluster.racks = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
                 failures = { lifetime = 'afr:rate=20%', rack_lifetime = 'afr:rate=0.01%' }
                 repair.duration = 'exponential:mean=2d'";
    assert_agree(&estimate(model, Method::Exact), &estimate(model, Method::Rare));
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

#[test]
fn plain_agrees_with_simulate_on_real_bytes() {
    const RUNS: u64 = 1500;
    let [timed, _, _, racks, network, _] = inexact_models();
    for model in [timed, racks, network, EVERY_FAULT.into()] {
        let run = |seed: u64| {
            let result = scenario(&format!(
                "seed = {seed}\ndata.size = 99\nstep = [{{ simulate = '2y' }}]\n{model}"
            ))
            .run()
            .unwrap();
            let report = simulation(&result);
            assert_eq!(report.outcome != Outcome::Exact, report.lost_at_seconds.is_some());
            (f64::from(report.lost_at_seconds.is_some()), report.unavailable_seconds.seconds())
        };
        let runs: Vec<(f64, f64)> = (1..=RUNS).into_par_iter().map(run).collect();
        let mean =
            |field: fn(&(f64, f64)) -> f64| runs.iter().map(field).sum::<f64>() / RUNS as f64;
        let plain = estimate(&format!("durability.lifetimes = 10000\n{model}"), Method::Plain);
        let loss = plain.loss_probability.unwrap();
        let error = (loss * (1.0 - loss) * (1.0 / RUNS as f64 + 1e-4)).sqrt();
        assert!(
            (mean(|run| run.0) - loss).abs() < 3.5 * error,
            "{} against {loss}\n{model}",
            mean(|run| run.0)
        );
        let unavailable = mean(|run| run.1) / plain.horizon_seconds.seconds();
        assert!(
            is_near(unavailable, plain.unavailability.unwrap(), 4.5 * error / loss),
            "{unavailable}\n{plain:#?}"
        );
    }
}

#[test]
fn the_timed_world_agrees_with_the_engine() {
    // An outage that never comes makes the engine run the same model.
    let outage = "failures.outage = { every = 'fixed:time=1000y', lasts = 'fixed:time=1s' }";
    assert_agree(
        &estimate(&known(2), Method::Exact),
        &estimate(&format!("{}{outage}", known(2)), Method::Plain),
    );
}

#[test]
fn a_saved_lifetime_loses_the_file_on_real_bytes() {
    for model in inexact_models().into_iter().chain([known(3), EVERY_FAULT.into()]) {
        for seed in 1..=5 {
            let saved = scenario(&format!("seed = {seed}\n{model}"))
                .fatal_lifetime(Options::new())
                .unwrap()
                .unwrap();
            assert_eq!(simulation(&scenario(&saved).run().unwrap()).outcome, Outcome::Insufficient);
        }
    }
}

#[test]
fn no_loss_seen_is_a_bound_and_not_zero() {
    let unseen = estimate(&format!("{}durability.lifetimes = 1000", known(3)), Method::Plain);
    assert_eq!(
        (unseen.loss_probability, unseen.nines, unseen.mttdl_hours, unseen.lifetimes),
        (None, None, None, 1000)
    );
    assert!(unseen.interval[0] == 0.0 && is_near(unseen.interval[1], 3.68e-3, 0.01));

    let options = Options::new().method(Method::Plain).time_limit(std::time::Duration::ZERO);
    assert_eq!(scenario(&known(3)).durability(options).unwrap().cut_short, Some(Limit::Time));
}

#[test]
fn auto_chooses_and_the_others_refuse() {
    let [weibull, .., network, _] = inexact_models();
    let safe = weibull.replace("50d", "1d");
    for (model, method, why) in [
        (&known(0), Method::Exact, "exponential"),
        (&weibull, Method::Plain, "common"),
        (&safe, Method::Rare, "rare"),
    ] {
        let estimate = scenario(model).durability(Options::new()).unwrap();
        assert!(estimate.method == method && estimate.why.contains(why), "{estimate:#?}");
    }
    let large = known(0).replace("rs:n=10", "random:n=40,alpha=3,rho=3,seed=1");
    let refusals = [
        (&*weibull, Method::Exact, "lifetimes are not exponential"),
        (&network.replace("weibull:shape=2,scale", "exponential:mean"), Method::Exact, "network"),
        (&format!("{}repair.delay = '1h'", known(0)), Method::Exact, "delay"),
        (&large, Method::Exact, "more than"),
        (EVERY_FAULT, Method::Rare, "outages"),
        ("code = { placement = 'fano', k = 3 }", Method::Plain, "[failures]"),
        (
            "code = { placement = 'fano', k = 3 }\nfailures.lifetime = 'afr:rate=2%'",
            Method::Plain,
            "how long a repair takes",
        ),
    ];
    for (model, method, cause) in refusals {
        let error = scenario(model).check_durability(Options::new().method(method)).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}
