//! The commands on placements: `families`, `placement`, `repair-table`, `analyze` and `design`.

use serde_json::{Value, json};

use crate::support::Sandbox;

fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn each_familys_example_runs_and_reads_back_from_each_form() {
    let sandbox = Sandbox::new();
    for example in
        column(&sandbox.run("dress families --format json").json()["families"], "example")
            .as_array()
            .unwrap()
    {
        let example = example.as_str().unwrap();
        let text = sandbox.run(&format!("dress placement {example}")).exits(0).stdout;
        for (format, prefix) in [("text", "blocks"), ("json", "file"), ("csv", "file")] {
            let line = format!(
                "dress placement {example} --format {format} > saved && dress placement {prefix}:saved"
            );
            assert_eq!(sandbox.run(&line).exits(0).stdout, text, "{line}");
        }
    }
    sandbox.run("dress placement complete:n=3 --format dot").prints("n1 -- n2 [label=\"1\"]");
    sandbox.run("dress placement regular:n=7,d=3").refuses("partial-regular");
}

#[test]
fn repair_tables_list_each_pattern() {
    let sandbox = Sandbox::new();
    let patterns = &sandbox
        .run("dress repair-table fano --failures 3 --format json")
        .exits(0)
        .json()["patterns"];
    let without_copy = column(patterns, "without_copy");
    assert_eq!(
        without_copy.as_array().unwrap().iter().filter(|packets| **packets != json!([])).count(),
        7
    );
    assert_eq!((&patterns[62]["failed"], &patterns[63]), (&json!([5, 6, 7]), &Value::Null));
    sandbox.run("dress repair-table fano --fail 4,3,1 --format csv").prints("1 3 4,1,,\n");
    sandbox.run("dress repair-table fano --fail 8").refuses("1 to 7");
    sandbox.run("dress repair-table fano --fail 0").refuses("numbered from 1");
    sandbox.run("dress repair-table fano").refuses("--failures");
}

#[test]
fn analysis_has_the_promised_fields() {
    let sandbox = Sandbox::new();
    let grid = sandbox.run("dress analyze grid:s=3 --max-k 5 --format json").exits(0).json();
    assert_eq!(column(&grid["rates"], "m"), json!([3, 5, 7, 8, 9]));
    assert_eq!(column(&grid["rates"], "mbr"), json!([3, 5, 6, 6, 6]));
    assert_eq!(
        ["alpha", "batch", "universally_good", "girth"].map(|field| grid[field].clone()),
        [json!([3, 3]), json!(5), json!(true), json!(4)]
    );

    let weak = sandbox.run("dress analyze ring:n=9,theta=31 --format json").exits(0).json();
    assert!(
        weak["universally_good"].is_null()
            && weak["rates"][1]["mbr"].is_null()
            && weak["rates"][1]["upper_bound"].is_null()
    );
    sandbox.write("typo.txt", "1 2 3\n3 4 5\n1 5 6\n1 4 7\n2 5 7\n3 6 7\n2 5 6\n");
    sandbox.run("dress analyze file:typo.txt").exits(0).prints("Should 5 be 4 on node 7?");
    sandbox
        .run("dress analyze fano --format latex")
        .prints("\n3 & 6 & 6 & 6 & 6 & 6 & 3.50 & 0.50 & 5 & ");
    sandbox.run("dress analyze fano --max-k 8").refuses("--max-k");
}

#[test]
fn what_is_not_proven_in_time_is_a_range() {
    let sandbox = Sandbox::new();
    let line = "dress analyze random:n=200,alpha=20,rho=5,seed=1 --time-limit 0.2s";
    let document =
        sandbox.run(&format!("{line} --format json")).exits(0).notes("--time-limit").json();
    let last = &document["rates"][19];
    assert!(
        document["cut_short"] == "time_limit"
            && last["proven"] == false
            && last["storage_overhead"].is_null()
    );
    assert!(last["m_at_least"].as_u64() < last["m"].as_u64());
    sandbox.run(line).exits(0).prints("Where M(k) is a range");
}

#[test]
fn a_design_is_proven_saved_and_named_in_a_scenario() {
    let sandbox = Sandbox::new();
    let line = "dress design --nodes 9 --k 3 --rho 2 --alpha 4 --save best.txt --format json";
    let best = &sandbox.run(line).exits(0).json()["candidates"][0];
    assert!(best["m"] == 9 && best["upper_bound"] == 9 && best["optimal"] == true);
    sandbox.run(line).refuses("exists already");
    sandbox.write(
        "use.toml",
        "code = { placement = 'blocks:best.txt', k = 3 }\nstep = [{ read = 'any-k' }]",
    );
    assert_eq!(
        sandbox.run("dress run use.toml --format json").exits(0).json()["results"][0]["code"]["m"],
        9
    );
    sandbox.run("dress design --nodes 7 --k 3 --rho 2 --alpha 3").refuses("does not divide");
}

#[test]
fn repair_figures_are_given_only_where_they_hold() {
    let sandbox = Sandbox::new();
    let figures = |code: &str| {
        let analysis = sandbox.run(&format!("dress analyze {code} --format json")).exits(0).json();
        json!(["d", "beta", "helpers", "resilience", "weakness"].map(|field| &analysis[field]))
    };
    assert_eq!(figures("fano"), json!([3, 1, [3, 3], 2, 0]));
    assert_eq!(figures("rs:n=14"), json!([null, null, null, null, 0]));
    assert_eq!(figures("ring:n=9,theta=31"), json!([null, null, [2, 2], null, 10]));
    // Seven helpers cannot be found among five other nodes.
    assert!(figures("random:n=6,alpha=7,rho=3")[0].is_null());
    let line = "dress design --nodes 6 --k 2 --rho 3 --alpha 7 --format json";
    let best = &sandbox.run(line).exits(0).json()["candidates"][0];
    assert!(best["d"].is_null() && best["helpers"][1].as_u64().is_some_and(|most| most <= 5));
}

#[test]
fn each_rate_says_whether_it_is_optimal() {
    let sandbox = Sandbox::new();
    let optimal = |code: &str| {
        let analysis = sandbox.run(&format!("dress analyze {code} --format json")).exits(0).json();
        column(&analysis["rates"], "optimal")
    };
    sandbox.write("prism.txt", "1 2 7\n2 3 8\n1 3 9\n4 5 7\n5 6 8\n4 6 9\n");
    assert_eq!(optimal("blocks:prism.txt"), json!([true, true, false]));
    // Here M(3) is below the bounds, and no placement has more.
    assert_eq!(optimal("regular:n=9,d=4"), json!([true, true, null, true]));
}

#[test]
fn latex_is_plain_ascii_with_its_symbols_in_math_mode() {
    let line = "dress analyze random:n=200,alpha=20,rho=5 --time-limit 0.1s --format latex";
    let table = Sandbox::new().run(line).exits(0).stdout;
    assert!(table.is_ascii() && table.contains("\n$k$ & $M(k)$ & "), "{table}");
    assert!(table.contains(r"$\le$") && table.contains(r"$\dots$"), "{table}");
}

#[test]
fn optimal_placements_are_listed_and_the_list_says_if_it_is_complete() {
    let sandbox = Sandbox::new();
    let list = |options: &str| {
        let found = sandbox.run(&format!("dress design {options} --format json")).exits(0).json();
        json!([
            found["candidates"].as_array().unwrap().len(),
            found["complete"],
            found["cut_short"]
        ])
    };
    assert_eq!(list("--nodes 10 --alpha 3 --rho 2 --k 3 --all"), json!([6, true, null]));
    assert_eq!(list("--nodes 10 --alpha 3 --rho 2 --k 4 --all --every-k"), json!([1, true, null]));
    assert_eq!(list("--nodes 10 --alpha 6 --rho 4 --k 6 --every-k"), json!([0, true, null]));
    assert_eq!(list("--nodes 57 --alpha 8 --rho 8 --k 2 --all"), json!([1, false, "size_limit"]));
    let cut = list("--nodes 18 --alpha 3 --rho 3 --k 2 --all --time-limit 0.1s");
    assert!(cut[1] == false && cut[2] == "time_limit", "{cut}");
}

#[test]
fn a_number_of_packets_gives_a_weak_design() {
    let sandbox = Sandbox::new();
    let line = "dress design --nodes 9 --k 4 --rho 2 --theta 16";
    let best = &sandbox.run(&format!("{line} --format json")).exits(0).json()["candidates"][0];
    assert!(best["theta"] == 16 && best["weakness"] == 4 && best["optimal"] == true, "{best}");
    sandbox.run(&format!("{line} --alpha 4")).refuses("--alpha");
    sandbox.run("dress design --nodes 9 --k 4 --rho 2 --theta 4").refuses("at least 5");
}
