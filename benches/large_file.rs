//! A whole scenario on a large cached file, beside `cat`: `cargo bench --bench large_file`.
//!
//! It needs Linux, and 8 GiB in the temporary folder.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MIB: usize = 1 << 20;
const ROUNDS: usize = 7;

fn main() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let mut block: Vec<u8> = (0..MIB as u64)
        .map(|index| (index.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8)
        .collect();
    let mut written = 0;
    println!("GiB  cat s  dress s  ratio  1 thread  s/GiB  peak MiB");
    for gibibytes in [1, 2, 8] {
        while written < gibibytes * 1024 {
            block.rotate_left(written % 251 + 1);
            file.write_all(&block).unwrap();
            written += 1;
        }
        file.as_file().sync_all().unwrap();

        let mut commands = [Command::new("cat"), dress(&[]), dress(&["--threads", "1"])];
        for command in &mut commands {
            command.arg(file.path()).stdout(Stdio::null());
        }
        let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(|_| commands.each_mut().map(seconds)).collect();
        let [cat, all, one] =
            [0, 1, 2].map(|peer| median(rounds.iter().map(|round| round[peer]).collect()));
        let (each, peak) = (all / gibibytes as f64, peak_mebibytes(&mut commands[1]));
        println!(
            "{gibibytes:3} {cat:6.3} {all:8.3} {:6.2} {:9.2} {each:6.3} {peak:9.0}",
            all / cat,
            one / cat
        );
    }
}

fn dress(options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dress"));
    command.args(options).args([
        "run",
        concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/fano.toml"),
        "--data",
    ]);
    command
}

fn seconds(command: &mut Command) -> f64 {
    let started = Instant::now();
    assert!(command.status().unwrap().success());
    started.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The kernel's high-water mark, as last seen before the process ends.
fn peak_mebibytes(command: &mut Command) -> f64 {
    let mut child = command.spawn().unwrap();
    let mut peak = f64::NAN;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let mark = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = mark.map_or(peak, |kibibytes: f64| kibibytes / 1024.0);
        std::thread::sleep(Duration::from_millis(1));
    }
    peak
}
