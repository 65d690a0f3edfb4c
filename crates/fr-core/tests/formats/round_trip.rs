use std::collections::BTreeSet;

use fr_core::formats::Reading::{Blocks, Detect, Graph, Matrix};
use fr_core::formats::{CsvMatrix, Graphviz, read};
use fr_core::{ErrorKind, Placement};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{parsed, placement};

/// Small ones, since those are the likeliest to look like something else.
fn placements() -> impl Strategy<Value = Placement> {
    let nodes = |theta: usize| {
        prop::collection::vec(prop::collection::btree_set(0..theta, 1..=theta.min(5)), 1..8)
    };
    (1..12_usize).prop_flat_map(nodes).prop_map(|nodes| {
        let used: BTreeSet<_> = nodes.iter().flatten().collect();
        Placement::new(
            nodes
                .iter()
                .map(|node| node.iter().map(|packet| used.range::<&usize, _>(..=packet).count())),
        )
        .unwrap()
    })
}

/// The ways in which a spreadsheet might hold the placement.
fn sheets(placement: &Placement) -> Vec<String> {
    let mut sheets = Vec::new();
    let slots: String =
        (1..=*placement.alpha().end()).map(|slot| format!(",Packet {slot}")).collect();
    for name in [None, Some(""), Some("n"), Some("Node ")] {
        let row = |(node, line): (usize, &str)| {
            let name = name.map_or(String::new(), |name| format!("{name}{node},"));
            format!("{name}{},\n", line.replace(' ', ","))
        };
        let rows: String = (1..).zip(placement.to_string().lines()).map(row).collect();
        let header = if name.is_some() { format!("Node{slots}") } else { slots[1..].to_owned() };
        sheets.push(format!("{header}\n{rows}"));
        sheets.push(format!("Storage layout,,\n,,\n{header}\n{rows},,\n"));
        // Bare node numbers with no header cannot be told from packets.
        if name != Some("") {
            sheets.push(format!("Storage layout\n{rows}"));
            sheets.push(rows);
        }
    }
    let with = |delimiter| sheets.iter().map(move |sheet| sheet.replace(',', delimiter));
    [",", ";", "\t"].into_iter().flat_map(with).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_reads_back(placement in placements()) {
        let csv = CsvMatrix(&placement).to_string();
        prop_assert_eq!(&parsed(&csv, Matrix).placement, &placement);
        prop_assert_eq!(&parsed(&csv, Detect).placement, &placement);
        let json = serde_json::to_string_pretty(&serde_json::json!({ "placement": placement })).unwrap();
        prop_assert_eq!(&parsed(&json, Detect).placement, &placement);
        for text in [placement.to_string(), serde_json::to_string(&placement).unwrap()] {
            prop_assert_eq!(&parsed(&text, Blocks).placement, &placement);
            match read(&text, Detect) {
                Ok(parsed) => prop_assert_eq!(&parsed.placement, &placement),
                Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Ambiguous),
            }
        }
    }

    #[test]
    fn headers_and_names_are_never_taken_for_packets(placement in placements()) {
        prop_assume!(placement.n() > 1);
        for sheet in sheets(&placement) {
            prop_assert_eq!(&parsed(&sheet, Blocks).placement, &placement, "{}", sheet);
            match read(&sheet, Detect) {
                Ok(parsed) => prop_assert_eq!(&parsed.placement, &placement, "{}", sheet),
                Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Ambiguous, "{}", sheet),
            }
        }
    }

    #[test]
    fn a_graph_is_the_dual_of_its_sorted_edges(pairs in prop::collection::btree_set((0..9_usize, 1..9_usize), 1..20)) {
        let edges: BTreeSet<_> = pairs.into_iter().map(|(low, step)| (low, low + step)).collect();
        let sorted: String = edges.iter().map(|(a, b)| format!("{a} {b}\n")).collect();
        let turned: String = edges.iter().rev().map(|(a, b)| format!("{b} {a} {{}}\n")).collect();
        prop_assert_eq!(parsed(&turned, Graph).placement, parsed(&sorted, Blocks).placement.dual().unwrap());
    }
}

#[test]
fn graphviz_draws_two_copies_as_an_edge() {
    let links = |nodes| {
        let dot = Graphviz(&placement(nodes)).to_string();
        dot.lines()
            .filter(|line| line.contains("--"))
            .map(|line| line.trim().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(links(&[&[1], &[1, 2], &[2]]), ["n1 -- n2 [label=\"1\"]", "n2 -- n3 [label=\"2\"]"]);
    assert_eq!(links(&[&[1], &[1, 2]]), ["n1 -- p1", "n2 -- p1", "n2 -- p2"]);
}
