use itertools::iproduct;
use sim::explore::Options;

use crate::support::{FANO, scenario};

#[test]
fn every_family_survives_its_default_faults() {
    for family in fr_core::families::FAMILIES {
        let k = fr_core::families::build(family.example()).unwrap().n().div_ceil(3);
        let text = format!("code = {{ placement = '{}', k = {k} }}", family.example());
        let exploration = scenario(&text).explore(Options::new(60)).unwrap();
        assert!(
            exploration.passed && exploration.events > 60,
            "{text}: {:#?}",
            exploration.violation
        );
    }
}

#[test]
fn fano_survives_four_faults_under_every_rule() {
    let rules = [
        "",
        "repair = { helpers = 'spread', delay = '20us' }",
        "repair.duration = 'exponential:mean=1h'",
        "cluster = { racks = [[1, 2], [3, 4, 5], [6, 7]], uplink = '1 Gbit/s', slow = { node = 3, disk = '1 MB/s' } }",
    ];
    for rule in rules {
        let exploration = scenario(&format!("{FANO}{rule}")).explore(Options::new(1000)).unwrap();
        assert!(
            exploration.passed && exploration.faults == 4,
            "{rule}: {:#?}",
            exploration.violation
        );
    }
}

#[test]
fn five_faults_shrink_to_five_failed_nodes_and_a_read() {
    for seed in 1..=30 {
        let found = scenario(&format!("seed = {seed}\n{FANO}"))
            .explore(Options::new(1000).faults(5))
            .unwrap();
        let violation = found.violation.unwrap();
        let [fail, read] = &violation.steps[..] else { panic!("{violation:#?}") };
        assert!(fail.starts_with("fail = [") && fail.matches(',').count() == 4, "{fail}");
        assert_eq!(read, "read = \"survivors\"");
        assert!(!scenario(&violation.scenario).run().unwrap().passed);
    }
}

#[test]
fn weak_rules_are_found_out() {
    // Unchecked damage is sent on, decoded from, or read, whichever a schedule comes to first.
    let unchecked = ["bad copy", "without enough intact packets", "but it is wrong"];
    let rules = [
        ("cluster.checksums = false", &unchecked[..]),
        ("repair.fallback = 'none'", &["incomplete"]),
    ];
    for ((rule, causes), seed) in iproduct!(rules, 1..=10) {
        let found = scenario(&format!("seed = {seed}\n{FANO}{rule}")).explore(Options::new(1000));
        let violation = found.unwrap().violation.unwrap();
        assert!(causes.iter().any(|cause| violation.cause.contains(cause)), "{violation:#?}");
        assert!(violation.steps.len() <= 4, "{violation:#?}");
        assert!(!scenario(&violation.scenario).run().unwrap().passed, "{violation:#?}");
    }
}

#[test]
fn a_violation_in_a_cluster_names_its_group() {
    for code in ["replication:n=3", "lrc:data=4,local=2,global=1"] {
        let cluster =
            scenario(&format!("code.placement = '{code}'\ncluster = {{ nodes = 9, groups = 5 }}"));
        let violation = cluster.explore(Options::new(2000).faults(3)).unwrap().violation.unwrap();
        assert!(violation.cause.starts_with("in group ") && violation.steps.len() <= 4);
        let result = scenario(&violation.scenario).run().unwrap();
        assert!(!result.passed && result.cluster.unwrap().groups == 5, "{violation:#?}");
    }
}

#[test]
fn too_large_a_cluster_is_refused() {
    let large =
        scenario("code.placement = 'replication:n=3'\ncluster = { nodes = 9, groups = 10001 }");
    assert!(large.explore(Options::new(1)).unwrap_err().cause().contains("10001 groups"));
}
