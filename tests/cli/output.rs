//! Output that destroys nothing.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use itertools::Itertools;

use crate::support::{FANO, Sandbox};

const RUN: &str = "dress run scenarios/fano.toml --format csv";

#[test]
fn streams_are_written_in_place() {
    let sandbox = Sandbox::new();
    let result = sandbox.run(RUN).exits(0).stdout;
    sandbox.run("ln -s /dev/stdout link && mkfifo pipe").exits(0);
    let ways = [
        "/dev/stdout",
        "-",
        "link",
        "/dev/fd/1",
        "log",
        "/dev/stderr 2>&1 >/dev/null",
        "/dev/fd/3 3>&1 >/dev/null",
    ];
    for way in ways {
        sandbox.write("log", "before\n");
        sandbox.run(&format!("({RUN} --output {way} && echo after) >> log")).exits(0);
        assert_eq!(sandbox.read("log"), format!("before\n{result}after\n"), "{way}");
    }
    sandbox.run(&format!("(echo before; {RUN} --output /dev/stdout; echo after) > log")).exits(0);
    assert_eq!(sandbox.read("log"), format!("before\n{result}after\n"));
    assert_eq!(
        sandbox.run(&format!("{RUN} --output pipe & cat pipe; test -p pipe")).exits(0).stdout,
        result
    );
    sandbox.run(&format!("{RUN} --output /dev/null --report -")).exits(0).prints("<html");
    sandbox.run("dress new -").exits(0).prints("[code]");
    assert!(!sandbox.path("-").exists());
    sandbox
        .run(&format!("{RUN} --output /dev/stdout >> scenarios/fano.toml"))
        .refuses("is an input");
}

#[test]
fn a_file_keeps_its_mode_and_its_links() {
    let sandbox = Sandbox::new();
    for mode in [0o600, 0o664] {
        sandbox.run(&format!("echo old > kept; chmod {mode:o} kept; {RUN} --output kept")).exits(0);
        assert_eq!(sandbox.path("kept").metadata().unwrap().permissions().mode() & 0o777, mode);
        assert!(sandbox.read("kept").starts_with("name,"));
    }
    sandbox.run("mkdir a b && ln -s ../b/second a/first && ln -s new b/second").exits(0);
    sandbox.run(&format!("{RUN} --output a/first && test -L a/first && test -L b/second")).exits(0);
    assert_eq!(sandbox.read("b/new"), sandbox.read("kept"));
    assert_eq!(sandbox.list("b"), ["new", "second"]);
}

#[test]
fn what_cannot_be_written_is_refused_before_the_work() {
    let sandbox = Sandbox::new();
    sandbox
        .run("echo old > locked; chmod 444 locked; ln -s locked link; ln -s no/where lost")
        .exits(0);
    let cases =
        [("locked", "read-only"), ("link", "read-only"), ("lost", "lost"), ("new/", "folder")];
    for ((path, cause), option) in cases.into_iter().cartesian_product(["--output", "--report"]) {
        sandbox.run(&format!("{RUN} --out copies {option} {path}")).refuses(cause);
    }
    assert_eq!(sandbox.read("locked"), "old\n");
    assert_eq!(sandbox.list(""), ["link", "locked", "lost", "scenarios"]);
}

#[test]
fn junit_gives_each_scenario_a_class_of_its_own() {
    let sandbox = Sandbox::new();
    for (file, name) in ["v1.2", "v1.2", "v1_2", "v1.2 (2)"].iter().enumerate() {
        sandbox.write(
            format!("in/{file}.toml"),
            format!("name = '{name}'\n{FANO}[[step]]\nfail = [1]"),
        );
    }
    let xml = sandbox.run("dress run in --format junit").exits(0).stdout;
    let classes = xml.split("classname=\"").skip(1).flat_map(|rest| rest.split('"').next());
    assert_eq!(classes.collect_vec(), ["v1_2", "v1_2 (2)", "v1_2 (3)", "v1_2 (2) (2)"]);
}
