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

/// The bug must be found, shrunk, and saved as a scenario that fails with it and passes without.
fn find(original: &Scenario, bug: Bug, symptom: &str) -> Result<(), String> {
    let exploration = with(bug, || original.explore(Options::new(20_000)));
    let violation = exploration.map_err(|error| format!("{bug:?}: {error}"))?.violation;
    let Violation { cause, steps, scenario } = violation.ok_or(format!("{bug:?} is not found"))?;
    let demands = [
        (cause.contains(symptom), "has another cause"),
        (steps.len() <= 5, "is not shrunk"),
        (!with(bug, || passes(&scenario)), "does not show in the scenario"),
        (passes(&scenario), "is not the reason that the scenario fails"),
    ];
    let unmet = demands.iter().find(|(is_met, _)| !is_met);
    unmet.map_or(Ok(()), |(_, complaint)| Err(format!("{bug:?} {complaint}:\n{scenario}")))
}

fn assert_found(text: &str, bugs: &[(Bug, &str)]) {
    let original = Scenario::parse(text).unwrap();
    let complaints: Vec<_> =
        bugs.iter().filter_map(|&(bug, symptom)| find(&original, bug, symptom).err()).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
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

/// One group is timed transfer by transfer, and several are timed in rebuilds.
fn one_group_and_several(repair: &str) -> [String; 2] {
    ["", "cluster = { nodes = 7, groups = 4 }"].map(|cluster| {
        format!("code.placement = 'rs:n=5,k=2'\ndata.per_node = '1 TB'\n{cluster}\n{repair}")
    })
}

#[test]
fn bugs_in_lazy_repair_are_found() {
    let bugs =
        [(Bug::ThresholdIsTooLow, "before the threshold"), (Bug::ThresholdIsTooHigh, "was due")];
    for text in one_group_and_several("repair.threshold = 2") {
        assert_found(&text, &bugs);
    }
}

#[test]
fn bugs_in_timeouts_and_scrubs_are_found() {
    let bugs = [
        (Bug::TimeoutOutlivesOutage, "before its timeout"),
        (Bug::TimeoutAlwaysWipes, "`repair.returning`"),
        (Bug::OldNodeRetiresEarly, "before its replacement was whole"),
        (Bug::OldNodeReturnsEmpty, "needlessly"),
        (Bug::ScrubFindsNothing, "scrub missed"),
    ];
    let repair = "repair = { timeout = '2h', returning = 'kept', scrub = '9h' }";
    for text in one_group_and_several(repair) {
        assert_found(&text, &bugs);
    }
}
