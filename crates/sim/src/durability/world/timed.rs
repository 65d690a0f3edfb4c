//! The world in which a failed node is down for a drawn time, and then whole.
//!
//! That is all that the engine does when `repair.duration` is set and only lifetimes end, and it
//! takes a hundredth of the time without the transfers. Tests hold the two against each other.

use fr_core::{Node, Packet};

use super::{Change, Model, Stream, Totals, World};
use crate::model::Span;

#[derive(Clone, Debug)]
pub(in crate::durability) struct TimedWorld<'a> {
    model: &'a Model<'a>,
    now: f64,
    /// The first to end is last. They are few, or the file would be lost.
    repairs: Vec<Repair>,
    /// How many copies of each packet are on nodes that are up.
    copies: Vec<u32>,
    packets: usize,
}

#[derive(Clone, Copy, Debug)]
struct Repair {
    node: Node,
    begins: f64,
    ends: f64,
}

impl TimedWorld<'_> {
    fn duration(&self) -> Span {
        self.model.duration.expect("the model is timed")
    }

    fn sort_repairs(&mut self) {
        self.repairs.sort_by(|a, b| b.ends.total_cmp(&a.ends));
    }

    fn is_down(&self, node: Node) -> bool {
        self.repairs.iter().any(|repair| repair.node == node)
    }
}

impl<'a> World<'a> for TimedWorld<'a> {
    fn new(model: &'a Model<'a>, _seed: u64) -> Self {
        let placement = model.placement();
        let copies =
            placement.packets().map(|packet| placement.holders(packet).len() as u32).collect();
        Self { model, now: 0.0, repairs: Vec::new(), copies, packets: placement.theta() }
    }

    #[inline(always)]
    fn fail(&mut self, node: Node, stream: &mut Stream, totals: &mut Totals) {
        if self.is_down(node) {
            return;
        }
        let stored = self.model.placement().stored(node);
        for packet in stored {
            self.copies[packet.index()] -= 1;
            self.packets -= usize::from(self.copies[packet.index()] == 0);
        }
        let begins = self.now + self.model.delay;
        let ends = begins + self.duration().draw_remaining(0.0, stream);
        self.repairs.push(Repair { node, begins, ends });
        self.sort_repairs();
        totals.failures += 1;
        totals.work += 70 + 2 * (stored.len() + self.repairs.len()) as u64;
    }

    #[inline(always)]
    fn advance(
        &mut self,
        limit: f64,
        totals: &mut Totals,
        mut changed: impl FnMut(Node, Change),
    ) -> f64 {
        let Some(Repair { node, ends, .. }) = self.repairs.pop_if(|first| first.ends <= limit)
        else {
            self.now = limit;
            return limit;
        };

        let stored = self.model.placement().stored(node);
        let mut decoded = 0;
        for packet in stored {
            decoded += usize::from(self.copies[packet.index()] == 0);
            self.copies[packet.index()] += 1;
        }
        self.packets += decoded;
        self.now = ends;
        totals.downloads += self.model.downloads(stored.len(), stored.len() - decoded) as f64;
        totals.count_repair(decoded == 0);
        changed(node, Change::Replaced(ends));
        ends
    }

    fn redraw(&mut self, stream: &mut Stream) {
        let duration = self.duration();
        for repair in self.repairs.iter_mut().filter(|_| duration.hazard().is_some()) {
            let from = self.now.max(repair.begins);
            repair.ends = from + duration.draw_remaining(from - repair.begins, stream);
        }
        self.sort_repairs();
    }

    fn holds(&self, node: Node, _packet: Packet) -> bool {
        !self.is_down(node)
    }

    fn copies(&self, packet: Packet) -> usize {
        self.copies[packet.index()] as usize
    }

    fn packets(&self) -> usize {
        self.packets
    }

    fn degraded(&self) -> usize {
        self.repairs.len()
    }
}
