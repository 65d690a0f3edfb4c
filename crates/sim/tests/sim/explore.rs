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

/// Codes, clusters and policies in every combination that a scenario may have.
fn models() -> Vec<String> {
    let codes = [
        "'fano', k = 3",
        "'complete:n=5', k = 2",
        "'replication:n=4'",
        "'rs:n=6,k=3'",
        "'lrc:data=4,local=2,global=2'",
        "'clay:n=6,k=3,d=4'",
        "'mbr:n=6,k=3,d=4'",
    ];
    let slow = "slow = { node = 2, bandwidth = '200 Mbit/s' }";
    let clusters = [
        (format!("racks = 4, {slow}"), ""),
        ("racks = 3, nodes = 9, groups = 1".into(), "duration = 'exponential:mean=3h',"),
        ("racks = 5, nodes = 10, groups = 4".into(), "duration = 'fixed:time=3h',"),
        (format!("racks = 5, nodes = 10, groups = 5, {slow}"), ""),
        ("racks = 6, nodes = 12, groups = 6, disk = '90 MB/s'".into(), "to = 'spares',"),
        ("racks = 4, nodes = 9, groups = 4".into(), "order = 'fifo', budget = '100 MB/s',"),
    ];
    let policies = [
        "timeout = '1h', scrub = '7h'",
        "timeout = '1h', scrub = '7h', returning = 'kept', delay = '20min', helpers = 'spread'",
        "delay = '5h'",
        "timeout = '2h', threshold = 2, delay = '20min'",
        "timeout = '1h', scrub = '5h', threshold = 2, returning = 'kept'",
        "timeout = '1h', scrub = '5h', threshold = 3, returning = 'kept', delay = '1h'",
    ];
    let is_refused = |text: &String| text.contains("fixed:time") && text.contains("threshold");
    let texts = iproduct!(codes, clusters, policies).map(|(code, (cluster, timing), policy)| {
        format!(
            "code = {{ placement = {code} }}\ndata.per_node = '1 TB'
             cluster = {{ {cluster} }}\nrepair = {{ {timing} {policy} }}"
        )
    });
    texts.filter(|text| !is_refused(text)).collect()
}

/// `DRESS_SCHEDULES` sets the number of schedules, for a longer search.
#[test]
fn every_code_survives_under_every_timing_and_policy() {
    let total = std::env::var("DRESS_SCHEDULES").map_or(5000_u64, |it| it.parse().unwrap());
    let (models, mut events, mut violations) = (models(), 0, Vec::new());
    let runs = total.div_ceil(models.len() as u64);
    for (seed, text) in models.iter().enumerate() {
        let found =
            scenario(&format!("seed = {seed}\n{text}")).explore(Options::new(runs)).unwrap();
        events += found.events;
        violations.extend(found.violation.map(|it| it.scenario));
    }
    assert!(violations.is_empty(), "{}", violations.join("\n"));
    println!("{} models, {runs} schedules each, {events} events", models.len());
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
