//! What `durability` shows: bursts, bounds, and the costs by which codes are compared.

use crate::support::Sandbox;

fn with_scenario(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", text);
    sandbox
}

const CODES: &str = "
    data.per_node = '1 TB'
    failures.lifetime = 'afr:rate=2%'
    repair.duration = 'fixed:time=1h'
    durability.lifetimes = 200
    sweep.'code.placement' = ['rs:n=5,k=3', 'mbr:n=5,k=3']
";

#[test]
fn a_burst_has_no_horizon_and_no_yearly_figures() {
    let sandbox = with_scenario(
        "code.placement = 'replication:n=2'
        cluster = { nodes = 4, layout = 'partitioned' }
        durability.burst = 4",
    );
    let text = sandbox.run("dress durability a.toml --report page.html").exits(0);
    text.prints("2 groups on 4 nodes")
        .prints("4 random nodes, failed at once")
        .prints("loss in the burst   1.00")
        .prints("lost share          1.00")
        .prints("groups lost         2.00")
        .omits("within")
        .omits("mean time")
        .omits("a year");
    let page = sandbox.read("page.html");
    assert!(page.contains("Loss against storage") && !page.contains("Loss against repair"));
    let csv = sandbox.run("dress durability a.toml --format csv");
    assert_eq!(["burst", "mttdl_hours"].map(|it| csv.column(it).concat()), ["4", ""]);
}

#[test]
fn a_bound_says_why_it_is_one() {
    let sandbox = with_scenario(CODES);
    let line = "dress durability a.toml --set code.placement=rs:n=5,k=3";
    sandbox
        .run(&format!("{line} --method plain"))
        .exits(0)
        .prints("upper bound, since no loss was seen")
        .prints("mean time to loss   not known");
    let hasty = format!("{line} --method rare --set durability.lifetimes=4");
    sandbox.run(&hasty).exits(0).prints("a notice says why").notes("cannot vouch");
    let merged = format!("{hasty} -q --shard 1/1 --format json > 1.json; dress merge 1.json");
    sandbox.run(&merged).exits(0).notes("cannot vouch");
}

#[test]
fn a_comparison_of_codes_has_their_disk_reads() {
    let sandbox = with_scenario(CODES);
    let line = "dress durability a.toml --method plain";
    sandbox.run(line).exits(0).prints("overhead  repair/year  reads/year");
    let csv = sandbox.run(&format!("{line} --format csv"));
    let number = |column: &str, row: usize| csv.column(column)[row].parse::<f64>().unwrap();
    let reads_per_byte_sent =
        |row| number("read_bytes_per_year", row) / number("repair_bytes_per_year", row);
    // Each of an MBR code's d = 4 helpers reads its whole packet, and sends a quarter as much.
    assert_eq!([0, 1].map(|row| reads_per_byte_sent(row).round()), [1.0, 4.0]);
}

#[test]
fn a_notice_of_some_points_names_them() {
    let sandbox = with_scenario(
        "code = { placement = 'fano', k = 3 }
        durability.burst = 1
        sweep.'cluster.racks' = [7, [[1, 3, 4], [2, 5], [6, 7]]]",
    );
    sandbox
        .run("dress durability a.toml")
        .exits(0)
        .notes("a.toml [cluster.racks=[[1,3,4],[2,5],[6,7]]]: rack 1 holds every copy")
        .notes("a.toml: the loss is zero because");
}
