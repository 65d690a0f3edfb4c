//! Clusters of many groups: bursts, and the closed forms of rebuilds.

use sim::durability::Method;

use super::{assert_near, estimate, loss};
use crate::support::is_near;

#[test]
fn bursts_have_the_losses_of_the_copysets_paper() {
    let cases = [
        ("rs:n=14,k=10", "nodes = 1400, layout = 'partitioned'", 14, 8.5796e-6),
        ("replication:n=3", "nodes = 5000, layout = 'partitioned'", 50, 1.5673e-3),
        ("replication:n=3", "nodes = 5000, layout = 'copysets:scatter=10'", 50, 0.0078),
        ("replication:n=3", "nodes = 5000, groups = 275_000", 50, 0.228),
    ];
    for (code, cluster, burst, truth) in cases {
        let model = format!(
            "code.placement = '{code}'\ncluster = {{ {cluster} }}\ndurability.burst = {burst}"
        );
        let estimate = estimate(&model, Method::Rare);
        assert!(is_near(estimate.loss_probability.unwrap(), truth, 0.03), "{estimate:#?}");
    }
}

#[test]
fn the_share_that_a_burst_loses_does_not_depend_on_the_layout() {
    // Three given nodes of 30 are among 6 that fail with probability 6·5·4 / (30·29·28).
    let share = 120.0 / 24_360.0;
    for (layout, method) in
        itertools::iproduct!(["partitioned", "random"], [Method::Plain, Method::Rare])
    {
        let model = format!(
            "code.placement = 'replication:n=3'
             cluster = {{ nodes = 30, groups = 50, layout = '{layout}' }}
             durability = {{ burst = 6, relative_error = 0.05 }}"
        );
        let detail = estimate(&model, method).detail.unwrap();
        assert!(is_near(detail.lost_share.unwrap(), share, 0.08), "{layout}, {method}: {detail:?}");
        // Five groups go round each of the ten partitions.
        let taken = if layout == "random" { 1.13 } else { 5.0 };
        assert!(
            is_near(detail.groups_lost.unwrap(), taken, 0.06),
            "{layout}, {method}: {detail:?}"
        );
    }
}

#[test]
fn rare_and_plain_agree_with_the_chain_on_the_share_that_is_lost() {
    let model = "code.placement = 'replication:n=2'
                 cluster.layout = [[1, 2], [1, 2], [2, 3], [3, 4], [1, 4]]
                 failures.lifetime = 'afr:rate=30%'
                 repair.duration = 'exponential:mean=10d'
                 durability.relative_error = 0.04";
    let exact = estimate(model, Method::Exact);
    for method in [Method::Plain, Method::Rare] {
        let sampled = estimate(model, method);
        assert_near(&sampled, exact.loss_probability.unwrap());
        let (found, truth) = (sampled.detail.unwrap(), exact.detail.clone().unwrap());
        assert!(
            is_near(found.lost_share.unwrap(), truth.lost_share.unwrap(), 0.08),
            "{found:?} {truth:?}"
        );
        assert!(
            is_near(found.groups_lost.unwrap(), truth.groups_lost.unwrap(), 0.05),
            "{found:?} {truth:?}"
        );
    }
}

#[test]
fn rare_does_not_overlook_one_slow_node() {
    // Nearly all the risk lies in the slow node's group, however many others there are.
    let [small, large] = [8, 1200].map(|nodes| {
        let model = format!(
            "code.placement = 'rs:n=4,k=2'
             data.per_node = '1 TB'
             cluster = {{ nodes = {nodes}, layout = 'partitioned', slow = {{ node = 1, bandwidth = '3 Mbit/s' }} }}
             failures.lifetime = 'afr:rate=2%'
             durability.lifetimes = 4000"
        );
        loss(&model, Method::Rare)
    });
    assert!(is_near(large, small, 0.2), "{large:e} against {small:e}");
}

#[test]
fn rebuilds_have_their_closed_forms() {
    const NODES: f64 = 12.0;
    // A disk is read in c/b = 10⁵ s and fails at λ = 10⁻⁹ a second, and the horizon is 10⁸ s.
    let (x, failures) = (1e-4, NODES * 1e-9 * 1e8);
    let sets = |copies| {
        // Every ordered set equally often, so that the layout is even, as the closed forms assume.
        let sets = itertools::Itertools::permutations(1..=NODES as usize, copies);
        format!("layout = {:?}, groups = 1320", sets.collect::<Vec<_>>())
    };
    let cases = [
        (2, "layout = 'partitioned', groups = 600".into(), "", x),
        (2, sets(2), "", (NODES - 1.0) * x),
        (2, sets(2), "to = 'spares'", 2.0 * x),
        (2, sets(2), "to = 'spares', budget = '10 MB/s'", (NODES - 1.0) * x * 10.0),
        (3, "layout = 'partitioned', groups = 400".into(), "", 2.0 * x * x),
    ];
    for (copies, cluster, repair, each) in cases {
        let model = format!(
            "code.placement = 'replication:n={copies}'
             cluster = {{ {cluster}, nodes = {NODES}, disk = '100 MB/s', bandwidth = '1 Tbit/s' }}
             repair = {{ {repair} }}
             data.per_node = '10 TB'
             failures.lifetime = 'exponential:mean=1e9s'
             durability = {{ horizon = '1e8s', lifetimes = 2500 }}"
        );
        let ratio = loss(&model, Method::Rare) / (failures * each);
        assert!(is_near(ratio, 1.0, 0.15), "{ratio} for {copies} copies with {repair}");
    }
}
