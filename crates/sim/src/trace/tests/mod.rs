//! Tables in many shapes, each with the events that it must give.

mod advice;
mod keys;
mod times;

use std::path::PathBuf;

use proptest::prelude::*;

use super::*;
use crate::model::TraceKind::{self, Fail, Offline, Online};
use crate::units::Time;

const N: usize = 7;

type Events = Vec<(f64, usize, TraceKind)>;

pub(super) fn seeded() -> ProptestConfig {
    let rng_seed = prop::test_runner::RngSeed::Fixed(1);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn plain() -> TraceSpec {
    TraceSpec { path: "t".into(), ..TraceSpec::default() }
}

fn words(word: &str) -> Option<Vec<String>> {
    Some(vec![word.into()])
}

fn flat(trace: &Trace) -> Events {
    trace.events.iter().map(|event| (event.at.seconds(), event.node.number(), event.kind)).collect()
}

#[track_caller]
fn events_with(text: &str, spec: &TraceSpec) -> Events {
    flat(&parse(text, spec, N, 1).unwrap_or_else(|error| panic!("{text}\n{error}")))
}

#[track_caller]
fn assert_refused(text: &str, spec: &TraceSpec, line: Option<usize>, cause: &str) {
    let error = parse(text, spec, N, 1).expect_err(text);
    assert!(error.cause().contains(cause), "{text}\n{error}");
    assert_eq!(error.place().and_then(Place::line), line, "{text}\n{error}");
}

fn named(name: &str) -> Column {
    Column::Name(name.into())
}

fn notices(text: &str, spec: &TraceSpec) -> String {
    parse(text, spec, N, 1).unwrap_or_else(|error| panic!("{text}\n{error}")).notices.join("\n")
}

#[test]
fn every_layout_gives_the_same_events() {
    let layouts = [
        "time,node,event\n1.5,2,offline\n60,3,fail\n",
        "1.5,2,offline\n60,3,fail",
        "60,3,fail\n1.5,2,offline",
        "Event , NODE , Time \n OFFLINE , 2 , 1.5 \n Fail , 03 , 1min",
        "time;node;event\n1,5;2,0;offline\n60;3;fail",
        "1,5;2;offline\n60,0;3,0;fail",
        "1,5\t2\toffline\n6e1\t3E+00\tfail",
        "sep=;\nOutages, March, 2024;;\n;;\ntime;node;event;\n1.5;2;offline;;\n  \n60;3;fail\n;;\n",
        "2024 outages,,\n1.5,2,offline\n60,3,fail",
        "# Source: \"us\n# node,time,event\n2,1.5,offline\n# a gap\n3,60,fail",
        "```csv\n\"time\", \"node\", \"event\"\n\"1,5\", \"2\", \"offline\"\n0:01:00,3,fail\n```",
        "time,node,event,note\n1.5,2,offline,\"a, b\nc\"\ntime,node,event,note\n60,3,fail,a;b;c",
        "time|node|event|why|\n1.5|2|offline|a, b, c; d; e|\n60|3|fail||\n",
        "1.5|2|offline\n60|3|fail",
        " node | time | event\n------+------+------\n 2 | 1.5 | offline\n 3 | 60 | fail\n(2 rows)",
        "| time | node | event |\n|---|---|---|\n| 1.5 | 2 | offline |\n| 60 | 3 | fail |",
        "time,node,event\n----,----,-----\n1.5,2,offline\n60,3,fail",
        "\"note\n(a, b, c)\",time,node,event\n,1.5,2,offline\n\"x\n# y, z, w\",60,3,fail",
        "A \"title\n\"time\n\";node;event\n1.5;2;offline\n60;3;fail",
        r#"[{"time": 1.5, "node": 2, "event": "offline", "x": {"y": []}}, {"event": "fail", "Node": "3", "time": "1 min"}]"#,
        r#"{"name": "x", "events": [[1.5, 2, "offline"], [60, 3, "fail"]]}"#,
        r#"[["node", "time", "event"], [2, 1.5, "offline"], [3, 60, "fail"]]"#,
        "{\"time\": 1.5, \"node\": 2, \"event\": \"offline\"}\n\n# x\n[60, 3, \"fail\"]\n",
    ];
    for text in layouts {
        assert_eq!(events_with(text, &plain()), [(1.5, 2, Offline), (60.0, 3, Fail)], "{text}");
    }
}

#[test]
fn columns_and_events_can_be_named() {
    let by_number = TraceSpec {
        time: Some(Column::Number(3)),
        node: vec![Column::Number(1)],
        event: Some(Column::Number(2)),
        unit: Some(Time::unit("h").unwrap()),
        offline: words("1"),
        online: words("0"),
        ..plain()
    };
    let by_name = TraceSpec { time: Some(Column::Name("When".into())), ..by_number.clone() };
    let expected = [(1800.0, 4, Offline), (7200.0, 4, Online)];
    assert_eq!(events_with("4,1,0.5\n4,0,2", &by_number), expected);
    assert_eq!(events_with("who,what,when\n4,1,0.5\n4,0,2", &by_number), expected);
    assert_eq!(events_with("who,what,when\n4,1,0.5\n4,0,120min", &by_name), expected);
    assert_refused("4,1,0.5", &by_name, Some(1), "no column is named `When`");
    assert_refused(
        "1,2,3",
        &TraceSpec { time: Some(Column::Number(2)), ..plain() },
        None,
        "both column 2",
    );
    assert_refused("1,2,3", &TraceSpec { fail: words("1"), ..by_number }, None, "two meanings");
}

#[test]
fn a_malformed_row_gets_its_line_and_cause() {
    let cases = [
        ("time,node,event\n\n# c\n1,2,fail\n\nsoon,2,fail", 6, "cannot read `soon` as a time"),
        ("soon,2,fail\n1,2,fail", 1, "cannot read `soon`"),
        ("5,1\n1,2,fail", 1, "no event"),
        ("1,2,fail\n-5,2,fail", 2, "cannot read `-5`"),
        ("1,2,fail\n#VALUE!,2,fail", 2, "cannot read `#VALUE!`"),
        ("1,2,fail\n5m,2,fail", 2, "minutes or months"),
        ("1,2,fail\n1:30,2,fail", 2, "not hours, minutes and seconds"),
        ("1,2,fail\n1e99,2,fail", 2, "past the limit"),
        ("1,2,fail\n2,5,3,fail", 2, "4 cells"),
        ("1,2,fail\n\"1,500\",3,fail", 2, "decimals or thousands"),
        ("1,2,fail,\"oops\n2,3,fail\n3,4,fail", 1, "not closed"),
        ("1,2,fail\ntime,node,event\n2,3,fail", 1, "above the header"),
        ("1,2,fail\n2024-01-01,2,fail", 2, "only one is a date"),
        ("host,when,what\n1,2,fail", 1, "no column is named `time`"),
        ("time,node,event,time\n1,2,fail,3", 1, "two columns"),
        ("1 2 fail", 1, "has only one"),
        ("1,2,down\n2,2,up", 1, "no row has a known event"),
        ("[\n[1, 2, \"fail\"],\n[\"x\", 2, \"fail\"]\n]", 3, "cannot read `x`"),
        ("[\n[1, 2, \"fail\"],\n[2, [3], \"fail\"]\n]", 3, "not text or a number"),
        ("[\n[1, 2, \"fail\"],\n7]", 3, "neither an object nor an array"),
        ("[\n{\"time\": 1}]", 2, "no column is named `node`"),
        ("[\n[1, 2, \"fail\"]\n[2, 2, \"fail\"]]", 3, "malformed"),
    ];
    for (text, line, cause) in cases {
        assert_refused(text, &plain(), Some(line), cause);
    }
    assert_refused("", &plain(), None, "empty");
    assert_refused(&"[".repeat(100_000), &plain(), Some(1), "malformed");
}

#[test]
fn skipped_rows_and_doubtful_times_get_notices() {
    let notices = |text| parse(text, &plain(), N, 1).unwrap().notices;
    assert_eq!(notices("time,node,event\n1,1,fail"), [""; 0]);
    assert_eq!(
        notices("1,1,online\n2,1,reboot\n3,1,reboot\n4,1,fail"),
        [
            "skipped 2 rows with other events: `reboot` (2)",
            "skipped 1 `online` row with no open outage"
        ]
    );
    assert_eq!(notices("time,node,event"), ["none of the nodes has an event"]);
    assert!(notices("1700000000,1,fail\n1700086400,2,fail")[0].contains("Unix times"));
}

#[test]
fn machines_are_listed_ranked_or_sampled() {
    let text =
        "1,a,fail\n2,B,fail\n3,c,fail\n4,c,fail\n5,b,offline\n6,c,fail\n7,a,online\n8,a,online";
    let load = |machines| parse(text, &TraceSpec { machines, ..plain() }, 2, 1);
    let nodes = |machines| {
        flat(&load(machines).unwrap())
            .iter()
            .map(|&(at, node, _)| (at as u32, node))
            .collect::<Vec<_>>()
    };
    let listed = |names: &[&str]| Machines::Listed(names.iter().map(|&name| name.into()).collect());
    assert_eq!(nodes(Machines::Busiest), [(2, 2), (3, 1), (4, 1), (5, 2), (6, 1)]);
    assert_eq!(nodes(listed(&["b", " A"])), [(1, 2), (2, 1), (5, 1)]);
    assert_eq!(nodes(listed(&["idle", "a"])), [(1, 2)]);
    for (names, cause) in
        [(&["a"][..], "2 nodes"), (&["a", "A"], "twice"), (&["x", "y"], "none of")]
    {
        assert!(load(listed(names)).unwrap_err().cause().contains(cause));
    }

    let rows: Vec<_> = (0..100).map(|machine| format!("{machine},m{machine},fail\n")).collect();
    let sample = |text: String, seed| parse(&text, &plain(), N, seed).unwrap().events;
    assert_eq!(sample(rows.concat(), 1).len(), N);
    assert_eq!(sample(rows.concat(), 1), sample(rows.iter().rev().cloned().collect(), 1));
    assert_ne!(sample(rows.concat(), 1), sample(rows.concat(), 2));
    // Numbered from 0, the machines keep their order.
    assert_eq!(events_with("1,0,fail\n2,1,fail", &plain()), [(1.0, 1, Fail), (2.0, 2, Fail)]);
}

#[test]
fn overlapping_outages_merge_and_empty_ones_stay() {
    let text =
        "1,1,offline\n2,1,offline\n3,1,online\n4,1,online\n9,2,offline\n9,2,online\n9,1,fail";
    let expected =
        [(1.0, 1, Offline), (4.0, 1, Online), (9.0, 2, Offline), (9.0, 2, Online), (9.0, 1, Fail)];
    assert_eq!(events_with(text, &plain()), expected);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_node_is_offline_while_any_outage_is_open(outages in prop::collection::vec((1..4_usize, 0..20_u32, 0..8_u32), 1..20)) {
        let text: String = outages.iter().map(|(node, start, length)| format!("{start},{node},offline\n{},{node},online\n", start + length)).collect();
        let events = events_with(&text, &plain());
        for node in 1..4 {
            let own: Vec<_> = events.iter().filter(|event| event.1 == node).collect();
            prop_assert!(own.chunks(2).all(|pair| matches!(pair, [(_, _, Offline), (_, _, Online)])));
            for now in 0..30 {
                let is_out = outages.iter().any(|&(at, start, length)| at == node && (start..start + length).contains(&now));
                let last = own.iter().rfind(|event| event.0 <= f64::from(now));
                prop_assert_eq!(last.is_some_and(|event| event.2 == Offline), is_out);
            }
        }
    }
}

fn in_workspace(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../..", path].iter().collect()
}

#[test]
fn the_shipped_trace_loads_without_a_notice() {
    let trace =
        load(&TraceSpec { path: in_workspace("scenarios/traces/synthetic.csv"), ..plain() }, N, 1)
            .unwrap();
    assert_eq!((trace.events.len(), trace.notices.len()), (17, 0));
}

#[test]
#[ignore = "reads ../shared"]
fn the_public_traces_load_as_they_are() {
    let name = |name: &str| Some(Column::Name(name.into()));
    let infinite = TraceSpec {
        path: in_workspace("../shared/traces/infinitehbd/fault_trace.json"),
        time: name("event_time"),
        node: name("node_id").into_iter().collect(),
        event: name("event_type"),
        unit: Time::unit("d").ok(),
        offline: words("fault_start"),
        online: words("fault_end"),
        ..plain()
    };
    let google = TraceSpec {
        path: in_workspace("../shared/traces/google-2011/machine_events.csv"),
        unit: Time::unit("us").ok(),
        offline: words("1"),
        online: words("0"),
        ..plain()
    };
    // The counts come from a separate script.
    for (spec, machines, events, last) in
        [(infinite, 231, 1164, 30_151_854.0), (google, 12_583, 17_817, 2_506_135.0)]
    {
        let trace = load(&spec, machines, 1).unwrap();
        assert_eq!(
            (trace.events.len(), trace.events[events - 1].at.seconds().floor()),
            (events, last)
        );
        let notices = trace.notices.join("\n");
        assert!(
            notices.contains(&format!("{machines} machines")) && !notices.contains("polls"),
            "{notices}"
        );
    }
}
