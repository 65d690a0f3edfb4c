//! Batch reads: each packet from a node of its own, found by bipartite matching.

use std::collections::BTreeMap;

use fr_core::{Node, Packet};
use itertools::Itertools;

use super::Runner;
use crate::Error;
use crate::model::GroupId;
use crate::replay::Work;
use crate::result::{BatchReport, BatchSource, Outcome, Report};

/// Requests that outnumber the nodes that could serve them, as in Hall's theorem.
#[derive(Debug)]
struct Blocked {
    requests: Vec<usize>,
    nodes: Vec<Node>,
}

impl Runner<'_> {
    pub(super) fn batch(&mut self, group: GroupId, packets: &[Packet]) -> Result<(), Error> {
        let (mut report, members) = (BatchReport::default(), self.model.layout.members(group));
        let served = loop {
            let servers = |&packet: &Packet| {
                let serves = |position: &Node| {
                    let node = members[position.index()];
                    self.serves(group, node) && self.engine.copy(group, node, packet).seems_good()
                };
                self.model.code.placement().holders(packet).iter().copied().filter(serves).collect()
            };
            let served = assign(&packets.iter().map(servers).collect_vec());
            let chosen = served.iter().flatten().zip(packets);
            match chosen
                .filter(|&(it, &packet)| !self.engine.check(group, members[it.index()], packet))
                .count()
            {
                0 => break served,
                rejected => report.rejected += rejected,
            }
        };
        let source =
            |(from, &packet): (&Node, _)| BatchSource { packet, from: members[from.index()] };
        report.sources = served.iter().flatten().zip(packets).map(source).collect();
        let blocking = |it: &Blocked| it.requests.iter().map(|&at| packets[at]).sorted().collect();
        report.blocking = served.as_ref().err().map(blocking);
        let step = self.begin(Report::Batch(report));
        self.drain()?;
        match served {
            Ok(positions) => {
                (positions.into_iter().zip(packets)).try_for_each(|(from, &packet)| {
                    self.probe(step, group, Work::Compare(from, packet))
                })
            }
            Err(Blocked { nodes, .. }) => {
                self.tallies[step].worsen(Outcome::Insufficient, group, &nodes);
                Ok(())
            }
        }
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
