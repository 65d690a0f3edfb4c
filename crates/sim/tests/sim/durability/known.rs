//! Losses that are known from the Markov chain over all sets of nodes, or in closed form.

use rayon::prelude::*;
use sim::durability::Method;

use super::{KNOWN, assert_agree, assert_near, estimate, known, loss};
use crate::support::is_near;

#[test]
fn the_known_values_come_out() {
    for (row, &(.., loss)) in KNOWN.iter().enumerate() {
        let exact = estimate(&known(row), Method::Exact);
        assert_eq!(format!("{:.4e}", exact.loss_probability.unwrap()), format!("{loss:.4e}"));
        assert_agree(&exact, &estimate(&known(row), Method::Rare));
        if loss > 1e-3 {
            assert_agree(&exact, &estimate(&known(row), Method::Plain));
        }
    }
}

#[test]
fn lazy_repair_an_lrc_and_small_clusters_have_their_exact_values() {
    let shifts = |first: &[usize]| {
        let shift = |by| first.iter().map(|node| (node - 1 + by) % 9 + 1).collect::<Vec<_>>();
        format!("cluster.layout = {:?}", (0..9).map(shift).collect::<Vec<_>>())
    };
    let cases = [
        ("'replication:n=3'", String::new(), 1.4381e-8),
        ("'rs:n=14,k=10'", "repair.threshold = 2".into(), 1.7671e-10),
        ("'rs:n=14,k=10'", "repair.threshold = 3".into(), 1.5320e-7),
        ("'lrc:data=6,local=2,global=2'", String::new(), 6.3000e-11),
        ("'replication:n=3'", "cluster.layout = 'fano'".into(), 1.0066e-7),
        ("'rs:n=4,k=2'", shifts(&[1, 2, 3, 5]), 5.1745e-7),
        ("'fano'\ncode.k = 3", shifts(&[1, 2, 3, 4, 5, 6, 7]), 3.3602e-14),
    ];
    for (code, rest, truth) in cases {
        let model = format!(
            "code.placement = {code}\n{rest}
             failures.lifetime = 'exponential:mean=25y'
             repair.duration = 'exponential:mean=1d'"
        );
        assert_eq!(format!("{:.4e}", loss(&model, Method::Exact)), format!("{truth:.4e}"));
        assert_near(&estimate(&model, Method::Rare), truth);
    }
}

#[test]
fn a_mirror_has_the_textbook_mean_time_to_loss() {
    // (3λ + μ) / 2λ², at a loss so rare that a solver that subtracts would have no digit left.
    for lifetime in [1e3, 1e12] {
        let mirror = format!(
            "code = {{ placement = 'replication:n=2', k = 1 }}
             failures.lifetime = 'exponential:mean={lifetime}h'
             repair.duration = 'exponential:mean=1h'"
        );
        let (exact, mttdl) =
            (estimate(&mirror, Method::Exact), (3.0 / lifetime + 1.0) * lifetime * lifetime / 2.0);
        assert!(is_near(exact.mttdl_hours.unwrap(), mttdl, 1e-12));
        assert!(is_near(exact.loss_probability.unwrap(), -(-87_660.0 / mttdl).exp_m1(), 1e-4));
    }
}

#[test]
fn the_intervals_cover_the_truth_nineteen_times_in_twenty() {
    for (row, method, target) in
        [(0, Method::Plain, "relative_error = 0.2"), (0, Method::Rare, "lifetimes = 600")]
    {
        let is_hit = |seed: &u64| {
            let model = format!("seed = {seed}\n{}durability.{target}", known(row));
            let estimate = estimate(&model, method);
            let [low, high] = estimate.interval;
            estimate.loss_probability.is_some() && (low..=high).contains(&KNOWN[row].5)
        };
        let hits = (1..=200).into_par_iter().filter(is_hit).count();
        assert!((181..=198).contains(&hits), "{method} covers {hits} of 200 for {:?}", KNOWN[row]);
    }
}

#[test]
fn rare_finds_the_few_fatal_sets_of_a_large_code() {
    // The fewest failures that lose three packets of a ring are four neighbours: 100 of 3.9 million
    // sets. Each is down at a rate of 4λ⁴r³, and all larger sets add less than a thousandth.
    let ring = "code = { placement = 'ring:n=100,theta=100', k = 100, m = 98 }
                failures.lifetime = 'exponential:mean=1e6d'
                repair.duration = 'fixed:time=1d'
                durability.horizon = '1000d'";
    assert_near(&estimate(ring, Method::Rare), 100.0 * 4e-24 * 1000.0);
}

#[test]
fn unscrubbed_corruption_has_its_closed_form() {
    // Nothing finds the damage, so the mirror is lost if both copies are hit within the horizon.
    let mirror = "code.placement = 'replication:n=2'
                  failures.corruption = 'exponential:mean=1e4y'
                  repair.duration = 'fixed:time=1d'";
    assert_near(&estimate(mirror, Method::Rare), (-1e-3_f64).exp_m1().powi(2));
    // With checksums off, the read takes the first copy, whatever its bytes are.
    let unchecked = format!("{mirror}\ncluster.checksums = false");
    assert_near(&estimate(&unchecked, Method::Rare), -(-1e-3_f64).exp_m1());
}

#[test]
fn a_timeout_destroys_data_only_if_the_node_is_wiped() {
    // One rack has both copies. It is away once in 1,000 years, and for e⁻³ of those too long.
    let reboots = "code.placement = 'replication:n=2'
                   cluster.racks = [[1, 2]]
                   repair = { timeout = '30min', duration = 'fixed:time=1d' }
                   failures.rack_outage = { every = 'exponential:mean=1000y', lasts = 'exponential:mean=10min' }";
    let wiped = estimate(reboots, Method::Rare);
    assert_near(&wiped, 0.01 * (-3.0_f64).exp());
    assert!(wiped.notices.iter().any(|it| it.contains("repair.returning")), "{wiped:#?}");

    let kept = estimate(&reboots.replace("timeout", "returning = 'kept', timeout"), Method::Plain);
    assert_eq!((kept.loss_probability, kept.interval), (Some(0.0), [0.0, 0.0]));
    assert!(!kept.notices.iter().any(|it| it.contains("repair.returning")), "{kept:#?}");
}

#[test]
fn a_repair_takes_no_less_than_its_location() {
    // A mirror's loss is 2λ²T times the mean repair, which is 30 days and half of √π times 12.
    let mirror = "code.placement = 'replication:n=2'
                  failures.lifetime = 'exponential:mean=1e6d'
                  repair.duration = 'weibull:shape=2,scale=12d,location=30d'
                  durability.horizon = '1e4d'";
    assert_near(&estimate(mirror, Method::Rare), 2e-12 * 1e4 * (30.0 + 10.635));
}
