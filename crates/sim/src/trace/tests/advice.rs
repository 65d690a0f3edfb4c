use super::*;

#[test]
fn the_remedy_has_the_keys_that_the_table_needs() {
    let polls = (0..8).map(|at| format!("{},db,{}\n", 1_700_000_000 + at, at / 3 % 2));
    let polls = format!("Timestamp,instance,up\n{}", polls.collect::<String>());
    let pings = (0..8).map(|at| format!("{at},db,{}\n", if at == 5 { "lost" } else { "pong" }));
    let pings = format!("time,host,ping\n{}", pings.collect::<String>());
    let cases = [
        (
            &*pings,
            r#"time = "time", node = "host", event = "ping", offline = "lost", online = "pong", samples = true"#,
        ),
        (
            "time,host,state\n1,a,NotReady\n2,a,Ready",
            r#"time = "time", node = "host", event = "state", offline = "NotReady", online = "Ready""#,
        ),
        ("host,total,from,to\na,9,1,2", r#"time = "from", node = "host", end = "to""#),
        (
            "host,date,start,end\na,2024-03-01,08:00,09:00",
            r#"time = "start", date = "date", node = "host", end = "end""#,
        ),
        (
            "Events, March, 2024\nNodeName|TimeStart|TimeEnd|State\na|2024-03-01|2024-03-02|DOWN\nb|2024-03-02|Unknown|DRAIN",
            r#"time = "TimeStart", node = "NodeName", end = "TimeEnd""#,
        ),
        ("time,node,until\n1,2,3", r#"time = "time", node = "node", end = "until""#),
        ("a,2024-03-01,2024-03-02\nb,2024-03-02,2024-03-03", "time = 2, node = 1, end = 3"),
        ("serial,died\nZ1,2024-03-01", r#"time = "died", node = "serial", kind = "fail""#),
        (
            "disk,ds\n1,20240301\n2,20240302",
            r#"time = "ds", node = "disk", kind = "fail", dates = "yyyymmdd""#,
        ),
        ("5,1\n6,2", r#"time = 1, node = 2, kind = "fail""#),
        (
            "model,disk_id,failure_date\nA,7,20240301\nB,7,20240302",
            r#"time = "failure_date", node = ["model", "disk_id"], kind = "fail", dates = "yyyymmdd""#,
        ),
        (
            "date,serial_number,model,failure\n2024-03-01,Z1,A,0\n2024-03-01,Z2,A,1",
            r#"time = "date", node = "serial_number", kind = "fail", where = { failure = "1" }"#,
        ),
        (
            &polls,
            r#"time = "Timestamp", node = "instance", event = "up", offline = "0", online = "1", samples = true, dates = "unix", unit = "s""#,
        ),
        (
            r#"[{"at": 1, "host": "a", "site": "x", "what": "HostDown"}, {"at": 2, "host": "a", "site": "y", "what": "HostUp"}]"#,
            r#"time = "at", node = "host", event = "what", offline = "HostDown", online = "HostUp", where = { site = "x" }"#,
        ),
    ];
    for (text, keys) in cases {
        let error = parse(text, &plain(), N, 1).expect_err(text);
        assert!(error.remedy().contains(&format!("\"…\", {keys} }}`")), "{text}\n{error}");

        // Followed to the letter, the advice gives a trace with events.
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let trace = format!("failures.trace = {{ path = '{}', {keys} }}", file.path().display());
        let scenario =
            crate::Scenario::parse(&format!("code = {{ placement = 'fano', k = 3 }}\n{trace}"));
        let notices = scenario.unwrap_or_else(|error| panic!("{text}\n{error}")).notices().concat();
        assert!(!notices.contains("none of the nodes") && !notices.contains("add `"), "{notices}");
    }
}

#[test]
fn outages_with_a_duration_are_not_called_failures_without_a_word() {
    let error = parse("node,time,duration\n1,5,60", &plain(), N, 1).unwrap_err();
    assert!(error.remedy().contains("outages that last for \"duration\""), "{error}");
}

#[test]
fn a_table_with_a_column_for_each_machine_is_not_taken_for_failures() {
    let error = parse("Time,a,b,c\n1,1,1,0\n2,1,0,1", &plain(), N, 1).unwrap_err();
    assert!(error.remedy().contains("reshape the table"), "{error}");
}
