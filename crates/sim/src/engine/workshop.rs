//! What the engines of one thread share: plans that are made once, and working memory.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;
use fr_core::Node;

use super::network::{Ledger, Sharer};
use super::{Engine, Pattern, Plan};
use crate::model::{GroupId, Model};
use crate::units::Time;

/// The plans that are kept may have this many notes in all, which is some tens of megabytes.
const MOST_NOTES: usize = 400_000;

#[derive(Debug)]
pub(crate) struct Workshop<'a> {
    pub(crate) model: &'a Model,
    /// For each of the code's nodes, its repair in a group that is otherwise healthy. Nearly
    /// every repair is such a *lone* one.
    lone: Vec<(OnceCell<Plan>, OnceCell<Time>)>,
    plans: RefCell<(HashMap<Pattern, Rc<Plan>>, usize)>,
    pub(super) ledger: RefCell<Ledger<'a>>,
    pub(super) sharer: RefCell<Sharer>,
}

impl<'a> Workshop<'a> {
    pub(crate) fn new(model: &'a Model) -> Rc<Self> {
        Rc::new(Self {
            model,
            lone: model.code.placement().nodes().map(|_| Default::default()).collect(),
            plans: RefCell::default(),
            ledger: RefCell::new(Ledger::new(&model.topology)),
            sharer: RefCell::default(),
        })
    }

    #[inline]
    pub(crate) fn lone_plan(&self, position: Node) -> &Plan {
        let plan = || Plan::of(self.model, &Pattern::default().after_failure_of(&[position]));
        self.lone[position.index()].0.get_or_init(plan)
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

    /// How long the network takes to repair this node of the first group in a healthy cluster.
    pub(super) fn lone_time(self: &Rc<Self>, position: Node) -> Time {
        *self.lone[position.index()].1.get_or_init(|| {
            let node = self.model.layout.members(GroupId::from_index(0))[position.index()];
            let mut engine = Engine::<Vec<_>>::new(self, 0);
            engine.fail_with(node, Time::ZERO, None);
            engine.order_repair(node);
            while let Some(moment) = engine.next_moment() {
                engine.advance(moment);
            }
            engine.now()
        })
    }

    /// About how long a node is down, from its failure to the end of its repair.
    pub(crate) fn repair_seconds(self: &Rc<Self>) -> f64 {
        let policy = &self.model.policy;
        let lone = || self.lone_time(Node::new(1)).seconds();
        policy.delay.seconds() + policy.duration.map_or_else(lone, |it| it.mean_seconds())
    }
}
