//! What SageMath, GAP and networkx really wrote.

use std::fs;
use std::path::PathBuf;

use fr_core::formats::Reading::{Blocks, Detect, Graph, Matrix};
use fr_core::formats::read;
use fr_core::{ErrorKind, Placement};

use crate::{parsed, refusal};

fn shared(folder: &str) -> Vec<(String, String)> {
    let folder: PathBuf = [env!("CARGO_MANIFEST_DIR"), "../../../shared", folder].iter().collect();
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    files
        .map(|file| {
            (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())
        })
        .collect()
}

/// The most nodes that any two packets are together on.
fn most_shared(placement: &Placement) -> usize {
    let pairs =
        placement.packets().flat_map(|a| placement.packets().take(a.index()).map(move |b| (a, b)));
    let together = |(a, b)| {
        placement.holders(a).iter().filter(|node| placement.holders(b).contains(node)).count()
    };
    pairs.map(together).max().unwrap()
}

#[test]
#[ignore = "reads ../shared"]
fn every_tool_is_read_under_the_fitting_prefix() {
    let petersen = shared("placements").into_iter().find(|(name, _)| name == "petersen.txt");
    let petersen = parsed(&petersen.unwrap().1, Blocks).placement;
    let files = shared("formats");
    assert!(files.len() >= 19);
    for (name, text) in files {
        let (reading, n, theta, alpha, lambda) = match name.as_str() {
            "sage_sts19_incidence_repl.txt" => {
                assert!(refusal(&text, Matrix).remedy().contains(".str()"));
                continue;
            }
            "gap_blocks_with_ranges.txt" => (Blocks, 4, 4, 3, 2),
            "gap_pg2_3_incidence.txt" => (Matrix, 13, 13, 4, 1),
            "gap_pg2_3_blocks.txt" | "gap_pg2_3_design_record.txt" => (Blocks, 13, 13, 4, 1),
            "nx_cube_tuple_labels.edgelist" => (Graph, 8, 12, 3, 1),
            "sage_ag2_3_blocks_coordinates.txt" => (Blocks, 12, 9, 3, 1),
            "sage_kts15_classes.txt" => (Blocks, 35, 15, 3, 1),
            "sage_sts7_blocks_repr.txt" => (Blocks, 7, 7, 3, 1),
            "sage_sts7_incidence_print.txt" => (Matrix, 7, 7, 3, 1),
            _ => {
                assert_eq!(parsed(&text, Graph).placement, petersen, "{name}");
                (Graph, 10, 15, 3, 1)
            }
        };
        let placement = parsed(&text, reading).placement;
        let found = (placement.n(), placement.theta(), placement.alpha(), most_shared(&placement));
        assert_eq!(found, (n, theta, alpha..=alpha, lambda), "{name}");
        match read(&text, Detect) {
            Ok(detected) => assert_eq!(detected.placement, placement, "{name}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Ambiguous, "{name}"),
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn plain_placements_print_as_they_were_written() {
    for (name, text) in shared("placements").iter().filter(|(name, _)| name.ends_with(".txt")) {
        let parsed = parsed(text, Detect);
        assert_eq!((&parsed.placement.to_string(), parsed.notices.len()), (text, 0), "{name}");
    }
}
