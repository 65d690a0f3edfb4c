//! The methods against each other, and against `simulate` on real bytes.

use rayon::prelude::*;
use sim::durability::Method;
use sim::result::Outcome;

use super::{EVERY_FAULT, assert_agree, estimate, inexact_models};
use crate::support::{is_near, scenario, simulation};

#[test]
fn rare_agrees_with_plain_where_both_can_run() {
    for model in inexact_models().into_iter().chain([EVERY_FAULT.into()]) {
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

#[test]
fn plain_agrees_with_simulate_on_real_bytes() {
    const RUNS: u64 = 1000;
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
fn with_checksums_off_a_wrong_read_is_a_loss() {
    const RUNS: u64 = 600;
    let repaired = "code = { placement = 'complete:n=5', k = 3 }
        repair.duration = 'fixed:time=1d'
        failures = { lifetime = 'afr:rate=30%', corruption = 'exponential:mean=30y' }";
    // Here the damage is mostly on a node that has timed out and been set aside.
    let set_aside = "code.placement = 'replication:n=2'
        repair = { duration = 'fixed:time=10y', timeout = '1h', returning = 'kept' }
        failures.corruption = 'exponential:mean=5y'
        failures.outage = { every = 'exponential:mean=3y', lasts = 'fixed:time=10y' }";
    for model in [repaired, set_aside] {
        let model = format!(
            "{model}\ndata.size = 4000\ncluster.checksums = false\nstep = [{{ simulate = '10y' }}]"
        );
        let is_wrong = |seed: &u64| {
            let result = scenario(&format!("seed = {seed}\n{model}")).run().unwrap();
            simulation(&result).outcome == Outcome::Wrong
        };
        let wrong = (1..=RUNS).into_par_iter().filter(is_wrong).count() as f64 / RUNS as f64;
        for method in [Method::Plain, Method::Rare] {
            let loss = super::loss(&format!("durability.relative_error = 0.04\n{model}"), method);
            assert!(wrong > 0.3 && (loss - wrong).abs() < 0.07, "{method}: {loss} against {wrong}");
        }
    }
}

#[test]
fn the_traffic_is_that_of_simulate_when_racks_fail() {
    // Three neighbours of a ring fail together. One decodes, and the others copy from it.
    let model = "code = { placement = 'ring:n=12,theta=12', k = 6 }
                 data.represents = '1 TB'
                 cluster.racks = 4
                 repair.duration = 'fixed:time=1h'
                 failures.rack_lifetime = 'afr:rate=50%'\n";
    let result = scenario(&format!("{model}step = [{{ simulate = '1000y' }}]")).run().unwrap();
    let (simulated, plain) = (
        simulation(&result),
        estimate(&format!("{model}durability.lifetimes = 500"), Method::Plain),
    );
    let per_year = simulated.traffic_bytes.bytes() as f64 / 1000.0;
    assert!(
        is_near(plain.repair_bytes_per_year.unwrap(), per_year, 0.08),
        "{per_year}: {plain:#?}"
    );
    assert!(is_near(plain.copy_share.unwrap(), 2.0 / 3.0, 0.01), "{plain:#?}");
}

#[test]
fn the_reads_are_those_of_each_code() {
    // Ten nodes' worth of failures a year, in parts of the file that one repair sends and reads.
    let codes = [
        ("'rs:n=14,k=10'", 1.0, 1.0),
        ("'clay:n=14,k=10'", 0.325, 0.325),
        ("'mbr:n=14,k=10'", 13.0 / 85.0, 169.0 / 85.0),
        ("'complete:n=14'\ncode.k = 10", 13.0 / 85.0, 13.0 / 85.0),
    ];
    for ((code, sent, read), method) in itertools::iproduct!(codes, [Method::Exact, Method::Plain])
    {
        let model = format!(
            "code.placement = {code}
             data.represents = 1_000_000
             failures.lifetime = 'exponential:mean=1.4y'
             repair.duration = 'exponential:mean=1s'
             durability.lifetimes = 200"
        );
        let estimate = estimate(&model, method);
        let reads = estimate.detail.as_ref().and_then(|it| it.read_bytes_per_year);
        assert!(
            is_near(estimate.repair_bytes_per_year.unwrap(), 1e7 * sent, 0.03),
            "{estimate:#?}"
        );
        assert!(is_near(reads.unwrap(), 1e7 * read, 0.03), "{estimate:#?}");
    }
}
