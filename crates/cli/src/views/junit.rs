//! JUnit XML: a suite for each result, and a case for each step.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use sim::result::{RunResult, StepResult};

use super::story;

pub(super) fn write(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
    let mut report = Report::new("dress");
    for result in results {
        let mut suite = TestSuite::new(legal(&result.name));
        suite.add_test_cases(
            result.steps.iter().enumerate().map(|(index, step)| case(result, index, step)),
        );
        report.add_test_suite(suite);
    }
    writeln!(out, "{}", report.to_string().map_err(io::Error::other)?.trim_end())
}

fn case(result: &RunResult, index: usize, step: &StepResult) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !step.passed {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(legal(&story::complaints(step).join("; ")));
        status.set_description(story::step(step, result.code).join("\n"));
    }
    let mut case = TestCase::new(legal(&format!("step {}: {}", index + 1, step.written)), status);
    case.set_classname(legal(&result.name));
    case
}

/// XML has no way to write these two, and `quick_junit` drops only the control characters.
fn legal(text: &str) -> String {
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
