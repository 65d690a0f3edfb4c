use fr_core::ErrorKind;
use fr_core::formats::Reading::{Blocks, Detect, Matrix};

use crate::{SAMPLE, assert_reads, assert_refuses, parsed, refusal};

#[test]
fn lines_of_packets() {
    let texts = [
        "1 2 3\n3 4 5\n1 4 5\n1 2 4\n",
        "# a comment\n 3 2 1 # rack A\n\n3\t4\t5\n1, 4, 5\n1;2;4",
        "0 1 2\n2 3 4\n0 3 4\n0 1 3",
        "1 2 3; 3 4 5; 1 4 5; 1 2 4",
        "V1: {1, 2, 3}\nV2: {3, 4, 5}\nV3: {1, 4, 5}\nV4: {1, 2, 4}",
        "V1 = {1,2,3}, V2 = {3,4,5},\nV3 = {1,4,5}, V4 = {1,2,4}",
        "Node 1: 1 2 3\nNode 2: 3 4 5\nNode 3: 1 4 5\nNode 4: 1 2 4",
        "Node #1 [1, 2, 3]\nNode #2 [3, 4, 5]\nNode #3 [1, 4, 5]\nNode #4 [1, 2, 4]",
        "1 -> 1 2 3\n2 -> 3 4 5\n3 -> 1 4 5\n4 -> 1 2 4",
        "n10: 1 2 4\nn1: 1 2 3\nn2: 3 4 5\nn9: 1 4 5",
        "{1,2,3}, {3,4,5},\n{1,4,5}, {1,2,4}",
        "{1,2,3}, {3,4,5}, {1,4,5},\n{1,2,4}",
        "(1,2,3) (3,4,5) (1,4,5) (1,2,4)",
        "(1, 2, 3)\n(3, 4, 5)\n(1, 4, 5)\n(1, 2, 4)",
        "a b c\nc d e\na d e\na b d",
        "p1 p2 p9\np9 p10 p11\np1 p10 p11\np1 p2 p10",
        "0 1 2\n2 3 inf\n0 3 inf\n0 1 3",
    ];
    assert_reads(&texts, &[Detect, Blocks], SAMPLE);
}

#[test]
fn nested_lists() {
    let texts = [
        "[[1,2,3],[3,4,5],[1,4,5],[1,2,4]]",
        "B := [ [ 1 .. 3 ], [ 3 .. 5 ],\n  [ 1, 4, 5 ], [ 1, 2, 4 ] ];",
        "sage: D.blocks()\n[[0, 1, 2], [2, 3, 4], [0, 3, 4], [0, 1, 3]]",
        "{{1, 2, 3}, {3, 4, 5}, {1, 4, 5}, {1, 2, 4}}",
        "[frozenset({1, 2, 3}), {3, 4, 5}, (1, 4, 5), [np.int64(1), 2, 4]]",
        "array([[1, 2, 3],\n  [3, 4, 5],\n  [1, 4, 5],\n  [1, 2, 4]], dtype=int32)",
        "[[1. 2. 3.]\n [3. 4. 5.]\n [1. 4. 5.]\n [1. 2. 4.]]",
        "[1 2 3; 3 4 5;\n 1 4 5; 1 2 4]",
        "[ rec( v := 5, group := Group( (1,2)(3,4) ), blocks := [[1..3],[3..5],[1,4,5],[1,2,4]] ) ]",
        "BlockDesign(5, [[1,2,3],[3,4,5],[1,4,5],[1,2,4]])",
        r#"{"format": 1, "placement": [[1,2,3],[3,4,5],[1,4,5],[1,2,4]]}"#,
        r#"{"west": [1,2,3], "east": [3,4,5], "south": [1,4,5], "north": ["1","2","4"]}"#,
        r#"[{"node":2,"packets":[3,4,5]},{"node":1,"packets":[1,2,3]},{"node":3,"packets":[1,4,5]},{"node":4,"packets":[1,2,4]}]"#,
        "[[(0,0),(0,1),(0,2)], [(0,2),(1,0),(1,1)], [(0,0),(1,0),(1,1)], [(0,0),(0,1),(1,0)]]",
    ];
    assert_reads(&texts, &[Detect, Blocks], SAMPLE);
    assert_reads(&["[[1,3..5],[5,4..2]]"], &[Blocks], &[&[1, 3, 5], &[2, 3, 4, 5]]);
    let classes = ["[[[1,2],[3,4]],[[1,3],[2,4]]]", "[[(1,2),(3,4)],[(1,3),(2,4)]]"];
    assert_reads(&classes, &[Blocks], &[&[1, 2], &[3, 4], &[1, 3], &[2, 4]]);
}

#[test]
fn spreadsheets() {
    let texts = [
        "sep=;\n1;2;3;;\n;;\n3;4;5;\n1;4;5\n1;2;4\n;;",
        "1,0;2,0;3,0\n3,0;4,0;5,0\n1,0;4,0;5,0\n1,00;2;4",
        "\"1\",\"2\",\"3\"\n3.0,4.0,5.0\n1E+00,4,5\n1,2,4",
        ",1,2,3\n,3,4,5\n,1,4,5\n,1,2,4",
        "Bob's code (draft 2),,\n,,\n1,2,3\n3,4,5\n1,4,5\n1,2,4",
        "Exported: 2024-03-01 10:30\nPacket 1,Packet 2,Packet 3\n1,2,3\n3,4,5\n1,4,5\n1,2,4",
        "Layout 2024\nNode;P1;P2;P3\n1;1;2;3\n2;3;4;5\n3;1;4;5\n4;1;2;4",
        "node,packets\n101,1 2 3\n102,3 4 5\n103,1 4 5\n104,1 2 4",
        "node packets\n1 1 2 3\n2 3 4 5\n3 1 4 5\n4 1 2 4",
        "Server,Holds\nw,\"1, 2, 3\"\nx,\"[3, 4, 5]\"\ny,\"1 4 5\"\nz,\"1;2;4\"",
        "node,1,2,3\nn1,1,2,3\nn2,3,4,5\nn3,1,4,5\nn4,1,2,4",
        ",0,1,2\n0,1,2,3\n1,3,4,5\n2,1,4,5\n3,1,2,4",
        "Node 1,1,2,3\nNode 2,3,4,5\nNode 3,1,4,5\nNode 4,1,2,4",
        "\"Node 1\",1,2,3\n\"Node 2\",3,4,5\n\"Node 3\",1,4,5\n\"Node 4\",1,2,4",
        "New York\t1\t2\t3\nZürich\t3\t4\t5\nSão Paulo\t1\t4\t5\nOslo\t1\t2\t4",
        "10.0.0.1,1,2,3\n10.0.0.2,3,4,5\n10.0.0.3,1,4,5\n10.0.0.4,1,2,4",
        "alpha 1 2 3\nbeta 3 4 5\ngamma 1 4 5\ndelta 1 2 4",
        "V1 1,2,3\nV2 3,4,5\nV3 1,4,5\nV4 1,2,4",
        "A title\nhost,one,two,three\nw,a,b,c\nx,c,d,e\ny,a,d,e\nz,a,b,d",
        "w,a,b,c\nx,c,d,e\ny,a,d,e\nz,a,b,d",
        "| node | packets |\n|---|---|\n| 1 | 1 2 3 |\n| 2 | 3 4 5 |\n| 3 | 1 4 5 |\n| 4 | 1 2 4 |",
        "node,packet\n1,1\n2,3\n1,2\n1,3\n2,4\n2,5\n3,1\n3,4\n3,5\n4,1\n4,2\n4,4",
    ];
    assert_reads(&texts, &[Detect, Blocks], SAMPLE);
}

#[test]
fn matrices() {
    let texts = [
        "1 1 1 0 0\n0 0 1 1 1\n1 0 0 1 1\n1 1 0 1 0",
        "11100\n00111\n10011\n11010",
        "[1 1 1 0 0]\n[0 0 1 1 1]\n[1 0 0 1 1]\n[1 1 0 1 0]",
        "[[True,True,True,False,False],[0,0,1,1,1],[1,0,0,1,1],[1,1,0,1,0]]",
        "1,2,3,4,5\n1,1,1,0,0\n0,0,1,1,1\n1,0,0,1,1\n1,1,0,1,0",
        "  0 1 2 3 4\n0 1 1 1 0 0\n1 0 0 1 1 1\n2 1 0 0 1 1\n3 1 1 0 1 0",
        "\"\",\"V1\",\"V2\",\"V3\",\"V4\",\"V5\"\n\"1\",1,1,1,0,0\n\"2\",0,0,1,1,1\n\"3\",1,0,0,1,1\n\"4\",1,1,0,1,0",
        "Title\nKnoten;1;2;3;4;5\nA;1;1;1;0;0\nB;0;0;1;1;1\nC;1;0;0;1;1\nD;1;1;0;1;0",
        "node,p5,p2,p3,p4,p1\nNode 1,0,1,1,0,1\nNode 2,1,0,1,1,0\nNode 3,1,0,0,1,1\nNode 4,0,1,0,1,1",
    ];
    assert_reads(&texts, &[Detect, Matrix], SAMPLE);
    assert!(parsed(texts[0], Detect).notices[0].contains("`dual:`"));
    assert!(parsed(texts[0], Matrix).notices.is_empty());
    assert_refuses(
        &[
            ("1 1 0\n0 1\n1 0 1", 2, "2 entries"),
            ("1 1 0\n0 2 1", 2, "has `2`"),
            ("1 1 0\n0 0 0\n0 1 1", 2, "no 1"),
            ("1 1 0\n1 1 0", 0, "column 3"),
            ("1,1,0\n,1,1\n1,,1", 2, "empty cell"),
        ],
        Matrix,
    );
}

#[test]
fn what_is_assumed_gets_a_notice() {
    let notices = |text| parsed(text, Detect).notices.join("\n");
    assert_eq!(notices("0 1 2\n2 3 4\n0 3 4\n0 1 3"), "");
    assert_eq!(notices("node,packets\n1,1 2 3\n2,1 2 3"), "");
    assert_eq!(
        notices("10 20 30\n20 30 10"),
        "packets are numbered in sorted order: `10` is 1, `20` is 2, `30` is 3"
    );
    assert_eq!(notices("My code\n1 2 3\n1 2 3"), "line 1 (`My code`) is skipped as a heading");
    assert!(notices("1,2,3\n3,,1,2").contains("line 2"));
    assert!(notices("a A b\na A b").contains("`A` and `a` are taken as different"));
    // The cyclic Fano plane, whose first column only looks like node numbers.
    assert!(notices("1 2 4\n2 3 5\n3 4 6\n4 5 7\n5 6 1\n6 7 2\n7 1 3").contains("counts the rows"));
}

#[test]
fn detection_never_picks_one_of_two_readings() {
    let texts = [
        "1 2\n2 3\n1 3",
        "[[1, 2], [2, 3], [1, 3]]",
        "0 1 2\n1 2\n2",
        "1 2 3\n2 3\n3",
        "0 1 2\n1 0 2\n2 0 1",
        "{0: [1, 2], 1: [0, 2], 2: [0, 1]}",
        "0: 1 2\n1: 2",
        "0 1 1\n1 0 1\n1 1 0",
        ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0",
        "123\n345\n156",
        "not a placement at all",
        "1,4,5,6\n2,4,5,6\n3,4,5,6",
        "4 5\n1 2 3\n3 4 5\n1 4 5\n1 2 4",
        "0,1,2\n1,2,3\n3,4,5\n1,4,5\n1,2,4",
        "eins zwei drei\na b c\nc d e\na d e\na b d",
        "Knoten,eins,zwei\n1,3,4\n2,3,4",
        "A 1,2,3\nB 3,4,5",
        "Node layout, March\n5,1,2\n4,1,3\n3,2,4",
        "1,5;2,5;3\n1;2;3",
        "Nodes: 2\nV1: 1 2 3\nV2: 1 2 3",
        "[[[1,2,3],[1,4,5]], [[1,2,3],[2,4,5]]]",
    ];
    for text in texts {
        assert_eq!(refusal(text, Detect).kind(), ErrorKind::Ambiguous, "{text}");
    }
}

#[test]
fn a_slip_is_refused_at_its_line() {
    let cases = [
        ("", 0, "no placement"),
        ("# only this\n", 0, "no placement"),
        ("1 2 3\n\n3 4 4", 3, "`4` twice"),
        ("1,1,2,3\n2,3,4,5\n3,1,4,5", 1, "header such as"),
        ("1 2 3\n3 4 S\n1 4 5", 2, "`S` is not a number"),
        ("l 2 3\n3 4 5\n1 4 5\n2 4 5", 1, "`l` is not a number"),
        ("about 1,2,3\n3,4,5\n1,4,5", 1, "`about` is not a number"),
        ("n/a,2,3\n3,4,5\n1,4,5", 1, "missing value"),
        ("1,2,3\n#DIV/0!,4,5\n1,4,5", 2, "missing value"),
        ("1 2 3\n3 4.5 5", 2, "whole number"),
        ("1 2 3\n3 4 5\nThe end", 3, "`The` is not a number"),
        ("[[1 2 ... 8 9]\n [1 3 ... 7 9]]", 1, "left out"),
        ("[[1, 2, 3],\n [3, 4", 2, "never closed"),
        ("[[1, 2, 3),\n [3, 4]]", 1, "closes no bracket"),
        ("[[1, 2, 3],\n [], [1, 2, 3]]", 2, "no packet"),
        ("[[1, 2, 3], 4]", 1, "outside any node"),
        ("[[1, 3..6]]", 1, "range"),
        ("V1: 1 2 3\nV1: 3 4 5", 1, "more than one node"),
        ("V1: 1 2 3\n3 4 5", 2, "no name"),
        ("V1: {}\nV2: {1, 2, 3}\nV3: {1, 2, 3}", 1, "no packet"),
        ("n1,1,2,3\nn2,1,3,5\nTotal,2,5,8", 3, "a remark"),
        ("node,rack,one,two\n1,7,1,2\n2,8,1,2", 1, "`rack`"),
        ("[3, 1, 5]\n[0, 2147483647, 1]", 2, "Ceph's mark"),
        ("osd,chunk\n1,1\n2147483647,1", 3, "Ceph's mark"),
        ("node,packet", 1, "no row"),
        ("3 2\n2 3\n2 1 2\n3 2\n1 2\n1 0\n1 2\n1 2 3\n1 3 0", 0, "alist"),
        ("rec( v := 7 )", 1, "no field"),
        ("TransposedMat([[1,2,3],[3,4,5]])", 1, "`TransposedMat(…)`"),
        ("7 x 7 dense matrix over Integer Ring", 1, "M.str()"),
        ("<?xml version=\"1.0\"?>\n<graphml>", 1, "GraphML"),
    ];
    assert_refuses(&cases, Detect);
    assert_refuses(&cases, Blocks);
}
