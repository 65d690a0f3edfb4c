//! Samples without replacement in which each item has a given probability of being included.
//!
//! Drawing in proportion to those probabilities would short-change the likeliest items. Brewer's
//! method (Australian Journal of Statistics 17, 1975) corrects each draw so that they hold exactly.

use itertools::Itertools;

use super::draw;
use crate::random::{Stream, uniform};

/// A probability within this of 0 or 1 differs from it only by rounding.
const ROUNDING: f64 = 1e-9;

pub(super) struct Sampler {
    classes: Vec<Class>,
    /// The items that are in every sample, then those of the latest draws.
    sample: Vec<usize>,
    certain: usize,
    draws: usize,
}

/// Items of one probability. Racks come in few sizes, so a draw among classes is quick.
struct Class {
    probability: f64,
    /// The first `taken` are in the sample.
    items: Vec<usize>,
    taken: usize,
    weight: f64,
}

impl Sampler {
    /// Samples of `count` indices into `probabilities`, which must add up to `count`.
    pub(super) fn new(probabilities: &[f64], count: usize) -> Self {
        let (certain, mut open): (Vec<_>, Vec<_>) = (0..probabilities.len())
            .filter(|&item| probabilities[item] > ROUNDING)
            .partition(|&item| probabilities[item] > 1.0 - ROUNDING);
        open.sort_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b]));
        let classes = open.chunk_by(|&a, &b| probabilities[a] == probabilities[b]).map(|items| {
            let probability = probabilities[items[0]];
            Class { probability, items: items.to_vec(), taken: 0, weight: 0.0 }
        });
        let (classes, draws) = (classes.collect_vec(), count - certain.len());
        Self { classes, certain: certain.len(), sample: certain, draws }
    }

    pub(super) fn sample(&mut self, stream: &mut Stream) -> &[usize] {
        self.sample.truncate(self.certain);
        self.classes.iter_mut().for_each(|class| class.taken = 0);
        let mut untaken = self.draws as f64;
        for draws_left in (1..=self.draws).rev() {
            let class = self.pick_class(stream, untaken, draws_left as f64);
            let item = draw(stream, &mut class.items, class.taken);
            class.taken += 1;
            untaken -= class.probability;
            self.sample.push(item);
        }
        &self.sample
    }

    /// `untaken` is the sum of the probabilities of the items that are not yet in the sample.
    fn pick_class(&mut self, stream: &mut Stream, untaken: f64, draws_left: f64) -> &mut Class {
        if self.classes.len() == 1 {
            return &mut self.classes[0];
        }
        let mut total = 0.0;
        for class in &mut self.classes {
            let (p, left) = (class.probability, (class.items.len() - class.taken) as f64);
            class.weight = left * p * (untaken - p) / (untaken - p * draws_left);
            total += class.weight;
        }
        let mut rest = uniform(stream) * total;
        let open = self.classes.iter_mut().filter(|class| class.taken < class.items.len());
        open.find_or_last(|class| {
            rest -= class.weight;
            rest < 0.0
        })
        .expect("there are at least as many items as draws")
    }
}
