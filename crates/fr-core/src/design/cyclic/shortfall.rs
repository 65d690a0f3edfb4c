//! The cost that the cyclic search lowers: the packets by which sets of nodes fall short, summed.

use std::array;

use crate::Budget;
use crate::design::subsets::Mask;

/// Sets are weighed in runs of this many, which the compiler makes vector instructions of.
const RUN: usize = 16;

/// Sets with this many packets to spare, or more, are all weighed last.
const SAFE: i32 = 3;

/// The order only saves time, so it may lag behind.
const MOVES_BETWEEN_SORTS: usize = 2;

#[derive(Clone, Copy)]
struct Run {
    sets: [Mask; RUN],
    /// What each set holds, less what it needs.
    surplus: [i32; RUN],
}

impl Run {
    /// Filler that never falls short.
    const EMPTY: Self = Self { sets: [0; RUN], surplus: [i32::MAX / 2; RUN] };

    #[inline]
    fn surplus_after(&self, removed: &[Mask], added: &[Mask]) -> [i32; RUN] {
        let mut surplus = self.surplus;
        for (old, new) in removed.iter().zip(added) {
            let misses = |i: usize, holders: &Mask| i32::from(self.sets[i] & holders == 0);
            surplus = array::from_fn(|i| {
                surplus[i].wrapping_add(misses(i, old)).wrapping_sub(misses(i, new))
            });
        }
        surplus
    }
}

fn cost_of(surplus: [i32; RUN]) -> i64 {
    i64::from(-surplus.iter().fold(0_i32, |sum, &surplus| sum.wrapping_add(surplus.min(0))))
}

/// The sets that fall short come first and the tight ones next, so a bad move shows early.
pub(super) struct Shortfall {
    runs: Vec<Run>,
    cost: i64,
    /// The moves made since the sets were put in order.
    unsorted: usize,
}

impl Shortfall {
    /// `sets` lists sets of nodes with what they need, and `packets` the holders of each packet.
    pub(super) fn new(sets: &[(Mask, usize)], packets: &[Mask], budget: &mut Budget<'_>) -> Self {
        let run = |sets: &[(Mask, usize)]| {
            let mut run = Run::EMPTY;
            for (i, &(set, need)) in sets.iter().enumerate() {
                (run.sets[i], run.surplus[i]) = (set, -(need as i32));
            }
            run
        };
        let mut shortfall =
            Self { runs: sets.chunks(RUN).map(run).collect(), cost: 0, unsorted: 0 };
        // A packet with no holders reaches no set, so this adds the packets to nothing.
        shortfall.apply(&vec![0; packets.len()], packets, budget);
        shortfall.sort(budget);
        shortfall
    }

    pub(super) fn cost(&self) -> i64 {
        self.cost
    }

    /// The cost if these packets took the place of those, unless it would exceed `limit`.
    pub(super) fn cost_after(
        &self,
        removed: &[Mask],
        added: &[Mask],
        limit: i64,
        budget: &mut Budget<'_>,
    ) -> Option<i64> {
        let mut cost = 0;
        let too_high = self.runs.iter().position(|run| {
            cost += cost_of(run.surplus_after(removed, added));
            cost > limit
        });
        budget.spend(
            (too_high.map_or(self.runs.len(), |run| run + 1) * (4 + 2 * added.len())) as u64,
        );
        too_high.is_none().then_some(cost)
    }

    pub(super) fn apply(&mut self, removed: &[Mask], added: &[Mask], budget: &mut Budget<'_>) {
        self.cost = 0;
        for run in &mut self.runs {
            run.surplus = run.surplus_after(removed, added);
            self.cost += cost_of(run.surplus);
        }
        budget.spend((self.runs.len() * (4 + 2 * added.len())) as u64);
        self.unsorted += 1;
        if self.unsorted == MOVES_BETWEEN_SORTS {
            self.sort(budget);
        }
    }

    /// A counting sort by surplus.
    fn sort(&mut self, budget: &mut Budget<'_>) {
        let class = |surplus: i32| (surplus.clamp(-1, SAFE) + 1) as usize;
        let mut next = [0; SAFE as usize + 3];
        self.runs
            .iter()
            .flat_map(|run| run.surplus)
            .for_each(|surplus| next[class(surplus) + 1] += 1);
        (1..next.len()).for_each(|class| next[class] += next[class - 1]);
        let mut sorted = vec![Run::EMPTY; self.runs.len()];
        for (set, surplus) in self.runs.iter().flat_map(|run| run.sets.into_iter().zip(run.surplus))
        {
            let place = &mut next[class(surplus)];
            let run = &mut sorted[*place / RUN];
            (run.sets[*place % RUN], run.surplus[*place % RUN]) = (set, surplus);
            *place += 1;
        }
        budget.spend((3 * RUN * self.runs.len()) as u64);
        (self.runs, self.unsorted) = (sorted, 0);
    }
}
