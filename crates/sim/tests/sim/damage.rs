//! Bad copies, on real bytes.

use itertools::iproduct;

use crate::support::{FANO, MODES, passes};

/// One byte leaves most packets all padding, and the largest takes several windows.
const SIZES: [usize; 3] = [1, 1000, 3 << 20];

#[test]
fn every_mode_is_caught_and_repaired() {
    for (mode, size, packet) in iproduct!(MODES, SIZES, [1, 7]) {
        passes(&format!(
            "code = {{ placement = 'fano', k = 3 }}
             data.size = {size}
             step = [
                 {{ corrupt = {{ node = 4, packet = {packet}, mode = '{mode}' }} }},
                 {{ repair = 'all', expect = {{ copied = 0 }} }},
                 {{ read = 'survivors', expect = {{ rejected = 1 }} }},
                 {{ repair = 'all', expect = {{ copied = 1, nodes = [4] }} }},
                 {{ scrub = 'all', expect = {{ rejected = 0 }} }},
             ]"
        ));
    }
}

#[test]
fn without_checksums_every_mode_gives_wrong_bytes() {
    for (mode, size) in iproduct!(MODES, SIZES) {
        passes(&format!(
            "code = {{ placement = 'fano', k = 3 }}
             data.size = {size}
             cluster.checksums = false
             step = [
                 {{ corrupt = {{ node = 1, packet = 1, mode = '{mode}' }} }},
                 {{ scrub = 'all', expect = {{ rejected = 0 }} }},
                 {{ batch = [2] }},
                 {{ fail = [3, 4] }},
                 {{ batch = [1], expect = {{ outcome = 'wrong', witness = [1] }} }},
                 {{ repair = 'all', expect = {{ outcome = 'wrong' }} }},
             ]"
        ));
    }
}

#[test]
fn a_read_succeeds_exactly_while_m_intact_packets_are_in_reach() {
    passes(&format!(
        "{FANO}step = [
             {{ corrupt = {{ node = 1, packet = 1 }} }},
             {{ read = [1, 2, 3], expect = {{ rejected = 1, fewest_packets = 6 }} }},
             {{ corrupt = {{ node = 1, packet = 2 }} }},
             {{ read = [1, 2, 3], expect = {{ outcome = 'insufficient', witness = [1, 2, 3] }} }},
             {{ read = [1, 2, 3, 7] }},
         ]"
    ));
}

#[test]
fn an_offline_node_keeps_its_data_and_gives_none() {
    passes(&format!(
        "{FANO}step = [
             {{ offline = [3, 4] }},
             {{ fail = [1] }},
             {{ repair = 'all', expect = {{ nodes = [1], copied = 2, decoded = 1 }} }},
             {{ offline = [1, 2, 5] }},
             {{ read = 'any-k', expect = {{ outcome = 'insufficient' }} }},
             {{ online = 'all' }},
             {{ read = 'any-k', expect = {{ subsets = 35 }} }},
         ]"
    ));
}

#[test]
fn with_no_fallback_a_node_is_live_with_what_it_got() {
    passes(&format!(
        "{FANO}repair.fallback = 'none'
         step = [
             {{ fail = [1, 3, 4] }},
             {{ repair = 'all', expect = {{ outcome = 'insufficient', copied = 6, decoded = 0 }} }},
             {{ read = 'survivors', expect = {{ fewest_packets = 6 }} }},
         ]"
    ));
}
