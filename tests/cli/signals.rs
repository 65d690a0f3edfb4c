//! Ctrl-C, SIGTERM and hang-ups. Linux's `/proc` shows when a command is ready for one.
#![cfg(target_os = "linux")]

use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{FANO, Ran, Sandbox};

/// Starts the command, and once it `is_ready` runs `action`, in which `$pid` is its process.
fn disturb(sandbox: &Sandbox, line: &str, action: &str, is_ready: impl Fn(u32) -> bool) -> Ran {
    // Whoever runs the tests may ignore some signals, and a shell cannot undo that.
    let mut shell = sandbox.shell(&format!("exec env --default-signal {line}"));
    let mut child = shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !is_ready(child.id()) && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(5));
    }
    sandbox.run(&format!("pid={}; {action}", child.id())).exits(0);
    Ran::new(line, child.wait_with_output().unwrap())
}

fn interrupt(sandbox: &Sandbox, line: &str, is_ready: impl Fn(u32) -> bool) -> Ran {
    disturb(sandbox, line, "kill -INT $pid", is_ready)
}

/// The pool of threads starts after the signals are caught, so a third thread shows both.
fn catches_signals(id: u32) -> bool {
    std::fs::read_dir(format!("/proc/{id}/task")).is_ok_and(|threads| threads.count() > 2)
}

#[test]
fn ctrl_c_keeps_the_finished_points() {
    let sandbox = Sandbox::new();
    // The signal comes during the second point, which takes a few tenths of a second.
    let model = "failures.lifetime = 'afr:rate=50%'\nrepair.duration = 'fixed:time=20d'";
    sandbox.write(
        "sweep.toml",
        format!("{model}\nsweep.'durability.lifetimes' = [10, 10000]\n{FANO}"),
    );
    let line = "dress durability sweep.toml --method plain --threads 1 --format json";
    let has_kept = |_| {
        sandbox
            .list("cache/dress")
            .iter()
            .any(|name| sandbox.read(&format!("cache/dress/{name}")).ends_with("}]"))
    };
    let stopped = interrupt(&sandbox, line, has_kept).exits(130).notes("1 of 2 points are kept");
    assert_eq!(stopped.stdout, "");

    // Other work must not pick up these points.
    assert!(
        !sandbox
            .run(&format!("{line} --set durability.horizon=1d"))
            .exits(0)
            .stderr
            .contains("resuming")
    );
    let resumed = sandbox.run(line).exits(0).notes("resuming");
    assert!(sandbox.list("cache/dress").is_empty());
    assert_eq!(resumed.stdout, sandbox.run(line).stdout);
}

#[test]
fn ctrl_c_ends_a_search_with_the_best_so_far() {
    let searches = [
        "analyze random:n=200,alpha=20,rho=5,seed=1 --max-k 9",
        "design --nodes 60 --k 9 --rho 4 --alpha 9",
    ];
    for search in searches {
        let ran = interrupt(
            &Sandbox::new(),
            &format!("dress {search} --time-limit 1h --format csv"),
            catches_signals,
        );
        ran.exits(130).prints("false");
    }
}

#[test]
fn a_command_that_is_stuck_is_ended_and_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir out && echo old > out/result && mkfifo silent").exits(0);
    let lines = [
        ("dress placement file:silent", "HUP"),
        ("dress run scenarios/fano.toml --output silent --report out/result", "TERM"),
    ];
    for (line, signal) in lines {
        disturb(&sandbox, line, &format!("sleep 0.2; kill -{signal} $pid"), catches_signals)
            .exits(130)
            .notes("interrupted");
    }
    assert_eq!(
        (sandbox.list("out"), sandbox.read("out/result")),
        (vec!["result".into()], "old\n".into())
    );
}

#[test]
fn a_run_that_is_stuck_leaves_no_half_written_copies() {
    let sandbox = Sandbox::new();
    let steps = "[failures]\nlifetime = 'exponential:mean=30d'\n[[step]]\nsimulate = '100y'";
    sandbox.write("a.toml", format!("{FANO}{steps}"));
    sandbox.run("mkfifo unread").exits(0);
    // The trace fills the pipe, so the run cannot clean up after itself.
    let line = "dress run a.toml -v --out copies 2<> unread";
    let has_draft = |_| !sandbox.list("copies").is_empty();
    disturb(&sandbox, line, "sleep 0.5; kill -TERM $pid", has_draft).exits(130);
    // On a busy machine, the removal may outlast the command.
    let mut waits = (0..500).map(|_| sleep(Duration::from_millis(10)));
    assert!(waits.any(|()| sandbox.list("copies").is_empty()));
}

#[test]
fn building_a_huge_layout_is_ended_too() {
    let sandbox = Sandbox::new();
    let cluster = "cluster = { nodes = 100000, groups = 10000000 }";
    sandbox.write("a.toml", format!("{cluster}\n{FANO}"));
    let stopped = interrupt(&sandbox, "dress run a.toml", catches_signals);
    assert_eq!(stopped.exits(130).notes("interrupted").stdout, "");
}

/// A script starts its background commands with SIGINT ignored, and may still stop them with it.
#[test]
fn ctrl_c_is_caught_even_if_it_was_ignored() {
    let sandbox = Sandbox::new();
    sandbox.run("mkfifo silent").exits(0);
    let line = "env --ignore-signal=INT dress placement file:silent";
    interrupt(&sandbox, line, catches_signals).exits(130);
}

#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", format!("{FANO}[[step]]\nread = 'any-k'"));
    sandbox.run("mkfifo data").exits(0);
    let action = "exec 3> data; kill -HUP $pid; sleep 0.1; echo bytes >&3";
    disturb(&sandbox, "nohup dress run a.toml --data data", action, catches_signals)
        .exits(0)
        .prints("passed");
}
