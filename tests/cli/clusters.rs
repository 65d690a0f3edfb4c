//! What `run` shows of a cluster of many groups.

use crate::support::Sandbox;

/// Three groups of two copies. Nodes 1 and 2 hold all of the first, and one copy of each other.
const PAIRS: &str = "
    code.placement = 'replication:n=2'
    data = { size = 300, represents = '3 TB' }
    cluster = { layout = [[1, 2], [3, 1], [2, 4]], racks = 2 }
";

fn with_steps(steps: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", format!("{PAIRS}step = [{steps}]"));
    sandbox
}

#[test]
fn the_text_names_the_cluster_and_each_transfers_group() {
    let steps =
        "{ fail = [1] }, { repair = 'all' }, { corrupt = { group = 3, node = 4, packet = 1 } }";
    with_steps(steps)
        .run("dress run a.toml")
        .exits(0)
        .prints("3 groups on 4 nodes in 2 racks. A node is in 1.50 of the groups")
        .prints("In group 1, node 1 gets packet 1 from node 2.")
        .prints("In group 2, node 1 gets packet 1 from node 3.")
        .prints("packet 1 of group 3 on node 4 is damaged")
        .omits("node 1: 1");
}

#[test]
fn every_format_says_how_many_groups_are_lost() {
    let sandbox = with_steps("{ fail = [1, 2] }, { read = 'survivors' }");
    let run = |format: &str| sandbox.run(&format!("dress run a.toml --format {format}")).exits(1);
    run("text")
        .prints("The data of group 1 cannot be rebuilt")
        .prints("1 of 3 groups was not read");
    run("junit").prints("1 of 3 groups was not read").prints(r#"name="groups" value="3""#);
    let csv = run("csv");
    let fields =
        ["nodes", "groups", "groups_lost", "storage_overhead"].map(|it| csv.column(it).concat());
    assert_eq!(fields, ["4", "3", "1", "2.0"]);
}

#[test]
fn a_large_repair_is_summed_up_in_text_and_cut_short_in_json() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.toml",
        "code.placement = 'replication:n=2'
        data.size = 100
        cluster = { nodes = 40, groups = 12000, racks = 2 }
        step = [{ fail = { rack = 2 } }, { repair = 'all' }]",
    );
    let text =
        sandbox.run("dress run a.toml").prints("Nodes 21 to 40 are down").prints("12,000 copied");
    assert!(text.stdout.lines().count() < 20, "{}", text.stdout);
    let json = sandbox.run("dress run a.toml --format json").exits(0).json();
    let repair = &json["results"][0]["steps"][1];
    assert_eq!(repair["transfers"].as_array().unwrap().len(), 10_000);
    assert_eq!(repair["omitted"]["transfers"], 2000);
}

#[test]
fn the_report_pictures_the_racks_and_the_degraded_groups() {
    let sandbox = with_steps("{ fail = [1] }, { repair = 'all' }, { fail = [1] }");
    let page = sandbox.run("dress run a.toml --output /dev/null --report -").exits(0);
    page.prints("<title>node 1: 2 failures</title>")
        .prints("<title>node 2: 0 failures</title>")
        .prints("Of 3 groups, that held for 2 at the peak and for 2 at the end")
        .omits("data-run=")
        .omits("A tie between helpers");
    let simulated = "dress run scenarios/five-years.toml --output /dev/null --report -";
    sandbox.run(simulated).exits(0).prints("the load leans to the low-numbered nodes");
}

#[test]
fn the_report_of_the_largest_cluster_stays_small() {
    let sandbox = Sandbox::new();
    for racks in ["", ", racks = 1", ", racks = 100000"] {
        sandbox.write(
            "a.toml",
            format!(
                "code.placement = 'replication:n=2'
                data.size = 100
                cluster = {{ nodes = 100000, groups = 1000{racks} }}
                step = [{{ fail = {{ random = 20 }} }}]"
            ),
        );
        let page = sandbox.run("dress run a.toml --output /dev/null --report -").exits(0);
        assert!(page.prints("Failures by").stdout.len() < 1_500_000, "{racks}");
    }
}
