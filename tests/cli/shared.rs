//! The public traces, which are not part of the project. These run where `../shared` has them.

use crate::support::{Sandbox, project};

#[test]
#[ignore = "reads ../shared"]
fn the_public_traces_run_as_the_manual_says() {
    let manual = std::fs::read_to_string(project().join("docs/traces.md")).unwrap();
    let settings: Vec<&str> =
        manual.split("```toml\n").filter(|block| block.starts_with("[failures.trace]")).collect();
    let traces = project().join("../shared/traces");
    assert_eq!(settings.len(), 2);
    for block in settings {
        let (settings, _) = block.split_once("```").unwrap();
        let name = settings.split('"').nth(1).unwrap();
        let is_trace =
            |entry: &walkdir::DirEntry| entry.file_name().to_string_lossy().ends_with(name);
        let trace =
            walkdir::WalkDir::new(&traces).into_iter().flatten().find(is_trace).expect(name);

        let sandbox = Sandbox::new();
        sandbox.write(name, std::fs::read(trace.path()).unwrap());
        let steps = "repair.timeout = '1d'\ndata.size = 9999\nstep = [{ simulate = '1y' }]";
        sandbox.write(
            "replay.toml",
            format!("code = {{ placement = 'projective:q=3', k = 3 }}\n{steps}\n{settings}"),
        );
        let step = &sandbox.run("dress run replay.toml --format json").exits(0).json()["results"]
            [0]["steps"][0];
        assert!(step["outages"].as_u64() > Some(13), "{step}");
    }
}
