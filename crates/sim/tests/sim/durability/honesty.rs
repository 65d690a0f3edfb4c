//! What is said when there is no estimate to give, and the choice of a method.

use std::time::Duration;

use sim::durability::{Limit, Method, Options};

use super::{EVERY_FAULT, KNOWN, estimate, inexact_models, known};
use crate::support::{is_near, scenario};

#[test]
fn no_loss_seen_is_a_bound_and_not_zero() {
    let unseen = estimate(&format!("{}durability.lifetimes = 1000", known(3)), Method::Plain);
    assert_eq!(
        (unseen.loss_probability, unseen.nines, unseen.mttdl_hours, unseen.lifetimes),
        (None, None, None, 1000)
    );
    assert!(unseen.interval[0] == 0.0 && is_near(unseen.interval[1], 3.68e-3, 0.01));

    let options = Options::new().method(Method::Plain).time_limit(Duration::ZERO);
    assert_eq!(scenario(&known(3)).durability(options).unwrap().cut_short, Some(Limit::Time));
}

#[test]
fn a_hasty_rare_run_gives_the_bound_of_its_ordinary_lifetimes() {
    let hasty = estimate(&format!("{}durability.lifetimes = 40", known(1)), Method::Rare);
    assert!(hasty.loss_probability.is_none() && hasty.nines.is_none(), "{hasty:#?}");
    assert!(hasty.notices.iter().any(|it| it.contains("cannot vouch")), "{hasty:#?}");
    // No loss in 40 lifetimes: 1 − 0.025^(1/40).
    assert!(
        hasty.interval[0] < KNOWN[1].5 && is_near(hasty.interval[1], 0.0881, 0.001),
        "{hasty:#?}"
    );
}

#[test]
fn rare_does_not_vouch_where_lost_packets_add_up() {
    let model = format!("{}repair.fallback = 'none'\ndurability.lifetimes = 500", known(3));
    let estimate = estimate(&model, Method::Rare);
    assert_eq!((estimate.loss_probability, estimate.lifetimes), (None, 500));
    assert!(estimate.notices.iter().any(|it| it.contains("add up")), "{estimate:#?}");
    assert_eq!(scenario(&model).durability(Options::new()).unwrap().method, Method::Plain);
}

#[test]
fn rare_does_not_vouch_where_a_few_long_outages_carry_the_risk() {
    let doubts = |lasts: &str| {
        let model = format!(
            "code.placement = 'replication:n=2'
             data.per_node = '45 GB'
             failures.lifetime = 'exponential:mean=3y'
             failures.outage = {{ every = 'exponential:mean=100y', lasts = '{lasts}' }}
             durability.lifetimes = 2000"
        );
        estimate(&model, Method::Rare).notices.iter().any(|it| it.contains("stall"))
    };
    assert!(doubts("weibull:shape=0.2,scale=20min") && !doubts("exponential:mean=20min"));
}

#[test]
fn the_mean_time_to_loss_is_right_or_absent_near_certain_loss() {
    let doomed = known(0).replace("8d", "200d").replace("'1y'", "'10y'");
    let truth = estimate(&doomed, Method::Exact).mttdl_hours.unwrap();
    let plain = estimate(&format!("{doomed}durability.lifetimes = 3000"), Method::Plain);
    assert!(is_near(plain.mttdl_hours.unwrap(), truth, 0.06));
    assert_eq!(estimate(&doomed, Method::Rare).mttdl_hours, None);
}

#[test]
fn a_budget_that_cannot_keep_up_gives_a_high_loss_and_a_notice() {
    let model = |budget: &str| {
        let text = format!(
            "code.placement = 'rs:n=6,k=4'
             cluster = {{ nodes = 30, groups = 100 }}
             data.per_node = '10 TB'
             repair.budget = '{budget}'
             failures.lifetime = 'afr:rate=20%'
             durability.lifetimes = 20"
        );
        let estimate = estimate(&text, Method::Plain);
        (estimate.loss_probability, estimate.notices.iter().any(|it| it.contains("cannot keep up")))
    };
    assert_eq!(model("1 MB/s"), (Some(1.0), true));
    assert_eq!(model("1 GB/s"), (None, false));
}

#[test]
fn auto_chooses_and_the_others_refuse() {
    let [weibull, .., network, _] = inexact_models();
    let safe = weibull.replace("50d", "1d");
    for (model, method, why) in [
        (&known(0), Method::Exact, "exponential"),
        (&weibull, Method::Plain, "many losses"),
        (&safe, Method::Rare, "few losses"),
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
        (EVERY_FAULT, Method::Exact, "corruption"),
        (&EVERY_FAULT.replace("corruption", "# corruption"), Method::Exact, "outages"),
        (
            &known(0).replace("exponential:mean=2y", "fixed:time=2y"),
            Method::Rare,
            "node failures at fixed times",
        ),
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
