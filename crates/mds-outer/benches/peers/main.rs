//! `mds-outer` beside ISA-L and `reed-solomon-erasure`, on one thread. See docs/performance.md.
//!
//! ```sh
//! cargo bench -p mds-outer --features isa-l --bench peers
//! cargo bench -p mds-outer --features isa-l --bench peers -- encode 57,35 --gap=1
//! ```

mod cell;
mod isal;
mod timing;

use std::{env, error::Error, process::ExitCode, time::Duration};

use cell::{Operation, Peers};
use mds_outer::Code;

const SHAPES: [(usize, usize); 9] =
    [(7, 6), (10, 9), (9, 7), (16, 11), (14, 10), (26, 18), (57, 35), (155, 65), (256, 200)];
const OPERATIONS: [(&str, Operation); 2] =
    [("encode", Operation::Encode), ("decode", Operation::Decode)];
const USAGE: &str = "usage: peers [WORD]... [--bytes=PACKET] [--gap=BYTES] [--millis=PER_ROW]";

struct Options {
    /// Only rows whose name contains all of these are run.
    words: Vec<String>,
    packet_sizes: Vec<usize>,
    /// Between packets: 64 keeps them aligned, 0 makes them collide in the cache, 1 misaligns them.
    gap_bytes: usize,
    budget: Duration,
}

impl Options {
    fn from_arguments() -> Result<Self, &'static str> {
        let mut options = Self {
            words: Vec::new(),
            packet_sizes: vec![4 << 10, 64 << 10, 1 << 20],
            gap_bytes: 64,
            budget: Duration::from_secs(1),
        };
        for argument in env::args().skip(1).filter(|argument| argument != "--bench") {
            match argument.split_once('=').map(|(name, value)| (name, value.parse::<usize>())) {
                Some(("--bytes", Ok(bytes @ 1..))) => options.packet_sizes = vec![bytes],
                Some(("--gap", Ok(bytes))) => options.gap_bytes = bytes,
                Some(("--millis", Ok(n))) => options.budget = Duration::from_millis(n as u64),
                None if !argument.starts_with('-') => options.words.push(argument),
                _ => return Err(USAGE),
            }
        }
        Ok(options)
    }

    fn selects(&self, name: &str) -> bool {
        self.words.iter().all(|word| name.contains(word))
    }
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<(), Box<dyn Error>> {
    let options = Options::from_arguments()?;
    println!("back end {}", Code::new(1, 1)?.backend());
    let mut codes = Vec::new();
    for (theta, m) in SHAPES {
        codes.push((format!("({theta},{m})"), m, Peers::new(Code::new(theta, m)?)));
    }

    println!("\n{:<24}{:>10}{:>10}{:>8}", "µs for a new pattern", "mds-outer", "ISA-L", "ratio");
    for (shape, _, peers) in &codes {
        let name = format!("set-up {shape}");
        if options.selects(&name) {
            let [ours, isal] = peers.time_set_up(options.budget).map(|seconds| seconds * 1e6);
            println!("{name:<24}{ours:>10.2}{isal:>10.2}{:>8.1}", isal / ours);
        }
    }

    println!(
        "\n{:<24}{:>10}{:>10}{:>8}{:>22}{:>8}",
        "GB/s of data", "mds-outer", "ISA-L", "ratio", "reed-solomon-erasure", "memcpy"
    );
    let mut ratios = Vec::new();
    for (shape, m, peers) in &codes {
        for &packet_bytes in &options.packet_sizes {
            for (verb, operation) in OPERATIONS {
                let name = format!("{verb} {shape} {}", size_name(packet_bytes));
                if !options.selects(&name) {
                    continue;
                }
                let times = peers.time(operation, packet_bytes, options.gap_bytes, options.budget);
                let [ours, isal, library, memcpy] =
                    [times.ours, times.isal, times.library, times.memcpy]
                        .map(|seconds| (m * packet_bytes) as f64 / seconds / 1e9);
                let ratio = ours / isal;
                println!(
                    "{name:<24}{ours:>10.2}{isal:>10.2}{ratio:>8.2}{library:>22.3}{memcpy:>8.1}"
                );
                ratios.push(ratio);
            }
        }
    }

    if let Some(worst) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("\nall outputs equal");
        println!("against ISA-L: geometric mean {mean:.2}, worst {worst:.2}");
    }
    Ok(())
}

fn size_name(bytes: usize) -> String {
    match bytes.trailing_zeros() {
        20.. => format!("{}MiB", bytes >> 20),
        10.. => format!("{}KiB", bytes >> 10),
        _ => format!("{bytes}B"),
    }
}
