//! Repair times against closed forms. Each packet stands for 1 TB, or 8000 s at 1 Gbit/s.

use crate::support::passes;

const K5: &str =
    "code = { placement = 'complete:n=5', k = 3 }\ndata = { size = 900, represents = '9 TB' }\n";

fn repair_takes(settings: &str, failed: &str, expect: &str) {
    passes(&format!(
        "{K5}{settings}\nstep = [{{ fail = {failed} }}, {{ repair = 'all', expect = {{ {expect} }} }}]"
    ));
}

#[test]
fn the_narrowest_link_sets_the_time() {
    repair_takes("", "[1]", "seconds = 32000, traffic_bytes = '4 TB', max_load = 1");
    repair_takes("cluster.bandwidth = '10 Gbit/s'", "[1]", "seconds = 3200");
    repair_takes("cluster.disk = '100 MB/s'", "[1]", "seconds = 40000");
    // The slow helper's share is its own speed, and the other three are done long before it.
    repair_takes("cluster.slow = { node = 2, bandwidth = '100 Mbit/s' }", "[1]", "seconds = 80000");
    let racks = "cluster = { racks = [[1, 2], [3, 4, 5]], uplink = '500 Mbit/s' }";
    repair_takes(racks, "[1]", "seconds = 48000, cross_rack_bytes = '3 TB'");
}

#[test]
fn a_decoded_packet_is_copied_only_once_it_exists() {
    // Node 1 downloads nine packets, and node 2 then copies the tenth from it.
    repair_takes(
        "",
        "[1, 2]",
        "downloaded = 13, decoded = 1, copied = 7, seconds = { min = 80000 }",
    );
}

#[test]
fn the_delay_runs_from_the_failure() {
    repair_takes("repair.delay = '1000s'", "[1]", "seconds = 33000");
    repair_takes(
        "repair = { delay = '1h', duration = 'fixed:time=1d' }",
        "[1, 2]",
        "seconds = '25h'",
    );
    passes(&format!(
        "{K5}repair.delay = '1000s'
         step = [{{ fail = [1] }}, {{ repair = 'all', at = '400s', expect = {{ seconds = 32600 }} }}]"
    ));
}

#[test]
fn a_transfer_that_is_cut_short_starts_again() {
    // Packet 1 has half its bytes at 8000 s, when its helper leaves. It then shares the link with
    // what is left of packet 2: 8000 s for both halves, and 4000 s for its own second half.
    passes(
        "code = { placement = [[1, 2], [1], [2], [1]], k = 4 }
         data = { size = 100, represents = '2 TB' }
         step = [
             { offline = [4] },
             { fail = [1] },
             { repair = 'all', expect = { cut_short = 1, downloaded = 2, seconds = 20000 } },
             { online = [4], at = '1s' },
             { offline = [2], at = '8000s' },
         ]",
    );
}

#[test]
fn a_replacement_can_fail_and_a_later_repair_skips_nodes_under_repair() {
    passes(&format!(
        "{K5}step = [
             {{ fail = [1] }},
             {{ repair = 'all', expect = {{ outcome = 'insufficient', witness = [1], seconds = '2h' }} }},
             {{ repair = 'all', at = '1h', expect = {{ nodes = [], copied = 0 }} }},
             {{ fail = [1], at = '2h' }},
             {{ repair = 'all', expect = {{ copied = 4, seconds = 32000 }} }},
         ]"
    ));
}
