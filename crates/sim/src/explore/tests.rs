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

/// Each bug must be found, shrunk, and saved as a scenario that fails with it and passes without.
fn assert_found(text: &str, bugs: &[(Bug, &str)]) {
    let original = Scenario::parse(text).unwrap();
    for &(bug, symptom) in bugs {
        let exploration = with(bug, || original.explore(Options::new(20_000))).unwrap();
        let Some(Violation { cause, steps, scenario }) = exploration.violation else {
            panic!("{bug:?} is not found in:\n{text}")
        };
        assert!(cause.contains(symptom), "{bug:?}: {cause}\n{scenario}");
        assert!(steps.len() <= 5, "{bug:?} is not shrunk:\n{scenario}");
        assert!(!with(bug, || passes(&scenario)), "{bug:?} does not show:\n{scenario}");
        assert!(passes(&scenario), "it fails without {bug:?}:\n{scenario}");
    }
}

#[test]
fn bugs_in_copying_and_decoding_are_found() {
    let bugs = [
        (Bug::DeadHelperKeepsSending, "out of reach"),
        (Bug::TransfersGoUnchecked, "bad copy"),
        (Bug::OnlyFirstHolderSends, "had a copy in reach"),
        (Bug::DecoderTrustsItself, "without enough intact packets"),
        (Bug::DecodingNeedsSpare, "incomplete"),
    ];
    assert_found("code = { placement = 'fano', k = 3 }", &bugs);
}

#[test]
fn wasted_downloads_are_found() {
    assert_found(
        "code.placement = 'rs:n=5,k=3'\ncluster.slow = { node = 3, bandwidth = '100 Mbit/s' }",
        &[(Bug::FetchedPacketsAreDropped, "needlessly")],
    );
    for code in ["clay:n=6,k=4", "mbr:n=6,k=3,d=4"] {
        let bugs = [(Bug::FragmentsAreNeverSent, "cheap repair")];
        assert_found(&format!("code.placement = '{code}'"), &bugs);
    }
}

#[test]
fn bugs_in_the_policy_are_found_in_one_group_and_in_several() {
    for cluster in ["", "cluster = { nodes = 7, groups = 4 }"] {
        let text = format!("code.placement = 'rs:n=5,k=2'\ndata.per_node = '1 TB'\n{cluster}\n");
        assert_found(
            &format!("{text}repair.threshold = 2"),
            &[
                (Bug::ThresholdIsTooLow, "before the threshold"),
                (Bug::ThresholdIsTooHigh, "was due"),
            ],
        );
        assert_found(
            &format!("{text}repair = {{ timeout = '2h', returning = 'kept', scrub = '9h' }}"),
            &[
                (Bug::TimeoutOutlivesOutage, "before its timeout"),
                (Bug::TimeoutAlwaysWipes, "`repair.returning`"),
                (Bug::OldNodeRetiresEarly, "before its replacement was whole"),
                (Bug::OldNodeReturnsEmpty, "needlessly"),
                (Bug::ScrubFindsNothing, "scrub missed"),
            ],
        );
    }
}
