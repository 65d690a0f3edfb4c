//! Many small checks, beside a direct loop over `reed-solomon-erasure`.

use itertools::Itertools;
use reed_solomon_erasure::galois_8::ReedSolomon;
use sim::Scenario;
use sim::result::Report;

use crate::{scenario, timed};

const PLANE: &str = "code = { placement = 'projective:q=7', k = 4 }\ndata.size = '16 KiB'\n";

/// The loop is slow, so it tries one set in this many.
const STRIDE: usize = 200;

pub(crate) fn many_small_checks() {
    let run = |step: &str| {
        let scenario = scenario(&format!("{PLANE}step = [{{ {step} }}]"));
        let (result, seconds) = timed(|| scenario.run().unwrap());
        assert!(result.passed);
        match &result.steps[0].report {
            Report::EveryFailure(report) => (report.patterns, seconds),
            Report::Read(report) => (report.subsets, seconds),
            _ => unreachable!("the step is one of those"),
        }
    };
    let micros = |(count, seconds): (usize, f64)| 1e6 * seconds / count as f64;
    let (patterns, sets) = (run("every_failure = 3"), run("read = 'any-k', sample = 'all'"));
    let direct = timed(|| read_directly(&scenario(PLANE)));
    println!(
        "  every_failure = 3: {} patterns in {:.2} s, {:.1} µs each",
        patterns.0,
        patterns.1,
        micros(patterns)
    );
    println!("  any-k: {} sets in {:.2} s, {:.1} µs each", sets.0, sets.1, micros(sets));
    println!(
        "  a direct loop: {:.0} µs a set, which is {:.0} times as long",
        micros(direct),
        micros(direct) / micros(sets)
    );
}

fn read_directly(scenario: &Scenario) -> usize {
    let (placement, m) = (scenario.placement(), scenario.m());
    let code = ReedSolomon::new(m, placement.theta() - m).unwrap();
    let mut packets = (0..placement.theta())
        .map(|packet| vec![packet as u8; (16_usize << 10).div_ceil(m)])
        .collect_vec();
    code.encode(&mut packets).unwrap();
    let sets = placement.nodes().combinations(scenario.k()).step_by(STRIDE).collect_vec();
    for nodes in &sets {
        let mut held = vec![None; packets.len()];
        placement
            .union(nodes)
            .iter()
            .for_each(|packet| held[packet.index()] = Some(packets[packet.index()].clone()));
        code.reconstruct_data(&mut held).unwrap();
        assert!(held.iter().flatten().take(m).eq(&packets[..m]));
    }
    sets.len()
}
