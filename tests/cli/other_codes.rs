//! LRC, Clay, MBR and Reed–Solomon codes in the commands that take a code name, and in `run`.

use itertools::Itertools;
use serde_json::json;

use crate::support::Sandbox;

#[test]
fn each_is_listed_and_has_a_placement_but_no_analysis() {
    let sandbox = Sandbox::new();
    let listed = sandbox.run("dress families --format json").json();
    let families = listed["other_codes"].as_array().unwrap();
    assert_eq!(families.iter().map(|it| &it["name"]).collect_vec(), ["lrc", "clay", "mbr"]);
    for example in families.iter().map(|it| it["example"].as_str().unwrap()) {
        sandbox.run("dress families").prints(example);
        sandbox
            .run(&format!("dress placement {example}"))
            .exits(0)
            .prints("13\n14\n")
            .notes("one packet");
        sandbox
            .run(&format!("dress analyze {example}"))
            .refuses("not a fractional repetition code");
    }
    sandbox.run("dress analyze rs:n=6,k=4").exits(0);
    sandbox.run("dress placement clay:n=6,k=4,d=6").refuses("clay:n=6,k=4,d=5");
}

#[test]
fn the_repair_table_has_the_transfers_that_a_run_makes() {
    let sandbox = Sandbox::new();
    let cases = [
        ("rs:n=6,k=4", 2, [1.0, 1.0]),
        ("lrc:data=4,local=2,global=2", 3, [1.0, 1.0]),
        ("lrc:data=4,local=2,global=2", 8, [1.0, 1.0]),
        ("clay:n=6,k=4", 1, [0.5, 0.5]),
        ("mbr:n=6,k=3,d=4", 6, [1.0, 0.25]),
    ];
    for (code, node, [read, sent]) in cases {
        let line = format!("dress repair-table {code} --fail {node} --format json");
        let row = &sandbox.run(&line).exits(0).json()["patterns"][0];
        assert!(
            row["decodings"][0]["read"] == read && row["decodings"][0]["sent"] == sent,
            "{row}"
        );

        let steps = format!("step = [{{ fail = [{node}] }}, {{ repair = 'all' }}]");
        sandbox.write("a.toml", format!("code.placement = '{code}'\ndata.size = 999\n{steps}"));
        let run = sandbox.run("dress run a.toml --format json").exits(0).json();
        let mut made = run["results"][0]["steps"][1]["transfers"].clone();
        for transfer in made.as_array_mut().unwrap() {
            let fragment = transfer.as_object_mut().unwrap().remove("fragment");
            assert_eq!(fragment, (sent < 1.0).then_some(json!(true)), "{code}");
        }
        assert_eq!(row["transfers"], made, "{code}");
    }
}

#[test]
fn the_repair_table_of_an_lrc_shows_which_patterns_decode() {
    let sandbox = Sandbox::new();
    let table = "dress repair-table lrc:data=12,local=2,global=2";
    let rows = sandbox.run(&format!("{table} --failures 4 --format json")).exits(0).json();
    let length = |list: &serde_json::Value| list.as_array().unwrap().len();
    let rows = rows["patterns"].as_array().unwrap();
    let whole = rows.iter().filter(|row| length(&row["decodings"]) == length(&row["failed"]));
    assert_eq!((whole.count(), rows.len()), (2264, 2516));
    // Node 7 has its local group, though the file as a whole is lost.
    sandbox
        .run(&format!("{table} --fail 1,2,3,4,7"))
        .prints("node 7 decodes from nodes 8, 9, 10, 11, 12, 14")
        .prints("cannot be decoded: node 1, 2, 3, 4\n");
    let csv = sandbox.run(&format!("{table} --fail 1,2,3,4,7 --format csv"));
    assert_eq!(csv.column("to"), ["7", "7", "7", "7", "7", "7", "", "", "", ""]);
}

#[test]
fn a_run_tells_of_fragments_reads_and_sets_that_do_not_decode() {
    let sandbox = Sandbox::new();
    let run = |code: &str, steps: &str, format: &str| {
        let data = "data = { size = 999, per_node = '4 TB' }";
        sandbox.write("a.toml", format!("code.placement = '{code}'\n{data}\nstep = [{steps}]"));
        sandbox.run(&format!("dress run a.toml --format {format}"))
    };
    let repair = "{ fail = [1] }, { repair = 'all' }";
    run("mbr:n=5,k=3", repair, "text")
        .prints("a fragment of packet 2 from node 2")
        .prints("4 TB from 4 helpers")
        .prints("The helpers read 16 TB")
        .omits("Reed–Solomon");
    assert_eq!(run("mbr:n=5,k=3", repair, "csv").column("read_bytes"), ["16000000000000"]);
    run("lrc:data=4,local=2,global=1", "{ fail = [1, 2, 5] }, { read = 'survivors' }", "text")
        .exits(1)
        .prints("enough packets, but not ones that the code can decode from");
}
