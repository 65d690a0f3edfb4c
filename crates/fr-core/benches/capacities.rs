//! Computes the manual's table of FR capacities.
//!
//! `cargo bench -p fr-core --bench capacities [-- SECONDS [n,α,ρ,k ...]]`
//!
//! Each case gets that many seconds of CPU time on one thread, by default 2. The table goes to
//! stdout as Markdown, and the cases that took over a second to stderr. If cases are named, only
//! those are searched.

use std::ops::RangeInclusive;

use cpu_time::ThreadTime;
use fr_core::Budget;
use fr_core::design::{self, Proof, Request};

const NODES: RangeInclusive<usize> = 6..=20;
const ALPHAS: RangeInclusive<usize> = 3..=7;
const RHOS: RangeInclusive<usize> = 2..=4;

/// n, α, ρ and k.
type Case = [usize; 4];

struct Outcome {
    /// The capacity, or its range, as the table shows it.
    text: String,
    is_settled: bool,
    seconds: f64,
}

fn main() {
    let limit = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(2.0);
    let named: Vec<Case> = std::env::args().filter_map(|word| parse_case(&word)).collect();
    let (mut cases, mut settled) = (0, 0);
    let mut cell = |case @ [n, alpha, rho, k]: Case| {
        let Outcome { text, is_settled, seconds } = solve(case, limit);
        if seconds > 1.0 || !named.is_empty() {
            eprintln!("{n},{alpha},{rho},{k}: {text} after {seconds:.2} s");
        }
        cases += 1;
        settled += usize::from(is_settled);
        text
    };
    if named.is_empty() {
        RHOS.for_each(|rho| print_table(rho, &mut cell));
    } else {
        named.iter().for_each(|&case| drop(cell(case)));
    }
    eprintln!("{settled} of {cases} cases settled within {limit} s each");
}

fn parse_case(word: &str) -> Option<Case> {
    let numbers: Option<Vec<usize>> = word.split(',').map(|number| number.parse().ok()).collect();
    numbers?.try_into().ok()
}

fn print_table(rho: usize, cell: &mut impl FnMut(Case) -> String) {
    println!("| ρ = {rho} |{}", ALPHAS.map(|alpha| format!(" α = {alpha} |")).collect::<String>());
    println!("|---|{}", "---|".repeat(ALPHAS.count()));
    for n in NODES {
        let mut row = String::new();
        for alpha in ALPHAS {
            let fits = alpha < n && (n * alpha).is_multiple_of(rho);
            for k in (3..=alpha.min(n - rho)).filter(|_| fits) {
                row += &format!(" {}", cell([n, alpha, rho, k]));
            }
            row += " |";
        }
        if row.contains(char::is_numeric) {
            println!("| n = {n} |{row}");
        }
    }
    println!();
}

fn solve([n, alpha, rho, k]: Case, limit: f64) -> Outcome {
    let start = ThreadTime::now();
    let is_late = || start.elapsed().as_secs_f64() > limit;
    let mut budget = Budget::unlimited().stop_when(&is_late);
    let found = design::search(&Request::new(n, k, rho, Some(alpha)), &mut budget, &|_| {});
    let best = found.unwrap_or_else(|error| panic!("{error}")).remove(0);
    let text = match (best.is_optimal(), best.proof) {
        (false, _) => format!("{}–{}", best.rate.at_least, best.upper_bound),
        (true, Proof::Formula) => best.upper_bound.to_string(),
        (true, _) => format!("**{}**", best.upper_bound),
    };
    Outcome { text, is_settled: best.is_optimal(), seconds: start.elapsed().as_secs_f64() }
}
