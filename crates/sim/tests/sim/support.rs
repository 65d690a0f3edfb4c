use sim::result::{Report, RunResult, SimulateReport};
use sim::{Error, Scenario};

pub(crate) const FANO: &str = "code = { placement = 'fano', k = 3 }\ndata.size = 1000\n";

pub(crate) const MODES: [&str; 5] = ["flip", "zero", "truncate", "misplace", "stale"];

pub(crate) fn scenario(text: &str) -> Scenario {
    Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Runs a scenario whose own `expect`s are the assertions.
#[track_caller]
pub(crate) fn passes(text: &str) -> RunResult {
    let result = scenario(text).run().unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mismatches: Vec<_> = result.steps.iter().map(|step| &step.mismatches).collect();
    assert!(result.passed && !result.steps.is_empty(), "{mismatches:?}\n{text}");
    result
}

#[track_caller]
pub(crate) fn refusal(text: &str) -> Error {
    Scenario::parse(text).and_then(|scenario| scenario.check(&())).expect_err(text)
}

pub(crate) fn simulation(result: &RunResult) -> &SimulateReport {
    match &result.steps[0].report {
        Report::Simulate(report) => report,
        other => panic!("the first step is no simulation: {other:?}"),
    }
}

/// Whether `value` is within this part of `expected`.
pub(crate) fn is_near(value: f64, expected: f64, tolerance: f64) -> bool {
    (value - expected).abs() <= tolerance * expected
}
