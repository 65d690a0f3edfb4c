//! One `simulate` after another, and the policy that acts in them.

use itertools::{Itertools, iproduct};
use sim::RunOptions;
use sim::result::{Outcome, Report, SimulateReport};

use crate::support::{passes, scenario};

const RS: &str = "code.placement = 'rs:n=4,k=2'\ndata = { size = 99, represents = '2 TB' }\n";

/// Models in which repairs are often under way, and some lose data.
fn busy_models() -> impl Iterator<Item = String> {
    let codes = ["'fano', k = 3", "'lrc:data=4,local=2,global=1'", "'mbr:n=7,k=4,d=5'"];
    let timings = [
        "repair.duration = 'exponential:mean=2d'",
        "repair.threshold = 2",
        "cluster = { nodes = 9, groups = 5 }",
    ];
    iproduct!(codes, timings, ["wiped", "kept"], 1..=4).map(|(code, timing, returning, seed)| {
        let racks = if timing.starts_with("cluster") {
            timing.replace(" }", ", racks = 7 }")
        } else {
            format!("{timing}\ncluster.racks = 7")
        };
        format!(
            "seed = {seed}
             code = {{ placement = {code} }}
             data = {{ size = 500, per_node = '8 TB' }}
             {racks}
             repair.timeout = '1d'
             repair.returning = '{returning}'
             repair.scrub = '11d'
             failures.lifetime = 'weibull:shape=2,scale=50d'
             failures.corruption = 'exponential:mean=90d'
             failures.outage = {{ every = 'exponential:mean=30d', lasts = 'exponential:mean=1d' }}
             failures.rack_outage = {{ every = 'weibull:shape=3,scale=60d', lasts = 'fixed:time=30h' }}"
        )
    })
}

/// What happened when, and each step's report.
fn simulate(model: &str, days: &[usize]) -> (Vec<String>, Vec<SimulateReport>) {
    let steps = days.iter().map(|days| format!("{{ simulate = '{days}d' }}")).join(", ");
    let options = RunOptions::new().keep_events(usize::MAX);
    let result = scenario(&format!("{model}\nstep = [{steps}]")).run_with(options).unwrap();
    let events = result.events.iter().map(|it| format!("{} {:?} {}", it.time, it.group, it.kind));
    let report = |step: sim::result::StepResult| match step.report {
        Report::Simulate(report) => report,
        other => panic!("{other:?}"),
    };
    (events.collect(), result.steps.into_iter().map(report).collect())
}

#[test]
fn stretches_in_a_row_equal_one_of_their_total_length() {
    let totals = |reports: &[SimulateReport]| {
        let sum = |count: fn(&SimulateReport) -> usize| reports.iter().map(count).sum::<usize>();
        let last = reports.last().unwrap();
        (
            [sum(|it| it.failures), sum(|it| it.timeouts), sum(|it| it.outages)],
            [sum(|it| it.repairs), sum(|it| it.decoded), sum(|it| it.rejected)],
            (last.outcome, last.groups_lost),
        )
    };
    for model in busy_models() {
        let (whole, parts) = (simulate(&model, &[120]), simulate(&model, &[41, 2, 30, 47]));
        assert!(whole.0.len() > 50 && whole.0 == parts.0, "{model}");
        assert_eq!(totals(&whole.1), totals(&parts.1), "{model}");
    }
}

#[test]
fn a_time_of_loss_is_given_just_when_the_last_read_fails() {
    let reports = busy_models().flat_map(|model| simulate(&model, &[60, 60, 60, 60]).1);
    let counts = reports.map(|it| (it.outcome, it.lost_at_seconds.is_some())).counts_by(|it| {
        assert_eq!(it.0 != Outcome::Exact, it.1);
        it.1
    });
    assert!(counts[&true] > 10 && counts[&false] > 10, "{counts:?}");
}

#[test]
fn an_open_outage_ends_in_the_next_stretch() {
    passes(&format!(
        "{RS}repair.timeout = '5h'
         failures.outage = {{ every = 'fixed:time=20h', lasts = 'fixed:time=4h' }}
         step = [
             {{ simulate = '21h', expect = {{ outages = 4, unavailable_seconds = '1h' }} }},
             {{ scrub = 'all', at = '9d' }},
             {{ simulate = '21h', expect = {{ outages = 0, timeouts = 0, unavailable_seconds = '3h' }} }},
         ]"
    ));
}

#[test]
fn ages_and_scrubs_stand_still_between_stretches() {
    passes(&format!(
        "{RS}cluster.racks = [[1], [2, 3, 4]]
         repair.scrub = '8d'
         failures.rack_lifetime = 'fixed:time=10d'
         step = [
             {{ simulate = '6d' }},
             {{ corrupt = {{ node = 1, packet = 1 }}, at = '1y' }},
             {{ simulate = '1d', expect = {{ rejected = 0 }} }},
             {{ simulate = '2d', expect = {{ rejected = 1, repairs = 1, failures = 0 }} }},
             {{ simulate = '2d', expect = {{ failures = 4, outcome = 'insufficient' }} }},
         ]"
    ));
}

#[test]
fn a_repair_under_way_is_counted_in_the_stretch_that_began_it() {
    passes(&format!(
        "{RS}step = [
             {{ fail = [1] }},
             {{ simulate = '1h', expect = {{ repairs = 1, traffic_bytes = '2 TB' }} }},
             {{ simulate = '1d', expect = {{ repairs = 0, traffic_bytes = 0 }} }},
         ]"
    ));
}

#[test]
fn lazy_repair_waits_for_failures_and_not_for_bad_copies() {
    passes(&format!(
        "{RS}repair.threshold = 2
         step = [
             {{ fail = [1] }},
             {{ offline = [2] }},
             {{ simulate = '9d', expect = {{ repairs = 0 }} }},
             {{ online = [2] }},
             {{ corrupt = {{ node = 3, packet = 3 }} }},
             {{ scrub = 'all' }},
             {{ simulate = '9d', expect = {{ repairs = 1 }} }},
             {{ fail = [4] }},
             {{ simulate = '9d', expect = {{ repairs = 2 }} }},
         ]"
    ));
}

#[test]
fn outages_alone_lose_nothing_if_nodes_keep_their_data() {
    let outages = |returning: &str, expect: &str| {
        passes(&format!(
            "{RS}repair = {{ timeout = '1h', returning = '{returning}' }}
             failures.outage = {{ every = 'fixed:time=9d', lasts = 'fixed:time=1d' }}
             step = [{{ simulate = '15d', expect = {{ timeouts = 4, {expect} }} }}]"
        ))
    };
    outages("wiped", "outcome = 'insufficient'");
    outages("kept", "outcome = 'exact', repairs = 0, unavailable_seconds = '1d'");
}

#[test]
fn a_trace_starts_anew_with_each_stretch() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("trace.csv");
    std::fs::write(&path, "time,node,event\n1h,1,fail\n").unwrap();
    for code in ["rs:n=4,k=2", "lrc:data=4,local=2,global=1", "clay:n=4,k=2", "mbr:n=4,k=2"] {
        let stretch = "{ simulate = '2h', expect = { failures = 1, decoded = 1 } }";
        passes(&format!(
            "code.placement = '{code}'\nfailures.trace = {path:?}\nstep = [{stretch}, {stretch}]"
        ));
    }
}

#[test]
fn a_later_stretch_keeps_the_time_of_the_loss() {
    let lost = "outcome = 'insufficient', lost_at_seconds = '1d'";
    passes(&format!(
        "{RS}step = [
             {{ simulate = '2d', expect = {{ {lost} }} }},
             {{ fail = [1, 2, 3], at = '1d' }},
             {{ simulate = '2d', expect = {{ {lost} }} }},
         ]"
    ));
}

#[test]
fn each_clock_keeps_its_rule() {
    let scenarios = [
        // A timeout needs no noticing.
        "repair = { delay = '1d', timeout = '1h', duration = 'fixed:time=1h' }
         step = [
             { offline = [1] },
             { simulate = '3h', expect = { timeouts = 1, repairs = 1 } },
             { read = [1, 4], at = '150min' },
         ]",
        // Nodes age before the first `simulate` too.
        "failures.lifetime = 'fixed:time=10d'
         step = [
             { scrub = 'all', at = '8d' },
             { simulate = '3d', expect = { outcome = 'insufficient', lost_at_seconds = '10d' } },
         ]",
        // A node is back when the last of its outages ends.
        "cluster.racks = 1
         failures.outage = { every = 'fixed:time=10h', lasts = 'fixed:time=5h' }
         failures.rack_outage = { every = 'fixed:time=11h', lasts = 'fixed:time=1h' }
         step = [{ simulate = '16h', expect = { unavailable_seconds = '5h' } }]",
        // A scrub cannot reach an offline node, and the last closing read can.
        "repair.scrub = '1h'
         step = [
             { corrupt = { node = 1, packet = 1 } },
             { offline = [1] },
             { simulate = '3h', expect = { rejected = 0 } },
             { simulate = '3h', expect = { rejected = 1 } },
         ]",
    ];
    scenarios.into_iter().for_each(|text| drop(passes(&format!("{RS}{text}"))));
}
