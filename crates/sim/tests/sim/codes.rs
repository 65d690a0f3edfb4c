//! LRC, Clay and MBR codes, through every step on real bytes.

use itertools::iproduct;
use sim::explore::Options;

use crate::support::{MODES, is_near, passes, scenario};

/// Small members of each family, all of which survive any two failures.
const CODES: [&str; 5] = [
    "lrc:data=4,local=2,global=1",
    "clay:n=6,k=4",
    "clay:n=7,k=4,d=5",
    "mbr:n=6,k=4",
    "mbr:n=6,k=3,d=4",
];

#[test]
fn one_repair_sends_and_reads_what_theory_says() {
    // The file stands for 2040 TB, which each code's number of pieces divides.
    let repairs = [
        ("'rs:n=14,k=10'", 1, 2040, 2040),
        ("'lrc:data=12,local=2,global=2'", 1, 1020, 1020),
        ("'lrc:data=12,local=2,global=2'", 14, 1020, 1020),
        ("'lrc:data=12,local=2,global=2'", 15, 2040, 2040),
        ("'clay:n=14,k=10,d=13'", 3, 663, 663),
        ("'mbr:n=14,k=10,d=13'", 3, 312, 4056),
        ("'complete:n=14', k = 10", 3, 312, 312),
    ];
    for (code, node, sent, read) in repairs {
        passes(&format!(
            "code = {{ placement = {code} }}
             data = {{ size = 30000, represents = '2040 TB' }}
             step = [
                 {{ fail = [{node}] }},
                 {{ repair = 'all', expect = {{ traffic_bytes = '{sent} TB', read_bytes = '{read} TB' }} }},
             ]"
        ));
    }
}

#[test]
fn codes_can_be_compared_on_nodes_of_one_size() {
    let codes = [
        ("'rs:n=14,k=10'", 1.4, 200, 200),
        ("'lrc:data=12,local=2,global=2'", 4.0 / 3.0, 120, 120),
        ("'clay:n=14,k=10'", 1.4, 65, 65),
        ("'mbr:n=14,k=10'", 182.0 / 85.0, 20, 260),
        ("'complete:n=14', k = 10", 182.0 / 85.0, 20, 20),
    ];
    for ((code, overhead, sent, read), size) in iproduct!(codes, [0, 1]) {
        let result = passes(&format!(
            "code = {{ placement = {code} }}
             data = {{ size = {size}, per_node = '20 TB' }}
             step = [
                 {{ fail = [1] }},
                 {{ simulate = '1y', expect = {{ traffic_bytes = '{sent} TB', read_bytes = '{read} TB' }} }},
             ]"
        ));
        assert!(is_near(result.storage_overhead.unwrap(), overhead, 1e-12), "{code}");
    }
}

#[test]
fn an_lrc_repairs_just_the_patterns_that_it_can_decode() {
    passes(
        "code.placement = 'lrc:data=12,local=2,global=2'
         data.size = 1000
         step = [
             { read = 'any-k', expect = { subsets = 560 } },
             { every_failure = 4, expect = { outcome = 'insufficient', patterns = 2516, exact = 2264, uncoded = 0 } },
             { fail = [1, 2, 3, 13] },
             { read = 'survivors', expect = { outcome = 'insufficient', fewest_packets = 12 } },
         ]",
    );
}

/// Node 1 is whole a moment before node 2, which must not then turn to its local repair.
#[test]
fn an_lrc_finishes_the_decode_that_it_has_begun() {
    passes(
        "code.placement = 'lrc:data=12,local=2,global=2'
         data = { size = 1000, represents = '12 TB' }
         step = [{ fail = [1, 2] }, { repair = 'all', expect = { downloaded = 24, seconds = 96000 } }]",
    );
}

#[test]
fn codes_at_the_edges_of_their_families_survive_the_explorer() {
    let codes = [
        "lrc:data=4,local=1,global=2",
        "lrc:data=3,local=3,global=1",
        "lrc:data=6,local=2,global=3",
        "clay:n=5,k=3,d=3",
        "mbr:n=5,k=3,d=3",
        "mbr:n=4,k=1,d=2",
    ];
    for code in codes {
        let text =
            format!("code.placement = '{code}'\ncluster.slow = {{ node = 2, disk = '20 MB/s' }}");
        let violation = scenario(&text).explore(Options::new(200)).unwrap().violation;
        assert_eq!(violation, None, "{code}");
    }
}

#[test]
fn the_worst_nodes_of_an_lrc_are_fatal() {
    passes(
        "code.placement = 'lrc:data=6,local=2,global=2'
         data.size = 1000
         step = [{ fail = { worst = 4 } }, { read = 'survivors', expect = { outcome = 'insufficient' } }]",
    );
}

#[test]
fn every_tolerated_failure_is_repaired_at_every_size() {
    for (code, size) in iproduct!(CODES, [0, 1, 1001, 700_001]) {
        passes(&format!(
            "code.placement = '{code}'
             data.size = {size}
             step = [{{ every_failure = 2, expect = {{ uncoded = 0 }} }}, {{ read = 'any-k' }}]"
        ));
    }
}

#[test]
fn a_damaged_helper_is_rejected_however_little_of_it_is_read() {
    for (code, mode, size) in iproduct!(CODES, MODES, [1, 5000]) {
        passes(&format!(
            "code.placement = '{code}'
             data.size = {size}
             step = [
                 {{ corrupt = {{ node = 1, packet = 1, mode = '{mode}' }} }},
                 {{ fail = [2] }},
                 {{ repair = [2], expect = {{ rejected = 1, decoded = 1 }} }},
                 {{ repair = 'all', expect = {{ nodes = [1] }} }},
                 {{ read = 'any-k', expect = {{ rejected = 0 }} }},
             ]"
        ));
    }
}

#[test]
fn without_checksums_damage_spreads_through_a_repair() {
    for code in CODES {
        passes(&format!(
            "code.placement = '{code}'
             cluster.checksums = false
             data.size = 5000
             step = [
                 {{ corrupt = {{ node = 1, packet = 1, mode = 'stale' }} }},
                 {{ fail = [2] }},
                 {{ repair = 'all', expect = {{ outcome = 'wrong', witness = [2] }} }},
             ]"
        ));
    }
}

#[test]
fn with_no_fallback_nothing_is_repaired() {
    for code in CODES {
        passes(&format!(
            "code.placement = '{code}'
             repair.fallback = 'none'
             step = [{{ fail = [1] }}, {{ repair = 'all', expect = {{ outcome = 'insufficient', downloaded = 0 }} }}]"
        ));
    }
}

#[test]
fn each_code_survives_the_explorer_and_one_fault_too_many_does_not() {
    for code in CODES {
        let scenario_of_code = scenario(&format!("code.placement = '{code}'"));
        let exploration = scenario_of_code.explore(Options::new(300)).unwrap();
        assert!(exploration.passed, "{code}: {:#?}", exploration.violation);

        let beyond = Options::new(3000).faults(exploration.faults + 1);
        let violation = scenario_of_code.explore(beyond).unwrap().violation.expect(code);
        assert!(!scenario(&violation.scenario).run().unwrap().passed, "{violation:#?}");
    }
}
