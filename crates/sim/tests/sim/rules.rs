//! What disks are charged for, what fetched packets are worth, and when a step is exact.

use std::sync::atomic::{AtomicUsize, Ordering};

use sim::{ErrorKind, Monitor};

use crate::support::{FANO, passes, scenario};

/// One disk is the only limit, and the time tells how much it was charged.
#[test]
fn a_disk_is_charged_for_what_it_reads_and_stores() {
    // The code, its data, and the terabytes that replacement 1 stores and that helper 2 reads.
    let codes = [
        ("'rs:n=6,k=4'", 16, 4, 4),
        ("'lrc:data=4,local=2,global=1'", 16, 4, 4),
        ("'clay:n=6,k=4'", 16, 4, 2),
        ("'mbr:n=6,k=4'", 14, 5, 5),
        ("'complete:n=6', k = 4", 14, 5, 1),
    ];
    for (code, data, stored, read) in codes {
        for (node, terabytes) in [(1, stored), (2, read)] {
            passes(&format!(
                "code = {{ placement = {code} }}
                 data = {{ size = 999, represents = '{data} TB' }}
                 cluster = {{ bandwidth = '100 Gbit/s', slow = {{ node = {node}, disk = '100 MB/s' }} }}
                 step = [{{ fail = [1] }}, {{ repair = 'all', expect = {{ seconds = {terabytes}0000 }} }}]"
            ));
        }
    }
}

/// Node 1 has the packets of nodes 2 and 3 within 5 hours, and that of node 4 after 80,000 s.
const SLOW_THIRD_HELPER: &str = "code.placement = 'rs:n=4,k=3'
    data = { size = 999, represents = '3 TB' }
    cluster.slow = { node = 4, bandwidth = '100 Mbit/s' }\n";

#[test]
fn a_fetched_packet_outlives_its_helper() {
    for fault in ["offline", "fail"] {
        passes(&format!(
            "{SLOW_THIRD_HELPER}step = [
                 {{ fail = [1] }},
                 {{ repair = 'all', expect = {{ downloaded = 3, cut_short = 0, seconds = 80000 }} }},
                 {{ {fault} = [2, 3], at = '6h' }},
             ]"
        ));
    }
}

#[test]
fn the_file_is_not_lost_while_fetched_packets_can_rebuild_it() {
    let simulate = |length: &str, expect: &str| {
        passes(&format!(
            "{SLOW_THIRD_HELPER}step = [
                 {{ fail = [1] }},
                 {{ simulate = '{length}', expect = {{ {expect} }} }},
                 {{ fail = [2], at = '6h' }},
             ]"
        ))
    };
    for length in ["7h", "10d"] {
        let result = simulate(length, "outcome = 'exact'");
        let sim::result::Report::Simulate(report) = &result.steps[1].report else { panic!() };
        assert_eq!(report.lost_at_seconds, None);
    }
    passes(&format!(
        "{SLOW_THIRD_HELPER}step = [
             {{ fail = [1] }},
             {{ simulate = '10d', expect = {{ outcome = 'insufficient', lost_at_seconds = '7h' }} }},
             {{ fail = [2], at = '6h' }},
             {{ fail = [1], at = '7h' }},
         ]"
    ));
}

#[test]
fn a_step_that_compares_nothing_is_not_exact() {
    for cluster in ["", "cluster = { nodes = 7, groups = 3 }"] {
        passes(&format!(
            "{FANO}{cluster}\nstep = [
                 {{ offline = 'all' }},
                 {{ every_failure = 1, expect = {{ outcome = 'insufficient', patterns = 0 }} }},
                 {{ read = 'any-k', expect = {{ outcome = 'insufficient' }} }},
                 {{ read = 'survivors', expect = {{ outcome = 'insufficient' }} }},
             ]"
        ));
    }
}

#[test]
fn a_named_offline_node_is_insufficient_only_if_it_lacks_copies() {
    passes(&format!(
        "{FANO}step = [
             {{ corrupt = {{ node = 4, packet = 7 }} }},
             {{ scrub = [4] }},
             {{ offline = [4, 5] }},
             {{ repair = 'all', expect = {{ nodes = [] }} }},
             {{ repair = [5, 6], expect = {{ nodes = [] }} }},
             {{ repair = [4], expect = {{ outcome = 'insufficient', witness = [4], groups_lost = 1 }} }},
         ]"
    ));
}

/// Counts how often it is asked, and wants a stop after `patience` questions.
struct Impatient {
    asked: AtomicUsize,
    patience: usize,
}

impl Monitor for Impatient {
    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) >= self.patience
    }
}

#[test]
fn a_long_repair_stops_when_asked() {
    let failed: Vec<usize> = (1..=15).collect();
    // `check` does nothing but plan, so a stop must come from within the repair.
    let check = |repair: &str, patience: usize| {
        let monitor = Impatient { asked: AtomicUsize::new(0), patience };
        let text = format!(
            "code = {{ placement = 'complete:n=30', k = 15 }}
             data = {{ size = 999, represents = '1 PB' }}
             step = [{{ fail = {failed:?} }}, {{ repair = {repair} }}]"
        );
        let error = scenario(&text).check(&monitor).err();
        (error.map(|it| it.kind()), monitor.asked.into_inner())
    };
    let ((_, idle), (_, busy)) = (check("[30]", usize::MAX), check("'all'", usize::MAX));
    assert!(busy >= idle + 15, "{idle} questions without a repair, and {busy} with it");
    let halfway = idle.midpoint(busy);
    assert_eq!(check("'all'", halfway), (Some(ErrorKind::Interrupted), halfway + 1));
}
