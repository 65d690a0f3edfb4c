//! A search among the placements that a permutation of the nodes maps to themselves.
//!
//! The best placements are rare, and many of them are symmetric. Such a placement is a union of
//! orbits of packets (Kramer and Mesner, 1976), so there are few choices to make, and only one set
//! of nodes from each orbit to check. Each attempt draws a permutation and some orbits, and
//! anneals them. A failure proves nothing.

mod orbits;
mod permutation;
mod shortfall;

use self::orbits::Orbit;
use self::permutation::Permutation;
use self::shortfall::Shortfall;
use super::needs::Needs;
use super::subsets::{self, Mask};
use crate::Budget;
use crate::draws::Draws;

/// Past this many sets of nodes an attempt takes too long to be one of many.
const MOST_SETS: usize = 2_000_000;

/// Most attempts fail on sets of up to this size already, and those are few.
const SMALL_SETS: usize = 3;

/// For each holder of a base packet, the moves without a new low after which an attempt ends. Many
/// short attempts were measured to do better than a few long ones.
const PATIENCE: usize = 60;

/// The temperature is a floor, and a share of the lowest cost so far. So it falls with the cost.
const LEAST_TEMPERATURE: f64 = 0.3;
const TEMPERATURE_PER_COST: f64 = 0.05;

/// How often to try dealing orbits for one permutation. Many permutations admit no placement.
const DEALS: usize = 8;

/// The sets of nodes that the goals speak of, which is what an attempt costs.
pub(super) fn sets_to_check(needs: &Needs) -> usize {
    let sets = needs.goals.iter().map(|goal| subsets::count(needs.shape.n, goal.k));
    sets.fold(0, usize::saturating_add)
}

/// The holders of each packet in a placement that meets the goals, if one turns up in time.
pub(super) fn search(
    needs: &Needs,
    draws: &mut Draws,
    budget: &mut Budget<'_>,
) -> Option<Vec<Mask>> {
    let shape = needs.shape;
    let small: Vec<usize> = (2..=SMALL_SETS.min(needs.largest_size())).collect();
    let large = needs.goals.iter().map(|goal| goal.k).filter(|&k| k > SMALL_SETS);
    let all: Vec<usize> = small.iter().copied().chain(large).collect();
    while sets_to_check(needs) <= MOST_SETS && budget.spend(40 * (shape.n * shape.theta) as u64) {
        let permutation = Permutation::random(shape.n, draws);
        let Some(orbits) = (0..DEALS).find_map(|_| orbits::deal(shape, &permutation, draws)) else {
            continue;
        };
        let mut attempt = Attempt { needs, permutation, orbits };
        if attempt.anneal(&small, draws, budget) && attempt.anneal(&all, draws, budget) {
            return Some(attempt.packets());
        }
    }
    None
}

struct Attempt<'a> {
    needs: &'a Needs,
    permutation: Permutation,
    orbits: Vec<Orbit>,
}

impl Attempt<'_> {
    fn packets_of(&self, orbit: Orbit) -> impl Iterator<Item = Mask> {
        self.permutation.images(orbit.base).take(orbit.length)
    }

    fn packets(&self) -> Vec<Mask> {
        self.orbits.iter().flat_map(|&orbit| self.packets_of(orbit)).collect()
    }

    /// Whether the sets of these sizes come to hold what they need.
    fn anneal(&mut self, sizes: &[usize], draws: &mut Draws, budget: &mut Budget<'_>) -> bool {
        let n = self.needs.shape.n;
        let mut sets = Vec::new();
        for &size in sizes {
            let need = self.needs.of(size);
            sets.extend(self.permutation.representatives(n, size).map(|set| (set, need)));
            budget.spend(10 * subsets::count(n, size) as u64);
        }
        let mut shortfall = Shortfall::new(&sets, &self.packets(), budget);
        let patience = PATIENCE * self.orbits.len() * self.needs.shape.rho;
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        let (mut record, mut since_record) = (shortfall.cost(), 0);
        while shortfall.cost() > 0 && since_record < patience && budget.spend(80) {
            since_record += 1;
            let Some((first, second)) = orbits::random_move(&self.orbits, &self.permutation, draws)
            else {
                continue;
            };
            let changes = std::iter::once(first).chain(second);
            removed.clear();
            added.clear();
            for (index, base) in changes.clone() {
                removed.extend(self.packets_of(self.orbits[index]));
                added.extend(self.packets_of(Orbit { base, ..self.orbits[index] }));
            }
            // The Metropolis rule, with the draw made first so that weighing can stop early.
            let temperature = LEAST_TEMPERATURE + TEMPERATURE_PER_COST * record as f64;
            let limit = shortfall.cost() + (temperature * draws.exponential()) as i64;
            if let Some(cost) = shortfall.cost_after(&removed, &added, limit, budget) {
                shortfall.apply(&removed, &added, budget);
                changes.for_each(|(index, base)| self.orbits[index].base = base);
                if cost < record {
                    (record, since_record) = (cost, 0);
                }
            }
        }
        shortfall.cost() == 0
    }
}
