//! When each source fails, and which is first.

use std::hint::select_unpredictable;

use super::model::Source;

/// A knockout tournament: the leaves are the sources, and each inner slot has the earlier of the
/// two below it. Unlike a heap, it lets a time be changed in place.
#[derive(Clone, Debug)]
pub(super) struct Clocks(Vec<(f64, Source)>);

impl Clocks {
    pub(super) fn new(due: impl ExactSizeIterator<Item = f64>) -> Self {
        // With every leaf at one depth, the loop in `set` is predictable.
        let leaves = due.len().next_power_of_two();
        let mut slots = vec![(f64::INFINITY, 0); 2 * leaves];
        slots[leaves..].iter_mut().zip(due.zip(0..)).for_each(|(slot, clock)| *slot = clock);
        for slot in (1..leaves).rev() {
            slots[slot] = earlier(slots[2 * slot], slots[2 * slot + 1]);
        }
        Self(slots)
    }

    pub(super) fn first(&self) -> (f64, Source) {
        self.0[1]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, source: Source, due: f64) {
        let mut slot = self.0.len() / 2 + source;
        let mut winner = (due, source);
        while slot > 1 {
            self.0[slot] = winner;
            winner = earlier(winner, self.0[slot ^ 1]);
            slot /= 2;
        }
        self.0[1] = winner;
    }
}

/// No branch predictor can guess the outcome. Times are never negative, so their bits sort as they do.
fn earlier(a: (f64, Source), b: (f64, Source)) -> (f64, Source) {
    let (time, source) = select_unpredictable(
        b.0.to_bits() < a.0.to_bits(),
        (b.0.to_bits(), b.1),
        (a.0.to_bits(), a.1),
    );
    (f64::from_bits(time), source)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random;

    #[test]
    fn the_first_is_the_least() {
        let mut stream = random::stream(1, "test", 0);
        for sources in 1..20 {
            let mut due: Vec<f64> = (0..sources).map(|_| random::uniform(&mut stream)).collect();
            let mut clocks = Clocks::new(due.iter().copied());
            for _ in 0..50 {
                let (time, source) = clocks.first();
                assert!(due[source] == time && due.iter().all(|&other| time <= other));
                let changed = random::below(&mut stream, sources);
                due[changed] = random::uniform(&mut stream);
                clocks.set(changed, due[changed]);
            }
        }
    }
}
