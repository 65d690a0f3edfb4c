//! Input that is meant to exhaust the program is refused. The caps only end a run that is not.

use crate::support::{FANO, Sandbox};

#[test]
fn input_past_the_limits_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let (brackets, duals) =
        (format!("{}1{}", "[".repeat(100_000), "]".repeat(100_000)), "dual:".repeat(100_000));
    let plane = "code = { placement = 'projective:q=7', k = 4 }\n";
    let keys = (0..30).map(|step| format!("'step.1.at{step}' = [1, 2]\n")).collect::<String>();
    sandbox.write("nested.txt", &brackets);
    let scenarios = [
        format!("code = {{ k = 1, placement = {brackets} }}"),
        format!("{}b = 1", "a.".repeat(100_000)),
        format!("code = {{ k = 1, placement = '{duals}fano' }}"),
        "code = { k = 1, placement = 'file:nested.txt' }".into(),
        "code = { k = 1, placement = 'file:/dev/zero' }".into(),
        "code = { k = 1, placement = 'projective:q=65536' }".into(),
        "code = { k = 1, placement = [[1, 4000000000]] }".into(),
        format!("{plane}data.size = '900 EiB'"),
        format!("{plane}data.path = '/dev/zero'"),
        format!("{plane}step = [{{ every_failure = 20 }}]"),
        format!("{plane}failures.trace = 'nested.txt'"),
        format!(
            "{plane}failures.lifetime = 'exponential:mean=1ns'\nstep = [{{ simulate = '1000y' }}]"
        ),
        format!("{FANO}[sweep]\n{keys}"),
    ];
    for (number, scenario) in scenarios.iter().enumerate() {
        sandbox.write(format!("hostile-{number}.toml"), scenario);
        let ran = sandbox
            .run(&format!(
                "ulimit -v 2097152; ulimit -t 20; dress run hostile-{number}.toml --threads 2"
            ))
            .refuses("help:");
        assert!(ran.stderr.len() < 1000, "{number} floods the terminal");
    }
    sandbox.run("dress repair-table projective:q=7 --failures 20").refuses("at most");
    sandbox.run("dress design --nodes 999999999999 --k 3 --rho 2").refuses("limit");
}
