//! Tables with a header, and matrices as people and programs print them.

use fr_core::ErrorKind;
use fr_core::formats::Reading::{Blocks, Detect, Graph, Matrix};
use itertools::Itertools;

use crate::{SAMPLE, assert_reads, assert_refuses, parsed, placement, refusal};

/// The rows of [`SAMPLE`] by node, and by packet.
const BY_NODE: &str = "11,1,2,3\n12,3,4,5\n14,1,4,5\n20,1,2,4";
const BY_PACKET: &str = "1,1,3,4\n2,1,4\n3,1,2\n4,2,3,4\n5,2,3";

fn in_every_delimiter(text: &str) -> [String; 5] {
    [",", ";", "\t", " | ", " "].map(|delimiter| text.replace(',', delimiter))
}

#[test]
fn a_word_for_either_side_tells_both() {
    let tables = [
        (BY_NODE, "osd,p1,p2,p3"),
        (BY_NODE, "bucket,chunk1,chunk2,chunk3"),
        (BY_NODE, "block,point_1,point_2,point_3"),
        (BY_NODE, "DiskID,replica1,replica2,replica3"),
        (BY_NODE, "device,a,b,c"),
        (BY_NODE, "id,slot1,slot2,slot3"),
        (BY_NODE, "node,packet,packet,packet"),
        (BY_NODE, "node,data1,data2,parity"),
        (BY_PACKET, "chunk,replica1,replica2,replica3"),
        (BY_PACKET, "block,datanode1,datanode2,datanode3"),
        (BY_PACKET, "id,node_1,node_2,node_3"),
        (BY_PACKET, "shard,first,second,third"),
        (BY_PACKET, "object,primary,secondary,tertiary"),
        (BY_PACKET, "chunk_id,primary,copy1,copy2"),
        (BY_PACKET, "packet,nodes"),
        (BY_PACKET, "partition,leader,follower1,follower2"),
    ];
    for (rows, header) in tables {
        for text in in_every_delimiter(&format!("{header}\n{rows}")) {
            assert_reads(&[&text, &format!("Exported 2024\n{text}")], &[Detect], SAMPLE);
        }
    }
}

#[test]
fn rows_may_be_packets() {
    let texts = [
        "chunk,servers\nc5,b c\nc1,\"a,c,d\"\nc2,a;d\nc3,\"['a', 'b']\"\nc4,b|c|d",
        "Packet;Copy 1;Copy 2;Copy 3;Size\n1;Node 1;Node 3;Node 4;9\n2;Node 1;Node 4;;9\n3;Node 1;Node 2;;9\n4;Node 2;Node 3;Node 4;9\n5;Node 2;Node 3;;9",
        "replica1,replica2,replica3\n1,3,4\n1,4\n1,2\n2,3,4\n2,3",
        "packet,node2,node1,node3,node4\n1,0,1,1,1\n2,0,1,0,1\n3,1,1,0,0\n4,1,0,1,1\n5,1,0,1,0",
        "chunk,north,east,south,west\n1,x,,x,x\n2,x,,,x\n3,x,x\n4,,x,x,x\n5,,x,x,",
        "packet/node,1,2,3,4\n1,x,,x,x\n2,x,,,x\n3,x,x\n4,,x,x,x\n5,,x,x,",
        "pg\tup\n1.0\t[1,3,4]\n1.1\t[1,4]\n1.2\t[1,2]\n1.3\t[2,3,4]\n1.4\t[2,3]",
        "packet,stored_on\n1,1,3,4\n2,1,4\n3,1,2\n4,2,3,4\n5,2,3",
        "pg,acting\n1.0,\"[1,3,4]\"\n1.1,\"[1,4]\"\n1.2,\"[1,2]\"\n1.3,\"[2,3,4]\"\n1.4,\"[2,3]\"",
        "packet 1: 1 3 4\npacket 2: 1 4\npacket 3: 1 2\npacket 5: 2 3\npacket 4: 2 3 4",
        r#"{"chunk1": ["a", "c", "d"], "chunk2": ["a", "d"], "chunk3": ["a", "b"], "chunk4": ["b", "c", "d"], "chunk5": ["b", "c"]}"#,
        ",a1,a2,a3\npacket1,1,3,4\npacket2,1,4\npacket3,1,2\npacket4,2,3,4\npacket5,2,3",
    ];
    assert_reads(&texts, &[Detect], SAMPLE);
    // A prefix says what a row is, so `dual:blocks:` reads these too.
    let stated = parsed(texts[0], Blocks);
    assert_eq!(stated.placement.dual().unwrap(), placement(SAMPLE));
    assert!(stated.notices.concat().contains("`file:` follows the header"));
}

#[test]
fn one_copy_to_a_row_may_come_in_any_order_beside_other_columns() {
    let copies =
        (1..).zip(SAMPLE).flat_map(|(node, packets)| packets.iter().map(move |it| (node, it)));
    let copies = copies.collect_vec();
    let headers =
        [["server", "chunk_id", "bytes", "owner"], ["DataNode", "block", "id", "checked_time"]];
    for names in headers {
        for order in (0..4).permutations(4) {
            let row = |cells: [String; 4]| order.iter().map(|&at| &cells[at]).join(",");
            let rows = copies.iter().rev().enumerate().map(|(id, (node, packet))| {
                row([node.to_string(), packet.to_string(), (100 + id).to_string(), "10:30".into()])
            });
            let text = format!("{}\n{}", row(names.map(String::from)), rows.format("\n"));
            for text in &in_every_delimiter(&text)[..4] {
                assert_reads(&[text], &[Detect, Blocks], SAMPLE);
                assert!(parsed(text, Detect).notices.concat().contains(&format!("`{}`", names[2])));
            }
        }
    }
    let indexed =
        copies.iter().enumerate().map(|(row, (node, packet))| format!("{row}  {packet}  {node}"));
    assert_reads(&[&format!("   packet  node\n{}", indexed.format("\n"))], &[Detect], SAMPLE);
    let pairs = (1..=4).cartesian_product(1..=5);
    let unrolled = pairs
        .map(|(node, packet)| format!("{node},{packet},{}", copies.contains(&(node, &packet))));
    assert_reads(&[&format!("node,packet,stored\n{}", unrolled.format("\n"))], &[Detect], SAMPLE);
}

#[test]
fn copies_as_databases_and_spreadsheets_export_them() {
    let table = |header: &str, row: &str, footer: &str| {
        let copies = (1..).zip(SAMPLE).flat_map(|(node, packets): (usize, _)| {
            let row = row.replace('N', &node.to_string());
            packets.iter().map(move |packet| row.replace('P', &packet.to_string()))
        });
        format!("{header}\n{}\n{footer}", copies.format("\n"))
    };
    let texts = [
        table("position,block,node", "0,P,N", ""),
        table("osd,pg,role", "N,P,0", ""),
        table("chunk,host", "P,10.0.0.N", ""),
        table(" node | packet\n------+--------", " N | P", "(12 rows)"),
        table("+---+---+\n| node | packet |\n+---+---+", "| N | P |", "+---+---+\n12 rows in set"),
        table("node,\"packet\nid\",\"note\n(free)\"", "N,P,\"a \"\"b\"\"\nc\"", ""),
    ];
    assert_reads(&texts.each_ref().map(String::as_str), &[Detect], SAMPLE);
    let open = "node,tape,spot\n1,1,1\n1,2,2\n2,2,3\n2,3,1\n3,3,2\n3,1,3";
    let after_a_break = "node,packet,\"my\nnote\"\n1,1\n2,2147483647";
    let refused =
        [(open, 1, "under `tape`, or with that under `spot`"), (after_a_break, 4, "2147483647")];
    assert_refuses(&refused, Detect);
}

/// [`SAMPLE`] with a row for each copy, whose cells follow from the names in `header`. The first
/// two names are those of the nodes and of the packets.
fn long_table(header: &[&str], order: &[usize]) -> String {
    let copies = (1..).zip(SAMPLE).flat_map(|(node, it)| it.iter().map(move |&it| (node, it)));
    let copies: Vec<(usize, usize)> = copies.collect();
    let rows = copies.iter().enumerate().map(|(row, &(node, packet))| {
        let earlier = copies[..row].iter().filter(|copy| copy.1 == packet).count();
        let cell = |&at: &usize| match (at, header[at]) {
            (0, _) => node.to_string(),
            (1, _) => packet.to_string(),
            (_, "replica_index" | "copy") => earlier.to_string(),
            (_, "is_primary") => (earlier == 0).to_string(),
            (_, "path") => format!("/data/{node}/{packet}"),
            (_, "stripe" | "rack") => (node % 2).to_string(),
            _ => (100 + row).to_string(),
        };
        order.iter().map(cell).join(",")
    });
    format!("{}\n{}", order.iter().map(|&at| header[at]).join(","), rows.format("\n"))
}

#[test]
fn a_column_that_describes_a_copy_is_neither_side() {
    let sides = [
        ["worker", "chunk"],
        ["storage_node", "shard"],
        ["chunk_server", "block_id"],
        ["location", "pg"],
        ["osd", "chunk_hash"],
        ["host", "region_id"],
        ["broker", "blob"],
    ];
    let others = ["replica_index", "copy", "is_primary", "path", "row_id", "rack"];
    for ([nodes, packets], other) in sides.into_iter().cartesian_product(others) {
        for order in (0..3).permutations(3) {
            assert_reads(&[&long_table(&[nodes, packets, other], &order)], &[Detect], SAMPLE);
        }
    }
    let open = [
        (&*long_table(&["site", "chunk", "path"], &[0, 1, 2]), 1, "`site` could hold nodes"),
        (&*long_table(&["node", "shard", "stripe"], &[0, 1, 2]), 1, "together with `stripe`"),
        ("chunk,host\n1,1\n2,1\n2,2\n1,about 2", 5, "`about 2` is not a number"),
        ("chunk,host,mirror\n1,a,b\n2,a,c\n3,b,c", 1, "`host`, or those under `mirror`"),
    ];
    assert_refuses(&open, Detect);
}

#[test]
fn a_header_may_start_with_a_hash_if_it_names_each_column() {
    for header in ["#,p1,p2,p3", "# osd,p1,p2,p3", "# by hand\n#node,chunk1,chunk2,chunk3"] {
        assert_reads(&[&format!("{header}\n{BY_NODE}")], &[Detect, Blocks], SAMPLE);
    }
    for comment in
        ["# node packets", "# node,packet", "# four nodes here", "# p1 p2 p3", "## [1,] 7 8 9"]
    {
        assert_reads(&[&format!("{comment}\n1 2 3\n3 4 5\n1 4 5\n1 2 4")], &[Detect], SAMPLE);
    }
}

#[test]
fn a_title_is_no_header_though_it_has_the_same_words() {
    for title in [
        "4 nodes",
        "12 copies",
        "v2 packets",
        "Fano plane, 4 nodes",
        "Nodes (packets)",
        "Chunk server report",
        "# node p1 p2",
    ] {
        let text = format!("{title}\n1 2 3\n3 4 5\n1 4 5\n1 2 4");
        assert_reads(&[&text], &[Detect, Blocks], SAMPLE);
    }
    let wide = "Rack 1 servers\n1 2 3 4\n3 4 5 6";
    assert_reads(&[wide], &[Detect, Blocks], &[&[1, 2, 3, 4], &[3, 4, 5, 6]]);
    assert_refuses(&[("Cluster A, hosts, final\n1,2,3\n3,4,5", 1, "`hosts`")], Blocks);
}

#[test]
fn a_header_that_tells_neither_side_gets_a_notice() {
    let read = parsed(&format!("id,a1,a2,a3\n{BY_NODE}"), Detect);
    assert_eq!(read.placement, placement(SAMPLE));
    assert!(read.notices[0].starts_with("each `id` is taken as a node"));
}

#[test]
fn a_header_that_only_counts_the_columns_changes_nothing() {
    for header in ["\"V1\",\"V2\",\"V3\"", "Column1,Column2,Column3", "block1,block2,block3"] {
        for text in in_every_delimiter(&format!("{header}\n1,2,3\n3,4,5\n1,4,5\n1,2,4")) {
            assert_reads(&[&text], &[Detect, Blocks], SAMPLE);
        }
    }
}

#[test]
fn an_edge_list_may_have_any_header_but_needs_an_edge() {
    for header in ["node,peer", "vertex,other_vertex", "left,right", "Quelle;Ziel"] {
        let edges = "1,2\n2,3".replace(',', if header.contains(';') { ";" } else { "," });
        assert_reads(&[&format!("{header}\n{edges}")], &[Graph], &[&[1], &[1, 2], &[2]]);
        assert_refuses(&[(header, 1, "no edge")], Graph);
    }
    assert_refuses(&[("5 0", 1, "no edge")], Graph);
    assert_reads(&["a b", "1 0"], &[Graph], &[&[1], &[1]]);
}

#[test]
fn other_columns_are_never_taken_for_packets() {
    let texts = [
        "rack,p1,p2,p3,host,num_packets\n7,1,2,3,a,3\n7,3,4,5,b,3\n8,1,4,5,c,3\n8,1,2,4,d,3",
        "server_id,server_name,chunks,vendor\n1,a,1 2 3,x\n2,b,3 4 5,x\n3,c,1 4 5,y\n4,d,1 2 4,y",
        ",node,p1,p2,p3\n0,1,1,2,3\n1,2,3,4,5\n2,3,1,4,5\n3,4,1,2,4",
        "Server A,1,2,3\nServer B,3,4,5\nServer C,1,4,5\nServer D,1,2,4",
        "east,p1,p2,p3\nwest,p3,p4,p5\nnorth,p1,p4,p5\nsouth,p1,p2,p4",
    ];
    assert_reads(&texts, &[Detect, Blocks], SAMPLE);
}

#[test]
fn a_header_that_leaves_it_open_gets_both_readings() {
    let open = "node `11` holds the packets 1, 2, 3, or that packet `11` lies on the nodes 1, 2, 3";
    let cases = [
        ("tape,a1,a2,a3", open),
        ("host,disk1,disk2,disk3", open),
        ("Band,eins,zwei,drei", "could name the rows, or hold packets"),
        ("node,p1,p2,spare", "`spare` could be one more like `p1`, or"),
        ("node,p1,p2,slot", "`slot` could be one more like `p1`, or"),
        ("host,disk,chunk,size", "under `host`, or those under `disk`"),
    ];
    for (header, readings) in cases {
        let error = refusal(&format!("{header}\n{BY_NODE}"), Detect);
        assert_eq!((error.kind(), error.line()), (ErrorKind::Ambiguous, Some(1)), "{error}");
        assert!(error.cause().contains(readings), "{error}");
    }
    for (header, _) in [cases[0], cases[1], cases[3]] {
        assert_reads(&[&format!("{header}\n{BY_NODE}")], &[Blocks], SAMPLE);
    }
}

#[test]
fn a_matrix_may_have_blanks_for_zeros_and_crosses_for_ones() {
    let rows = ["1,1,1,,", ",,1,1,1", "1,,,1,1", "1,1,,1,"];
    let named =
        |prefix| (1..).zip(rows).map(move |(node, row)| format!("{prefix}{node},{row}")).join("\n");
    let tables = [
        rows.join("\n"),
        format!("My code\n{}", named("Node ")),
        format!("node,p1,p2,p3,p4,p5\n{}", named("")),
        format!(",A,B,C,D,E\n{}", named("V")),
        format!("Knoten,1,2,3,4,5\n{}", named("")),
    ];
    for (table, delimiter) in tables.iter().cartesian_product([",", ";", "\t"]) {
        assert_reads(&[&table.replace(',', delimiter)], &[Detect, Matrix], SAMPLE);
    }
    let crosses = [
        "x,x,x\n,,X,X,X\nx,,,x,x\nx,x,,x",
        "Y,Y,Y,N,N\nN,N,Y,Y,Y\nY,N,N,Y,Y\nY,Y,N,Y,N",
        "x x x\n    x x x\nx     x x\nx x   x",
        "1 1 1\n    1 1 1\n1     1 1\n1 1   1",
        "node p1 p2 p3 p4 p5\nA    x  x  x\nB           x  x  x\nC    x        x  x\nD    x  x     x",
        "   a b c d e\nV1 ✓ ✓ ✓\nV2     ✓ ✓ ✓\nV3 ✓     ✓ ✓\nV4 ✓ ✓   ✓",
        "x x x . .\n. . x x x\nx . . x x\nx x . x .",
        "| disk | a | b | c | d | e |\n|---|---|\n| 1 | ✓ | ✓ | ✓ | | |\n| 2 | | | ✓ | ✓ | ✓ |\n| 3 | ✓ | | | ✓ | ✓ |\n| 4 | ✓ | ✓ | | ✓ | |",
    ];
    assert_reads(&crosses, &[Detect, Matrix], SAMPLE);
    assert_reads(&["t x y\nf t x\nf t y"], &[Detect], &[&[2, 3, 4], &[1, 2, 3], &[1, 2, 4]]);
    let mistakes = [
        ("node,p1,p2,p3\n1,1,0,1\n2,1,,1", 3, "empty cell"),
        ("x x x\n   x x\nx   x", 1, "not in line"),
        ("node first second\n1    x     x\n2          x   x", 3, "not in line"),
        ("V1,,,\nV2,x,x,x\nV3,x,,x", 1, "no 1"),
    ];
    assert_refuses(&mistakes, Detect);
}

#[test]
fn a_lone_minus_one_is_pointed_out() {
    let is_named = |text| parsed(text, Detect).notices.iter().any(|it| it.contains("missing copy"));
    assert!(is_named("chunk,replica1,replica2,replica3\n1,1,2,-1\n2,1,3,-1\n3,2,3,4"));
    assert!(!is_named("-2 -1 0\n-1 0 1\n-2 0 1"));
}

#[test]
fn a_blank_column_of_a_matrix_is_dropped_with_a_notice() {
    for text in ["1,,1,0\n0,,1,1", "1,,1,\n,,1,1", "p1,p2,p3,p4\nx,,x,\n,,x,x"] {
        let read = parsed(text, Matrix);
        assert_eq!(read.placement, placement(&[&[1, 2], &[2, 3]]));
        assert!(read.notices[0].starts_with("column 2 of the file is blank"), "{text}");
    }
}

#[test]
fn matrices_as_r_and_julia_print_them() {
    let texts = [
        "> m\n     [,1] [,2] [,3]\n[1,]    1    2    3\n[2,]    3    4    5\n[3,]    1    4    5\n[4,]    1    2    4\n> ",
        "     [,1] [,2]\n [1,] 1 2\n [2,] 3 4\n [3,] 1 4\n [4,] 1 2\n     [,3]\n [1,] 3\n [2,] 5\n [3,] 5\n [4,] 4",
        "  [,1] [,2] [,3]\nw \"a\" \"b\" \"c\"\nx \"c\" \"d\" \"e\"\ny \"a\" \"d\" \"e\"\nz \"a\" \"b\" \"d\"",
        "     A B C\n[1,] 1 2 3\n[2,] 3 4 5\n[3,] 1 4 5\n[4,] 1 2 4",
        "  V1 V2 V3\n1  1  2  3\n2  3  4  5\n3  1  4  5\n4  1  2  4",
        "   p1 p2 p3 p4 p5\nn1  1  1  1  0  0\nn2  0  0  1  1  1\nn3  1  0  0  1  1\nn4  1  1  0  1  0",
        "4 x 5 sparse Matrix of class \"ngCMatrix\"\n   \n[1,] | | | . .\n[2,] . . | | |\n[3,] | . . | |\n[4,] | | . | .",
        "julia> A\n4×3 Matrix{Int64}:\n 1  2  3\n 3  4  5\n 1  4  5\n 1  2  4\n\njulia> ",
        "4×3 adjoint(::Matrix{Float64}) with eltype Float64:\n 1.0  2.0  3.0\n 3.0  4.0  5.0\n 1.0  4.0  5.0\n 1.0  2.0  4.0",
        "4×5 BitMatrix:\n 1  1  1  0  0\n 0  0  1  1  1\n 1  0  0  1  1\n 1  1  0  1  0",
        "4×5 SparseMatrixCSC{Int64, Int64} with 12 stored entries:\n 1  1  1  ⋅  ⋅\n ⋅  ⋅  1  1  1\n 1  ⋅  ⋅  1  1\n 1  1  ⋅  1  ⋅",
        "4-element Vector{Vector{Int64}}:\n [1, 2, 3]\n [3, 4, 5]\n [1, 4, 5]\n [1, 2, 4]",
        "4-element Array{Array{Int64,1},1}:\n [1, 2, 3]\n [3, 4, 5]\n [1, 4, 5]\n [1, 2, 4]",
        "4×3 DataFrame\n Row │ x1 x2 x3\n     │ Int64 Int64 Int64\n─────┼─────\n 1 │ 1 2 3\n 2 │ 3 4 5\n 3 │ 1 4 5\n 4 │ 1 2 4",
        "        [,1] [,2] [,3]\nBlock 1 1 2 3\nBlock 2 3 4 5\nBlock 3 1 4 5\nBlock 4 1 2 4",
        "[[1]]\n[1] 1 2\n[3] 3\n\n[[2]]\n[1] 3 4 5\n\n[[3]]\n[1] 1 4 5\n\n[[4]]\n[1] 1 2 4\n",
        "$a\n[1] 1 2 3\n\n$b\n[1] 3 4 5\n\n$`c 1`\n[1] 1 4 5\n\n$d\n[1] 1 2 4\n",
        "   0  1  2\n0  1  2  3\n1  3  4  5\n2  1  4  5\n3  1  2  4",
        "[,1] [,2] [,3]\n[1,] 1 2 3\n[2,] 3 4 5\n[3,] 1 4 5\n[4,] 1 2 4",
        "m\n#>      [,1] [,2] [,3]\n#> [1,] 1 2 3\n#> [2,] 3 4 5\n#> [3,] 1 4 5\n#> [4,] 1 2 4",
        "4x3 Array{UInt8,2}:\n 0x07 0x08 0x09\n 0x09 0x0a 0x0b\n 0x07 0x0a 0x0b\n 0x07 0x08 0x0a",
        "Bool[1 1 1 0 0; 0 0 1 1 1; 1 0 0 1 1; 1 1 0 1 0]",
    ];
    assert_reads(&texts, &[Detect], SAMPLE);
    let mistakes = [
        ("90×3 Matrix{Int64}:\n 1  2  3\n ⋮\n 1  2  4", 3, "left out"),
        ("3×3 Matrix{Int64}:\n 1  2  3\n 1  2  4", 1, "the size that this line gives"),
        (
            "     [,1] [,2] [,3]\n[1,] 1 2 3\n [ reached getOption(\"max.print\") -- omitted 3 rows ]",
            3,
            "left out",
        ),
        ("     [,1] [,2] [,3]\n[1,] 1 2 3\n[2,] 1 2 2", 3, "twice"),
        ("     [,1] [,2]\n[1,] 1 2\n[2,] 1 3\n     [,3]\n[1,] 3", 3, "not as long"),
    ];
    assert_refuses(&mistakes, Detect);
}
