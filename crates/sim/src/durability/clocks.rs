//! When each source fails, and which is first.

use super::model::Source;

/// A knockout tournament: the leaves are the sources, and each inner slot has the earlier of the
/// two below it. Unlike a heap, it lets a time be changed in place.
#[derive(Clone, Debug)]
pub(super) struct Clocks(Vec<(f64, Source)>);

impl Clocks {
    pub(super) fn new(due: impl ExactSizeIterator<Item = f64>) -> Self {
        let sources = due.len();
        let mut slots = Vec::with_capacity(2 * sources);
        slots.resize(sources, (f64::INFINITY, 0));
        slots.extend(due.zip(0..));
        let mut clocks = Self(slots);
        (1..sources).rev().for_each(|slot| clocks.play(slot));
        clocks
    }

    pub(super) fn first(&self) -> (f64, Source) {
        self.0[1]
    }

    pub(super) fn set(&mut self, source: Source, due: f64) {
        let mut slot = self.0.len() / 2 + source;
        self.0[slot].0 = due;
        while slot > 1 {
            slot /= 2;
            self.play(slot);
        }
    }

    fn play(&mut self, slot: usize) {
        let winner = 2 * slot + usize::from(self.0[2 * slot + 1].0 < self.0[2 * slot].0);
        self.0[slot] = self.0[winner];
    }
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
