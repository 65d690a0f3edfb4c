//! What the engines of one thread share: plans that are made once, and working memory.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use fr_core::Node;

use super::network::{Ledger, RateSolver};
use super::{LoneRepairs, Pattern, Plan};
use crate::model::{GroupId, Model};

/// The plans that are kept may have this many notes in all, which is some tens of megabytes.
const MOST_NOTES: usize = 400_000;

#[derive(Debug)]
pub(crate) struct Workspace<'a> {
    pub(crate) model: &'a Model,
    /// For each of the code's nodes, its repair in a group that is otherwise healthy.
    lone_plans: Vec<OnceCell<Plan>>,
    are_lone_plans_clean: OnceCell<bool>,
    pub(super) lone_repairs: Arc<LoneRepairs>,
    plans: RefCell<(HashMap<Pattern, Rc<Plan>>, usize)>,
    pub(super) ledger: RefCell<Ledger<'a>>,
    pub(super) solver: RefCell<RateSolver>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(model: &'a Model) -> Rc<Self> {
        Self::sharing(model, Arc::new(LoneRepairs::new(model)))
    }

    /// A workspace that shares its lone repairs with those of other threads.
    pub(crate) fn sharing(model: &'a Model, lone_repairs: Arc<LoneRepairs>) -> Rc<Self> {
        Rc::new(Self {
            model,
            lone_plans: model.code.placement().nodes().map(|_| OnceCell::new()).collect(),
            are_lone_plans_clean: OnceCell::new(),
            lone_repairs,
            plans: RefCell::default(),
            ledger: RefCell::new(Ledger::new(&model.topology)),
            solver: RefCell::default(),
        })
    }

    #[inline]
    pub(crate) fn lone_plan(&self, position: Node) -> &Plan {
        let plan = || Plan::of(self.model, &Pattern::default().after_failure_of(&[position]));
        self.lone_plans[position.index()].get_or_init(plan)
    }

    /// Whether any one node of a healthy group can be repaired.
    pub(super) fn are_lone_plans_clean(&self) -> bool {
        let mut positions = self.model.code.placement().nodes();
        *self.are_lone_plans_clean.get_or_init(|| positions.all(|it| self.lone_plan(it).is_clean))
    }

    pub(crate) fn plan(&self, pattern: Pattern) -> Rc<Plan> {
        let (plans, notes) = &mut *self.plans.borrow_mut();
        if *notes > MOST_NOTES {
            (*plans, *notes) = Default::default();
        }
        Rc::clone(plans.entry(pattern).or_insert_with_key(|pattern| {
            let plan = Plan::of(self.model, pattern);
            *notes += plan.notes.len();
            Rc::new(plan)
        }))
    }

    /// About how long a node is down, from its failure to the end of its repair.
    pub(crate) fn repair_seconds(self: &Rc<Self>) -> f64 {
        let node = self.model.layout.members(GroupId::from_index(0))[0];
        match self.model.policy.duration {
            Some(duration) => self.model.policy.delay.seconds() + duration.mean_seconds(),
            None => self.lone_repair(node).whole.seconds(),
        }
    }
}
