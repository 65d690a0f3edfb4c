//! Batch reads: each packet from a node of its own, found by bipartite matching.

use std::collections::BTreeMap;

use fr_core::{Node, Packet};
use itertools::Itertools;

use super::Runner;
use crate::Error;
use crate::engine::Status;
use crate::replay::Work;
use crate::result::{BatchReport, BatchSource, Outcome, Report};

/// Requests that outnumber the nodes that could serve them, as in Hall's theorem.
#[derive(Debug)]
struct Blocked {
    requests: Vec<usize>,
    nodes: Vec<Node>,
}

impl Runner<'_> {
    pub(super) fn batch(&mut self, packets: &[Packet]) -> Result<(), Error> {
        let mut report = BatchReport::default();
        loop {
            let cluster = self.engine.cluster();
            let servers = |&packet: &Packet| {
                let serves = |&node: &Node| {
                    cluster.status(node) == Status::Live && cluster.can_send(node, packet)
                };
                cluster.placement().holders(packet).iter().copied().filter(serves).collect()
            };
            match assign(&packets.iter().map(servers).collect_vec()) {
                Ok(nodes) => {
                    let sources = packets
                        .iter()
                        .zip(nodes)
                        .map(|(&packet, from)| BatchSource { packet, from })
                        .collect_vec();
                    match sources
                        .iter()
                        .filter(|source| !self.engine.check(source.from, source.packet))
                        .count()
                    {
                        0 => break report.sources = sources,
                        rejected => report.rejected += rejected,
                    }
                }
                Err(Blocked { requests, nodes }) => {
                    report.outcome = Outcome::Insufficient;
                    report.blocking = Some(
                        requests.into_iter().map(|request| packets[request]).sorted().collect(),
                    );
                    break report.witness = Some(nodes);
                }
            }
        }
        let sources = report.sources.clone();
        let step = self.begin(Report::Batch(report));
        self.drain()?;
        sources.into_iter().try_for_each(|BatchSource { packet, from }| {
            self.proof.probe(step, Work::Compare(from, packet), &mut self.tallies, self.monitor)
        })
    }
}

/// A different node for each request, from those that can serve it, by augmenting paths.
fn assign(servers: &[Vec<Node>]) -> Result<Vec<Node>, Blocked> {
    let mut serving: BTreeMap<Node, usize> = BTreeMap::new();
    let mut chosen: Vec<Option<Node>> = vec![None; servers.len()];
    for newcomer in 0..servers.len() {
        let mut asked_by: BTreeMap<Node, usize> = BTreeMap::new();
        let mut queue = vec![newcomer];
        let mut freed = None;
        for turn in 0.. {
            let Some(&request) = queue.get(turn) else {
                return Err(Blocked { requests: queue, nodes: asked_by.into_keys().collect() });
            };
            for &node in &servers[request] {
                if let std::collections::btree_map::Entry::Vacant(unasked) = asked_by.entry(node) {
                    unasked.insert(request);
                    queue.extend(serving.get(&node));
                }
            }
            freed = servers[request].iter().copied().find(|node| !serving.contains_key(node));
            if freed.is_some() {
                break;
            }
        }
        while let Some(node) = freed {
            serving.insert(node, asked_by[&node]);
            freed = chosen[asked_by[&node]].replace(node);
        }
    }
    Ok(chosen.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random;

    #[test]
    fn a_batch_is_served_whenever_brute_force_can_serve_it() {
        let mut stream = random::stream(1, "test", 0);
        let nodes = (1..=6).map(Node::new).collect_vec();
        let mut served = 0;
        for _ in 0..500 {
            let mut draw = |_| {
                let count = 1 + random::below(&mut stream, 3);
                random::choose(&mut stream, &nodes, count)
            };
            let servers = (0..5).map(&mut draw).collect_vec();
            let is_possible =
                servers.iter().multi_cartesian_product().any(|choice| choice.iter().all_unique());
            match assign(&servers) {
                Ok(chosen) => {
                    assert!(
                        chosen.iter().all_unique()
                            && chosen.iter().zip_eq(&servers).all(|(node, can)| can.contains(node))
                    );
                    served += 1;
                }
                Err(Blocked { requests, nodes }) => {
                    let offered = requests
                        .iter()
                        .flat_map(|&request| servers[request].clone())
                        .sorted()
                        .dedup();
                    assert_eq!(offered.collect_vec(), nodes);
                    assert!(!is_possible && nodes.len() < requests.len());
                }
            }
        }
        assert!((100..450).contains(&served), "{served}");
    }
}
