//! Computes the manual's table of FR capacities: `cargo bench --bench capacities [-- SECONDS]`.
//!
//! Each cell gets that many seconds of CPU time on one thread, by default 2. The table goes to
//! stdout as Markdown, and the cells that took over a second to stderr.

use std::ops::RangeInclusive;
use std::time::Instant;

use fr_core::Budget;
use fr_core::design::{self, Proof, Request};

const NODES: RangeInclusive<usize> = 6..=20;
const ALPHAS: RangeInclusive<usize> = 3..=7;
const RHOS: RangeInclusive<usize> = 2..=4;

struct Cell {
    text: String,
    is_settled: bool,
}

fn main() {
    let limit = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(2.0);
    let mut cells = Vec::new();
    for rho in RHOS {
        println!(
            "| ρ = {rho} |{}",
            ALPHAS.map(|alpha| format!(" α = {alpha} |")).collect::<String>()
        );
        println!("|---|{}", "---|".repeat(ALPHAS.count()));
        for n in NODES {
            let mut row = String::new();
            for alpha in ALPHAS {
                let fits = alpha < n && (n * alpha).is_multiple_of(rho);
                for k in (3..=alpha.min(n - rho)).filter(|_| fits) {
                    let cell = solve(Request::new(n, k, rho, Some(alpha)), limit);
                    row += &format!(" {}", cell.text);
                    cells.push(cell);
                }
                row += " |";
            }
            if row.contains(char::is_numeric) {
                println!("| n = {n} |{row}");
            }
        }
        println!();
    }
    let settled = cells.iter().filter(|cell| cell.is_settled).count();
    eprintln!("{settled} of {} cells settled within {limit} s each", cells.len());
}

fn solve(request: Request, limit: f64) -> Cell {
    let elapsed = stopwatch();
    let is_late = || elapsed() > limit;
    let mut budget = Budget::unlimited().stop_when(&is_late);
    let best = design::search(&request, &mut budget, &|_| {}).expect("the cell exists").remove(0);
    let text = match (best.is_optimal(), best.proof) {
        (false, _) => format!("{}–{}", best.rate.at_least, best.upper_bound),
        (true, Proof::Formula) => best.upper_bound.to_string(),
        (true, _) => format!("**{}**", best.upper_bound),
    };
    let (Request { n, k, rho, alpha, .. }, seconds) = (request, elapsed());
    if let Some(alpha) = alpha.filter(|_| seconds > 1.0) {
        eprintln!("n = {n}, α = {alpha}, ρ = {rho}, k = {k}: {text} after {seconds:.1} s");
    }
    Cell { text, is_settled: best.is_optimal() }
}

/// Seconds since the call: this thread's CPU time where Linux tells it, and otherwise wall time.
fn stopwatch() -> impl Fn() -> f64 {
    let cpu_seconds = || {
        let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
        Some(statistics.split(' ').next()?.parse::<f64>().ok()? / 1e9)
    };
    let (wall, cpu) = (Instant::now(), cpu_seconds());
    move || cpu.zip(cpu_seconds()).map_or(wall.elapsed().as_secs_f64(), |(then, now)| now - then)
}
