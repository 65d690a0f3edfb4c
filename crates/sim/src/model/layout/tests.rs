use std::collections::BTreeSet;

use itertools::Itertools;

use super::*;
use crate::random::stream;

fn racks_of(sizes: &[usize]) -> Vec<Vec<Node>> {
    let mut nodes = (0..).map(Node::from_index);
    sizes.iter().map(|&size| nodes.by_ref().take(size).collect()).collect()
}

/// Small clusters with racks of any sizes, each with its seed.
fn clusters() -> impl Iterator<Item = (Dimensions, Vec<Vec<Node>>, u64)> {
    (0..300).map(|seed| {
        let stream = &mut stream(seed, "test", 0);
        let largest = 1 + below(stream, 14);
        let sizes = (0..=below(stream, 8)).map(|_| 1 + below(stream, largest)).collect_vec();
        let nodes = sizes.iter().sum();
        let n = 1 + below(stream, if seed % 2 == 0 { nodes } else { nodes.min(6) });
        (Dimensions { n, nodes, groups: 1 + below(stream, 60) }, racks_of(&sizes), seed)
    })
}

fn sets(layout: &Layout) -> Vec<Vec<usize>> {
    let numbers = |group| layout.members(group).iter().map(|node| node.number()).collect();
    layout.group_ids().map(numbers).collect()
}

fn in_rack(rack: &[Node], nodes: &[Node]) -> usize {
    nodes.iter().filter(|node| rack.contains(node)).count()
}

/// How often each node is in a group, over the layouts.
fn loads(layouts: impl Iterator<Item = Layout>) -> Vec<f64> {
    let layouts = layouts.collect_vec();
    let groups: usize = layouts.iter().map(Layout::groups).sum();
    let shares = |node| layouts.iter().map(|layout| layout.shares(node).len()).sum::<usize>();
    (0..layouts[0].nodes()).map(|at| shares(Node::from_index(at)) as f64 / groups as f64).collect()
}

#[test]
fn the_index_agrees_with_a_search_of_the_members() {
    for (size, racks, seed) in clusters() {
        for layout in [
            Layout::random(size, &racks, seed),
            Layout::random(size, &[], seed),
            Layout::partitioned(size, &racks, seed),
            Layout::copysets(size, 3, &racks, seed),
            Layout::copysets(size, 3, &[], seed),
        ] {
            assert_eq!((layout.nodes(), layout.groups()), (size.nodes, size.groups));
            assert!(sets(&layout).iter().all(|set| set.iter().unique().count() == size.n));
            for node in (0..size.nodes).map(Node::from_index) {
                let mut shares = Vec::new();
                for group in layout.group_ids() {
                    let at = layout.members(group).iter().position(|&member| member == node);
                    let position = at.map(Node::from_index);
                    assert_eq!(layout.position(group, node), position);
                    assert_eq!(layout.slot(node, group), at.map(|_| shares.len()));
                    shares.extend(position.map(|position| Share { group, position }));
                }
                assert_eq!(layout.shares(node), shares);
            }
        }
    }
}

#[test]
fn further_groups_go_round_the_sets() {
    assert_eq!(sets(&Layout::single(3)), [[1, 2, 3]]);
    let layout = Layout::partitioned(Dimensions { n: 2, nodes: 7, groups: 7 }, &[], 1);
    assert_eq!(sets(&layout), [[1, 2], [3, 4], [5, 6], [1, 2], [3, 4], [5, 6], [1, 2]]);
}

#[test]
fn no_random_group_could_be_spread_more_evenly() {
    for (size, racks, seed) in clusters() {
        let layout = Layout::random(size, &racks, seed);
        for group in layout.group_ids() {
            let count = |rack: &Vec<Node>| in_rack(rack, layout.members(group));
            let most = racks.iter().map(count).max().unwrap();
            assert!(racks.iter().all(|rack| count(rack) + 1 >= most || count(rack) == rack.len()));
        }
    }
}

#[test]
fn no_partition_could_be_spread_more_evenly() {
    for (size, racks, seed) in clusters() {
        let count = size.nodes / size.n;
        let layout = Layout::copysets(Dimensions { groups: 2 * count, ..size }, 2, &racks, seed);
        for partition in layout.members.chunks(count * size.n) {
            assert!(partition.iter().all_unique());
            let counts = |rack| partition.chunks(size.n).map(move |set| in_rack(rack, set));
            let most = racks.iter().flat_map(|rack| counts(rack)).max().unwrap();
            for rack in &racks {
                let (low, high) = counts(rack).minmax().into_option().unwrap();
                assert!(high - low <= 1, "seed {seed}");
                // A node that is left over would not have done better in place of another.
                assert!(in_rack(rack, partition) == rack.len() || low + 1 >= most, "seed {seed}");
            }
        }
    }
}

#[test]
fn nodes_are_loaded_as_evenly_as_the_racks_allow() {
    let cases: [(&[usize], usize, &[f64]); 5] = [
        (&[2, 3, 4, 5, 6], 3, &[0.15; 5]),
        (&[4, 5, 6, 5], 6, &[0.3; 4]),
        // The large rack may give only one node, and the small one must give one.
        (&[12, 2, 3, 3], 3, &[1.0 / 12.0, 0.25, 0.25, 0.25]),
        (&[1, 8, 10], 4, &[1.0, 1.0 / 6.0, 1.0 / 6.0]),
        (&[9], 4, &[4.0 / 9.0]),
    ];
    for (sizes, n, expected) in cases {
        let (racks, nodes) = (racks_of(sizes), sizes.iter().sum());
        let layout = Layout::random(Dimensions { n, nodes, groups: 100_000 }, &racks, 1);
        let loads = loads([layout].into_iter());
        for (rack, expected) in racks.iter().zip(expected) {
            let is_near = |node: &Node| (loads[node.index()] - expected).abs() < 0.006;
            assert!(rack.iter().all(is_near), "{sizes:?}: {loads:?}");
        }
    }
    let (size, racks) = (Dimensions { n: 3, nodes: 11, groups: 3 }, racks_of(&[3, 3, 3, 2]));
    let loads = loads((0..5_000).map(|seed| Layout::partitioned(size, &racks, seed)));
    assert!(loads.iter().all(|load| (load - 3.0 / 11.0).abs() < 0.015), "{loads:?}");
}

#[test]
fn every_order_of_every_spread_set_is_as_likely_as_another() {
    let size = Dimensions { n: 3, nodes: 8, groups: 96_000 };
    let racks = racks_of(&[2; 4]);
    for layout in [Layout::random(size, &racks, 1), Layout::copysets(size, 48_000, &racks, 1)] {
        let counts = sets(&layout).into_iter().counts();
        assert_eq!(counts.len(), 8 * 6 * 4);
        assert!(counts.values().all(|count| (400..600).contains(count)), "{counts:?}");
    }
}

#[test]
fn a_partition_joins_racks_in_many_ways() {
    let layout =
        Layout::partitioned(Dimensions { n: 2, nodes: 600, groups: 300 }, &racks_of(&[20; 30]), 1);
    let racks =
        |set: &Vec<usize>| set.iter().map(|number| (number - 1) / 20).sorted().collect_vec();
    // Dealing out whole racks side by side would give 15 pairs.
    assert!(sets(&layout).iter().map(racks).collect::<BTreeSet<_>>().len() > 120);
}

#[test]
fn a_layout_follows_from_its_seed() {
    let (size, racks) = (Dimensions { n: 3, nodes: 10, groups: 4 }, racks_of(&[3, 3, 2, 2]));
    let all = |seed| {
        let copysets = Layout::copysets(size, 2, &racks, seed);
        [Layout::random(size, &racks, seed), Layout::partitioned(size, &racks, seed), copysets]
    };
    // Saved scenarios name a layout by its seed, so these must never change.
    let [random, partitioned, copysets] = all(1).each_ref().map(sets);
    assert_eq!(random, [[8, 2, 4], [10, 6, 1], [1, 8, 6], [9, 1, 7]]);
    assert_eq!(partitioned, [[7, 1, 4], [5, 10, 3], [9, 6, 8], [7, 1, 4]]);
    assert_eq!(copysets, [[2, 4, 10], [7, 6, 1], [9, 5, 8], [10, 4, 3]]);
    assert!(all(1).iter().zip(&all(2)).all(|(one, other)| one != other));
}
