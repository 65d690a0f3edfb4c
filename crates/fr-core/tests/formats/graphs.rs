use fr_core::formats::Reading::{Blocks, Detect, Graph};
use fr_core::formats::read_numbered;

use crate::{assert_reads, assert_refuses, parsed, placement};

/// The edges 01, 02, 03, 12, 24 and 34, numbered in that order.
const HOUSE: &[&[usize]] = &[&[1, 2, 3], &[1, 4], &[2, 4, 5], &[3, 6], &[5, 6]];

#[test]
fn every_form_of_a_graph_gives_one_placement() {
    let texts = [
        "4 3\n0 1\n2 0\n0 3\n1 2\n2 4",
        "My graph\nu,v\n1,2\n1,3\n1,4\n2,3\n3,5\n4,5",
        "5 6\n0 1\n0 2\n0 3\n1 2\n2 4\n3 4",
        "a b\nb a\na c\na d\nb c\nc e\nd e",
        "[(0, 1), (0, 2), (0, 3), (1, 2), (2, 4), (3, 4)]",
        "0 1 2 3\n1 2\n2 4\n3 4\n4",
        "0 1 2 3\n1 0 2\n2 0 1 4\n3 0 4\n4 2 3",
        "a: b c d\nb: c\nc: e\nd: e",
        "{0: [1, 2, 3], 1: [2], 4: [2, 3]}",
        "{0: {1: {}, 2: {}, 3: {}}, 1: {2: {}}, 4: {2: {}, 3: {}}}",
        "[[2, 3, 4], [1, 3], [1, 2, 5], [1, 5], [3, 4]]",
        "0 1 1 1 0\n1 0 1 0 0\n1 1 0 0 1\n1 0 0 0 1\n0 0 1 1 0",
        "0 1 1 1 0\n0 0 1 0 0\n0 0 0 0 1\n0 0 0 0 1\n0 0 0 0 0",
        ",x,x,x,\nx,,x,,\nx,x,,,x\nx,,,,x\n,,x,x,",
        ",a,b,c,d,e\na,0,1,1,1,0\nb,1,0,1,0,0\nc,1,1,0,0,1\nd,1,0,0,0,1\ne,0,0,1,1,0",
    ];
    assert_reads(&texts, &[Graph], HOUSE);
}

#[test]
fn forms_that_can_only_be_graphs_need_no_prefix() {
    let texts = [
        "0 1 {}\n0 2 {'weight': 3}\n0 3 {}\n1 2 {}\n2 4 {}\n3 4 {}",
        "[(0, 1, None), (0, 2, None), (0, 3, None), (1, 2, None), (2, 4, None), (3, 4, None)]",
        "Source,Target,Weight\n0,1,.5\n0,2,1\n0,3,1\n1,2,1\n2,4,1\n3,4,1",
        r#"{"nodes": [{"id": 0}], "edges": [[0,1],[0,2],[0,3],[1,2],[2,4],[3,4]]}"#,
        "id,from_node,to_node\n1,0,1\n2,0,2\n3,0,3\n4,1,2\n5,2,4\n6,3,4",
        // As networkx writes them.
        "D{K",
        "# a house\n>>graph6<<D{K\n",
        ":Da@ab",
        ">>sparse6<<:Da@ab",
    ];
    assert_reads(&texts, &[Detect, Graph], HOUSE);
    assert_reads(&[r#"{"links": [{"source": "a", "target": "b"}]}"#], &[Detect], &[&[1], &[1]]);
}

#[test]
fn sparse6_has_long_orders_and_padding() {
    let star = parsed(
        r":~?@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGCA@?_OGF",
        Graph,
    )
    .placement;
    assert_eq!((star.n(), star.theta(), star.alpha()), (64, 63, 1..=63));
    assert_reads(&[":Cdv"], &[Graph], &[&[1], &[1, 2], &[2, 3], &[3]]);
}

#[test]
fn a_repeated_edge_is_another_packet() {
    let double = parsed("1 2\n1 2", Graph);
    assert_eq!(double.placement, placement(&[&[1, 2], &[1, 2]]));
    assert!(double.notices[0].contains("another packet"));
}

#[test]
fn one_of_many_graphs_is_picked_by_number() {
    let text = "Bw\n\nD{K\nC~\n";
    assert_eq!(read_numbered(text, Graph, 2).unwrap().placement, placement(HOUSE));
    assert_refuses(&[(text, 0, "`#1` to `#3`")], Detect);
    for number in [0, 4] {
        assert!(read_numbered(text, Graph, number).unwrap_err().cause().contains("no graph"));
    }
    assert!(read_numbered("1 2", Graph, 1).unwrap_err().cause().contains("not in graph6"));
}

#[test]
fn what_is_no_graph_is_refused() {
    let cases = [
        ("1 2\n2 2", 2, "to itself"),
        ("0 1\n1 0\n2", 0, "vertex `2` has no edge"),
        ("1 2\n1 3\n2 3 4\n3 4", 3, "two ends"),
        ("0 1 5\n1 2 5\n2 0 5", 1, "weights"),
        ("1 2 3\n3 4 5\n1 5 6", 1, "`blocks:`"),
        ("[[[1,2],[3,4]], [[5,6],[7,8],[9,10]]]", 1, "`blocks:`"),
        ("1 1 0 0\n0 1 1 1", 0, "square"),
        ("0 1 1\n1 0 1\n0 1 0", 1, "row 1, column 3"),
        ("5 4\n1 2\n2 3\n3 4\n1 5", 1, "numbers of vertices and edges"),
        ("IheA@GUA", 1, "10 vertices need 8"),
        (">>graph6<<D 1", 1, "character"),
        ("B_", 1, "vertex `2` has no edge"),
        ("&DI?AO?", 0, "digraph6"),
        (":Da@ab\n;`", 0, "incremental sparse6"),
        ("Edges\nSource;Target;Weight\n;;", 2, "no edge"),
        ("from to", 1, "no edge"),
        ("u,v", 1, "no edge"),
        ("node1,node2,weight", 1, "no edge"),
        ("# none\n", 0, "no edge"),
        ("[]", 0, "no edge"),
        (r#"{"nodes": [[0, 1], [1, 2]], "links": []}"#, 0, "no edge"),
        ("graph placement {\n}", 1, "Graphviz"),
    ];
    assert_refuses(&cases, Graph);
    assert_refuses(&[("Bw", 0, "`graph:`")], Blocks);
}
