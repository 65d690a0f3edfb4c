//! A quick slice of the calibration of `rare`. The benchmark has the whole.

mod models;

use models::{Effort, Family, Score};
use rayon::prelude::*;
use sim::durability::Method;

fn score(family: Family, models: u64, mistake: f64) -> Score {
    let run = |seed| {
        let case = models::draw(family, seed, Effort { loss: 0.03, relative_error: 0.08 });
        (models::estimate(&case.text, Method::Rare).unwrap(), case)
    };
    let mut score = Score::default();
    for (estimate, case) in (1..=models).into_par_iter().map(run).collect::<Vec<_>>() {
        score.add(&models::Case { truth: case.truth * mistake, ..case }, &estimate);
    }
    score
}

#[test]
fn rare_is_calibrated_on_random_models() {
    for (family, models) in [(Family::Chain, 12), (Family::Sparse, 3), (Family::Mixed, 8)] {
        let score = score(family, models, 1.0);
        assert!(
            score.covered + 2 >= score.models && score.bounds == 0 && score.worst < 1.3,
            "{family:?}: {score:?}"
        );
    }
}

#[test]
fn the_calibration_notices_an_estimate_that_is_off() {
    let score = score(Family::Chain, 2, 1.5);
    assert!(score.covered == 0 && score.worst > 1.3, "{score:?}");
}
