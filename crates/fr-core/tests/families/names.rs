//! Reading and printing names.

use fr_core::families::{self, CodeName, FAMILIES};
use fr_core::formats::Reading;
use fr_core::limits::MAX_NESTING;
use fr_core::{Error, ErrorKind};

use crate::oracle::build;

fn canonical(text: &str) -> String {
    let name: CodeName = text.parse().unwrap();
    assert_eq!(name.to_string().parse(), Ok(name.clone()));
    name.to_string()
}

#[test]
fn examples_are_canonical_members_of_their_family() {
    for family in FAMILIES {
        assert_eq!(canonical(family.example()), family.example());
        assert_eq!(family.example().split(':').next(), Some(family.name()));
    }
}

#[test]
fn case_spaces_and_order_do_not_matter() {
    assert_eq!(canonical(" Affine : CLASSES = 4 , q=03,"), "affine:q=3,classes=4");
    assert_eq!(canonical("FANO:"), "fano");
    assert_eq!(canonical("dual: Dual :fano"), "fano");
    assert_eq!(canonical(" File : my design.txt "), "file:my design.txt");
    assert_eq!(canonical("DUAL:Graph:C:\\My Files\\A.g6"), "dual:graph:C:\\My Files\\A.g6");
}

#[test]
fn defaults_are_as_the_table_says() {
    assert_eq!(build("affine:q=3"), build("affine:q=3,m=2,flat=1,classes=4"));
    assert_eq!(build("affine:q=2,m=3"), build("affine:q=2,m=3,flat=2,classes=7"));
    assert_eq!(build("hadamard:q=7"), build("hadamard:q=7,classes=7"));
    assert_eq!(build("random:n=9,alpha=4,rho=3"), build("random:n=9,alpha=4,rho=3,seed=1"));
}

#[test]
fn files_go_to_the_caller_with_their_path_as_written() {
    for (prefix, expected) in [
        ("file", Reading::Detect),
        ("blocks", Reading::Blocks),
        ("matrix", Reading::Matrix),
        ("graph", Reading::Graph),
    ] {
        let name: CodeName = format!("dual:{prefix}:My dir/a:b,c=1.txt").parse().unwrap();
        let placement = name.build_with(|reading, path| {
            assert_eq!((reading, path), (expected, "My dir/a:b,c=1.txt"));
            families::build("grid:s=3")
        });
        assert_eq!(placement, Ok::<_, Error>(build("dual:grid:s=3")));
        assert!(name.build().unwrap_err().cause().contains("names a file"));
    }
}

#[test]
fn nesting_is_limited() {
    assert_eq!(canonical(&format!("{}fano", "dual:".repeat(MAX_NESTING))), "fano");
    for depth in [MAX_NESTING + 1, 100_000] {
        let error = format!("{}fano", "dual:".repeat(depth)).parse::<CodeName>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn mistakes_get_their_cause_and_a_remedy() {
    for (text, cause, remedy) in [
        ("", "name is missing", "fano, complete"),
        ("dual:", "name is missing", "fano, complete"),
        ("projectiv:q=3", "called `projectiv`", "did you mean `projective`?"),
        ("partial_regular:n=9,d=7", "called `partial_regular`", "`partial-regular`"),
        ("daul:fano", "called `daul`", "did you mean `dual`?"),
        ("zebra", "called `zebra`", "fano, complete"),
        ("designs/sts.txt", "called `designs/sts.txt`", "`file:designs/sts.txt`"),
        ("complete n=5", "called `complete n=5`", "`complete:n=5`"),
        ("blocks: ", "needs a path", "`blocks:design.txt`"),
        ("complete", "needs n (nodes)", "`complete:n=5`"),
        ("complete:5", "`5` is not of the form name=number", "`complete:n=5`"),
        ("complete:n=", "n has no value", "`complete:n=5`"),
        ("complete:n=five", "whole number, not `five`", "`complete:n=5`"),
        ("complete:n=-5", "whole number, not `-5`", "`complete:n=5`"),
        ("complete:n=2.5", "whole number, not `2.5`", "`complete:n=5`"),
        ("complete:n=5,n=6", "n is given twice", "`complete:n=5`"),
        ("complete:n=99999999999999999999999", "does not fit in 64 bits", "`complete:n=5`"),
        ("latin:s=4,clases=3", "no parameter `clases`", "did you mean `classes`?"),
        ("regular:n=6,k=3", "no parameter `k`", "it takes n, d, seed"),
        ("fano:q=2", "no parameter `q`", "write just `fano`"),
    ] {
        let error = text.parse::<CodeName>().unwrap_err();
        assert!(
            error.cause().contains(cause) && error.remedy().contains(remedy),
            "{text}: {error}"
        );
    }
    assert!("é".repeat(100_000).parse::<CodeName>().unwrap_err().cause().len() < 200);
}
