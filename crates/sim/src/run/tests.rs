//! What a short run through the public API cannot reach.

use super::*;
use crate::ErrorKind;
use crate::result::StepResult;

fn run(scenario: &Scenario, tamper: impl Fn(&mut Runner<'_>)) -> Result<Vec<StepResult>, Error> {
    let proof = Proof::on(Replay::new(&scenario.model, scenario.data.clone())?, None);
    let mut runner = Runner::new(scenario, &Workspace::new(&scenario.model), 1, proof, &());
    for step in &scenario.steps {
        tamper(&mut runner);
        runner.perform(step)?;
    }
    runner.finish(&scenario.steps)
}

#[test]
fn making_room_changes_no_result() {
    for (code, checksums) in itertools::iproduct!(["rs:n=4,k=2", "clay:n=4,k=2"], [true, false]) {
        let scenario = Scenario::parse(&format!(
            "code.placement = '{code}'
             data = {{ size = 999, per_node = '1 TB' }}
             cluster = {{ nodes = 7, groups = 5, checksums = {checksums} }}
             repair = {{ timeout = '1h', returning = 'kept', scrub = '30d' }}
             failures.lifetime = 'exponential:mean=1y'
             failures.corruption = 'exponential:mean=1y'
             failures.outage = {{ every = 'exponential:mean=50d', lasts = 'exponential:mean=3h' }}
             step = [
                 {{ simulate = '1y' }},
                 {{ every_failure = 2 }},
                 {{ fail = [1] }},
                 {{ repair = 'all' }},
                 {{ read = 'any-k' }},
             ]"
        ))
        .unwrap();
        let cramped = run(&scenario, |runner| runner.proof.weight_limit = 0).unwrap();
        assert_eq!(cramped, run(&scenario, |_| ()).unwrap());
        assert_eq!(cramped.iter().all(|step| step.passed), checksums, "{cramped:#?}");
    }
}

#[test]
fn one_byte_more_than_the_engine_planned_is_a_bug() {
    let scenario = Scenario::parse(
        "code.placement = 'mbr:n=6,k=3'
         step = [{ fail = [1] }, { repair = 'all' }, { read = 'survivors' }]",
    )
    .unwrap();
    for (read, sent) in [(1, 0), (0, 1)] {
        let add = |runner: &mut Runner<'_>| {
            if let Some(repair) = runner.tallies.get_mut(1) {
                repair.moved += crate::replay::Moved { read, sent };
            }
        };
        let error = run(&scenario, add).unwrap_err();
        assert!(error.kind() == ErrorKind::Bug && error.cause().contains("but they read"));
    }
}
