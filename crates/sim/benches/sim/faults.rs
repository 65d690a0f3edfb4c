//! The explorer's rate, and the cost of a trace as it grows.

use std::fmt::Write;

use sim::explore::Options;

use crate::{scenario, timed};

const FANO: &str = "code = { placement = 'fano', k = 3 }\ndata.size = '16 KiB'\n";

pub(crate) fn explore() {
    let (found, seconds) = timed(|| scenario(FANO).explore(Options::new(20_000)).unwrap());
    assert!(found.passed);
    println!(
        "  fano: {:.0} schedules a second, of {} events each",
        found.runs as f64 / seconds,
        found.events / found.runs
    );
}

/// Reading the file is timed too.
pub(crate) fn trace() {
    let mut earlier = None;
    for hours in [3_000, 30_000, 300_000] {
        let mut rows = String::from("time,node,event\n");
        for hour in 0..hours {
            let (node, other) = (hour % 7 + 1, (hour + 3) % 7 + 1);
            writeln!(
                rows,
                "{hour}h,{node},offline\n{hour}h 1min,{other},fail\n{hour}h 2min,{node},online"
            )
            .unwrap();
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, rows).unwrap();
        let text = format!(
            "{FANO}failures.trace = {:?}\nstep = [{{ simulate = '{hours}h' }}]",
            file.path()
        );
        let ((), seconds) = timed(|| assert!(scenario(&text).run().unwrap().passed));
        let growth = earlier.replace(seconds).map_or(String::new(), |earlier| {
            format!(", {:.1} times the one before", seconds / earlier)
        });
        println!("  {} rows: {seconds:.3} s{growth}", 3 * hours);
    }
}
