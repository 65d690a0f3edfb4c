//! Shares the resources out among flows: by rank, and max-min fairly among equals.

use super::{Flow, ROUNDING};
use crate::model::{Resource, Topology};

/// The working memory of the sharing, kept for reuse.
#[derive(Debug, Default)]
pub(in crate::engine) struct RateSolver {
    usages: Vec<Usage>,
    /// Counts the sharings, so that no usage need be cleared between them.
    turn: u64,
    affected: Vec<usize>,
    others: Vec<usize>,
    open: Vec<(usize, f64)>,
}

/// The state of one resource.
#[derive(Clone, Copy, Debug, Default)]
struct Usage {
    /// The rest is valid only if this is the solver's turn.
    turn: u64,
    spare: f64,
    /// The demand of the flows whose rates are still open.
    wanted: f64,
    /// The bytes a second that minor uses take.
    reserved: f64,
    /// Whether none of its open flows is held to a lower rate elsewhere.
    is_bottleneck: bool,
}

impl RateSolver {
    /// Sets the rates of the flows that the changes touch, directly or through other flows.
    pub(super) fn share<T>(
        &mut self,
        topology: &Topology,
        flows: &mut [Flow<T>],
        freed: &[Resource],
    ) -> usize {
        self.find_affected(topology, flows, freed);
        self.affected.sort_unstable_by_key(|&index| (flows[index].rank, index));
        self.fill(flows, |flow, _| flow.demand.ceiling);
        let has_minor_uses = self.affected.iter().any(|&it| !flows[it].demand.minor().is_empty());
        if has_minor_uses && self.affected.len() > 1 {
            self.serve_minor_uses_first(topology, flows);
        }
        self.affected.iter().map(|&index| flows[index].demand.all().len()).sum()
    }

    fn find_affected<T>(&mut self, topology: &Topology, flows: &mut [Flow<T>], freed: &[Resource]) {
        let Self { usages, turn, affected, others, .. } = self;
        usages.resize(topology.resources(), Usage::default());
        *turn += 1;
        let touch = |usages: &mut [Usage], resource: Resource| {
            let spare = topology.capacity(resource);
            usages[resource.index()] = Usage { turn: *turn, spare, ..Usage::default() };
        };
        affected.clear();
        others.clear();
        others.extend(0..flows.len());
        freed.iter().for_each(|&resource| touch(usages, resource));
        loop {
            let known = affected.len();
            others.retain(|&index| {
                let Flow { demand, is_stale, .. } = &mut flows[index];
                let is_touched = std::mem::take(is_stale)
                    || demand.resources().any(|it| usages[it.index()].turn == *turn);
                if is_touched {
                    demand.resources().for_each(|resource| touch(usages, resource));
                    affected.push(index);
                }
                !is_touched
            });
            if others.is_empty() || affected.len() == known {
                return;
            }
        }
    }

    /// Sets aside what the minor uses take at the rates just found, and shares the rest out again.
    /// Where they alone ask for too much, all of them slow down alike.
    fn serve_minor_uses_first<T>(&mut self, topology: &Topology, flows: &mut [Flow<T>]) {
        for flow in self.affected.iter().map(|&index| &flows[index]).filter(|it| it.rate > 0.0) {
            for &(resource, used) in flow.demand.minor() {
                self.usages[resource.index()].reserved += used * flow.rate;
            }
        }
        for &(resource, _) in self.affected.iter().flat_map(|&index| flows[index].demand.major()) {
            let usage = &mut self.usages[resource.index()];
            usage.spare = (topology.capacity(resource) - usage.reserved).max(0.0);
        }
        self.fill(flows, |flow, usages| {
            let loads = flow.demand.minor().iter().filter(|_| flow.rate > 0.0);
            let loads = loads.map(|&(it, _)| usages[it.index()].reserved / topology.capacity(it));
            match loads.fold(0.0, f64::max) {
                ..=1.0 => flow.demand.ceiling,
                overload => flow.rate / overload,
            }
        });
    }

    fn fill<T>(&mut self, flows: &mut [Flow<T>], ceiling: impl Fn(&Flow<T>, &[Usage]) -> f64) {
        let mut done = 0;
        while let Some(&first) = self.affected.get(done) {
            let equals =
                self.affected[done..].iter().take_while(|&&it| flows[it].rank == flows[first].rank);
            self.open.extend(equals.map(|&index| (index, ceiling(&flows[index], &self.usages))));
            done += self.open.len();
            while !self.open.is_empty() {
                self.fix_bottlenecks(flows);
            }
        }
    }

    /// One round of progressive filling. A flow's rate is final once it is the even share of a
    /// resource whose other flows can have as much, and that leaves more of the others for the rest.
    fn fix_bottlenecks<T>(&mut self, flows: &mut [Flow<T>]) {
        let usages = &mut self.usages;
        for &(resource, _) in self.open.iter().flat_map(|&(index, _)| flows[index].demand.major()) {
            let usage = &mut usages[resource.index()];
            (usage.wanted, usage.is_bottleneck) = (0.0, true);
        }
        for flow in self.open.iter().map(|&(index, _)| &flows[index]) {
            for &(resource, used) in flow.demand.major() {
                usages[resource.index()].wanted += used * flow.count as f64;
            }
        }
        for &(index, ceiling) in &self.open {
            let flow = &mut flows[index];
            let even_share = |usage: &Usage| usage.spare / usage.wanted;
            let shares = flow.demand.major().iter().map(|(it, _)| even_share(&usages[it.index()]));
            flow.rate = shares.fold(ceiling, f64::min);
            for &(resource, _) in flow.demand.major() {
                let usage = &mut usages[resource.index()];
                usage.is_bottleneck &= flow.rate * (1.0 + ROUNDING) >= even_share(usage);
            }
        }
        self.open.retain(|&(index, ceiling)| {
            let Flow { demand, rate, count, .. } = &flows[index];
            let is_final = *rate == ceiling
                || demand.major().iter().any(|(it, _)| usages[it.index()].is_bottleneck);
            for &(resource, used) in demand.major().iter().filter(|_| is_final) {
                let usage = &mut usages[resource.index()];
                let spare = usage.spare - rate * used * *count as f64;
                usage.spare = if usage.is_bottleneck { 0.0 } else { spare.max(0.0) };
            }
            !is_final
        });
    }
}

#[cfg(test)]
mod tests {
    use fr_core::Node;
    use itertools::Itertools;

    use super::super::{Ledger, Load, Network};
    use super::*;
    use crate::model::Resource;
    use crate::random::{self, Stream};
    use crate::units::Rate;

    const NODES: usize = 8;

    fn topology(mut speed: impl FnMut() -> f64) -> Topology {
        let mut topology = Topology::new(Vec::new(), vec![0; NODES]);
        for node in (0..NODES).map(Node::from_index) {
            for resource in
                [Resource::link_out(node), Resource::link_in(node), Resource::disk(node)]
            {
                topology.limit(resource, Some(Rate::from_bytes_per_second(speed())));
            }
        }
        topology
    }

    fn draw_flow(topology: &Topology, stream: &mut Stream) -> Flow<()> {
        let mut draw = |bound| random::below(stream, bound);
        let (from, mut ledger) = (draw(NODES), Ledger::new(topology));
        let to = Node::from_index((from + 1 + draw(2)) % NODES);
        let load = Load { sent: 1.0, read: 1.0 + draw(3) as f64, written: draw(3) as f64 / 2.0 };
        ledger.charge(Node::from_index(from), to, load);
        Flow::new((), ledger.take_transfer(), 1.0, 1 + draw(3), draw(2) as u128)
    }

    /// The definition: nothing is over its capacity, and each flow crosses a resource that it
    /// fills together with those of its rank that are no faster and those that go first.
    fn is_fair(topology: &Topology, flows: &[Flow<()>]) -> bool {
        let spare = |resource: Resource, counts: &dyn Fn(&Flow<()>) -> bool| {
            let uses = flows.iter().filter(|flow| counts(flow)).flat_map(|flow| {
                let own = flow.demand.all().iter().filter(move |(it, _)| *it == resource);
                own.map(|(_, used)| used * flow.rate * flow.count as f64)
            });
            topology.capacity(resource) - uses.sum::<f64>()
        };
        flows.iter().all(|flow| {
            let is_ahead =
                |other: &Flow<()>| (other.rank, other.rate) <= (flow.rank, flow.rate + 1e-9);
            flow.demand.all().iter().all(|&(it, _)| spare(it, &|_| true) > -1e-9)
                && flow.demand.all().iter().any(|&(it, _)| spare(it, &is_ahead) < 1e-9)
        })
    }

    #[test]
    fn rates_stay_fair_as_flows_come_and_go() {
        let mut stream = random::stream(1, "test", 0);
        for _ in 0..100 {
            let topology = topology(|| 1.0 + random::below(&mut stream, 9) as f64);
            let (mut network, mut solver) = (Network::default(), RateSolver::default());
            for _ in 0..20 {
                network
                    .thin_out(|flow| flow.count -= usize::from(random::below(&mut stream, 8) == 0));
                network.insert(0, draw_flow(&topology, &mut stream));
                network.share(&topology, &mut solver);
                assert!(is_fair(&topology, &network.flows), "{network:#?}");
            }
            network.flows.iter_mut().find(|flow| flow.rate > 0.0).unwrap().rate *= 0.9;
            assert!(!is_fair(&topology, &network.flows));
        }
    }

    #[test]
    fn a_small_overlap_does_not_stall_a_later_rebuild() {
        let topology = topology(|| 100.0);
        let rates = |overlap: f64| {
            let (mut network, mut ledger) = (Network::default(), Ledger::new(&topology));
            let load = |sent| Load { sent, ..Load::default() };
            ledger.charge(Node::new(1), Node::new(2), load(1.0));
            network.insert(0, Flow::new((), ledger.take_rebuild(f64::INFINITY), 1.0, 1, 0));
            ledger.charge(Node::new(1), Node::new(3), load(overlap));
            ledger.charge(Node::new(4), Node::new(3), load(1.0 - overlap));
            network.insert(1, Flow::new((), ledger.take_rebuild(f64::INFINITY), 1.0, 1, 1));
            network.share(&topology, &mut RateSolver::default());
            network.flows.iter().map(|flow| flow.rate.round()).collect_vec()
        };
        assert_eq!(rates(0.04), [96.0, 100.0]);
        assert_eq!(rates(0.06), [100.0, 0.0]);
    }
}
