//! Runs through a quiet stretch without the engine, whose routine repairs are known already.

use fr_core::Node;
use smallvec::SmallVec;

use super::{Fault, FaultProcess};
use crate::engine::{Deferred, Engine, Sink};
use crate::model::FaultKind;
use crate::units::Time;

/// The caller gets a look at its clock after so much work.
const MOST_WORK: u64 = 100_000;

impl FaultProcess<'_> {
    /// Defers failures for as long as they are routine, and at most until `limit`. The engine must
    /// be at rest. It is left as if it had acted every one of them out.
    pub(super) fn skip_routine_repairs(&mut self, engine: &mut Engine<'_, impl Sink>, limit: Time) {
        // The repair that ends first is last.
        let mut down: SmallVec<[Deferred; 4]> = SmallVec::new();
        // Whether its replacement is in use already, and the time that the repairs have reached.
        let (mut is_installed, mut reached) = (false, None);
        while engine.counts.work < MOST_WORK {
            let fault = self.next().filter(|&(time, _)| time < limit);
            let quiet_until = fault.map_or(limit, |(time, _)| time);
            let due = down.last().map(|it| if is_installed { it.whole } else { it.installed });
            match (down.split_last(), due, fault) {
                (Some((first, others)), Some(due), _) if due < quiet_until => {
                    // Repairs that end together share a plan, which is for the engine to make.
                    let (node, ends) = (first.node, first.whole == due);
                    let is_tied = others.last().is_some_and(|it| it.whole == due);
                    if is_tied || ends && !engine.count_deferred(node, others) {
                        break;
                    }
                    if !is_installed {
                        self.install(node, due - self.lag, due - self.lag);
                    }
                    down.truncate(down.len() - usize::from(ends));
                    (is_installed, reached) = (!ends, Some(due));
                }
                (_, _, Some((time, fault @ Fault(FaultKind::Failure, index))))
                    if due != Some(time) =>
                {
                    let node = Node::from_index(index);
                    let Some(failure) = engine.defer_failure(node, time, down.len()) else { break };
                    // Most repairs end before any other fault, and need not wait in the list.
                    let Deferred { installed, whole, .. } = failure;
                    if down.is_empty()
                        && installed == whole
                        && whole < limit.min(self.clocks.next_but(fault) + self.lag)
                    {
                        engine.count_deferred(node, &[]);
                        self.install(node, whole - self.lag, whole - self.lag);
                        reached = Some(whole);
                        continue;
                    }
                    self.remove(node);
                    match down.iter().position(|it| it.whole < failure.whole) {
                        Some(place) => down.insert(place, failure),
                        None => down.push(failure),
                    }
                    reached = None;
                }
                _ => break,
            }
        }
        self.act_out(engine, &mut down, reached);
    }

    /// Has the engine catch up with the failures that are still deferred.
    fn act_out(
        &mut self,
        engine: &mut Engine<'_, impl Sink>,
        down: &mut [Deferred],
        reached: Option<Time>,
    ) {
        down.sort_unstable_by_key(|it| (it.failed, it.node));
        for &mut Deferred { node, failed, duration, .. } in down {
            if failed > engine.now() {
                engine.order_due_repairs();
                engine.advance(failed);
            }
            engine.fail_with(node, self.model.policy.delay, duration);
            self.machines[node.index()].wiped = Some((FaultKind::Failure, failed));
        }
        if let Some(time) = reached {
            engine.order_due_repairs();
            engine.advance(time);
        }
        // The clocks have been set for all of this already.
        engine.machine_events.clear();
    }
}
