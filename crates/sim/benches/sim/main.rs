//! The simulator on one thread: `cargo bench -p sim --bench sim [-- PART...]`.

mod calibration;
mod checks;
mod cluster;
mod durability;
mod faults;
mod peer;
mod repair;

use std::time::Instant;

const PARTS: [(&str, fn()); 8] = [
    ("cluster", cluster::run),
    ("repair", repair::half_of_a_complete_graph),
    ("checks", checks::many_small_checks),
    ("explore", faults::explore),
    ("trace", faults::trace),
    ("plain", durability::plain),
    ("rare", durability::rare),
    ("calibration", calibration::run),
];

fn main() {
    let asked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    for (name, part) in PARTS
        .into_iter()
        .filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
    {
        println!("{name}");
        part();
    }
}

/// The result, and the seconds that the fastest of three runs took.
fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let run = |_| {
        let started = Instant::now();
        (work(), started.elapsed().as_secs_f64())
    };
    (0..3).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn scenario(text: &str) -> sim::Scenario {
    sim::Scenario::parse(text).unwrap_or_else(|error| panic!("{error}"))
}
