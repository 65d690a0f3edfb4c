//! Parameters that do not work: the right sort of refusal, and a remedy that does work.

use std::collections::BTreeSet;

use fr_core::ErrorKind::{CannotExist, Invalid, NotKnown, TooLarge};
use fr_core::families::{self, FAMILIES};
use fr_core::{Error, ErrorKind};

use crate::oracle::build;

fn suggestions(error: &Error) -> Vec<&str> {
    error.remedy().split('`').skip(1).step_by(2).collect()
}

/// The name, the sort of refusal, a part of its reason, and the first suggestion.
const REFUSALS: &[(&str, ErrorKind, &str, &str)] = &[
    ("regular:n=7,d=3", CannotExist, "odd number", "partial-regular:n=7,d=3"),
    ("regular:n=6,d=6", CannotExist, "only 5 others", "regular:n=6,d=5"),
    ("partial-regular:n=8,d=3", CannotExist, "odd number", "regular:n=8,d=3"),
    ("complete:n=1", Invalid, "at least 2", "complete:n=2"),
    ("turan:n=4,r=5", CannotExist, "cannot fill", "turan:n=4,r=4"),
    ("projective:q=6", CannotExist, "Bruck–Ryser", "projective:q=5"),
    ("projective:q=10", CannotExist, "Lam", "projective:q=9"),
    ("projective:q=12", NotKnown, "prime power", "projective:q=11"),
    ("projective:q=14", CannotExist, "Bruck–Ryser", "projective:q=13"),
    ("projective:q=18", NotKnown, "prime power", "projective:q=17"),
    ("affine:q=6", CannotExist, "Bruck–Ryser", "affine:q=5"),
    ("affine:q=6,classes=3", NotKnown, "prime power", "latin:s=6,classes=3"),
    ("affine:q=3,flat=2", Invalid, "less than m", "affine:q=3,flat=1"),
    ("affine:q=3,classes=5", CannotExist, "only 4 classes", "affine:q=3,classes=4"),
    ("affine:q=2,m=13", TooLarge, "stored copies", "affine:q=2,m=13,flat=12,classes=3"),
    ("polygon:gon=5,q=2", CannotExist, "Feit–Higman", "polygon:gon=4,q=2"),
    ("polygon:gon=4,q=6", NotKnown, "prime power", "polygon:gon=4,q=5"),
    ("polygon:gon=3,q=2,t=4", CannotExist, "t equals q", "polygon:gon=3,q=2,t=2"),
    ("polygon:gon=4,q=2,t=5", CannotExist, "Higman's inequality", "polygon:gon=4,q=2,t=4"),
    ("polygon:gon=4,q=10,t=3", CannotExist, "Higman's inequality", "polygon:gon=4,q=10,t=8"),
    ("polygon:gon=4,q=2,t=3", CannotExist, "divides", "polygon:gon=4,q=2,t=2"),
    ("polygon:gon=4,q=5,t=7", NotKnown, "built in", "polygon:gon=4,q=5,t=5"),
    ("polygon:gon=4,q=4,t=8", NotKnown, "built in", "polygon:gon=4,q=4,t=6"),
    ("polygon:gon=6,q=2,t=3", CannotExist, "Feit–Higman", "polygon:gon=6,q=2,t=2"),
    ("polygon:gon=6,q=2,t=32", CannotExist, "Haemers and Roos", "polygon:gon=6,q=2,t=2"),
    ("polygon:gon=6,q=4,t=9", CannotExist, "divides", "polygon:gon=6,q=4,t=4"),
    ("polygon:gon=6,q=2,t=8", NotKnown, "built in", "polygon:gon=6,q=2,t=2"),
    ("polygon:gon=8,q=2", CannotExist, "Feit–Higman", "polygon:gon=8,q=2,t=4"),
    ("polygon:gon=8,q=2,t=9", CannotExist, "Higman's inequality", "polygon:gon=8,q=2,t=4"),
    ("polygon:gon=8,q=8,t=64", TooLarge, "nodes", "polygon:gon=8,q=2,t=4"),
    ("polygon:gon=12,q=2,t=2", CannotExist, "Feit–Higman", "polygon:gon=6,q=2,t=2"),
    ("girth:d=3,g=5,rho=1", Invalid, "at least 2", "girth:d=3,g=5,rho=2"),
    ("girth:d=3,g=40,rho=3", TooLarge, "stored copies", "girth:d=3,g=6,rho=3"),
    ("hadamard:q=13", CannotExist, "a quarter", "hadamard:q=11"),
    ("hadamard:q=15", NotKnown, "prime power", "hadamard:q=11"),
    ("hadamard:q=7,classes=8", CannotExist, "only 7 classes", "hadamard:q=7,classes=7"),
    ("latin:s=6,classes=4", CannotExist, "Tarry", "latin:s=5,classes=4"),
    ("td:rho=4,alpha=2", CannotExist, "at most 3", "td:rho=3,alpha=2"),
    ("latin:s=10,classes=5", NotKnown, "3 orthogonal", "latin:s=9,classes=5"),
    ("latin:s=10,classes=8", NotKnown, "6 orthogonal", "latin:s=9,classes=8"),
    ("latin:s=10,classes=9", CannotExist, "order 10", "latin:s=9,classes=9"),
    ("steiner:v=8,block=3", CannotExist, "7 others", "steiner:v=7,block=3"),
    ("transpose:n=11,rho=3", CannotExist, "whole blocks", "transpose:n=9,rho=3"),
    ("steiner:v=3,block=4", CannotExist, "as many points", "steiner:v=3,block=3"),
    ("steiner:v=16,block=6", CannotExist, "Fisher", "steiner:v=6,block=6"),
    ("steiner:v=36,block=6", CannotExist, "Bruck–Ryser", "steiner:v=31,block=6"),
    ("steiner:v=43,block=7", CannotExist, "Bruck–Ryser", "steiner:v=7,block=7"),
    ("steiner:v=46,block=6", CannotExist, "Houghten", "steiner:v=31,block=6"),
    ("steiner:v=51,block=6", NotKnown, "counts allow", "steiner:v=31,block=6"),
    ("steiner:v=157,block=13", NotKnown, "counts allow", "steiner:v=13,block=13"),
    ("cage:d=3,g=9", NotKnown, "one exists", "girth:d=3,g=9"),
    ("cage:d=3,g=20", NotKnown, "one exists", "cage:d=3,g=12"),
    ("modular:n=7,t=2,rho=4", CannotExist, "repeat after 3", "modular:n=7,t=2,rho=3"),
    ("ring:n=9,theta=7", CannotExist, "only 8", "ring:n=9,theta=8"),
    ("random:n=10,alpha=4,rho=3", CannotExist, "do not divide", "random:n=10,alpha=3,rho=3"),
    ("random:n=3,alpha=4,rho=4", CannotExist, "as many nodes", "random:n=3,alpha=4,rho=3"),
    ("rs:n=100001", TooLarge, "100001 nodes", "rs:n=100000"),
    ("steiner:v=999,block=3", TooLarge, "166167 nodes", "steiner:v=775,block=3"),
];

#[test]
fn refusals_say_why_and_suggest_names_that_build() {
    for &(name, kind, reason, first) in REFUSALS {
        let error = families::build(name).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(reason), "{error:?}");
        assert_eq!(suggestions(&error)[0], first);
        suggestions(&error).into_iter().for_each(|suggestion| drop(build(suggestion)));
    }
}

#[test]
fn sizes_past_the_limits_are_refused_with_the_largest_that_fits() {
    for (name, largest) in [
        ("projective:q=65536", "projective:q=307"),
        ("projective:q=18446744073709551615", "projective:q=307"),
        ("complete:n=5478", "complete:n=5477"),
        ("polygon:gon=6,q=29999999", "polygon:gon=6,q=9"),
        ("affine:q=2,m=4000000000", "affine:q=2,m=12"),
        ("girth:d=3,g=1000000", "girth:d=3,g=12"),
    ] {
        let error = families::build(name).unwrap_err();
        assert_eq!((error.kind(), suggestions(&error)), (TooLarge, vec![largest]), "{error}");
    }
    assert_eq!(families::build("dual:complete:n=5000").unwrap_err().kind(), TooLarge);
}

/// Each family's example with each parameter in turn replaced by each of `values`.
fn variations(values: &[u64]) -> Vec<String> {
    let mut names = Vec::new();
    for (family, items) in FAMILIES.iter().filter_map(|family| family.example().split_once(':')) {
        for item in items.split(',').filter(|item| !item.starts_with("seed")) {
            let (key, _) = item.split_once('=').unwrap();
            let with =
                |value| format!("{family}:{}", items.replace(item, &format!("{key}={value}")));
            names.extend(values.iter().map(with));
        }
    }
    names
}

#[test]
fn small_values_build_or_lead_to_a_name_that_does() {
    let mut suggested = BTreeSet::new();
    for name in variations(&[0, 1, 2, 3, 4, 5, 6]).iter().filter(|name| !name.starts_with("girth"))
    {
        if let Err(error) = families::build(name) {
            assert!(!suggestions(&error).is_empty(), "{error}");
            suggested.extend(suggestions(&error).into_iter().map(str::to_owned));
        }
    }
    assert!(suggested.len() > 40);
    suggested.iter().for_each(|name| drop(build(name)));
}

#[test]
fn huge_values_are_refused_without_overflow() {
    for name in variations(&[29_999_999, 1 << 32, 1 << 63, u64::MAX]) {
        let error = families::build(&name).expect_err(&name);
        assert!(!suggestions(&error).is_empty(), "{error}");
    }
}
