//! Any text is refused or read; `file:` agrees with a stated reading; and what is read survives
//! being written.
#![no_main]

use fr_core::formats::{CsvMatrix, Reading, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Long ranges are within the limits, but would take up all of the fuzzer's time.
    let has_long_number = text.split(|c: char| !c.is_ascii_digit()).any(|run| run.len() > 3);
    if text.contains("..") && (has_long_number || text.contains(['^', 'e', 'E'])) {
        return;
    }
    let placement = |text: &str, reading| read(text, reading).ok().map(|parsed| parsed.placement);
    let stated = [Reading::Blocks, Reading::Matrix, Reading::Graph].map(|way| placement(text, way));
    if let Ok(detected) = read(text, Reading::Detect) {
        // Every prefix takes a row as a node, and `file:` says when it does not.
        let is_by_packet = detected.notices.iter().any(|it| it.contains("each row is a packet"));
        assert!(is_by_packet || stated.contains(&Some(detected.placement)));
    }
    for read in stated.iter().filter(|read| read.as_ref().is_some_and(|p| p.copies() < 200)) {
        let Some(written) = read else { continue };
        assert_eq!(placement(&written.to_string(), Reading::Blocks), *read);
        assert_eq!(placement(&CsvMatrix(written).to_string(), Reading::Detect), *read);
    }
});
