//! `dress slurm` against stand-ins for `sbatch` and `squeue`. `scripts/test-slurm` uses real ones.

use crate::batches::SWEEP;
use crate::support::Sandbox;

/// Logs its arguments and runs the script at once, but for the shard that `SKIP` names.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >> "$(dirname "$0")/../sbatch.log"
tasks=0
for word; do
    case $word in --array=*) tasks=$(echo "${word#*=}" | tr , '\n' | while IFS=- read -r a b; do seq "$a" "${b:-$a}"; done) ;; esac
done
for task in $tasks; do
    [ "$task" = "${SKIP:-}" ] || SLURM_ARRAY_TASK_ID=$task sh "$word" >/dev/null 2>&1
done
echo '77;cluster'
"#;

const ODD: &str = r#"'it'\''s a "$(touch pwned)" 100%'"#;

fn cluster() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bin/sbatch", SBATCH);
    sandbox.write("bin/squeue", "#!/bin/sh\necho ${QUEUED:-}\n");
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
    let expected =
        ["--array=1-4 ", "--dependency=afterany:77 ", "--array=3 ", "--dependency=afterany:77 "];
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
    assert!(!sandbox.path("sbatch.log").exists());
}
