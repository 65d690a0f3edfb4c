//! Sweeps: their tables, their shards, and Ctrl-C.

use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Ran, Sandbox};

pub(crate) const SWEEP: &str = "
    data = { size = 500, represents = '1 TB' }
    failures.lifetime = 'weibull:shape=1.2,scale=1y'
    repair.duration = 'fixed:time=20d'
    durability.lifetimes = 500
    step = [{ fail = { random = 2 } }, { repair = 'all' }, { simulate = '150d' }, { read = 'any-k' }]
    [sweep]
    code = [{ placement = 'fano', k = 3 }, { placement = 'rs:n=9', k = 8 }]
    'repair.delay' = ['0s', '1h', '2h']
";

fn sweeping() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    sandbox
}

#[test]
fn a_sweep_has_a_row_for_each_point_and_a_column_for_each_key() {
    let sandbox = sweeping();
    for command in ["run", "durability"] {
        let csv = sandbox.run(&format!("dress {command} sweep.toml --format csv")).stdout;
        let mut table = csv::Reader::from_reader(csv.as_bytes());
        assert_eq!(
            table.headers().unwrap().iter().take(4).collect::<Vec<_>>(),
            ["name", "code.placement", "code.k", "repair.delay"]
        );
        let delays: Vec<String> = table.records().map(|row| row.unwrap()[3].to_owned()).collect();
        assert_eq!(delays, ["0s", "1h", "2h", "0s", "1h", "2h"]);
        let pinned = sandbox
            .run(&format!("dress {command} sweep.toml --set repair.delay=3h --format json"))
            .json();
        assert_eq!(pinned["results"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn merged_shards_are_exactly_the_unsharded_output() {
    let sandbox = sweeping();
    let jobs = [
        ("run", &["json", "text", "csv", "junit"][..]),
        ("durability --method rare", &["json", "text", "csv"]),
    ];
    for ((command, formats), shards) in jobs.into_iter().zip([4, 7]) {
        for shard in 1..=shards {
            sandbox.run(&format!("dress {command} sweep.toml --shard {shard}/{shards} --threads 1 --format json --output {shards}-{shard}.json"));
        }
        for format in formats {
            let whole =
                sandbox.run(&format!("dress {command} sweep.toml --threads 3 --format {format}"));
            let merged = sandbox
                .run(&format!("dress merge {shards}-3.json {shards}-[!3].json --format {format}"));
            assert!(!whole.stdout.is_empty());
            assert_eq!(
                (merged.stdout, merged.status),
                (whole.stdout, whole.status),
                "{command} {format}"
            );
        }
    }
}

#[test]
fn missing_repeated_and_foreign_shards_are_refused() {
    let sandbox = sweeping();
    let shard = |name: &str, arguments: &str| {
        sandbox.run(&format!("dress {arguments} --format json > {name}"))
    };
    shard("1", "durability sweep.toml --shard 1/2");
    shard("2", "durability sweep.toml --shard 2/2");
    sandbox.run("dress merge 2 1").exits(0);
    sandbox.run("dress merge 1").refuses("missing: shard 2 of 2");
    sandbox.run("dress merge 1 2 1").refuses("repeated");
    for foreign in [
        "durability --shard 2/3",
        "durability --shard 2/2 --seed 2",
        "durability --shard 2/2 --method rare",
        "run --shard 2/2",
    ] {
        shard("foreign", &format!("{foreign} sweep.toml"));
        sandbox.run("dress merge 1 foreign").refuses("other work");
    }
    shard("whole", "durability sweep.toml");
    sandbox.run("dress merge 1 whole").refuses("no shard");
    sandbox.run("head -c 900 2 > cut; dress merge 1 cut").refuses("not the whole JSON");
    sandbox.run("dress merge 1 2 --output 1").refuses("is an input");
    sandbox.run("dress run sweep.toml --shard 0/2").refuses("as in 2/8");
}

/// Starts the command, and presses Ctrl-C once `is_ready`.
fn interrupt(sandbox: &Sandbox, line: &str, is_ready: impl Fn(u32) -> bool) -> Ran {
    let mut child = sandbox
        .shell(&format!("exec {line}"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while !is_ready(child.id()) && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(5));
    }
    sandbox.run(&format!("kill -INT {}", child.id())).exits(0);
    Ran::new(line, child.wait_with_output().unwrap())
}

#[test]
fn ctrl_c_keeps_the_finished_points() {
    let sandbox = sweeping();
    let line = "dress durability sweep.toml --method plain --set durability.lifetimes=60000 --threads 1 --format json";
    let has_kept = |_| {
        sandbox
            .list("cache/dress")
            .iter()
            .any(|name| sandbox.read(&format!("cache/dress/{name}")).ends_with("}]"))
    };
    let stopped = interrupt(&sandbox, line, has_kept).exits(130).notes("are kept");
    assert_eq!(stopped.stdout, "");

    // Other work must not pick up these points.
    assert!(!sandbox.run(&line.replace("60000", "100")).exits(0).stderr.contains("resuming"));
    let resumed = sandbox.run(line).exits(0).notes("resuming");
    assert!(sandbox.list("cache/dress").is_empty());
    assert_eq!(resumed.stdout, sandbox.run(line).stdout);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_search_with_the_best_so_far() {
    let handles_ctrl_c = |id: u32| {
        let threads = std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        threads
            .flat_map(|thread| std::fs::read_to_string(thread.path().join("comm")))
            .any(|name| name.trim() == "ctrl-c")
    };
    let searches = [
        "analyze random:n=200,alpha=20,rho=5,seed=1 --max-k 9",
        "design --nodes 60 --k 9 --rho 4 --alpha 9",
    ];
    for search in searches {
        let ran = interrupt(
            &Sandbox::new(),
            &format!("dress {search} --time-limit 1h --format csv"),
            handles_ctrl_c,
        );
        ran.exits(130).prints("false");
    }
}
