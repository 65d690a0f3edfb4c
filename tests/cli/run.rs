//! `dress run` and `dress explore`, on one group.

use std::fs;

use serde_json::json;

use crate::support::{FANO, Sandbox};

#[test]
fn every_shipped_scenario_passes_and_says_what_it_shows() {
    let sandbox = Sandbox::new();
    let document = sandbox.run("dress run scenarios --format json").exits(0).json();
    assert!(document["passed"] == true && document["results"].as_array().unwrap().len() >= 40);
    for folder in ["scenarios", "scenarios/families"] {
        for name in sandbox.list(folder).iter().filter(|name| name.ends_with(".toml")) {
            assert!(sandbox.read(&format!("{folder}/{name}")).starts_with("# "), "{name}");
        }
    }
}

#[test]
fn json_has_the_promised_fields() {
    let document =
        Sandbox::new().run("dress run scenarios/decode.toml --format json").exits(0).json();
    let result = &document["results"][0];
    assert_eq!(result["code"], json!({ "n": 7, "theta": 7, "k": 3, "m": 6 }));
    let [fail, repair, read] = &result["steps"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!(
        [&fail["action"], &fail["passed"], &fail["nodes"]],
        [&json!("fail"), &json!(true), &json!([1, 3, 4])]
    );
    assert_eq!(
        ["copied", "decoded", "downloaded", "rejected"].map(|field| &repair[field]),
        [8, 1, 12, 0]
    );
    assert!(
        repair["transfers"]
            .as_array()
            .unwrap()
            .contains(&json!({ "packet": 1, "from": 1, "to": 3 }))
    );
    assert!(
        read["outcome"] == "exact"
            && read["subsets"] == 35
            && read["exhaustive"] == true
            && read["witness"].is_null()
    );
}

#[test]
fn a_failed_step_says_what_was_expected_and_who_shows_it() {
    let sandbox = Sandbox::new();
    let line = "dress run scenarios/fano.toml --set code.m=7";
    sandbox
        .run(line)
        .exits(1)
        .prints("expected outcome to be exact, but it is insufficient")
        .prints("shown by nodes 1, 2 and 3");
    let document = sandbox.run(&format!("{line} --format json")).exits(1).json();
    assert_eq!(document["results"][0]["steps"][2]["witness"], json!([1, 2, 3]));
    sandbox
        .run(&format!("{line} --format junit"))
        .exits(1)
        .prints("tests=\"3\"")
        .prints("failures=\"1\"");
    sandbox.run(&format!("{line} --format csv")).exits(1).prints(",false,3,insufficient,");
    sandbox.run(&format!("{line} -q")).exits(1).prints("read = \"any-k\" -> FAILED");
    assert_eq!(sandbox.run("dress run scenarios/fano.toml -q").exits(0).stdout, "");
}

#[test]
fn a_file_or_a_pipe_comes_back_in_the_out_folder() {
    let sandbox = Sandbox::new();
    let bytes: Vec<u8> = (0..100_003_u32).map(|index| (index * 31 % 251) as u8).collect();
    sandbox.write("input", &bytes);
    for (folder, line) in [
        ("a", "dress run --data input"),
        ("b", "cat input | dress run --data -"),
        ("c", "cat input | dress run --data /dev/stdin"),
    ] {
        sandbox.run(&format!("{line} scenarios/fano.toml --out {folder}")).exits(0);
        assert!(fs::read(sandbox.path(folder).join("recovered")).unwrap() == bytes);
        assert_eq!(sandbox.list(&format!("{folder}/node-2")), ["packet-3", "packet-4", "packet-5"]);
    }
    sandbox.run("dress run scenarios/fano.toml --out a").refuses("not an empty folder");
    sandbox.run("dress run scenarios/helpers.toml --out d").refuses("one result");
}

#[test]
fn json_depends_on_the_seed_and_on_nothing_else() {
    let sandbox = Sandbox::new();
    let line = "dress run scenarios/five-years.toml scenarios/racks.toml scenarios/every-failure.toml --format json";
    let first = sandbox.run(line).exits(0).stdout;
    for backend in mds_outer::Backend::available() {
        for threads in [1, 3] {
            assert!(
                sandbox.run(&format!("DRESS_BACKEND={backend} {line} --threads {threads}")).stdout
                    == first,
                "{backend}"
            );
        }
    }
    assert!(
        sandbox.run(&format!("{line} --seed 2")).stdout.replace("\"seed\": 2", "\"seed\": 1")
            != first
    );
    sandbox.run(&format!("DRESS_BACKEND=mmx {line}")).refuses("portable");
}

#[test]
fn verbose_traces_each_event_once() {
    let ran = Sandbox::new().run("dress run scenarios/fano.toml -v").exits(0).notes("node 2 fails");
    assert_eq!(ran.stderr.matches("is copied").count(), 6);
}

#[test]
fn bad_input_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.toml", format!("{FANO}[[step]]\nfail = [1]\n[[step]]\nrepiar = 'all'\n"));
    let ran = sandbox
        .run("dress run scenarios/fano.toml typo.toml -v")
        .refuses("typo.toml:9")
        .notes("did you mean `repair`");
    assert!(!ran.stderr.contains("fails"));
    sandbox.run("dress run typo.toml --check").refuses("typo.toml:9");
    sandbox.run("dress run scenarios --check").exits(0).prints("Nothing was run");
    sandbox.run("dress run nowhere.toml").refuses("nowhere.toml");
    sandbox.run("dress run scenarios/traces").refuses("no *.toml");
    sandbox.run("dress run scenarios/fano.toml --data nowhere").refuses("nowhere");
    sandbox.run("dress run scenarios/fano.toml --set code.kk=3").refuses("--set code.kk=3");
}

#[test]
fn a_rack_with_every_copy_is_warned_of() {
    let line = "dress run scenarios/fano.toml --set 'cluster.racks=[[1,3,4],[2,5],[6,7]]'";
    Sandbox::new().run(line).exits(0).notes("rack 1 holds every copy of packet 1");
}

#[test]
fn a_violation_is_saved_as_a_scenario_that_fails() {
    let sandbox = Sandbox::new();
    sandbox.run("dress explore scenarios/fano.toml --runs 300 --faults 4 --save found").exits(0);
    assert!(!sandbox.path("found").exists());
    sandbox.write("found/violation-1.toml", "mine");
    sandbox
        .run("dress explore scenarios/fano.toml --runs 300 --faults 5 --save found")
        .exits(1)
        .prints("violation-2.toml");
    assert_eq!(sandbox.read("found/violation-1.toml"), "mine");
    sandbox.run("dress run found/violation-2.toml").exits(1).prints("only 5 of the 6 packets");
    sandbox.run("dress explore scenarios/fano.toml --runs 1 --faults 8").refuses("1 to 7");
}
