//! Sweeps: their tables, their shards, and their checkpoints.

use crate::support::Sandbox;

pub(crate) const SWEEP: &str = "
    data = { size = 500, represents = '1 TB' }
    failures.lifetime = 'weibull:shape=1.2,scale=1y'
    repair.duration = 'fixed:time=20d'
    durability.lifetimes = 200
    step = [{ fail = { random = 2 } }, { repair = 'all' }, { simulate = '150d' }, { read = 'any-k' }]
    [sweep]
    code = [{ placement = 'fano', k = 3 }, { placement = 'rs:n=9', k = 8 }]
    'repair.delay' = ['0s', '1h', '2h']
";

pub(crate) fn sweeping() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    sandbox
}

#[test]
fn a_sweep_has_a_row_for_each_point_and_a_column_for_each_key() {
    let sandbox = sweeping();
    for command in ["run", "durability --method plain"] {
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
    shard("1", "durability --method plain sweep.toml --shard 1/2");
    shard("2", "durability --method plain sweep.toml --shard 2/2");
    sandbox.run("dress merge 2 1").exits(0);
    sandbox.run("dress merge 1").refuses("missing: shard 2 of 2");
    sandbox.run("dress merge 1 2 1").refuses("repeated");
    for foreign in [
        "durability --method plain --shard 2/3",
        "durability --method plain --shard 2/2 --seed 2",
        "durability --shard 2/2 --method rare",
        "run --shard 2/2",
    ] {
        shard("foreign", &format!("{foreign} sweep.toml"));
        sandbox.run("dress merge 1 foreign").refuses("other work");
    }
    shard("whole", "durability --method plain sweep.toml");
    sandbox.run("dress merge 1 whole").refuses("no shard");
    sandbox.run("head -c 900 2 > cut; dress merge 1 cut").refuses("not the whole JSON");
    sandbox.run("dress merge 1 2 --output 1").refuses("is an input");
    sandbox.run("dress run sweep.toml --shard 0/2").refuses("as in 2/8");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_loses_no_finished_point() {
    let sandbox = sweeping();
    for command in ["dress run sweep.toml", "dress durability sweep.toml --method plain"] {
        let whole = sandbox.run(command).stdout;
        for full in ["--output /dev/full", "> /dev/full"] {
            sandbox.run(&format!("{command} {full}")).exits(3).notes("6 of 6 points are kept");
            assert_eq!(sandbox.run(command).notes("resuming: 6 of 6").stdout, whole);
            assert!(sandbox.list("cache/dress").is_empty());
        }
    }
}
