//! Random placements and failures, with each report worked out again from sets.

use std::collections::BTreeSet;

use fr_core::repair::{self, Policy};
use fr_core::{Node, Placement};
use itertools::Itertools;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sim::result::{Outcome, Report};

use crate::support::scenario;

type Set = BTreeSet<usize>;

#[derive(Clone, Debug)]
struct Case {
    nodes: Vec<Set>,
    k: usize,
    m: usize,
    /// Node numbers.
    failed: Set,
    policy: Policy,
}

impl Case {
    fn union<'a>(&self, nodes: impl IntoIterator<Item = &'a usize>) -> Set {
        nodes.into_iter().flat_map(|node| &self.nodes[node - 1]).copied().collect()
    }

    fn others(&self, failed: &Set) -> Vec<usize> {
        (1..=self.nodes.len()).filter(|node| !failed.contains(node)).collect()
    }

    fn run(&self, steps: &str) -> Vec<Report> {
        let nodes = self.nodes.iter().map(|packets| packets.iter().collect_vec()).collect_vec();
        let Self { k, m, policy, .. } = self;
        let text = format!(
            "code = {{ placement = {nodes:?}, k = {k}, m = {m} }}\ndata.size = 333\nrepair.helpers = '{policy}'\nstep = [{steps}]"
        );
        scenario(&text).run().unwrap().steps.into_iter().map(|step| step.report).collect()
    }

    fn fail(&self) -> String {
        format!("{{ fail = {:?} }}", self.failed.iter().collect_vec())
    }
}

fn cases() -> impl Strategy<Value = Case> {
    vec(btree_set(0..10_usize, 1..5), 2..8).prop_flat_map(|labelled| {
        let labels = labelled.iter().flatten().copied().sorted().dedup().collect_vec();
        let number = |label: &usize| 1 + labels.binary_search(label).unwrap();
        let nodes =
            labelled.iter().map(|set| set.iter().map(number).collect::<Set>()).collect_vec();
        let n = nodes.len();
        let policy = prop_oneof![Just(Policy::Fewest), Just(Policy::Spread)];
        (1..=n, 1..=labels.len(), btree_set(1..=n, 1..n), policy).prop_map(
            move |(k, m, failed, policy)| Case { nodes: nodes.clone(), k, m, failed, policy },
        )
    })
}

fn outcome(is_enough: bool) -> Outcome {
    if is_enough { Outcome::Exact } else { Outcome::Insufficient }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_repair_copies_by_the_table_and_decodes_each_orphan_once(case in cases()) {
        let left = case.union(&case.others(&case.failed));
        let orphans = case.union(&case.failed).difference(&left).count();
        let lost = case.failed.iter().flat_map(|node| &case.nodes[node - 1]).collect_vec();
        let can_decode = left.len() >= case.m;
        let Report::Repair(report) = case.run(&format!("{}, {{ repair = 'all' }}", case.fail())).remove(1) else { panic!() };

        prop_assert_eq!(report.outcome, outcome(orphans == 0 || can_decode));
        let copyable = lost.iter().filter(|packet| left.contains(packet)).count();
        prop_assert_eq!((report.copied, report.decoded), if can_decode { (lost.len() - orphans, orphans) } else { (copyable, 0) });

        let placement = Placement::new(case.nodes.clone()).unwrap();
        let row = repair::row(&placement, &case.failed.iter().map(|&node| Node::new(node)).collect_vec(), case.policy).unwrap();
        prop_assert!(row.transfers.iter().all(|transfer| report.transfers.contains(transfer)));
        prop_assert!(orphans > 0 || row.transfers == report.transfers);
    }

    #[test]
    fn any_k_tries_every_set_of_live_nodes(case in cases()) {
        let sizes = case.others(&case.failed).iter().combinations(case.k).map(|set| case.union(set).len()).collect_vec();
        let fewest = sizes.iter().copied().min();
        let Report::Read(report) = case.run(&format!("{}, {{ read = 'any-k' }}", case.fail())).remove(1) else { panic!() };

        prop_assert_eq!((report.subsets, report.fewest_packets), (sizes.len(), fewest));
        prop_assert_eq!(report.outcome, outcome(fewest >= Some(case.m)));
        if let Some(witness) = report.witness.filter(|_| fewest.is_some()) {
            prop_assert!(case.union(&witness.iter().map(|node| node.number()).collect_vec()).len() < case.m);
        }
    }

    #[test]
    fn a_sampled_read_still_meets_the_worst_set(case in cases()) {
        let all = case.others(&Set::new());
        let sizes = all.iter().combinations(case.k).map(|set| case.union(set).len()).collect_vec();
        let Report::Read(report) = case.run("{ read = 'any-k', sample = 2 }").remove(0) else { panic!() };
        prop_assert_eq!((report.fewest_packets, report.exhaustive), (sizes.iter().copied().min(), sizes.len() <= 2));
    }

    #[test]
    fn every_failure_counts_each_pattern(case in cases()) {
        let (all, most) = (case.others(&Set::new()), case.failed.len());
        let patterns = (1..=most).flat_map(|size| all.iter().copied().combinations(size));
        let left = patterns.map(|failed| case.union(&case.others(&failed.into_iter().collect())).len()).collect_vec();
        let count = |least: usize| left.iter().filter(|&&packets| packets >= least).count();
        let Report::EveryFailure(report) = case.run(&format!("{{ every_failure = {most} }}")).remove(0) else { panic!() };
        prop_assert_eq!((report.patterns, report.exact, report.uncoded), (left.len(), count(case.m), count(case.union(&all).len())));
    }

    #[test]
    fn worst_leaves_the_fewest_packets(case in cases()) {
        let (all, count) = (case.others(&Set::new()), case.failed.len());
        let fewest = all.iter().combinations(all.len() - count).map(|set| case.union(set).len()).min();
        let Report::Read(report) = case.run(&format!("{{ fail = {{ worst = {count} }} }}, {{ read = 'survivors' }}")).remove(1) else { panic!() };
        prop_assert_eq!(report.fewest_packets, fewest);
    }

    #[test]
    fn a_batch_is_served_unless_hall_forbids_it(case in cases()) {
        let (live, packets) = (case.others(&case.failed), (1..=case.m).collect_vec());
        let holders = |packets: &[usize]| live.iter().filter(|&&node| packets.iter().any(|packet| case.nodes[node - 1].contains(packet))).count();
        let is_possible = packets.iter().copied().powerset().all(|subset| holders(&subset) >= subset.len());
        let Report::Batch(report) = case.run(&format!("{}, {{ batch = {packets:?} }}", case.fail())).remove(1) else { panic!() };

        prop_assert_eq!(report.outcome, outcome(is_possible));
        prop_assert_eq!(report.sources.iter().map(|source| source.from).unique().count(), if is_possible { case.m } else { 0 });
        let blocking = report.blocking.unwrap_or_default().iter().map(|packet| packet.number()).collect_vec();
        prop_assert_eq!(holders(&blocking) < blocking.len(), !is_possible);
    }
}
