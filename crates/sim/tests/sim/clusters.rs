//! Every step on clusters of several groups, on real bytes.

use itertools::{Itertools, iproduct};
use sim::result::{Omitted, Report};

use crate::support::{MODES, passes, scenario};

/// Each group stands for 1 TB. Nodes 1 and 2 share two groups, and node 6 is idle.
const PAIRS: &str = "code.placement = 'replication:n=2'
    data = { size = 1000, represents = '4 TB' }
    cluster = { nodes = 6, layout = [[1, 2], [2, 1], [3, 1], [4, 5]], racks = 3 }\n";

#[test]
fn a_repair_covers_each_group_of_the_node() {
    let result = passes(&format!(
        "{PAIRS}step = [
             {{ fail = [1, 6] }},
             {{ repair = 'all', expect = {{ copied = 3, traffic_bytes = '3 TB', read_bytes = '3 TB', cross_rack_bytes = '1 TB', seconds = 24000, helpers = 2, groups_lost = 0, transfers = [
                 {{ group = 1, packet = 1, from = 2, to = 1 }},
                 {{ group = 2, packet = 1, from = 2, to = 1 }},
                 {{ group = 3, packet = 1, from = 3, to = 1 }},
             ] }} }},
             {{ read = 'any-k', expect = {{ subsets = 8, exhaustive = true }} }},
         ]"
    ));
    let cluster = result.cluster.unwrap();
    assert_eq!((cluster.nodes, cluster.groups, result.storage_overhead), (6, 4, Some(2.0)));
}

#[test]
fn lost_groups_are_counted_and_the_others_are_repaired() {
    passes(&format!(
        "{PAIRS}step = [
             {{ fail = {{ rack = 1 }} }},
             {{ read = 'survivors', expect = {{ outcome = 'insufficient', groups_lost = 2 }} }},
             {{ repair = 'all', expect = {{ outcome = 'insufficient', groups_lost = 2, copied = 1 }} }},
             {{ batch = [1], group = 3 }},
             {{ batch = [1], group = 2, expect = {{ outcome = 'insufficient', groups_lost = 1 }} }},
             {{ simulate = '1d', expect = {{ outcome = 'insufficient', groups_lost = 2 }} }},
         ]"
    ));
}

#[test]
fn a_read_from_named_nodes_needs_every_group() {
    passes(&format!(
        "{PAIRS}step = [
             {{ read = [1, 4] }},
             {{ read = [2, 4], expect = {{ outcome = 'insufficient', groups_lost = 1 }} }},
             {{ read = 'any-k', sample = 1, expect = {{ subsets = 4, exhaustive = false }} }},
             {{ read = 'any-k', sample = 6, expect = {{ subsets = 6, exhaustive = false }} }},
             {{ fail = {{ worst = 2 }} }},
             {{ read = 'survivors', expect = {{ outcome = 'insufficient' }} }},
         ]"
    ));
}

#[test]
fn damage_hits_one_copy_of_one_group() {
    for mode in MODES {
        let corrupt =
            format!("{{ corrupt = {{ group = 2, node = 1, packet = 1, mode = '{mode}' }} }}");
        passes(&format!(
            "{PAIRS}step = [
                 {corrupt},
                 {{ batch = [1, 1], group = 1 }},
                 {{ read = [1, 4], expect = {{ outcome = 'insufficient', rejected = 1, groups_lost = 1 }} }},
                 {{ repair = 'all', expect = {{ nodes = [1], copied = 1 }} }},
                 {{ scrub = 'all', expect = {{ rejected = 0 }} }},
             ]"
        ));
        passes(&format!(
            "{}step = [
                 {corrupt},
                 {{ fail = [2] }},
                 {{ repair = 'all', expect = {{ outcome = 'wrong', groups_lost = 1, witness = [2] }} }},
             ]",
            PAIRS.replace("racks = 3", "checksums = false")
        ));
    }
}

/// Each pattern is also failed and repaired by steps of its own.
#[test]
fn every_failure_agrees_with_failing_each_pattern() {
    for code in ["'complete:n=4', k = 2", "'lrc:data=2,local=2,global=1'", "'clay:n=4,k=2'"] {
        let run = |steps: &str| {
            let text = format!(
                "code = {{ placement = {code} }}\ndata.size = 300
                 cluster = {{ nodes = 7, groups = 3 }}\nstep = [{steps}]"
            );
            scenario(&text).run().unwrap().steps.pop().unwrap()
        };
        let patterns = (1..=4).flat_map(|size| (1..=7).combinations(size));
        let repairs = patterns.map(|it| run(&format!("{{ fail = {it:?} }}, {{ repair = 'all' }}")));
        let exact = repairs.filter(|step| step.passed).map(|step| step.report).collect_vec();
        let uncoded = exact.iter().filter(|it| matches!(it, Report::Repair(it) if it.decoded == 0));
        let Report::EveryFailure(report) = run("{ every_failure = 4 }").report else { panic!() };
        assert_eq!((report.exact, report.uncoded), (exact.len(), uncoded.count()), "{code}");
        assert!(report.patterns == 98 && report.exact < 98, "{code}");
    }
}

#[test]
fn every_code_works_at_every_size_under_every_timing() {
    let codes =
        ["'fano', k = 3", "'lrc:data=4,local=2,global=1'", "'clay:n=6,k=4'", "'mbr:n=6,k=4'"];
    let timings =
        ["", "to = 'spares'", "order = 'fifo', budget = '1 MB/s'", "duration = 'fixed:time=1h'"];
    for (code, timing, size) in iproduct!(codes, timings, [0, 1, 5003]) {
        passes(&format!(
            "code = {{ placement = {code} }}
             data.size = {size}
             cluster = {{ nodes = 10, groups = 6 }}
             repair = {{ {timing} }}
             failures.lifetime = 'exponential:mean=1y'
             step = [
                 {{ offline = [3] }},
                 {{ fail = [5] }},
                 {{ repair = 'all', expect = {{ downloaded = {{ min = 1 }} }} }},
                 {{ online = 'all' }},
                 {{ read = 'any-k' }},
                 {{ every_failure = 1, expect = {{ exact = 10 }} }},
                 {{ simulate = '2y', expect = {{ repairs = {{ min = 5 }} }} }},
             ]"
        ));
    }
}

#[test]
fn a_hundred_thousand_groups_are_proven_and_their_lists_bounded() {
    let result = passes(
        "code.placement = 'rs:n=3,k=2'
         data.size = 200001
         cluster = { nodes = 24, groups = 100000 }
         step = [{ fail = [1] }, { repair = 'all' }, { read = 'any-k', expect = { subsets = 100000 } }]",
    );
    let Report::Repair(report) = &result.steps[1].report else { panic!() };
    let (omitted, longest) = (report.omitted.unwrap(), Omitted::LONGEST_LIST);
    assert_eq!((report.downloads.len(), report.decodings.len()), (longest, longest));
    assert_eq!(longest + omitted.decodings, report.decoded);
    assert_eq!(longest + omitted.transfers, 2 * report.decoded);
    assert!((12_000..13_000).contains(&report.decoded), "{}", report.decoded);
}

/// The bad copy's repair begins that of node 1 too, which must still cover its other group.
#[test]
fn a_replacement_that_joins_one_repair_gets_all_its_groups() {
    passes(
        "code.placement = 'replication:n=3'
         cluster.layout = [[1, 2, 3], [1, 4, 5]]
         step = [
             { corrupt = { group = 1, node = 2, packet = 1 } },
             { scrub = 'all' },
             { fail = [1] },
             { simulate = '1d', expect = { repairs = 2, copied = 3 } },
         ]",
    );
}

#[test]
fn a_repair_step_overrides_the_threshold_before_a_failure_is_noticed() {
    passes(&format!(
        "{PAIRS}repair = {{ threshold = 2, delay = '1h' }}
         step = [
             {{ simulate = '1d' }},
             {{ fail = [4], at = '1h' }},
             {{ repair = 'all', at = '90min', expect = {{ nodes = [4], copied = 1 }} }},
         ]"
    ));
}

#[test]
fn a_failure_that_a_step_repairs_still_counts_towards_the_threshold() {
    passes(
        "code.placement = 'replication:n=3'
         cluster.layout = [[1, 2, 3], [3, 4, 5]]
         repair = { threshold = 2, delay = '1h' }
         step = [
             { fail = [1] },
             { simulate = '1d', expect = { copied = 1 } },
             { fail = [2], at = '5h' },
             { repair = [2], at = '5h', expect = { copied = 1 } },
         ]",
    );
}
