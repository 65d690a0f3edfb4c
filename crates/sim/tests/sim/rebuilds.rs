//! Repair times in a cluster, against closed forms and against the same transfers timed one by one.

use itertools::Itertools;
use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sim::result::{RepairReport, Report};

use crate::support::{is_near, passes};

fn repair(settings: &str, failed: &[usize]) -> RepairReport {
    let text = format!("{settings}\nstep = [{{ fail = {failed:?} }}, {{ repair = 'all' }}]");
    match passes(&text).steps.remove(1).report {
        Report::Repair(report) => report,
        other => panic!("{other:?}"),
    }
}

/// Each pair of five nodes shares one group of 1 TB, which a disk takes 10,000 s to read or write.
#[test]
fn the_busiest_disk_or_the_budget_sets_the_time() {
    let pairs = (1..=5).combinations(2).collect_vec();
    // A spare's disk reads one group as a helper, and writes a third of each of three others.
    for (rule, seconds) in [("", 4e4), ("to = 'spares'", 2e4), ("budget = '50 MB/s'", 8e4)] {
        let settings = format!(
            "code.placement = 'replication:n=2'
             data = {{ size = 99, per_node = '4 TB' }}
             cluster = {{ layout = {pairs:?}, disk = '100 MB/s', bandwidth = '100 Gbit/s' }}
             repair = {{ {rule} }}"
        );
        assert!(is_near(repair(&settings, &[1]).seconds.seconds(), seconds, 1e-6), "{rule}");
    }
}

/// The last group's two copies take 20,000 s, and node 5 has the only other.
#[test]
fn repairing_the_riskiest_group_first_saves_it() {
    for (order, outcome) in [("riskiest", "exact"), ("fifo", "insufficient")] {
        let expect = format!("expect = {{ outcome = '{outcome}' }}");
        passes(&format!(
            "code.placement = 'replication:n=3'
             data = {{ size = 99, represents = '3 TB' }}
             cluster.layout = [[1, 3, 4], [1, 3, 4], [1, 2, 5]]
             repair = {{ order = '{order}', budget = '100 MB/s' }}
             step = [
                 {{ fail = [1, 2] }},
                 {{ repair = 'all', {expect} }},
                 {{ fail = [5], at = '20001s' }},
                 {{ read = 'survivors', {expect} }},
             ]"
        ));
    }
}

/// In these, each copy is 1 TB, which takes 10,000 s at 100 MB/s.
#[test]
fn rebuilds_keep_their_order_and_their_limits() {
    let scenarios = [
        // The older failure has the whole budget.
        "code.placement = 'replication:n=2'
         cluster.layout = [[1, 3], [2, 4]]
         data.represents = '2 TB'
         repair = { order = 'fifo', budget = '100 MB/s' }
         step = [
             { fail = [1] },
             { repair = 'all', expect = { seconds = 10000 } },
             { fail = [2], at = '1000s' },
             { repair = 'all', at = '1000s', expect = { seconds = 19000 } },
         ]",
        // The first group is hurt again halfway, and starts anew with two copies to make.
        "code.placement = 'replication:n=3'
         cluster.layout = [[1, 2, 3], [1, 4, 5]]
         data.represents = '2 TB'
         repair.budget = '100 MB/s'
         step = [
             { fail = [1] },
             { repair = 'all', expect = { seconds = 35000 } },
             { fail = [2], at = '5000s' },
             { repair = 'all', at = '5000s' },
         ]",
        // Two helpers work side by side, so neither group is back at half time.
        "code.placement = 'replication:n=2'
         cluster = { nodes = 20, layout = [[1, 2], [1, 3]], disk = '100 MB/s' }
         data.represents = '2 TB'
         repair.to = 'spares'
         step = [
             { fail = [1] },
             { repair = 'all', expect = { outcome = 'insufficient', groups_lost = 1 } },
             { fail = [2], at = '7000s' },
         ]",
        // One spare's link holds the older rebuild to half the budget, which leaves the rest.
        "code.placement = 'rs:n=3,k=2'
         cluster = { nodes = 20, layout = [[1, 2, 3], [4, 5, 6]], bandwidth = '100 MB/s' }
         data.represents = '4 TB'
         repair = { to = 'spares', order = 'fifo', budget = '200 MB/s' }
         step = [
             { fail = [1] },
             { repair = 'all', expect = { seconds = 20000 } },
             { fail = [4], at = '1s' },
             { repair = 'all', at = '1s', expect = { seconds = 20000 } },
         ]",
        // Half of the spare space lies in the other rack.
        "code.placement = 'replication:n=2'
         cluster = { nodes = 8, layout = [[1, 2], [3, 4]], racks = 2, uplink = '10 MB/s' }
         data.represents = '2 TB'
         repair.to = 'spares'
         step = [{ fail = [1] }, { repair = 'all', expect = { seconds = 50000 } }]",
    ];
    scenarios.into_iter().for_each(|text| drop(passes(&format!("data.size = 99\n{text}"))));
}

/// The time in rebuilds over the time transfer by transfer, on a random small cluster. `None` if
/// nothing is sent, or if one replacement helps another, which the method cannot show.
///
/// Only a single group is timed transfer by transfer. So the transfers that the cluster's repair
/// reports are made into one placement, with a packet on the helper and the receiver of each.
fn ratio(seed: u64, failures: usize) -> Option<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    // Each of these sends packets of one size.
    let codes =
        ["'replication:n=4'", "'fano', k = 3", "'rs:n=6,k=3'", "'lrc:data=4,local=2,global=2'"];
    let code = codes[random.random_range(usize::from(failures > 2) * 2..codes.len())];
    let (nodes, groups) = (random.random_range(8..=16), random.random_range(2..=40));
    let slow = format!("cluster.slow = {{ node = {}, bandwidth = '100 Mbit/s' }}", nodes / 2);
    let mut limits = vec!["", &slow, "cluster.uplink = '800 Mbit/s'", "repair.budget = '150 MB/s'"];
    // A copy is written to disk and a fetched packet is not, so only copying can stand for itself.
    limits.extend(
        (!code.contains(":data") && !code.contains("rs:")).then_some("cluster.disk = '80 MB/s'"),
    );
    let limit = limits.choose(&mut random).unwrap();
    let order = ["riskiest", "fifo"].choose(&mut random).unwrap();
    let failed = index::sample(&mut random, nodes, failures).iter().map(|it| it + 1).collect_vec();

    let rebuilt = repair(
        &format!(
            "code = {{ placement = {code} }}\ndata = {{ size = 1, per_node = '1 TB' }}
             cluster.nodes = {nodes}\ncluster.groups = {groups}\ncluster.racks = 4
             repair.order = '{order}'\n{limit}"
        ),
        &failed,
    );
    if rebuilt.transfers.is_empty()
        || rebuilt.helper_load.iter().any(|it| failed.contains(&it.node.number()))
    {
        return None;
    }
    // A node with nothing to send still needs a packet, and a failed one would have to restore it.
    let mut placement = vec![Vec::new(); nodes];
    for (packet, transfer) in (1..).zip(&rebuilt.transfers) {
        placement[transfer.from.index()].push(packet);
        placement[transfer.to.index()].push(packet);
    }
    let failed = failed.into_iter().filter(|node| !placement[node - 1].is_empty()).collect_vec();
    let idle = placement.iter_mut().filter(|packets| packets.is_empty());
    idle.for_each(|packets| packets.push(rebuilt.transfers.len() + 1));
    let bytes = rebuilt.traffic_bytes.bytes() / rebuilt.transfers.len() as u128;
    let timed = repair(
        &format!(
            "code = {{ placement = {placement:?}, k = {nodes}, m = 1 }}
             data = {{ size = 1, represents = {bytes} }}\ncluster.racks = 4\n{limit}"
        ),
        &failed,
    );
    assert_eq!(timed.helper_load, rebuilt.helper_load);
    Some(rebuilt.seconds.seconds() / timed.seconds.seconds())
}

/// With `--nocapture` this prints the figures in the manual: the least ratio of 200, the 5th
/// percentile, the median, the 95th and the greatest.
#[test]
fn rebuilds_take_about_as_long_as_their_transfers() {
    for failures in 1..=3 {
        let ratios = (0..)
            .filter_map(|seed| ratio(seed, failures))
            .take(200)
            .sorted_by(f64::total_cmp)
            .collect_vec();
        let [least, low, median, high, most] = [0, 10, 100, 189, 199].map(|index| ratios[index]);
        println!("{failures} failed: {least:.3}, {low:.3}, {median:.3}, {high:.3}, {most:.3}");
        assert!((median - 1.0).abs() < 0.02 && least > 0.999 && most < 1.5);
    }
}

#[test]
fn a_repair_that_outlives_its_simulate_starts_no_other() {
    // The closing read finds both bad copies on node 1, while node 4's failure is still unnoticed.
    passes(
        "code.placement = 'replication:n=3'
         data = { size = 99, per_node = '1 TB' }
         cluster.layout = [[1, 2, 3], [1, 2, 4]]
         repair.delay = '1d'
         step = [
             { corrupt = { group = 1, node = 1, packet = 1 } },
             { corrupt = { group = 2, node = 1, packet = 1 } },
             { fail = [4] },
             { simulate = '1h', expect = { repairs = 1, copied = 1 } },
             { repair = 'all', at = '9d', expect = { copied = 2 } },
         ]",
    );
}
