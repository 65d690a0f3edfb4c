use itertools::Itertools;

use super::*;

/// The groups of three nodes with the notices, or the error.
fn read(text: &str, pool: Option<usize>) -> Result<(String, Vec<String>), Error> {
    let mut notices = Vec::new();
    let groups =
        parse(text, 3, pool, &mut notices).map_err(|error| error.in_file("f".as_ref(), text))?;
    Ok((groups.members.chunks(3).map(|group| group.iter().join("")).join(" "), notices))
}

const GROUPS: &str = "524 135";

const DUMP: &str = "dumped all
version 812
stamp 2024-03-02 10:15:01.204117
last_osdmap_epoch 0
PG_STAT OBJECTS STATE           STATE_STAMP                VERSION UP      UP_PRIMARY ACTING  ACTING_PRIMARY SCRUB_SCHEDULING
2.1f         12 active+remapped 2024-03-02 10:01:44.019272   31'12 [4,1,3]          4 [0,1,3]              0 queued for scrub
2.a           9 active+clean    2024-03-02 10:01:44.019391    31'9 [0,2,4]          0 [0,2,4]              0 no scrub is scheduled

2 21 0 0
sum 21 0 0
OSD_STAT USED    AVAIL  HB_PEERS  PG_SUM
4        1.0 GiB 19 GiB [0,1,2]        2
sum      5.0 GiB 95 GiB

* NOTE: Omap statistics are gathered during deep scrub.";

const STATS: &str = r#"[{"pgid": "2.1f", "stat_sum": {"num_bytes": 7}, "acting": [0, 1, 3], "up": [4, 1, 3]},
    {"pgid": "2.a", "up": [
        0,
        2,
        4
    ], "acting": [0, 2, 4], "blocked_by": []}]"#;

#[test]
fn every_form_gives_the_same_groups() {
    let texts = [
        "5 2 4\n1 3 5",
        "# From the planner\n4,1,3\n\n0,2,4,\n",
        "[[5, 2, 4], [1, 3, 5]]",
        "[4,1,3]\n[0,2,4]",
        "{\"b\": [5, 2, 4], \"a\": [1, 3, 5]}",
        "group;node 1;node 2;node 3\n1;5;2;4\n2;1;3;5",
        "Group,Nodes\nGroup 1,5,2,4\nGroup 2,1,3,5",
        "group,nodes\n1,\"5,2,4\"\n2,\"1,3,5\"",
        "pg osd1 osd2 osd3\n1.0 4 1 3\n1.1 0 2 4",
        "node1,node2,node3\n5,2,4\n1,3,5",
        ",0,1,2\n0,5,2,4\n1,1,3,5",
        "g2 5 2 4\ng1 1 3 5",
        "Group 1: 5 2 4\nGroup 2: 1 3 5",
        "group,node\n7,5\n7,2\n3,1\n7,4\n3,3\n3,5",
        "node1,node2,node3,group\n5,2,4,1\n1,3,5,2",
        "group,node3,node1,node2\n1,4,5,2\n2,5,1,3",
        "osd;pg\n5;7\n2;7\n1;3\n4;7\n3;3\n5;3",
        "5.0 2.0 4.0\n1.0 3.0 5.0",
        DUMP,
        "PG   OBJECTS STATE        SINCE UP        ACTING\n2.1f 12 active+clean 3h [4,1,3]p4 [0,1,3]p0\n2.a 9 active+clean 3h [0,2,4]p0 [0,2,4]p0",
        "pg_stat\tacting\tup\n2.1f\t[0,1,3]\t[4,1,3]\n2.a\t[0,2,4]\t[0,2,4]",
        "osdmaptool: osdmap file 'map'\npool 2 pg_num 2\n2.0\t[4,1,3]\t4\n2.1\t[0,2,4]\t0\n#osd\tcount\nosd.0\t1\n in 5\n avg 1 stddev 0.4 (0.4x)\nsize 3\t2",
        "2.0 raw ([2,1,3], p2) up ([4,1,3], p4) acting ([0,1,3], p0)\n2.1 raw ([0,2,4], p0) up ([0,2,4], p0) acting ([0,2,4], p0)",
        "rule 1 (data), x = 0..1, numrep = 3..3\nCRUSH rule 1 x 0 [4,1,3]\nCRUSH rule 1 x 1 [0,2,4]\nrule 1 (data) num_rep 3 result size == 3:\t2/2",
        STATS,
        &format!("dumped pgs\n{{\"pg_ready\": true, \"pg_stats\": {STATS}}}"),
        &format!(
            "{{\"pg_map\": {{\"pg_stats\": {STATS}, \"osd_stats\": [{{\"up\": 1}}]}}}}\ndumped all"
        ),
        "{\"pgid\": \"2.0\", \"up\": [4, 1, 3]}\n{\"pgid\": \"2.1\", \"up\": [0, 2, 4]}",
    ];
    for text in texts {
        assert_eq!(read(text, None), Ok((GROUPS.into(), Vec::new())), "{text}");
    }
}

#[test]
fn what_is_assumed_gets_a_notice() {
    for (text, notice) in [
        ("group,first,second,third\n1,sdj,sdb,sdd\n2,sda,sdc,sdj", "`sda` is 1"),
        ("host10 host2 host4\nhost1 host3 host10", "`host10` is 5"),
        ("group,node1,node2,node3,note\n1,5,2,4,new\n2,1,3,5,", "left out: `note`"),
        (
            "id,pg,replica,osd\n1,7,0,5\n2,7,1,2\n3,7,2,4\n4,3,0,1\n5,3,1,3\n6,3,2,5",
            "left out: `id`, `replica`",
        ),
        ("1.0 [9,1,3]\n1.1 [0,2,9]", "`9` is 5"),
        ("Our cluster\ngroup,a,b,c\n1,5,2,4\n2,1,3,5", "line 1 (`Our cluster`) is skipped"),
        ("1.0 [4,1,3]\n2.0 [0,2,4]", "all 2 pools"),
        ("PG_STAT ACTING\n1.0 [4,1,3]\n1.1 [0,2,4]", "`acting` sets are taken"),
    ] {
        let (groups, notices) = read(text, None).unwrap();
        assert_eq!(groups, GROUPS, "{text}");
        assert!(notices.len() == 1 && notices[0].contains(notice), "{text}: {notices:?}");
    }
}

#[test]
fn a_suffix_picks_a_pool() {
    let text = "1.0 [0,NONE]\n7.0 [4,1,3]\n7.1 [0,2,4]";
    assert_eq!(read(text, Some(7)), Ok((GROUPS.into(), Vec::new())));
    assert_eq!(read(text, Some(2)).unwrap_err().remedy(), "its pools are 1, 7");
    assert!(read("1 2 3", Some(2)).unwrap_err().cause().contains("not one of Ceph's"));
}

#[test]
fn a_bad_group_is_named() {
    for (text, line, message) in [
        ("1 2 3\n4 5 4", Some(2), "group 2 has node `4` twice"),
        ("1 2 3\n4 5", Some(2), "group 2 has 2 nodes, but the code has 3"),
        ("group,a,b\n7,1,2\n8,3,4", Some(2), "group 7 has 2 nodes"),
        ("1,5,2,4\n2,1,3,5", Some(1), "put a header such as `group,nodes`"),
        ("1 2 3\n4 5 x\n1 2 6", Some(2), "`x` is not a number"),
        ("[[0, 1, 2], [3, 2147483647, 1]]", Some(1), "group 2 has a place with no disk"),
        ("group,node1,node2,node3", None, "holds no group"),
        ("1.0 [0,1,2]\n1.x [3,2,1]", Some(2), "does not begin with a group's name"),
        ("1.0 [0,1,2]\n,2,1]", Some(2), "does not begin with a group's name"),
        ("# Nothing\n", None, "holds no group"),
        ("1.0 [0,1,2]\n1.1 [3,2147483647,1]", Some(2), "group 1.1 has a place with no disk"),
        ("1.0 [0,1,2]p0\n1.1 [NONE,3,1]p3", Some(2), "group 1.1 has a place with no disk"),
        ("1.0 [0,1,2]\n1.1 []", Some(2), "group 1.1 has 0 nodes"),
        ("1.0 [0,1,2]\n1.1 [3,x,1]", Some(2), "group 1.1 has `x` among its disks"),
        ("1.0 [0,1,2]\n1.1 [3,1", Some(2), "group 1.1 has no list of disks"),
        ("1.0 [0,1,2]\n1.0 [0,1,2]", Some(2), "group 1.0 is listed twice"),
        ("1.0 [0,1]\n7.0 [0,1,2]", Some(1), "as in `#7`"),
        ("CRUSH rule 0 x 5 [1,2]", Some(1), "group x 5 of rule 0 has 2 nodes"),
        ("PG_STAT STATE UP ACTING", None, "lists no placement group"),
        ("{\"pg_ready\": false}", None, "lists no placement group"),
        (
            "[{\"pgid\": \"1.b\", \"up\": [1, 2147483647, 0]}]",
            None,
            "group 1.b has a place with no disk",
        ),
        ("[{\"pgid\": \"1.b\"}]", None, "group 1.b has no list of disks"),
        ("dumped all\n[{\"pgid\": \"1.b\", \"up\": [1, 2, 0]}, {\"pg", Some(2), "not the JSON"),
    ] {
        let error = read(text, None).unwrap_err();
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!(error.place().unwrap().line(), line, "{text}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_shared_cases_are_read() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/cases/layouts");
    let load = |file| {
        load_layout(file, &folder, 3, &mut Vec::new())
            .map(|(groups, _)| groups.members.iter().join(""))
    };
    for file in ["pgs-brief.txt", "pgs-brief.json", "crushtool.txt", "groups.csv"] {
        assert_eq!(load(file).as_deref(), Ok("426153614325"), "{file}");
    }
    assert!(load("pgs-degraded.txt").unwrap_err().cause().contains("group 1.1"));
}
