//! The explorer must find each bug that is planted in the engine, and nothing once it is gone.

use super::*;
use crate::engine::planted::{Bug, PLANTED};

/// Runs `work` with the bug in every engine. A pool of its own keeps it from the other tests.
fn with<T: Send>(bug: Bug, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2);
    pool.start_handler(move |_| PLANTED.set(Some(bug))).build().unwrap().install(work)
}

fn passes(text: &str) -> bool {
    Scenario::parse(text).unwrap().run().is_ok_and(|result| result.passed)
}

#[test]
fn planted_bugs_are_found_and_saved_as_regression_tests() {
    let fano = Scenario::parse("code = { placement = 'fano', k = 3 }").unwrap();
    let bugs = [
        (Bug::DeadHelperKeepsSending, "out of reach"),
        (Bug::TransfersGoUnchecked, "bad copy"),
        (Bug::OnlyFirstHolderSends, "had a copy in reach"),
        (Bug::DecoderTrustsItself, "without M intact packets"),
        (Bug::DecodingNeedsSpare, "incomplete"),
    ];
    for (bug, symptom) in bugs {
        let exploration = with(bug, || fano.explore(Options::new(20_000))).unwrap();
        let Violation { cause, steps, scenario } = exploration.violation.expect("the bug is found");
        assert!(cause.contains(symptom), "{bug:?}: {cause}\n{scenario}");
        assert!(steps.len() <= 5, "{bug:?} is not shrunk:\n{scenario}");
        assert!(!with(bug, || passes(&scenario)), "{bug:?} does not show:\n{scenario}");
        assert!(passes(&scenario), "it fails without {bug:?}:\n{scenario}");
    }
}
