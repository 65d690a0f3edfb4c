//! Simulated annealing on the true objective, for when every set of k nodes can be listed.
//!
//! The cost is the number of packets by which the sets fall short of the target, summed. Each
//! node has a bit for each set, so a move is weighed against 64 sets at a time.

use super::slots::Slots;
use super::subsets::{self, ones};
use crate::analysis::bounds::Shape;
use crate::draws::Draws;
use crate::{Budget, Placement};

/// Past this many sets a move takes so long that [`CycleBreaker`](super::short_cycles) does better.
const MOST_SETS: usize = 400_000;

/// The temperatures that one cooling goes through.
const STAGES: u64 = 16;

pub(super) struct Annealer {
    slots: Slots,
    words: usize,
    /// For each node, the sets that it is in.
    member: Vec<Vec<u64>>,
    /// For each set, its distinct packets.
    union: Vec<u32>,
    target: u32,
    /// The sets that hold less than the target.
    short: Vec<u64>,
    /// The sets that hold no more than the target, and so cannot lose a packet without cost.
    tight: Vec<u64>,
    cost: u64,
    /// The sets that would lose a packet by the move last weighed, and those that would gain one.
    losers: Vec<u64>,
    gainers: Vec<u64>,
}

impl Annealer {
    /// The shortest turn in which annealing gets anywhere: it must try many moves for each copy.
    pub(super) fn steps_to_start(shape: Shape, k: usize) -> u64 {
        let sets = subsets::count(shape.n, k);
        if sets > MOST_SETS {
            u64::MAX
        } else {
            (sets + 500) as u64 * (4 * shape.n * shape.alpha) as u64
        }
    }

    pub(super) fn new(shape: Shape, k: usize, draws: &mut Draws, budget: &mut Budget<'_>) -> Self {
        let mut slots = Slots::dealt(shape);
        slots.shuffle(draws, budget);
        let sets = subsets::count(shape.n, k);
        let words = sets.div_ceil(64);
        let mut member = vec![vec![0_u64; words]; shape.n];
        let mut set = 0;
        subsets::for_each(shape.n, k, |nodes| {
            nodes.iter().for_each(|&node| member[node][set / 64] |= 1 << (set % 64));
            set += 1;
        });
        let mut union = vec![0; sets];
        for block in slots.blocks() {
            for (word, unions) in union.chunks_mut(64).enumerate() {
                let hit = block.iter().fold(0, |hit, &node| hit | member[node as usize][word]);
                ones(hit).for_each(|bit| unions[bit] += 1);
            }
        }
        budget.spend((sets * (shape.theta + 2 * k)) as u64);
        let none = vec![0; words];
        let (short, tight, losers, gainers) = (none.clone(), none.clone(), none.clone(), none);
        Self { slots, words, member, union, target: 0, short, tight, cost: 0, losers, gainers }
    }

    /// A placement with M(k) ≥ `target`, if one turns up. It cools once over `steps`.
    pub(super) fn reach(
        &mut self,
        target: usize,
        steps: u64,
        draws: &mut Draws,
        budget: &mut Budget<'_>,
    ) -> Option<Placement> {
        self.aim_at(target as u32, budget);
        let per_move = (70 + self.words * (2 + self.slots.shape.rho)) as u64;
        let hot = self.typical_rise(per_move, draws, budget) * 0.3;
        let cold = (hot / 10.0).min(0.2);
        for stage in 0..STAGES {
            let temperature = hot * libm::pow(cold / hot, stage as f64 / (STAGES - 1) as f64);
            budget.portion(steps / STAGES, |budget| {
                while self.cost > 0 && budget.spend(per_move) {
                    let Some((a, b, rise)) = self.weigh_random_move(draws) else { continue };
                    if rise <= 0 || draws.chance(libm::exp(-rise as f64 / temperature)) {
                        budget.spend(self.make_move(a, b));
                        self.cost = self.cost.wrapping_add_signed(rise);
                    }
                }
            });
        }
        (self.cost == 0).then(|| self.slots.placement())
    }

    fn aim_at(&mut self, target: u32, budget: &mut Budget<'_>) {
        self.target = target;
        self.cost = self.union.iter().map(|&held| u64::from(target.saturating_sub(held))).sum();
        (0..self.union.len()).for_each(|set| self.classify(set));
        budget.spend(3 * self.union.len() as u64);
    }

    /// The mean size of a change in cost, which sets the scale of temperature.
    fn typical_rise(&mut self, per_move: u64, draws: &mut Draws, budget: &mut Budget<'_>) -> f64 {
        const SAMPLES: u64 = 64;
        budget.spend(SAMPLES * per_move);
        let rises: Vec<i64> = (0..SAMPLES)
            .filter_map(|_| self.weigh_random_move(draws))
            .map(|(.., rise)| rise.abs())
            .collect();
        (rises.iter().sum::<i64>() as f64 / rises.len().max(1) as f64).max(1.0)
    }

    /// Two slots, and what swapping their nodes would add to the cost.
    fn weigh_random_move(&mut self, draws: &mut Draws) -> Option<(usize, usize, i64)> {
        let Self { slots, member, losers, gainers, .. } = self;
        let (a, b) = (slots.random_slot(draws), slots.random_slot(draws));
        if !slots.may_swap(a, b) {
            return None;
        }
        // First the two buffers hold the sets that reach each packet through its other holders.
        for (slot, reach) in [(a, &mut *losers), (b, &mut *gainers)] {
            reach.fill(0);
            for node in slots.beside(slot).map(|other| slots.node(other)) {
                reach
                    .iter_mut()
                    .zip(&member[node as usize])
                    .for_each(|(reach, sets)| *reach |= sets);
            }
        }
        let with = |slot: usize| &member[slots.node(slot) as usize][..self.words];
        let (with_a, with_b) = (with(a), with(b));
        let (losers, gainers) = (&mut losers[..self.words], &mut gainers[..self.words]);
        let (tight, short) = (&self.tight[..self.words], &self.short[..self.words]);
        let mut rise = 0;
        for word in 0..self.words {
            // A set with one of the two nodes trades one packet for the other. That changes its
            // union if it reaches just one of them anyway, and for the worse if it is the new one.
            let changes = (with_a[word] ^ with_b[word]) & (losers[word] ^ gainers[word]);
            let gains = with_a[word] ^ gainers[word];
            (losers[word], gainers[word]) = (changes & !gains, changes & gains);
            rise += i64::from((losers[word] & tight[word]).count_ones());
            rise -= i64::from((gainers[word] & short[word]).count_ones());
        }
        Some((a, b, rise))
    }

    /// Makes the move last weighed, and returns the steps that it took.
    fn make_move(&mut self, a: usize, b: usize) -> u64 {
        self.slots.swap(a, b);
        let mut steps = 4 * self.words as u64;
        for word in 0..self.words {
            for (sets, change) in [(self.losers[word], -1), (self.gainers[word], 1)] {
                for set in ones(sets).map(|bit| 64 * word + bit) {
                    self.union[set] = self.union[set].wrapping_add_signed(change);
                    self.classify(set);
                    steps += 3;
                }
            }
        }
        steps
    }

    #[inline]
    fn classify(&mut self, set: usize) {
        let (word, bit) = (set / 64, set % 64);
        let put = |word: &mut u64, on: bool| *word = *word & !(1 << bit) | u64::from(on) << bit;
        put(&mut self.short[word], self.union[set] < self.target);
        put(&mut self.tight[word], self.union[set] <= self.target);
    }
}
