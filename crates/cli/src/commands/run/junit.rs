//! JUnit XML: a suite for each result, and a case for each step.

use std::collections::HashMap;
use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use sim::result::{RunResult, StepResult};

use super::story;

pub(super) fn write(out: &mut dyn Write, results: &[RunResult]) -> io::Result<()> {
    let mut report = Report::new("dress");
    let mut names = Names::default();
    for result in results {
        let name = names.distinct(&legal(&result.name));
        // Servers take what stands before a dot in a class name for a Java package.
        let class = name.replace('.', "_");
        let mut suite = TestSuite::new(name);
        if let Some(cluster) = result.cluster.filter(|cluster| cluster.groups > 1) {
            suite.add_property(("nodes", cluster.nodes.to_string().as_str()));
            suite.add_property(("groups", cluster.groups.to_string().as_str()));
        }
        suite.add_test_cases(
            result.steps.iter().enumerate().map(|(index, step)| case(result, &class, index, step)),
        );
        report.add_test_suite(suite);
    }
    writeln!(out, "{}", report.to_string().map_err(io::Error::other)?.trim_end())
}

fn case(result: &RunResult, class: &str, index: usize, step: &StepResult) -> TestCase {
    let mut status = TestCaseStatus::success();
    if !step.passed {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(legal(&story::complaints(step).join("; ")));
        status.set_description(story::step(step, result).join("\n"));
    }
    let mut case = TestCase::new(legal(&format!("step {}: {}", index + 1, step.written)), status);
    case.set_classname(class);
    case
}

/// Counts the uses of each name, because CI servers merge the cases of suites that have the same name.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    /// The name, with a number such as ` (2)` after it if a server could take it for an earlier one.
    fn distinct(&mut self, name: &str) -> String {
        // Jenkins writes `_` for each of these, as we do for a dot.
        let key = name.replace(|c: char| c.is_control() || "./\\:?#%<>".contains(c), "_");
        let uses = self.0.entry(key).or_default();
        *uses += 1;
        match *uses {
            1 => name.to_owned(),
            number => self.distinct(&format!("{name} ({number})")),
        }
    }
}

/// Replaces two characters that XML has no way to write, since `quick_junit` drops only the
/// control characters.
fn legal(text: &str) -> String {
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
