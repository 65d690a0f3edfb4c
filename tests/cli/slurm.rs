//! `dress slurm` against stand-ins for `sbatch` and `squeue`. `scripts/test-slurm` uses real ones.

use crate::batches::SWEEP;
use crate::support::Sandbox;

/// Logs its arguments and runs the script at once, but for the shards that `SKIP` matches.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >> "$(dirname "$0")/../sbatch.log"
tasks=0
for word; do
    case $word in --array=*) tasks=$(echo "${word#*=}" | tr , '\n' | while IFS=- read -r a b; do seq "$a" "${b:-$a}"; done) ;; esac
done
for task in $tasks; do
    case $task in ${SKIP:-none}) ;; *) SLURM_ARRAY_TASK_ID=$task sh "$word" >/dev/null 2>&1 ;; esac
done
echo '77;cluster'
case "$*" in *--wait*) test -e result.json ;; esac
"#;

/// Job 77 is `QUEUED` on the cluster that `SBATCH` names, and any filter hides it.
const SQUEUE: &str = r#"#!/bin/sh
[ -z "$TROUBLE" ] || { echo "slurm_load_jobs error: $TROUBLE" >&2; exit 1; }
case "$*" in *--clusters=cluster*) echo 'CLUSTER: cluster' ;; *) exit ;; esac
[ -n "$SQUEUE_STATES$SQUEUE_USERS" ] || echo "$QUEUED"
"#;

const ODD: &str = r#"'it'\''s a "$(touch pwned)" 100%'"#;

fn cluster() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bin/sbatch", SBATCH);
    sandbox.write("bin/squeue", SQUEUE);
    sandbox.write("sweep.toml", SWEEP);
    sandbox.run(&format!("chmod +x bin/* && cp sweep.toml {ODD}.toml")).exits(0);
    sandbox
}

#[test]
fn only_missing_shards_are_submitted_again() {
    let sandbox = cluster();
    let line = format!("dress slurm --shards 4 --dir {ODD} --sbatch=--time=5 -- run {ODD}.toml");
    sandbox.run(&format!("SKIP=3 {line}")).exits(0).prints("4 shards");
    sandbox.run(&format!("test -e {ODD}/result.json")).exits(1);
    sandbox.run(&format!("QUEUED=77 {line}")).refuses("still in the queue");
    sandbox.run(&line).exits(0).prints("shard 3 of 4");

    let whole = sandbox.run(&format!("dress run {ODD}.toml --format json")).stdout;
    assert_eq!(sandbox.run(&format!("cat {ODD}/result.json")).exits(0).stdout, whole);
    let log = sandbox.read("sbatch.log");
    let expected = [
        "--array=1-4 ",
        "afterany:77 --clusters=cluster ",
        "--array=3 ",
        "afterany:77 --clusters=cluster ",
    ];
    assert!(
        log.lines().count() == 4
            && log
                .lines()
                .zip(expected)
                .all(|(call, option)| call.contains(option) && call.starts_with("--time=5")),
        "{log}"
    );
    assert_eq!(sandbox.run("find . -name pwned").stdout, "");
}

#[test]
fn nothing_is_submitted_for_a_command_that_cannot_work() {
    let sandbox = cluster();
    let submit = |options: &str| sandbox.run(&format!("dress slurm --dir jobs {options}"));
    submit("--shards 2 -- durability sweep.toml --method exact").refuses("does not fit");
    submit("--shards 2 -- durability sweep.toml --report page.html").refuses("cannot share");
    submit("--shards 2 -- analyze fano").refuses("neither");
    submit("--shards 7 -- run sweep.toml").refuses("at most 6");
    submit("--shards 2 --dry-run -- run sweep.toml").exits(0);
    submit("--shards 2 -- run sweep.toml --seed 2").refuses("other work");
    for option in
        ["--array=1-2", "--arr=1", "-a1", "--quiet", "-HQ", "--test-only", "--wrap=true", "x.sh"]
    {
        submit(&format!("--shards 2 --sbatch={option} -- run sweep.toml"))
            .refuses(&format!("`{option}`"));
    }
    submit("--shards 2 --dry-run --sbatch=-p --sbatch=a --sbatch=-qa --sbatch=--account=Q -- run sweep.toml").exits(0);
    submit("--shards 1 -- run /dev/stdin < sweep.toml").refuses("not a regular file");
    assert!(!sandbox.path("sbatch.log").exists());
}

#[test]
fn nothing_is_submitted_twice_while_slurm_may_have_it() {
    let sandbox = cluster();
    let submit = |variables: &str| {
        sandbox.run(&format!(
            "SKIP='*' {variables} dress slurm --shards 2 --dir jobs -- run sweep.toml"
        ))
    };
    submit("").exits(0);
    submit("QUEUED=77 SQUEUE_STATES=R SQUEUE_USERS=other").refuses("scancel --clusters=cluster 77");
    submit("TROUBLE='Unable to contact slurm controller'").exits(3).notes("Unable to contact");
    assert_eq!(sandbox.read("sbatch.log").lines().count(), 2);
    submit("TROUBLE='Invalid job id specified'").exits(0).prints("2 shards");
    sandbox.run("sh jobs/merge.sh").refuses("every shard is lost");
}

#[test]
fn a_merge_that_is_waited_for_and_fails_is_no_refusal_of_sbatch() {
    let sandbox = cluster();
    let line = "dress slurm --shards 2 --dir jobs --sbatch=--wait -- run sweep.toml";
    sandbox.run(&format!("SKIP=2 {line}")).exits(3).notes("job 77 ran merge.sh, and failed");
    sandbox.run(line).exits(0).prints("shard 2 of 2");
    sandbox.run(line).exits(0).prints("Submitted the merge");
}

#[test]
fn a_job_runs_what_was_submitted_or_stops() {
    let sandbox = cluster();
    sandbox.write("data", "first");
    sandbox
        .run("dress slurm --shards 2 --dir jobs --dry-run -- run sweep.toml --data data")
        .exits(0);
    let job = || sandbox.run("SLURM_ARRAY_TASK_ID=1 sh jobs/shard.sh");
    for (sweep, data) in [(&*SWEEP.replace("20d", "21d"), "first"), (SWEEP, "other")] {
        sandbox.write("sweep.toml", sweep);
        sandbox.write("data", data);
        job().refuses("has changed since this job was submitted");
        assert!(!sandbox.path("jobs/shard-1.json").exists());
    }
    sandbox.write("sweep.toml", format!("# A new comment.\n{SWEEP}"));
    sandbox.write("data", "first");
    job().exits(0);
    assert!(sandbox.path("jobs/shard-1.json").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_has_a_worker_for_each_cpu_that_it_was_given() {
    let sandbox = cluster();
    sandbox.run("mkfifo data").exits(0);
    // The pool is there by the time that the command opens its data.
    let threads = |command: &str| {
        let count = "exec 3> data; ls /proc/$!/task | wc -l; exec 3>&-; wait";
        sandbox.run(&format!("{command} run sweep.toml --check --data data >&2 & {count}")).stdout
    };
    let one = threads("dress --threads 1");
    assert_eq!(threads("SLURM_CPUS_ON_NODE=1 dress"), one);
    assert_eq!(threads("SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=1 dress"), one);
    assert_ne!(threads("SLURM_CPUS_ON_NODE=1 dress --threads 2"), one);
}
