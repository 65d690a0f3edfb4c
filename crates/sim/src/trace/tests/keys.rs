use super::*;

#[test]
fn a_row_with_no_time_or_no_machine_is_skipped_and_counted() {
    let texts = [
        "time,node,event\n,1,fail\n5,2,fail\n6,,fail",
        "time,node,event\nNA,1,fail\n5,2,fail\n6,NULL,fail",
        "node,time,event\n1,NaT,fail\n2,5,fail\n3",
        "[\n{\"node\": 1, \"event\": \"fail\"},\n{\"time\": 5, \"node\": 2, \"event\": \"fail\"},\n{\"time\": 6, \"node\": null}]",
    ];
    for text in texts {
        assert_eq!(events_with(text, &plain()), [(5.0, 2, Fail)], "{text}");
        let expected = "skipped 2 rows with no time or no machine, the first on line 2";
        assert_eq!(notices(text, &plain()), expected);
    }
    assert_refused("time,node,event\n1,,fail", &plain(), Some(2), "no row has both");
}

#[test]
fn a_row_with_an_end_is_an_outage() {
    let spec = TraceSpec { end: Some(named("to when")), ..plain() };
    let table = |rows: &str| format!("node,time,\"To\nwhen\",why\n{rows}");
    // The outages of node 1 overlap or touch, so they are one in any order.
    let expected = [(1.0, 1, Offline), (5.0, 2, Offline), (5.0, 2, Online), (9.0, 1, Online)];
    for rows in ["1,1,4,a\n1,2,3,b, c\n1,4,9\n2,5,5", "2,5,5\n1,4,9\n1,2,3\n1,1,4"] {
        assert_eq!(events_with(&table(rows), &spec), expected);
        assert_eq!(notices(&table(rows), &spec), "");
    }
    for open in ["", "Unknown", "None", "NULL", "NA", "NaT", "\\N"] {
        assert_eq!(events_with(&table(&format!("1,7,{open},x")), &spec), [(7.0, 1, Offline)]);
    }
    assert_refused(&table("1,7,6"), &spec, Some(3), "before its start");
    assert_refused(&table("1,2024-03-01,600"), &spec, Some(3), "only one is a date");
    // Only the end shows that these dates have the day first.
    assert_eq!(events_with(&table("1,01/02/2024,13/02/2024"), &spec)[1].0, 12.0 * 86_400.0);

    let with_events = TraceSpec { event: Some(named("why")), ..spec };
    let events = events_with(&table("1,1,2,offline\n2,3,4,fail\n3,5,6,planned"), &with_events);
    assert_eq!(events, [(1.0, 1, Offline), (2.0, 1, Online), (3.0, 2, Fail)]);
}

#[test]
fn several_columns_name_a_machine_and_a_kind_needs_none() {
    let spec = TraceSpec {
        node: vec![named("host"), named("slot")],
        kind: Some(Fail),
        machines: Machines::Listed(["A1/023", "a12/3", "x/y/z"].map(String::from).into()),
        ..plain()
    };
    let text = "time,host,slot\n1,a1,23\n2,a12,3\n3,A1,23.0\n4,x,y/z\n5,a1,";
    let events = flat(&parse(text, &spec, 3, 1).unwrap());
    assert_eq!(events, [(1.0, 1, Fail), (2.0, 2, Fail), (3.0, 1, Fail), (4.0, 3, Fail)]);

    let failures = TraceSpec { kind: Some(Fail), ..plain() };
    assert_eq!(events_with("1.5;2\n3;4", &failures), [(1.5, 2, Fail), (3.0, 4, Fail)]);
    assert_refused("time,node\n1,5,2", &failures, Some(2), "3 cells");
}

#[test]
fn the_date_may_have_a_column_of_its_own() {
    let text = "day,time,node,event\n2024-03-01,23:00:00,1,fail\n2024-03-02,01:00:00,2,fail\n,02:00:00,3,fail";
    let spec = TraceSpec { date: Some(named("day")), ..plain() };
    assert_eq!(events_with(text, &spec), [(0.0, 1, Fail), (7200.0, 2, Fail)]);
    assert!(notices(text, &spec).starts_with("skipped 1 row with no time"));
    assert!(notices(text, &plain()).contains("add `date = \"day\"`"));
    assert_eq!(notices("time,node,event\n23:00:00,1,fail", &plain()), "");

    let outages = "day,time,node,to\n2024-03-01,8:00,1,9:00\n2024-03-01,11:00 PM,2,2024-03-02 1:00";
    let events = events_with(outages, &TraceSpec { end: Some(named("to")), ..spec });
    let hours: Vec<_> = events.iter().map(|event| event.0 / 3600.0).collect();
    assert_eq!(hours, [0.0, 1.0, 15.0, 17.0]);
}

#[test]
fn where_keeps_only_some_rows() {
    let text = "system,time,node,event\n2,2024-01-01,1,fail\n18.0,2024-01-02,1,fail\n\
        b,2024-01-03,2,fail\n2,broken,,\n";
    let only = |column, values: &[&str]| {
        let values = values.iter().map(|&value| value.into()).collect();
        TraceSpec { filters: vec![Filter { column, values }], ..plain() }
    };
    assert_eq!(events_with(text, &only(named("System"), &["18"])), [(0.0, 1, Fail)]);
    assert_eq!(notices(text, &only(named("System"), &["18"])), "");
    let either = only(Column::Number(1), &["18", "B"]);
    assert_eq!(events_with(text, &either), [(0.0, 1, Fail), (86_400.0, 2, Fail)]);
    assert_refused(text, &only(named("system"), &["7"]), None, "rows have `18.0`, `2`, `b`");
    assert_refused(text, &only(named("site"), &["7"]), Some(1), "no column is named `site`");
    assert!(notices(text, &plain()).contains("`where = { system = \"2\" }`"));
}

#[test]
fn a_hash_starts_a_comment_unless_it_is_part_of_a_name() {
    let times = |rows: &str| -> Vec<f64> {
        let text = format!("node,time,event\na,1,fail\n{rows}");
        events_with(&text, &plain()).iter().map(|event| event.0).collect()
    };
    assert_eq!(times("#101,2,fail\n#8,3,fail\n\"#2\",4,fail"), [1.0, 2.0, 3.0, 4.0]);
    let comments = [
        "# 101,2,fail",
        "#7,2,fail",
        "#07,2,fail",
        "#A,2,fail",
        "#b,soon,fail",
        "#b,2,check this",
        "#b,2024-01-01,fail",
        "#b,2",
        "#,2,fail",
        "#node,time,event",
        "#b,\"2,fail",
    ];
    for comment in comments {
        assert_eq!(times(&format!("{comment}\na,9,fail")), [1.0, 9.0], "{comment}");
    }
    assert_eq!(times("#b,2,fail\n##b,3,fail"), [1.0, 2.0]);
    assert_eq!(events_with("time,node,event\n#1,20,fail\n2,3,fail", &plain()), [(2.0, 3, Fail)]);

    let by_number =
        TraceSpec { node: vec![Column::Number(1)], time: Some(Column::Number(2)), ..plain() };
    for text in [
        "#101,1,fail\n#102,2,fail",
        "# by hand\n#101,1,fail\nb,2,fail",
        "Title\n#101,1,fail\nb,2,fail",
    ] {
        assert_eq!(events_with(text, &by_number).len(), 2, "{text}");
        assert!(notices(text, &by_number).contains("such as `#101` on line"));
    }
    assert!(notices("#101,1,fail\n#2,2,fail", &by_number).contains("starts a comment on 1 line"));
    assert_refused("#1,1,fail\n#2,2,fail", &by_number, Some(1), "every row starts with `#`");
}

#[test]
fn rows_that_are_lost_to_a_hash_or_never_end_get_a_notice() {
    let tickets = "ticket,time,node,event\n#501,1,1,fail\n,2,2,fail\n# 502,3,3,fail";
    assert_eq!(events_with(tickets, &plain()), [(2.0, 2, Fail)]);
    assert!(notices(tickets, &plain()).contains("on 1 line in the form of a row, such as line 2"));
    assert_eq!(notices("time,node,event\n#1,1,fail\n2,2,fail", &plain()), "");

    let damaged = "node,time,event\n#101,1,fail\n#101,2,reboot\n#102,soon,fail\n#a note, no row";
    assert!(notices(damaged, &plain()).contains("skipped 2 lines of the same form"));

    let starts = TraceSpec { kind: Some(Offline), ..plain() };
    assert!(notices("time,node\n1,1", &starts).starts_with("no outage ever ends"));
    assert!(notices("time,node,event,end\n0,1,offline,9", &plain()).contains("name it with `end`"));
}

#[test]
fn a_failed_state_is_one_failure_however_often_it_is_polled() {
    let text = "1,1,online\n2,1,fail\n3,1,\n4,1,fail\n5,1,online\n6,1,fail";
    let polls = TraceSpec { samples: Some(true), ..plain() };
    assert_eq!(events_with(text, &polls), [(2.0, 1, Fail), (6.0, 1, Fail)]);
}

#[test]
fn only_rows_that_look_like_polls_get_the_notice() {
    let says_polls = |states: &str, samples| {
        let word = |state| if state == '0' { "offline" } else { "online" };
        let rows = (1..).zip(states.chars()).map(|(at, state)| format!("{at},1,{}\n", word(state)));
        notices(&rows.collect::<String>(), &TraceSpec { samples, ..plain() })
            .contains("samples = true")
    };
    assert!(says_polls("001", None) && says_polls("1110111", None));
    assert!(!says_polls("0011", None) && !says_polls("101010", None));
    assert!(!says_polls("001", Some(false)) && !says_polls("001", Some(true)));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn polls_give_the_events_of_their_changes(states in prop::collection::vec(any::<[bool; 3]>(), 1..20)) {
        let (mut polls, mut changes) = (String::new(), Vec::new());
        for (at, now) in states.iter().enumerate() {
            for node in 0..3 {
                let (word, kind) = if now[node] { ("online", Online) } else { ("offline", Offline) };
                polls += &format!("{at},{},{word}\n", node + 1);
                if now[node] != (at == 0 || states[at - 1][node]) {
                    changes.push((at as f64, node + 1, kind));
                }
            }
        }
        prop_assert_eq!(events_with(&polls, &TraceSpec { samples: Some(true), ..plain() }), changes);
    }
}
