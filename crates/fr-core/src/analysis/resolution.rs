//! Resolvability: whether the nodes fall into parallel classes.

use super::exact_cover;
use super::incidence::View;
use crate::{Budget, Node, Placement};

/// Whether the nodes fall into parallel classes, each of which holds every packet once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// They do, and these are the classes, in order.
    Classes(Vec<Vec<Node>>),
    /// They do not.
    Impossible,
    /// The budget ran out.
    Unknown,
}

impl Resolution {
    /// Whether the placement is resolvable, if that is known.
    pub fn exists(&self) -> Option<bool> {
        (*self != Self::Unknown).then_some(*self != Self::Impossible)
    }

    pub(super) fn of(placement: &Placement, view: View<'_>, budget: &mut Budget<'_>) -> Self {
        let (smallest, largest) = placement.alpha().into_inner();
        let (fewest, most) = placement.rho().into_inner();
        if fewest != most || (smallest == largest && !placement.theta().is_multiple_of(largest)) {
            return Self::Impossible;
        }
        if smallest == placement.theta() {
            return Self::Classes(placement.nodes().map(|node| vec![node]).collect());
        }
        let Some(found) = exact_cover::resolution(view, budget) else { return Self::Unknown };
        let Some(mut classes) = found else { return Self::Impossible };
        classes.iter_mut().for_each(|class| class.sort_unstable());
        classes.sort_unstable();
        let nodes =
            |class: &Vec<u32>| class.iter().map(|&v| Node::from_index(v as usize)).collect();
        Self::Classes(classes.iter().map(nodes).collect())
    }
}
