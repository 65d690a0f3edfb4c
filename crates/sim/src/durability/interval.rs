//! 95% intervals.

/// The normal distribution's 97.5% point.
const Z: f64 = 1.959_963_984_540_054;

/// The largest probability that an outcome can plausibly have if so many trials never met it.
fn unseen(trials: f64) -> f64 {
    -libm::expm1(libm::log(0.025) / trials)
}

/// Wilson's interval with continuity correction. With no loss, or nothing else, it is the exact one.
pub(super) fn binomial(losses: f64, trials: f64) -> [f64; 2] {
    let end = |sign: f64| {
        let shifted = losses + sign / 2.0;
        let spread = Z * (shifted * (1.0 - shifted / trials) + Z * Z / 4.0).sqrt();
        (shifted + Z * Z / 2.0 + sign * spread) / (trials + Z * Z)
    };
    match losses {
        0.0 => [0.0, unseen(trials)],
        _ if losses == trials => [1.0 - unseen(trials), 1.0],
        _ => [end(-1.0), end(1.0)],
    }
}

/// Student's interval over two or more independent batches, each with its mean and its size.
pub(super) fn over_batches(batches: &[(f64, f64)]) -> [f64; 2] {
    let (size, freedom): (f64, f64) =
        (batches.iter().map(|it| it.1).sum(), (batches.len() - 1) as f64);
    let mean = batches.iter().map(|(mean, size)| mean * size).sum::<f64>() / size;
    // Relative to the mean, since the square of a tiny probability would underflow.
    let variance =
        batches.iter().map(|it| it.1 * (it.0 / mean - 1.0).powi(2)).sum::<f64>() / size / freedom;
    // A fit to the 97.5% point, which errs on the wide side by 4% at most.
    let t = Z + (2.373 + (2.823 + (2.6 + 3.0 / freedom) / freedom) / freedom) / freedom;
    // Samples that all agree do not rule out another outcome that is too rare to have been met.
    let reach = (t * variance.sqrt()).max(unseen(size));
    [mean * (1.0 - reach), mean * (1.0 + reach)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_that_all_agree_leave_some_doubt() {
        let [low, high] = over_batches(&[(2.0, 100.0); 10]);
        assert_eq!(format!("{low:.4} {high:.4}"), "1.9926 2.0074");
    }

    #[test]
    fn they_match_the_tables() {
        // Newcombe's examples of the corrected Wilson interval.
        let rounded = |losses, trials| binomial(losses, trials).map(|end| format!("{end:.4}"));
        assert_eq!(rounded(81.0, 263.0), ["0.2535", "0.3682"]);
        assert_eq!(rounded(1.0, 29.0), ["0.0018", "0.1963"]);
        for (freedom, t) in [(1, 12.706), (2, 4.303), (5, 2.571), (39, 2.023)] {
            // One batch stands out by as much as makes the mean 1 and its standard error 1.
            let mut batches = vec![(0.0, 1.0); freedom];
            batches.push(((freedom + 1) as f64, 1.0));
            let [_, high] = over_batches(&batches);
            assert!((0.999..1.04).contains(&((high - 1.0) / t)), "{freedom}: {high}");
        }
    }
}
