//! The things that can destroy one group's copies: its nodes, its racks, and each copy by itself.

use fr_core::{Node, Packet};
use itertools::Itertools;
use smallvec::SmallVec;

use crate::durability::study::Study;
use crate::model::{Distribution, FaultKind, GroupId, Model, Outage};

/// An index into a group's sources.
pub(super) type SourceId = usize;

/// Something that faults strike, and whose copies they destroy. Nodes here are the code's own.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub(super) scope: Scope,
    pub(super) nodes: SmallVec<[Node; 2]>,
    /// The packet of each copy that it takes.
    pub(super) packets: Vec<Packet>,
    /// The faults that can strike it, but for bursts.
    pub(super) threats: SmallVec<[Threat; 3]>,
    /// Roughly the probability that it is down at a given moment.
    pub(super) odds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    Node,
    Rack,
    Copy,
}

/// A kind of fault, with rough figures. They decide only where samples are spent: the estimate
/// takes its rates and times from the simulation itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threat {
    pub(super) kind: FaultKind,
    pub(super) per_second: f64,
    /// How long its damage lasts, in seconds.
    pub(super) window: f64,
}

impl Threat {
    pub(super) fn odds(self) -> f64 {
        (self.per_second * self.window).min(1.0)
    }
}

/// The threats of a model.
#[derive(Clone, Debug)]
pub(super) struct Threats {
    node: SmallVec<[Threat; 3]>,
    rack: SmallVec<[Threat; 3]>,
    /// To a node, which spreads it over its copies.
    pub(super) corruption: Option<Threat>,
    /// With the number of nodes that a burst takes.
    pub(super) burst: Option<(Threat, usize)>,
    /// How long a lone repair takes, in seconds.
    pub(super) repair: f64,
}

impl Threats {
    /// The faults that can be injected. An outage is, if its timeout wipes the node.
    pub(super) const KINDS: [FaultKind; 6] = [
        FaultKind::Failure,
        FaultKind::Corruption,
        FaultKind::OutageBegins,
        FaultKind::RackFailure,
        FaultKind::RackOutageBegins,
        FaultKind::Burst,
    ];

    pub(super) fn of(study: &Study<'_>, repair_seconds: f64) -> Self {
        let (Model { faults, policy, layout, .. }, horizon) =
            (&*study.model, study.horizon.seconds());
        let rate = |wait: Distribution| match wait.random() {
            // The first lifetime may take up most of the horizon, and its rate is then not the mean's.
            Some(it) if it.cumulative_hazard(horizon) < 1.0 => {
                it.cumulative_hazard(horizon) / horizon
            }
            _ => 1.0 / wait.mean_seconds(),
        };
        let failures = faults.lifetime.map_or(0.0, rate);
        let lazy_wait =
            (policy.threshold - 1) as f64 / (layout.n() as f64 * failures).max(1.0 / horizon);
        let repair = repair_seconds.max(1e-9 * horizon);
        let repair_window =
            if policy.decodes { repair + lazy_wait / 2.0 } else { repair.max(0.01 * horizon) };
        let threat = |kind, per_second, wait: f64| Threat {
            kind,
            per_second,
            window: (wait + repair_window).min(horizon),
        };
        let failure =
            |kind, wait: Option<Distribution>| wait.map(|wait| threat(kind, rate(wait), 0.0));
        let timeout = |kind, outage: Option<Outage>, other: Option<Outage>| {
            let (outage, timeout) = outage.zip(study.wiping_timeout())?;
            // An outage that is too short by itself can run into one of the other kind.
            let overlap = other.map_or(0.0, |other| {
                other.per_second()
                    * outage.lasts.mean_seconds()
                    * other.lasts.survival(timeout - outage.lasts.mean())
            });
            Some(threat(
                kind,
                outage.per_second() * (outage.lasts.survival(timeout) + overlap),
                timeout.seconds(),
            ))
        };
        let unnoticed =
            policy.scrub_interval.map_or(horizon, |it| it.seconds()).min(2.0 / failures) / 2.0;
        let real = |threats: [Option<Threat>; 2]| {
            threats.into_iter().flatten().filter(|it| it.odds() > 0.0).collect()
        };
        Self {
            node: real([
                failure(FaultKind::Failure, faults.lifetime),
                timeout(FaultKind::OutageBegins, faults.outage, faults.rack_outage),
            ]),
            rack: real([
                failure(FaultKind::RackFailure, faults.rack_lifetime),
                timeout(FaultKind::RackOutageBegins, faults.rack_outage, faults.outage),
            ]),
            corruption: faults
                .corruption
                .map(|wait| threat(FaultKind::Corruption, rate(wait), unnoticed)),
            burst: match study.burst {
                Some(nodes) => {
                    Some((Threat { kind: FaultKind::Burst, per_second: 1.0, window: 1.0 }, nodes))
                }
                None => {
                    faults.burst.map(|it| (threat(FaultKind::Burst, rate(it.every), 0.0), it.nodes))
                }
            },
            repair,
        }
    }

    pub(super) fn strikes_racks(&self) -> bool {
        !self.rack.is_empty()
    }
}

/// The sources of one group. The first n are its nodes.
#[derive(Clone, Debug)]
pub(super) struct Sources {
    pub(super) all: Vec<Source>,
    /// For each of its nodes, the rack's source if racks can be struck.
    pub(super) rack_of: Vec<Option<SourceId>>,
    /// For each of its copies, the source that corruption strikes.
    pub(super) of_copy: Vec<SourceId>,
}

impl Sources {
    pub(super) fn of(study: &Study<'_>, threats: &Threats, group: GroupId) -> Self {
        let Model { code, layout, topology, checksums, .. } = &*study.model;
        let (placement, members) = (code.placement(), layout.members(group));
        let source = |scope, nodes: &[Node], packets, threats| Source {
            scope,
            nodes: nodes.into(),
            packets,
            threats,
            odds: 0.0,
        };
        let node = |it: Node| {
            source(Scope::Node, &[it], placement.stored(it).to_vec(), threats.node.clone())
        };
        let mut all = placement.nodes().map(node).collect_vec();

        let mut rack_of = vec![None; placement.n()];
        let racks = placement.nodes().map(|it| (topology.rack_of[members[it.index()].index()], it));
        for (_, nodes) in &racks.filter(|_| threats.strikes_racks()).sorted().chunk_by(|it| it.0) {
            let nodes = nodes.map(|(_, node)| node).collect_vec();
            nodes.iter().for_each(|node| rack_of[node.index()] = Some(all.len()));
            let packets = nodes.iter().flat_map(|&node| placement.stored(node)).copied().collect();
            all.push(source(Scope::Rack, &nodes, packets, threats.rack.clone()));
        }

        let mut of_copy = Vec::new();
        let copies_per_node =
            study.groups_per_node() * placement.copies() as f64 / placement.n() as f64;
        for (node, threat) in placement.nodes().cartesian_product(threats.corruption) {
            let threat = Threat { per_second: threat.per_second / copies_per_node, ..threat };
            for &packet in placement.stored(node) {
                // A node with one packet is one source with its copy, which keeps the sets few.
                if *checksums && placement.stored(node).len() == 1 {
                    all[node.index()].threats.push(threat);
                    of_copy.push(node.index());
                } else {
                    of_copy.push(all.len());
                    all.push(source(Scope::Copy, &[node], vec![packet], [threat][..].into()));
                }
            }
        }

        let in_a_burst =
            threats.burst.map_or(0.0, |(_, nodes)| nodes as f64 / layout.nodes() as f64);
        for source in &mut all {
            let own: f64 = source.threats.iter().map(|threat| threat.odds()).sum();
            source.odds = own + if source.scope == Scope::Node { in_a_burst } else { 0.0 };
        }
        Self { all, rack_of, of_copy }
    }
}
