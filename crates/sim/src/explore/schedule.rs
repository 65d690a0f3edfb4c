//! Draws a schedule step by step, each to suit the state that the cluster is in by then.

use fr_core::Node;
use itertools::Itertools;

use super::checker::Checker;
use super::trial::{Bench, Finding};
use crate::random::{self, Stream};
use crate::scenario::{Action, Choice, Step};
use crate::units::Time;
use crate::{Corruption, Error};

const FEWEST_STEPS: usize = 4;
const MOST_STEPS: usize = 24;

/// A step with `at` comes some of these parts of a repair's time after the one before.
const PARTS_OF_A_REPAIR: usize = 16;

pub(super) fn run(bench: &Bench<'_>, mut stream: Stream) -> Result<(u64, Option<Finding>), Error> {
    let part_seconds = bench.repair_seconds / PARTS_OF_A_REPAIR as f64;
    let steps = FEWEST_STEPS + random::below(&mut stream, MOST_STEPS - FEWEST_STEPS);
    bench.trial(random::seed(&mut stream), |trial| {
        for _ in 1..steps {
            let parts = random::below(&mut stream, 2 * PARTS_OF_A_REPAIR);
            let at = (parts < PARTS_OF_A_REPAIR)
                .then(|| trial.now() + Time::from_seconds(part_seconds * parts as f64));
            trial.wait(at)?;
            if trial.has_breach() {
                break;
            }
            let mut draw = Draw { bench, checker: &trial.checker, stream: &mut stream };
            let action = std::iter::repeat_with(|| draw.action()).flatten().next();
            trial.perform(Step::new(action.expect("a repair can always be drawn"), at))?;
        }
        trial.perform(Step::new(Action::Read(Choice::All), None))
    })
}

struct Draw<'a> {
    bench: &'a Bench<'a>,
    checker: &'a Checker<'a>,
    stream: &'a mut Stream,
}

impl Draw<'_> {
    /// `None` if the kind of action that comes up has no node to act on.
    fn action(&mut self) -> Option<Action> {
        let checker = self.checker;
        let offline = |nodes| Action::Offline(Choice::Listed(nodes));
        Some(match random::below(self.stream, 20) {
            0..=3 => Action::fail(self.victims(|node| !checker.is_gone(node))?),
            4..=5 => offline(self.victims(|node| checker.is_in_reach(node))?),
            6 => Action::fail(self.rack()?),
            7 => offline(self.rack()?),
            8..=11 => self.corruption()?,
            12..=13 => Action::Online(Choice::Listed(self.some(|node| checker.is_offline(node))?)),
            14 => Action::Scrub(Choice::All),
            15 => Action::Read(Choice::All),
            16 => Action::Repair(Choice::Listed(self.some(|node| checker.is_faulty(node))?)),
            _ => Action::Repair(Choice::All),
        })
    }

    fn spare_faults(&self) -> usize {
        self.bench.faults.saturating_sub(self.checker.faulty())
    }

    /// One of the nodes that fit, or now and then any number of them.
    fn some(&mut self, fits: impl Fn(Node) -> bool) -> Option<Vec<Node>> {
        let nodes =
            self.bench.scenario.placement().nodes().filter(|&node| fits(node)).collect_vec();
        let most = if random::below(self.stream, 3) == 0 { nodes.len() } else { 1 };
        let count = 1 + random::below(self.stream, most);
        (!nodes.is_empty()).then(|| random::choose(self.stream, &nodes, count))
    }

    /// Nodes that fit, with no more healthy ones among them than may become faulty.
    fn victims(&mut self, fits: impl Fn(Node) -> bool) -> Option<Vec<Node>> {
        let checker = self.checker;
        let (mut victims, healthy): (Vec<_>, Vec<_>) =
            self.some(fits)?.into_iter().partition(|&node| checker.is_faulty(node));
        let allowed = self.spare_faults().min(healthy.len());
        victims.extend(random::choose(self.stream, &healthy, allowed));
        victims.sort_unstable();
        (!victims.is_empty()).then_some(victims)
    }

    fn rack(&mut self) -> Option<Vec<Node>> {
        let racks = &self.bench.scenario.model.topology.racks;
        let nodes = racks.get(random::below(self.stream, racks.len()))?;
        let healthy = nodes.iter().filter(|&&node| !self.checker.is_faulty(node)).count();
        (healthy <= self.spare_faults()).then(|| nodes.clone())
    }

    fn corruption(&mut self) -> Option<Action> {
        let checker = self.checker;
        let victims = self.victims(|node| checker.good_copies(node).len() > 0)?;
        let node = victims[random::below(self.stream, victims.len())];
        let mut copies = checker.good_copies(node);
        let packet = copies.nth(random::below(self.stream, copies.len()))?;
        let mode = Corruption::ALL[random::below(self.stream, Corruption::ALL.len())];
        Some(Action::Corrupt { group: None, node, packet, mode })
    }
}
