//! Another build of `dress`, named by `DRESS_PEER`, to run the same scenarios in the same minute.

use std::process::Command;

use serde_json::Value;

use crate::timed;

/// Its JSON for the scenario and the seconds that it took, if there is a peer.
pub(crate) fn run(arguments: &str, scenario: &str) -> Option<(Value, f64)> {
    let binary = std::env::var_os("DRESS_PEER")?;
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    std::fs::write(&file, scenario).unwrap();
    let (output, seconds) = timed(|| {
        let mut command = Command::new(&binary);
        command.args(arguments.split(' ')).arg(file.path());
        command.args(["--threads", "1", "--format", "json"]).output().expect("DRESS_PEER runs")
    });
    assert!(output.status.success(), "the peer failed: {output:?}");
    Some((serde_json::from_slice(&output.stdout).unwrap(), seconds))
}
