//! A scenario's failures and repairs, checked and put into the form that the methods use.

use std::ops::Range;

use fr_core::{Node, Placement};

use crate::limits::MAX_SIMULATED_FAULTS;
use crate::model::{Distribution, Span};
use crate::{Error, Scenario};

/// A node or a rack: something with a lifetime. Nodes come first.
pub(super) type Source = usize;

/// Times are in seconds here, since hazards and weights are real numbers anyway.
#[derive(Debug)]
pub(super) struct Model<'a> {
    pub(super) scenario: &'a Scenario,
    /// The scenario without its lifetimes. The methods draw those, and the engine does the rest.
    pub(super) background: Scenario,
    pub(super) horizon: f64,
    pub(super) lifetime: Option<Span>,
    pub(super) rack_lifetime: Option<Span>,
    pub(super) duration: Option<Span>,
    pub(super) delay: f64,
    /// Whether each lifetime keeps its history.
    pub(super) is_recording: bool,
    nodes: Vec<Node>,
}

impl<'a> Model<'a> {
    pub(super) fn of(scenario: &'a Scenario) -> Result<Self, Error> {
        let refuse =
            |cause: &str, remedy: &str| Err(Error::input(cause, remedy).at(scenario.place()));
        let (rules, faults) = (&scenario.rules, &scenario.faults);
        if faults.is_empty() {
            return refuse(
                "durability needs a [failures] section",
                "add one, with lifetime = \"afr:rate=2%\", say",
            );
        }
        if rules.duration.is_none() && scenario.represents.is_none() {
            return refuse(
                "durability needs to know how long a repair takes",
                "set `repair.duration`, or `data.represents` to have it figured from the network",
            );
        }
        let mut background = scenario.clone();
        let model = Self {
            scenario,
            horizon: scenario.horizon.seconds(),
            lifetime: background.faults.lifetime.take().map(Distribution::in_seconds),
            rack_lifetime: background.faults.rack_lifetime.take().map(Distribution::in_seconds),
            duration: rules.duration.map(Distribution::in_seconds),
            delay: rules.delay.seconds(),
            is_recording: false,
            nodes: scenario.placement().nodes().collect(),
            background,
        };
        if model.expected_faults() > MAX_SIMULATED_FAULTS as f64 {
            let cause = format!(
                "a lifetime would have about {:.1e} faults and scrubs, and the limit is {MAX_SIMULATED_FAULTS}",
                model.expected_faults()
            );
            return refuse(
                &cause,
                "shorten `durability.horizon`, or check the units in [failures]",
            );
        }
        Ok(model)
    }

    pub(super) fn recording(self) -> Self {
        Self { is_recording: true, ..self }
    }

    pub(super) fn placement(&self) -> &'a Placement {
        self.scenario.placement()
    }

    pub(super) fn expected_faults(&self) -> f64 {
        let rules = &self.scenario.rules;
        let scrubs = rules.scrub_interval.map_or(0.0, |interval| 1.0 / interval.seconds());
        self.horizon
            * (scrubs
                + self.scenario.faults.per_second(self.nodes.len(), rules.topology.racks.len()))
    }

    /// The first kind of fault that has no lifetime behind it.
    pub(super) fn other_fault(&self) -> Option<&'static str> {
        let faults = &self.scenario.faults;
        let kinds = [
            (faults.outage.is_some() || faults.rack_outage.is_some(), "outages"),
            (faults.corruption.is_some(), "corruption"),
            (faults.trace.is_some(), "a trace"),
        ];
        kinds.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
    }

    /// Whether a node is simply down for a time and then whole, so that no transfer need be planned.
    pub(super) fn is_timed(&self) -> bool {
        self.duration.is_some() && self.scenario.rules.decodes && self.other_fault().is_none()
    }

    /// Whether one lifetime can differ from another.
    pub(super) fn is_random(&self) -> bool {
        let faults = &self.scenario.faults;
        let outages = [faults.outage, faults.rack_outage]
            .into_iter()
            .flatten()
            .flat_map(|it| [it.every, it.lasts]);
        let others = [faults.lifetime, faults.rack_lifetime, self.scenario.rules.duration];
        let mut spans = outages.chain(others.into_iter().flatten());
        faults.corruption.is_some() || spans.any(|span| !matches!(span, Distribution::Fixed(_)))
    }

    pub(super) fn node_sources(&self) -> Range<Source> {
        0..self.nodes.len()
    }

    pub(super) fn rack_sources(&self) -> Range<Source> {
        let racks = self.rack_lifetime.map_or(0, |_| self.scenario.rules.topology.racks.len());
        self.nodes.len()..self.nodes.len() + racks
    }

    pub(super) fn lifetime_of(&self, source: Source) -> Option<Span> {
        if source < self.nodes.len() { self.lifetime } else { self.rack_lifetime }
    }

    /// The nodes that fail with it.
    pub(super) fn victims(&self, source: Source) -> &[Node] {
        match source.checked_sub(self.nodes.len()) {
            None => std::slice::from_ref(&self.nodes[source]),
            Some(rack) => &self.scenario.rules.topology.racks[rack],
        }
    }

    /// The packets that a replacement downloads when it can copy `copyable` of its `stored` ones.
    pub(super) fn downloads(&self, stored: usize, copyable: usize) -> usize {
        if copyable == stored { stored } else { copyable.max(self.scenario.m()) }
    }
}
