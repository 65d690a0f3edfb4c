//! A lifetime that lost data is saved as a scenario that fails on real bytes.

use sim::durability::Options;
use sim::result::Outcome;
use sim::{Loader, Scenario};

use super::{EVERY_FAULT, inexact_models, known};
use crate::support::scenario;

#[track_caller]
fn assert_saves_a_loss(original: &Scenario) {
    let saved = original.fatal_lifetime(Options::new()).unwrap().expect("a loss is met");
    let result = scenario(&saved).run().unwrap();
    let is_lost = |outcome| matches!(outcome, Some(Outcome::Insufficient | Outcome::Wrong));
    assert!(result.steps.iter().any(|step| is_lost(step.report.outcome())), "{saved}");
}

#[test]
fn a_saved_lifetime_loses_the_file_on_real_bytes() {
    let others = [
        "code.placement = 'rs:n=5,k=3'
         cluster.racks = [[1, 2, 3], [4, 5]]
         repair.duration = 'fixed:time=0s'
         failures = { lifetime = 'afr:rate=30%', rack_lifetime = 'afr:rate=1%' }",
        "code.placement = 'lrc:data=6,local=2,global=2'
         repair = { duration = 'fixed:time=1d', threshold = 2 }
         failures.lifetime = 'afr:rate=2%'",
        "code.placement = 'replication:n=2'
         cluster.checksums = false
         repair.duration = 'fixed:time=1d'
         failures = { lifetime = 'afr:rate=2%', corruption = 'exponential:mean=50y' }",
        "code.placement = 'clay:n=6,k=4'
         cluster = { nodes = 12, groups = 20 }
         data.per_node = '10 TB'
         failures.lifetime = 'afr:rate=2%'",
        "code.placement = 'replication:n=3'
         cluster = { nodes = 200, groups = 30_000 }
         data.per_node = '10 TB'
         failures.lifetime = 'afr:rate=2%'",
        "code.placement = 'replication:n=3'
         cluster = { nodes = 900, layout = 'partitioned' }
         durability.burst = 4",
    ];
    let kept = EVERY_FAULT.replace("timeout", "returning = 'kept', timeout");
    let models = inexact_models().into_iter().chain([known(3), EVERY_FAULT.into(), kept]);
    for (model, seed) in itertools::iproduct!(models.chain(others.map(String::from)), 1..=3) {
        assert_saves_a_loss(&scenario(&format!("seed = {seed}\n{model}")));
    }
}

#[test]
fn outages_of_a_trace_and_drawn_ones_may_overlap() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("away.csv"), "time,node,event\n2d,2,offline\n8d,2,online")
        .unwrap();
    let text = "code.placement = 'rs:n=3,k=2'
        repair = { duration = 'fixed:time=12d', timeout = '7d' }
        durability.horizon = '25d'
        failures.trace = 'away.csv'
        failures.outage = { every = 'exponential:mean=6d', lasts = 'exponential:mean=2d' }
        sweep.seed = { from = 1, to = 10 }";
    std::fs::write(folder.path().join("overlap.toml"), text).unwrap();
    Loader::new()
        .load(folder.path().join("overlap.toml"))
        .unwrap()
        .iter()
        .for_each(assert_saves_a_loss);
}
