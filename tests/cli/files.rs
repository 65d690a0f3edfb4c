//! Scenarios, placements and traces as people save them.

use crate::support::Sandbox;

const SCENARIO: &str = "name = 'Café'\n[code]\nplacement = 'file:nodes.csv'\nk = 3\n[data]\nsize = '16 KiB'\n\
    [failures]\ntrace = 'trace.csv'\n[[step]]\nsimulate = '1h'\n[[step]]\nread = 'any-k'\n";
const NODES: &str = "1,2,3\n3,4,5\n1,5,6\n1,4,7\n2,5,7\n3,6,7\n2,4,6\n";
const TRACE: &str = "time,node,event\n10.5,1,fail\n20.25,2,offline\n30,2,online\n";

fn result(
    scenario: impl AsRef<[u8]>,
    nodes: impl AsRef<[u8]>,
    trace: impl AsRef<[u8]>,
) -> serde_json::Value {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.toml", scenario);
    sandbox.write("in/nodes.csv", nodes);
    sandbox.write("in/trace.csv", trace);
    let mut result =
        sandbox.run("dress run in/a.toml --format json").exits(0).json()["results"][0].take();
    result["notices"].take();
    result
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let expected = result(SCENARIO, NODES, TRACE);
    assert_eq!((&expected["name"], &expected["steps"][0]["failures"]), (&"Café".into(), &1.into()));
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
    ];
    for save in ways {
        assert_eq!(result(save(SCENARIO), save(NODES), save(TRACE)), expected);
    }
}

#[test]
fn spelling_and_spreadsheet_habits_make_no_difference() {
    let scenario = SCENARIO
        .replace("[code]", "[Code]")
        .replace("k = 3", "K = 3")
        .replace("16 KiB", "16KiB")
        .replace("any-k", " Any-K ")
        .replace("'file:", "' FILE: ");
    let rows = (1..)
        .zip(NODES.lines())
        .map(|(node, packets)| format!("Node {node};{};;\n", packets.replace(',', ";")));
    let nodes = format!(
        "The Fano plane;;;;;\n;;;;;\nNode;First;Second;Third;;\n{}\n",
        rows.collect::<String>()
    );
    let trace = "Outages in March\n\n Time ;NODE;Event;\n30;2;Online;\n;;;\n10,5;1; FAIL;\n20,25;2;offline;\n";
    let expected = result(SCENARIO, NODES, TRACE);
    assert_eq!(result(&scenario, &nodes, trace), expected);
    assert_eq!(result(&scenario, nodes.replace(';', "\t"), trace.replace(';', "\t")), expected);
}

#[test]
fn what_can_be_read_two_ways_is_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs.txt", "1 2\n2 3\n1 3\n");
    sandbox.run("dress placement file:pairs.txt").refuses("blocks:").notes("graph:");
    sandbox
        .write("dates.csv", "time,node,event\n01/02/2024 10:00,1,fail\n03/02/2024 10:00,2,fail\n");
    sandbox
        .run("dress run scenarios/trace.toml --set failures.trace=dates.csv")
        .refuses("day-first");
    sandbox.write("broken.csv", "time,node,event\n1,1,fail\nsoon,2,fail\n");
    sandbox
        .run("dress run scenarios/trace.toml --set failures.trace=broken.csv")
        .refuses("broken.csv:3")
        .notes("soon");
}
