//! Transfers in flight, sharing links and disks max-min fairly.

use fr_core::repair::Transfer;
use itertools::Itertools;

use crate::model::Topology;
use crate::units::{Rate, Size, Time};

/// Flows that would end together but for rounding do end together.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(super) struct Network<'a> {
    topology: &'a Topology,
    packet_bytes: f64,
    flows: Vec<Flow>,
    /// The moment for which `bytes_left` holds.
    as_of: Time,
    rates_are_current: bool,
}

#[derive(Clone, Debug)]
struct Flow {
    transfer: Transfer,
    bytes_left: f64,
    bytes_per_second: f64,
}

impl Flow {
    fn seconds_left(&self) -> f64 {
        self.bytes_left / self.bytes_per_second
    }
}

impl<'a> Network<'a> {
    pub(super) fn new(topology: &'a Topology, packet_size: Size) -> Self {
        let packet_bytes = packet_size.bytes() as f64;
        Self {
            topology,
            packet_bytes,
            flows: Vec::new(),
            as_of: Time::ZERO,
            rates_are_current: true,
        }
    }

    pub(super) fn in_flight(&self) -> impl Iterator<Item = Transfer> + '_ {
        self.flows.iter().map(|flow| flow.transfer)
    }

    pub(super) fn start(&mut self, transfer: Transfer, now: Time) {
        self.progress(now);
        self.flows.push(Flow {
            transfer,
            bytes_left: self.packet_bytes,
            bytes_per_second: f64::INFINITY,
        });
        self.rates_are_current = false;
    }

    /// Ends the transfers that `affected` picks, and returns them.
    pub(super) fn cut(&mut self, now: Time, affected: impl Fn(Transfer) -> bool) -> Vec<Transfer> {
        self.progress(now);
        self.remove(|flow| affected(flow.transfer))
    }

    pub(super) fn next_arrival(&mut self) -> Option<Time> {
        self.share();
        let seconds = self.flows.iter().map(Flow::seconds_left).reduce(f64::min)?;
        Some(self.as_of + Time::from_seconds(seconds))
    }

    /// The transfers that arrive at `now`, which is no later than the next arrival.
    pub(super) fn arrivals(&mut self, now: Time) -> Vec<Transfer> {
        self.share();
        self.progress(now);
        let negligible_bytes = self.packet_bytes * ROUNDING;
        self.remove(|flow| {
            flow.bytes_left <= negligible_bytes
                || Time::from_seconds(flow.seconds_left()) == Time::ZERO
        })
    }

    fn remove(&mut self, picks: impl Fn(&Flow) -> bool) -> Vec<Transfer> {
        let removed =
            self.flows.extract_if(.., |flow| picks(flow)).map(|flow| flow.transfer).collect_vec();
        self.rates_are_current &= removed.is_empty();
        removed
    }

    fn progress(&mut self, now: Time) {
        if now > self.as_of {
            self.share();
            let seconds = (now - self.as_of).seconds();
            for flow in &mut self.flows {
                flow.bytes_left = (flow.bytes_left - flow.bytes_per_second * seconds).max(0.0);
            }
            self.as_of = now;
        }
    }

    fn share(&mut self) {
        if std::mem::replace(&mut self.rates_are_current, true) || self.packet_bytes == 0.0 {
            return;
        }
        let rates = fair_rates(self.flows.iter().map(|flow| path(self.topology, flow.transfer)));
        self.flows.iter_mut().zip(rates).for_each(|(flow, rate)| flow.bytes_per_second = rate);
    }
}

/// Something of limited speed that transfers share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    NodeOut(usize),
    NodeIn(usize),
    Disk(usize),
    RackOut(usize),
    RackIn(usize),
}

fn path(topology: &Topology, transfer: Transfer) -> impl Iterator<Item = (Link, Rate)> {
    let (from, to) = (transfer.from.index(), transfer.to.index());
    let uplinks = topology.crossing(transfer.from, transfer.to).zip(topology.uplink);
    [
        Some((Link::NodeOut(from), topology.bandwidth[from])),
        Some((Link::NodeIn(to), topology.bandwidth[to])),
        topology.disk[from].map(|rate| (Link::Disk(from), rate)),
        topology.disk[to].map(|rate| (Link::Disk(to), rate)),
        uplinks.map(|((leaves, _), rate)| (Link::RackOut(leaves), rate)),
        uplinks.map(|((_, enters), rate)| (Link::RackIn(enters), rate)),
    ]
    .into_iter()
    .flatten()
}

/// Progressive filling: the link with the smallest even share fixes the rate of its flows, which
/// leaves more of the other links for the rest.
fn fair_rates(
    paths: impl ExactSizeIterator<Item = impl Iterator<Item = (Link, Rate)>>,
) -> Vec<f64> {
    let mut rates: Vec<Option<f64>> = vec![None; paths.len()];
    let mut uses = paths
        .enumerate()
        .flat_map(|(flow, path)| path.map(move |(link, rate)| (link, rate, flow)))
        .collect_vec();
    uses.sort_by_key(|&(link, ..)| link);
    let mut open_links = uses.chunk_by(|a, b| a.0 == b.0).map(|users| (0.0, users)).collect_vec();
    loop {
        open_links.retain_mut(|(share, users)| {
            let taken: f64 = users.iter().filter_map(|&(.., flow)| rates[flow]).sum();
            let open = users.iter().filter(|&&(.., flow)| rates[flow].is_none()).count();
            *share = (users[0].1.bytes_per_second() - taken) / open as f64;
            open > 0
        });
        let Some(least) = open_links.iter().map(|&(share, _)| share).min_by(f64::total_cmp) else {
            return rates.into_iter().flatten().collect();
        };
        for (_, users) in open_links.iter().filter(|(share, _)| *share <= least * (1.0 + ROUNDING))
        {
            for &(.., flow) in *users {
                rates[flow].get_or_insert(least);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random;

    /// The definition: no link is over its capacity, and every flow crosses a full link on which no
    /// flow is faster.
    fn is_max_min_fair(paths: &[Vec<(Link, Rate)>], rates: &[f64]) -> bool {
        let on = |link: Link| {
            paths.iter().zip(rates).filter(move |(path, _)| path.iter().any(|used| used.0 == link))
        };
        let spare = |&(link, capacity): &(Link, Rate)| {
            capacity.bytes_per_second() - on(link).map(|(_, rate)| rate).sum::<f64>()
        };
        paths.iter().zip(rates).all(|(path, rate)| {
            path.iter().all(|used| spare(used) > -1e-9)
                && path.iter().any(|used| {
                    spare(used) < 1e-9 && on(used.0).all(|(_, other)| *other < rate + 1e-9)
                })
        })
    }

    #[test]
    fn rates_meet_the_definition_of_fairness() {
        let mut stream = random::stream(1, "test", 0);
        for _ in 0..300 {
            let capacities = [(); 8]
                .map(|()| Rate::from_bytes_per_second(1.0 + random::below(&mut stream, 9) as f64));
            let mut draw_path = |_| {
                let links = random::choose(&mut stream, &[0, 1, 2, 3, 4, 5, 6, 7], 2);
                links.into_iter().map(|link| (Link::Disk(link), capacities[link])).collect_vec()
            };
            let paths = (0..10).map(&mut draw_path).collect_vec();
            let mut rates = fair_rates(paths.iter().map(|path| path.iter().copied()));
            assert!(is_max_min_fair(&paths, &rates), "{paths:?} {rates:?}");
            rates[0] *= 0.9;
            assert!(!is_max_min_fair(&paths, &rates));
        }
    }
}
