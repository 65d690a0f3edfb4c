//! The question that a scenario puts to durability, checked.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use crate::engine::{LoneRepairs, Workspace};
use crate::limits::MAX_SIMULATED_FAULTS;
use crate::model::{
    Distribution, FaultKind, Faults, Harm, Model, Resource, Returning, faults_per_second,
};
use crate::units::{Rate, Time};
use crate::{Error, Scenario};

#[derive(Debug)]
pub(super) struct Study<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) model: Cow<'a, Model>,
    pub(super) horizon: Time,
    /// So many random nodes fail at time zero. The model then has no faults, and the horizon is zero.
    pub(super) burst: Option<usize>,
    lone_repairs: Arc<LoneRepairs>,
}

impl<'a> Study<'a> {
    pub(super) fn of(scenario: &'a Scenario) -> Result<Self, Error> {
        let refuse =
            |cause: &str, remedy: &str| Err(Error::input(cause, remedy).at(scenario.place()));
        let (model, burst) = (&scenario.model, scenario.question.burst);
        let lone_repairs = Arc::new(LoneRepairs::new(model));
        if burst.is_some() {
            let model = Cow::Owned(Model { faults: Faults::default(), ..model.clone() });
            return Ok(Self { scenario, model, horizon: Time::ZERO, burst, lone_repairs });
        }
        if model.faults.is_empty() {
            return refuse(
                "durability needs a [failures] section",
                "add one, with lifetime = \"afr:rate=2%\", say",
            );
        }
        if model.policy.duration.is_none() && scenario.represents.is_none() {
            return refuse(
                "durability needs to know how long a repair takes",
                "set `repair.duration`, or `data.per_node` or `data.represents` to have it figured from the network",
            );
        }
        let study = Self {
            scenario,
            model: Cow::Borrowed(model),
            horizon: scenario.question.horizon,
            burst,
            lone_repairs,
        };
        if study.expected_faults() > MAX_SIMULATED_FAULTS as f64 {
            let cause = format!(
                "a lifetime would have about {:.1e} faults and scrubs, and the limit is {MAX_SIMULATED_FAULTS}",
                study.expected_faults()
            );
            return refuse(
                &cause,
                "shorten `durability.horizon`, or check the units in [failures]",
            );
        }
        Ok(study)
    }

    pub(super) fn workspace(&self) -> Rc<Workspace<'_>> {
        Workspace::sharing(&self.model, Arc::clone(&self.lone_repairs))
    }

    pub(super) fn expected_faults(&self) -> f64 {
        let Model { faults, policy, topology, .. } = &*self.model;
        self.horizon.seconds() * faults_per_second(faults, policy, topology)
            + self.burst.unwrap_or(0) as f64
    }

    /// The mean number of groups that a node belongs to.
    pub(super) fn groups_per_node(&self) -> f64 {
        let layout = &self.model.layout;
        (layout.groups() * layout.n()) as f64 / layout.nodes() as f64
    }

    /// Whether one lifetime can differ from another.
    pub(super) fn is_random(&self) -> bool {
        let is_drawn = |wait: Distribution| wait.random().is_some();
        self.burst.is_some()
            || self.model.policy.duration.is_some_and(is_drawn)
            || FaultKind::all_in(&self.model)
                .any(|(kind, wait)| is_drawn(wait) || kind.traits().harm == Harm::Partial)
    }

    /// The timeout, if it can fire and then destroys the node's data.
    pub(super) fn wiping_timeout(&self) -> Option<Time> {
        let Model { faults, policy, .. } = &*self.model;
        let timeout = policy.timeout.filter(|_| policy.returning == Returning::Wiped)?;
        match (faults.outage, faults.rack_outage) {
            (None, None) => None,
            (Some(only), None) | (None, Some(only)) => only.can_outlast(timeout).then_some(timeout),
            (Some(_), Some(_)) => Some(timeout),
        }
    }

    /// Why no lifetime can lose data, if that follows from the rules alone.
    pub(super) fn proof_of_safety(&self) -> Option<&'static str> {
        let faults = &self.model.faults;
        if let Some(nodes) = self.burst {
            return (nodes < self.model.code.fewest_fatal())
                .then_some("the code survives the failure of any so few nodes");
        }
        let destroys = FaultKind::all_in(&self.model)
            .any(|(kind, _)| kind.traits().harm != Harm::None)
            || faults.trace.is_some()
            || self.wiping_timeout().is_some();
        (!destroys).then_some("no fault in the model destroys data")
    }

    /// Says so if node failures alone ask for more repair traffic than the budget allows.
    pub(super) fn budget_notice(&self) -> Option<String> {
        let Model { faults, policy, topology, layout, code, scale, .. } = &*self.model;
        let budget = Some(topology.capacity(Resource::BUDGET))
            .filter(|it| it.is_finite() && policy.duration.is_none())?;
        let workspace = self.workspace();
        let each: u64 = code
            .placement()
            .nodes()
            .map(|position| workspace.lone_plan(position).counts.sent)
            .sum();
        let failures =
            Faults { outage: None, rack_outage: None, corruption: None, ..faults.clone() };
        let rack_size = layout.nodes() as f64 / topology.racks.len().max(1) as f64;
        let racks = failures.per_second(0, topology.racks.len()) - failures.per_second(0, 0);
        let share_failing =
            (failures.per_second(layout.nodes(), 0) + racks * rack_size) / layout.nodes() as f64;
        let needed = share_failing * layout.groups() as f64 * each as f64 * scale.bytes_each();
        let [needed, budget] = [needed, budget].map(Rate::from_bytes_per_second);
        (needed > budget).then(|| {
            format!("`repair.budget` cannot keep up: repairing each failure takes {needed} on average, and it allows {budget}")
        })
    }
}
