//! `plain` beside a Python loop of the same model, and `rare` on hard cases.

use std::process::Command;
use std::time::{Duration, Instant};

use sim::durability::{Method, Options};

use crate::{peer, scenario, timed};

const MODEL: &str = "code = { placement = 'rs:n=9', k = 6 }
    failures.lifetime = 'exponential:mean=1y'
    durability.horizon = '10y'\n";

/// Node failures in a second, and the probability of loss.
type Figures = (f64, f64);

pub(crate) fn plain() {
    let timed_model = "repair.duration = 'exponential:mean=5d'\ndurability.lifetimes = 100000";
    let rounds: Vec<[Figures; 2]> = (0..5).map(|_| [sample(timed_model), baseline()]).collect();
    let best = |peer: usize| {
        rounds.iter().map(|round| round[peer]).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    };
    let ((own, loss), (python, its_loss)) = (best(0), best(1));
    println!(
        "  rs:n=9, exponential times: {:.2} million failures a second, loss {loss:.4}",
        own / 1e6
    );
    println!(
        "  the same in Python: {:.2} million, loss {its_loss:.4}; dress is {:.1} times as fast",
        python / 1e6,
        own / python
    );
    compare_with_peer(timed_model, own);
    let network_model = "data.represents = '50 TB'\ndurability.lifetimes = 5000";
    let (network, _) = sample(network_model);
    println!("  with the network model: {:.3} million", network / 1e6);
    compare_with_peer(network_model, network);
}

fn compare_with_peer(repairs: &str, own: f64) {
    if let Some((json, seconds)) =
        peer::run("durability --method plain", &format!("{MODEL}{repairs}"))
    {
        let rate = json["results"][0]["failures"].as_f64().expect("it counts failures") / seconds;
        println!("  the peer: {:.3} million; dress is {:.2} times as fast", rate / 1e6, own / rate);
    }
}

fn sample(repairs: &str) -> Figures {
    let scenario = scenario(&format!("{MODEL}{repairs}"));
    let (estimate, seconds) =
        timed(|| scenario.durability(Options::new().method(Method::Plain)).unwrap());
    (estimate.failures as f64 / seconds, estimate.loss_probability.unwrap_or(0.0))
}

fn baseline() -> Figures {
    let output = Command::new("python3")
        .args(["-c", include_str!("baseline.py")])
        .output()
        .expect("python3 is needed");
    let figures: Vec<f64> =
        String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect();
    let [rate, loss] = figures[..] else { panic!("the baseline failed: {output:?}") };
    (rate, loss)
}

pub(crate) fn rare() {
    const FIXED: &str = "repair.duration = 'fixed:time=1d'";
    const EVERY_FAULT: &str = "data.per_node = '10 TB'
        repair = { timeout = '1h', scrub = '14d' }
        failures.corruption = 'exponential:mean=10y'
        failures.outage = { every = 'exponential:mean=100d', lasts = 'exponential:mean=10min' }";
    const WEIBULL: &str = "weibull:shape=1.12,scale=10y";
    let cases = [
        ("fano", 3, "exponential:mean=140y", "repair.duration = 'exponential:mean=1d'"),
        ("fano", 3, "weibull:shape=0.7,scale=100y", "repair.duration = 'fixed:time=2h'"),
        ("rs:n=20", 14, "weibull:shape=1.12,scale=20y", FIXED),
        ("rs:n=20", 10, "exponential:mean=0.9y", FIXED),
        ("hadamard:q=7", 8, "afr:rate=18%", FIXED),
        ("projective:q=3", 4, "afr:rate=120%", FIXED),
        ("td:rho=4,alpha=5", 14, WEIBULL, FIXED),
        ("fano", 3, "afr:rate=1%", "data.represents = '10 TB'"),
        ("rs:n=20", 15, WEIBULL, "data.represents = '1 TB'"),
        ("td:rho=4,alpha=5", 14, WEIBULL, "data.represents = '50 TB'"),
        ("rs:n=14", 10, "afr:rate=4%", EVERY_FAULT),
        ("complete:n=14", 10, "afr:rate=4%", EVERY_FAULT),
    ];
    for (code, k, lifetime, repair) in cases {
        let scenario = scenario(&format!(
            "code = {{ placement = '{code}', k = {k} }}\nfailures.lifetime = '{lifetime}'\n{repair}"
        ));
        let started = Instant::now();
        let estimate = scenario
            .durability(Options::new().method(Method::Rare).time_limit(Duration::from_secs(120)))
            .unwrap();
        let (loss, seconds) = (estimate.loss_probability.unwrap(), started.elapsed().as_secs_f64());
        let error = 100.0 * (estimate.interval[1] / loss - 1.0);
        println!(
            "  {seconds:5.2} s: {loss:.1e} ±{error:.0}% for {code}, k = {k}, {lifetime}, {repair}"
        );
    }
}
