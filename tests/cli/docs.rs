//! The manual is run and its links are followed.
//!
//! In a `console` block, each line after `$ ` runs in a shell, and what follows it must be its
//! output, where a line of `...` stands for any lines. A `toml` block that starts with `# NAME.toml`
//! is saved under that name first.

use std::fs;
use std::path::PathBuf;

use crate::support::{Sandbox, project};

fn pages() -> Vec<(PathBuf, String)> {
    let manual = fs::read_dir(project().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([project().join("README.md")]);
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

#[test]
fn only_dots_excuse_a_difference() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "...", "c"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "x"], &["a", "b"]));
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let (mut commands, mut differences) = (0, Vec::new());
    for (path, page) in pages() {
        let sandbox = Sandbox::new();
        for block in page.split("```").skip(1).step_by(2) {
            let (kind, body) = block.split_once('\n').unwrap();
            let name = body.strip_prefix("# ").and_then(|comment| comment.lines().next());
            if let Some(name) = name.filter(|name| kind == "toml" && name.ends_with(".toml")) {
                sandbox.write(name, body);
            }
            for exchange in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console")
            {
                let lines: Vec<&str> = exchange.lines().collect();
                let ran = sandbox.run(&format!(
                    "exec 2>&1; {}",
                    lines[0].replace("cargo run --release --", "dress")
                ));
                let output: Vec<&str> = ran.stdout.lines().collect();
                if ran.status >= Some(3) || !matches(&lines[1..], &output) {
                    differences.push(format!("{}: $ {}\n{}", path.display(), lines[0], ran.stdout));
                }
                commands += 1;
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(commands > 15);
}

#[test]
fn links_within_the_project_lead_somewhere() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let linked = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let is_heading = |line: &str| {
                line.starts_with('#')
                    && line
                        .trim_start_matches(['#', ' '])
                        .to_lowercase()
                        .replace('`', "")
                        .replace(' ', "-")
                        == heading
            };
            let is_there = linked.exists()
                && (heading.is_empty()
                    || fs::read_to_string(linked).unwrap().lines().any(is_heading));
            assert!(is_there, "{}: {target}", path.display());
        }
    }
}
