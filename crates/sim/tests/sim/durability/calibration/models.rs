//! Seeded random models, each with a loss that is known by other means than `rare`.
//! The tests take a slice of them, and the benchmark takes hundreds.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sim::Scenario;
use sim::durability::{Estimate, Method, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Exponential times on a small code or cluster, against the Markov chain.
    Chain,
    /// Hundreds of nodes of which few sets are fatal, against a closed form.
    Sparse,
    /// Every kind of fault, timing and policy, against a long run of `plain`.
    Mixed,
}

pub(crate) struct Case {
    pub(crate) text: String,
    pub(crate) truth: f64,
    /// The half-width of the truth's own 95% interval.
    pub(crate) error: f64,
}

pub(crate) fn estimate(text: &str, method: Method) -> Result<Estimate, sim::Error> {
    Scenario::parse(text)?.durability(Options::new().method(method))
}

/// How much `plain` is asked to see, where it gives the truth.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The rates of faults are scaled until the loss is about this.
    pub(crate) loss: f64,
    pub(crate) relative_error: f64,
}

/// The model of this seed.
pub(crate) fn draw(family: Family, seed: u64, effort: Effort) -> Case {
    let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
    let mut attempt = || match family {
        Family::Chain => draw.chain(),
        Family::Sparse => draw.sparse(),
        Family::Mixed => draw.mixed(effort),
    };
    let case = std::iter::repeat_with(&mut attempt).flatten().next().unwrap();
    Case { text: format!("seed = {seed}\n{}", case.text), ..case }
}

struct Draw(ChaCha8Rng);

impl Draw {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.0.random())
    }

    fn maybe(&mut self, chance: f64, line: String) -> String {
        if self.0.random_bool(chance) { line + "\n" } else { String::new() }
    }

    /// A code of at most a dozen nodes, and sometimes a cluster of it and racks. Also the nodes.
    fn storage(&mut self, cluster_chance: f64, most_extra_nodes: usize) -> (String, usize, bool) {
        let (n, seed) = (self.0.random_range(4..=11), self.0.random_range(1..1000));
        let k = n - self.0.random_range(1..=3);
        let codes = [
            (format!("rs:n={n}"), n, k),
            (format!("clay:n={},k={}", n + 1, k), n + 1, k),
            (format!("mbr:n={n},k={k}"), n, k),
            (format!("complete:n={n}"), n, k),
            (format!("ring:n={n},theta={}", 2 * n), n, k),
            (format!("random:n={},alpha=3,rho=3,seed={seed}", n + 1), n + 1, k),
            (format!("replication:n={}", 2 + n % 2), 2 + n % 2, 1),
            ("lrc:data=4,local=2,global=1".into(), 7, 5),
            ("lrc:data=6,local=2,global=2".into(), 10, 7),
            ("fano".into(), 7, 3 + n % 2),
            ("td:rho=3,alpha=3".into(), 9, 5 + n % 3),
            ("cage:d=3,g=5".into(), 10, 6 + n % 3),
        ];
        let (code, mut nodes, k) = codes.choose(&mut self.0).unwrap().clone();
        let mut text = format!("code = {{ placement = '{code}', k = {k} }}\n");
        let is_cluster = self.0.random_bool(cluster_chance);
        if is_cluster {
            nodes += self.0.random_range(1..=most_extra_nodes);
            let groups = self.0.random_range(2..=2 * most_extra_nodes);
            text += &format!(
                "cluster.nodes = {nodes}\ncluster.groups = {groups}\ncluster.layout = 'random:seed={seed}'\n"
            );
        }
        (text, nodes, is_cluster)
    }

    fn racks(&mut self, nodes: usize) -> String {
        let mut order = (1..=nodes).collect_vec();
        order.shuffle(&mut self.0);
        let size = self.0.random_range(1..=3).min(nodes - 1);
        format!("cluster.racks = {:?}\n", order.chunks(size).collect_vec())
    }

    fn chain(&mut self) -> Option<Case> {
        let (mut text, nodes, is_cluster) = self.storage(0.25, 3);
        text += &format!("failures.lifetime = 'afr:rate={:.3}%'\n", self.between(0.5, 40.0));
        text += &format!("repair.duration = 'exponential:mean={:.3}h'\n", self.between(1.0, 200.0));
        let racks = format!(
            "{}failures.rack_lifetime = 'afr:rate={:.5}%'",
            self.racks(nodes),
            self.between(0.001, 5.0)
        );
        text += &self.maybe(0.5, racks);
        let threshold = self.0.random_range(2..=3);
        text += &self
            .maybe(if is_cluster { 0.0 } else { 0.3 }, format!("repair.threshold = {threshold}"));
        let truth = estimate(&text, Method::Exact).ok()?.loss_probability.filter(|&it| it < 0.1)?;
        Some(Case { text, truth, error: 0.0 })
    }

    fn sparse(&mut self) -> Option<Case> {
        let (years, days) = (self.between(20.0, 200.0), self.between(0.1, 2.0));
        let rates = format!(
            "failures.lifetime = 'exponential:mean={years}y'\nrepair.duration = 'exponential:mean={days}d'\n"
        );
        if self.0.random_bool(0.5) {
            // A ring loses `erased` packets with r runs of nodes, r more than the packets in all.
            let (n, erased) = (self.0.random_range(40..=200), self.0.random_range(2..=8));
            let (odds, repairs) = (days / years / 365.25, 3652.5 / days);
            let choose = |n: usize, k: usize| {
                (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product::<f64>()
            };
            let with_runs = |runs: usize| {
                let sets = n as f64 / runs as f64
                    * choose(erased - 1, runs - 1)
                    * choose(n - erased - runs - 1, runs - 1);
                sets * (erased + runs) as f64 * odds.powi((erased + runs) as i32) * repairs
            };
            let code = format!(
                "code = {{ placement = 'ring:n={n},theta={n}', k = {n}, m = {} }}\n",
                n - erased + 1
            );
            let truth = (1..=erased).map(with_runs).sum();
            // What this leaves out is of the order of the odds of a few more nodes.
            return Some(Case { text: code + &rates, truth, error: 20.0 * odds * truth });
        }
        // Separate parts that have no packet to spare, of which a few are weaker than the rest.
        let mut parts =
            ["replication:n=2", "replication:n=3", "replication:n=4", "complete:n=4", "fano"];
        parts.shuffle(&mut self.0);
        let (mut nodes, mut packets, mut kept) = (Vec::new(), 0, 0.0);
        for (name, count) in
            parts.into_iter().zip([self.0.random_range(1..=3), self.0.random_range(10..=40)])
        {
            let part = fr_core::families::build(name).unwrap();
            let one =
                format!("code = {{ placement = '{name}', k = 1, m = {} }}\n{rates}", part.theta());
            kept += count as f64 * (-estimate(&one, Method::Exact).ok()?.loss_probability?).ln_1p();
            for _ in 0..count {
                nodes.extend(part.nodes().map(|it| {
                    part.stored(it).iter().map(|it| packets + it.number()).collect_vec()
                }));
                packets += part.theta();
            }
        }
        nodes.shuffle(&mut self.0);
        let text = format!("code = {{ placement = {nodes:?}, k = 1, m = {packets} }}\n{rates}");
        Some(Case { text, truth: -kept.exp_m1(), error: 0.0 })
    }

    fn mixed(&mut self, Effort { loss: target, relative_error }: Effort) -> Option<Case> {
        let (fixed, faults) = self.any_model();
        let mut scale = 1.0;
        let text = |scale: f64| {
            let scaled = faults
                .iter()
                .map(|(line, years)| line.replace('#', &format!("{:.4}y", years * scale)));
            format!("{fixed}durability.horizon = '1y'\n{}", scaled.format(""))
        };
        for _ in 0..8 {
            let pilot = estimate(
                &format!("{}durability.lifetimes = {:.0}", text(scale), 10.0 / target),
                Method::Plain,
            )
            .ok()?;
            match pilot.loss_probability.unwrap_or(0.0) / target {
                ..0.5 => scale /= 1.7,
                4.0.. => scale *= 2.5,
                _ => {
                    let long = estimate(
                        &format!("{}durability.relative_error = {relative_error}", text(scale)),
                        Method::Plain,
                    )
                    .ok()?;
                    let error = (long.interval[1] - long.interval[0]) / 2.0;
                    return long.cut_short.is_none().then_some(Case {
                        text: text(scale),
                        truth: long.loss_probability?,
                        error,
                    });
                }
            }
        }
        None
    }

    /// The keys of a model, and its faults, each with the years that stand for the `#` in it.
    fn any_model(&mut self) -> (String, Vec<(String, f64)>) {
        let (mut text, nodes, is_cluster) = self.storage(0.25, 12);
        let days = self.between(2.0, 15.0);
        let timings = [
            format!("repair.duration = 'fixed:time={days:.2}d'\n"),
            format!("repair.duration = 'exponential:mean={days:.2}d'\n"),
            format!("repair.duration = 'weibull:shape=2,scale={days:.2}d,location=6h'\n"),
            format!("data.per_node = '{:.1} TB'\n", 3.0 * days),
            format!("data.per_node = '{:.1} TB'\ncluster.disk = '60 MB/s'\n", 3.0 * days),
        ];
        let timing = timings.choose(&mut self.0).unwrap();
        let is_networked = timing.contains("per_node");
        text += timing;
        text += &self.maybe(0.3, "repair.delay = '12h'".into());
        text += &self.maybe(
            if is_cluster && !is_networked { 0.0 } else { 0.15 },
            "repair.threshold = 2".into(),
        );
        for key in ["repair.to = 'spares'", "repair.order = 'fifo'", "repair.budget = '80 MB/s'"] {
            text += &self.maybe(if is_cluster && is_networked { 0.4 } else { 0.0 }, key.into());
        }
        let lifetime =
            ["exponential:mean=#", "weibull:shape=0.7,scale=#", "weibull:shape=1.5,scale=#"]
                .choose(&mut self.0)
                .unwrap();
        let mut faults = vec![(format!("failures.lifetime = '{lifetime}'\n"), 3.0)];
        let lasts = format!("lasts = 'exponential:mean={:.2}d'", self.between(0.1, 3.0));
        let others = [
            (
                0.3,
                "failures.rack_lifetime = 'exponential:mean=#'".to_owned(),
                self.between(10.0, 300.0),
            ),
            (
                0.35,
                format!("failures.outage = {{ every = 'exponential:mean=#', {lasts} }}"),
                self.between(0.3, 3.0),
            ),
            (
                0.2,
                format!("failures.rack_outage = {{ every = 'exponential:mean=#', {lasts} }}"),
                self.between(1.0, 10.0),
            ),
            (0.35, "failures.corruption = 'exponential:mean=#'".into(), self.between(0.5, 10.0)),
            (
                0.1,
                "failures.burst = { every = 'exponential:mean=#', nodes = 2 }".into(),
                self.between(1.0, 30.0),
            ),
        ];
        faults.extend(others.map(|(chance, line, years)| (self.maybe(chance, line), years)));
        text += &self.racks(nodes);
        let (timeout, scrub) = (self.between(0.2, 4.0), self.between(5.0, 90.0));
        text += &self.maybe(0.6, format!("repair.timeout = '{timeout:.2}d'"));
        text += &self.maybe(0.4, "repair.returning = 'kept'".into());
        text += &self.maybe(0.8, format!("repair.scrub = '{scrub:.0}d'"));
        text += &self.maybe(0.05, "cluster.checksums = false".into());
        (text, faults)
    }
}

/// How `rare` fared on some models.
#[derive(Debug, Default)]
pub(crate) struct Score {
    pub(crate) models: usize,
    pub(crate) covered: usize,
    pub(crate) bounds: usize,
    /// The largest factor between an estimate and the truth.
    pub(crate) worst: f64,
}

impl Score {
    /// Enters an estimate, and returns its ratio to the truth.
    pub(crate) fn add(&mut self, case: &Case, estimate: &Estimate) -> Option<f64> {
        let [low, high] = estimate.interval;
        let (middle, reach) = ((low + high) / 2.0, ((high - low) / 2.0).hypot(case.error));
        let ratio = estimate.loss_probability.map(|loss| loss / case.truth);
        // An estimate that `rare` does not vouch for is that of `plain`, and earns it nothing.
        let is_own = !estimate.notices.iter().any(|notice| notice.contains("cannot vouch"));
        self.models += 1;
        self.covered += usize::from((case.truth - middle).abs() <= reach);
        self.bounds += usize::from(ratio.is_none() || !is_own);
        self.worst = ratio.map_or(self.worst, |ratio| self.worst.max(ratio).max(1.0 / ratio));
        ratio
    }
}
