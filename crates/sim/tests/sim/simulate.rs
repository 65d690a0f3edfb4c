//! Random faults and traces, left to act.

use std::fs;

use tempfile::TempDir;

use crate::support::{FANO, is_near, passes, scenario, simulation};

const RACKS: &str = "cluster.racks = [[1], [2, 3], [4, 5], [6, 7]]\n";

#[test]
fn faults_come_at_their_rates() {
    let run = |faults: &str| {
        passes(&format!(
            "{FANO}{RACKS}repair.scrub = '1d'\nfailures = {{ {faults} }}\nstep = [{{ simulate = '300y' }}]"
        ))
    };
    let is_about = |count: usize, mean: f64| (count as f64 - mean).abs() < 4.0 * mean.sqrt();
    assert!(is_about(simulation(&run("lifetime = 'afr:rate=50%'")).failures, 7.0 * 150.0));
    // The mean of this Weibull distribution is √π / 2 times its scale.
    assert!(is_about(
        simulation(&run("lifetime = 'weibull:shape=2,scale=1y'")).failures,
        7.0 * 300.0 / 0.886
    ));
    assert!(is_about(
        simulation(&run("rack_lifetime = 'exponential:mean=2y'")).failures / 2,
        7.0 * 150.0 / 2.0
    ));
}

#[test]
fn corruption_is_scrubbed_away() {
    let result = passes(&format!(
        "{FANO}repair.scrub = '1d'\nfailures.corruption = 'exponential:mean=1y'\nstep = [{{ simulate = '100y' }}]"
    ));
    let report = simulation(&result);
    assert!(
        is_near(report.corruptions as f64, 700.0, 0.15)
            && is_near(report.copied as f64, report.corruptions as f64, 0.01)
    );

    let neglected = scenario(&format!(
        "{FANO}failures.corruption = 'exponential:mean=1y'\nstep = [{{ simulate = '100y' }}]"
    ));
    let result = neglected.run().unwrap();
    assert!(!result.passed && simulation(&result).lost_at_seconds.is_some());
}

#[test]
fn a_rack_takes_its_nodes_along() {
    passes(
        "code = { placement = 'rs:n=4', k = 2 }
         cluster.racks = [[1, 2, 3, 4]]
         failures.rack_outage = { every = 'fixed:time=9d', lasts = 'fixed:time=1d' }
         step = [{ simulate = '35d', expect = { outages = 12, unavailable_seconds = '3d' } }]",
    );
    passes(
        "code = { placement = 'rs:n=4', k = 2 }
         cluster.racks = [[1, 2, 3, 4]]
         failures.rack_lifetime = 'fixed:time=9d'
         step = [{ simulate = '10d', expect = { outcome = 'insufficient', failures = 4, lost_at_seconds = '9d' } }]",
    );
}

fn replay(rows: &str, settings: &str, expect: &str) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("trace.csv");
    fs::write(&path, format!("time,node,event\n{rows}")).unwrap();
    passes(&format!(
        "code = {{ placement = 'rs:n=3', k = 2 }}\nfailures.trace = {path:?}\n{settings}
         step = [{{ simulate = '1000s', expect = {{ {expect} }} }}]"
    ));
}

#[test]
fn a_node_is_offline_while_any_of_its_outages_is_open() {
    let rows = "100,1,offline\n150,1,offline\n200,1,online\n300,1,online\n120,2,offline\n900,2,online\n50,3,online\n";
    replay(rows, "", "unavailable_seconds = 180, failures = 0");
}

#[test]
fn a_node_that_stays_away_is_replaced() {
    let rows = "100,1,offline\n150,1,online\n200,1,offline\n500,2,offline\n550,2,online\n";
    replay(rows, "", "timeouts = 0, unavailable_seconds = 50");
    replay(rows, "repair.timeout = '100s'", "timeouts = 1, decoded = 1, unavailable_seconds = 0");
}

#[test]
fn a_failure_that_is_noticed_late_can_lose_the_file() {
    let rows = "100,1,fail\n200,2,fail\n";
    replay(rows, "repair.delay = '99s'", "failures = 2, repairs = 2");
    replay(
        rows,
        "repair.delay = '101s'",
        "outcome = 'insufficient', lost_at_seconds = 200, unavailable_seconds = 800",
    );
}

#[test]
fn the_last_read_reaches_offline_nodes() {
    replay("100,1,offline\n100,2,offline\n", "", "outcome = 'exact', unavailable_seconds = 900");
}
