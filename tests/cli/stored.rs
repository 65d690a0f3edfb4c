//! What users stored with any release must keep opening. The files in `tests/stored` never change.

use crate::support::{Sandbox, project};

fn stored(name: &str) -> String {
    shlex::try_quote(project().join("tests/stored/format-1").join(name).to_str().unwrap())
        .unwrap()
        .into()
}

#[test]
fn a_scenario_with_every_key_of_format_1_runs() {
    for command in ["run", "durability"] {
        let ran = Sandbox::new()
            .run(&format!("dress {command} {} --format json", stored("every-key.toml")));
        assert_eq!(ran.exits(0).json()["results"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn results_of_format_1_open_whole() {
    for name in ["run.json", "durability.json"] {
        let sandbox = Sandbox::new();
        let original = sandbox.run(&format!("cat {}", stored(name))).json();
        let merged = sandbox.run(&format!("dress merge {}", stored(name))).exits(0).json();
        assert_eq!(merged["results"], original["results"]);
    }
}
