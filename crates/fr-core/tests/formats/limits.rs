use fr_core::ErrorKind;
use fr_core::formats::Reading::{Blocks, Detect, Graph, Matrix};
use fr_core::limits::{MAX_NESTING, MAX_NODES};

use crate::refusal;

#[test]
fn hostile_sizes_are_refused_before_they_are_built() {
    let texts = [
        "[".repeat(100_000),
        "{(".repeat(50_000) + &")}".repeat(50_000),
        "[".repeat(MAX_NESTING + 1) + "1" + &"]".repeat(MAX_NESTING + 1),
        "[[1..1000000000000]]".into(),
        "[[1..10^12]]".into(),
        "[[-9223372036854775807..0]]".into(),
        "[1..1000000]\n".repeat(1000),
    ];
    for text in &texts {
        for reading in [Detect, Blocks, Matrix, Graph] {
            assert_eq!(refusal(text, reading).kind(), ErrorKind::TooLarge, "{text:.40}");
        }
    }
    // 2³⁵ vertices, in graph6 and in sparse6.
    for text in ["~~_?????", ":~~_?????"] {
        assert!(refusal(text, Detect).cause().contains("34359738368 nodes"));
    }
    assert_eq!(refusal(&"1\n".repeat(MAX_NODES + 1), Blocks).kind(), ErrorKind::TooLarge);
}

#[test]
fn messages_stay_short_and_printable() {
    let text = format!("1 2 3\n1 2 \u{1b}[31m]{}\n1 2 3", "x".repeat(100_000));
    let message = refusal(&text.replace(['[', ']'], ""), Detect).to_string();
    assert!(message.len() < 300 && !message.contains('\u{1b}'), "{message}");
}
