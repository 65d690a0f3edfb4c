//! `plain` and `rare` on the default cluster of SimEDC, and on one ten times as large.

use std::time::Instant;

use sim::durability::{Method, Options};

use crate::{scenario, timed};

fn model(times: usize) -> String {
    format!(
        "code.placement = 'rs:n=9,k=6'
         cluster = {{ nodes = {}, racks = {}, groups = {} }}
         data.per_node = '768 GiB'
         repair = {{ order = 'fifo', budget = '{} MB/s' }}
         failures.lifetime = 'weibull:shape=1.12,scale=87600h'\n",
        1024 * times,
        32 * times,
        349_524 * times,
        125 * times,
    )
}

pub(crate) fn run() {
    const GROUPS_ON_A_NODE: f64 = 349_524.0 * 9.0 / 1024.0;
    for times in [1, 10] {
        // The first rebuild of each node is worked out and then kept. The difference between a
        // short run and a long one tells that cost apart from the cost of each failure.
        let [(few, short), (many, long)] = [40, 240].map(|lifetimes| {
            let scenario =
                scenario(&format!("{}durability.lifetimes = {}", model(times), lifetimes / times));
            let (estimate, seconds) =
                timed(|| scenario.durability(Options::new().method(Method::Plain)).unwrap());
            (estimate.failures as f64, seconds)
        });
        let (nodes, each) = (1024 * times, (long - short) / (many - few));
        println!(
            "  {nodes} nodes: {:.0} µs a failure, and {:.0} µs once for each node; {:.0} million group repairs a second over {many} failures; peak memory {}",
            1e6 * each,
            1e6 * (short - few * each) / nodes as f64,
            many / long * GROUPS_ON_A_NODE / 1e6,
            peak_memory().unwrap_or_else(|| "unknown".into()),
        );
    }
    let (scenario, started) = (scenario(&model(1)), Instant::now());
    let estimate = scenario.durability(Options::new().method(Method::Rare)).unwrap();
    let (loss, seconds) = (estimate.loss_probability.unwrap(), started.elapsed().as_secs_f64());
    let error = 100.0 * (estimate.interval[1] / loss - 1.0);
    println!("  rare on 1024 nodes: {loss:.2e} ±{error:.0}% in {seconds:.1} s");
}

/// Of the whole process so far, on Linux.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().into())
}
