//! The JSON Schema and the loader agree on which scenarios are good.

use std::path::Path;

use boon::{Compiler, SchemaIndex, Schemas};
use itertools::Itertools;
use serde_json::Value;
use sim::Loader;

const FANO: &str = "code = { placement = 'fano', k = 3 }";

struct Validator(Schemas, SchemaIndex);

impl Validator {
    fn new() -> Self {
        const URL: &str = "urn:dress:scenario";
        let (mut schemas, mut compiler) = (Schemas::new(), Compiler::new());
        compiler.add_resource(URL, serde_json::from_str(sim::SCHEMA).unwrap()).unwrap();
        let index = compiler.compile(URL, &mut schemas).unwrap_or_else(|error| panic!("{error:#}"));
        Self(schemas, index)
    }

    fn check(&self, scenario: &str) -> Result<(), String> {
        let document: Value = toml::from_str(scenario).expect(scenario);
        self.0.validate(&document, self.1).map_err(|error| format!("{scenario}\n{error}"))
    }

    /// Checks each scenario in the folder and below it, and counts them.
    fn check_folder(&self, folder: &Path) -> usize {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let check = |path: &Path| match path.extension() {
            None if path.is_dir() => self.check_folder(path),
            Some(extension) if extension == "toml" => {
                let verdict = self.check(&std::fs::read_to_string(path).unwrap());
                verdict.unwrap_or_else(|error| panic!("{}\n{error}", path.display()));
                1
            }
            _ => 0,
        };
        paths.map(|path| check(&path)).sum()
    }
}

/// Each line is a scenario. One that does not mention its code gets the Fano plane.
fn scenarios(lines: &str) -> impl Iterator<Item = String> {
    lines
        .trim()
        .lines()
        .map(|line| line.trim().replace("; ", "\n"))
        .map(|text| if text.contains("code") { text } else { format!("{text}\n{FANO}") })
}

const GOOD: &str = r#"
    code = { placement = "Dual: Regular: d = 3, n = 6", k = 2 }
    code = { placement = "complete: n = 5", k = 2.0 }
    code = { placement = [[1, 2], [2, 3], [1, 3]], k = 2 }
    sweep = { "code.placement" = ["fano"], "code.k" = [2, 3] }
    sweep.code = [{ placement = "fano", k = 2 }]
    sweep.repair.delay = [0, "1d 6h", "1.5e3 Seconds"]
    sweep."repair.timeout" = ["never", "1h"]
    sweep."failures.outage.every" = ["afr:rate=2%"]; failures.outage = { every = "AFR:rate=1%", lasts = "fixed:time=0" }
    sweep."step.1.fail" = [[1], [2]]; step = [{ fail = [3] }]
    sweep."cluster.racks" = [[[1, 2, 3], [4, 5, 6, 7]]]; cluster.uplink = "10Gbps"
    data = { size = 1000, represents = "1.5 tib" }
    cluster = { disk = "unlimited", uplink = "unlimited", bandwidth = "1 TB/day" }
    durability.burst = "100.0%"
    failures.lifetime = "weibull: scale = 10y, shape = 0.7"
    step = [{ simulate = "1d" }, { fail = [1], at = "1h" }]
    step = [{ repair = "all", expect = { seconds = { max = "9h" }, traffic_bytes = "1 kB", copied = { min = 0 } } }]
"#;

const BAD: &str = r#"
    name = "no code"
    code = { k = 3 }
    code = { placement = "fano" }
    code = { placment = "fano", k = 3 }
    code = { placement = "fanno", k = 3 }
    code = { placement = "projective", k = 3 }
    code = { placement = "projective:q=three", k = 3 }
    code = { placement = "nodes.txt", k = 3 }
    code = { placement = "file:", k = 3 }
    code = { placement = [[1, 2, 2], [1]], k = 1 }
    code = { placement = [[0, 1], [1]], k = 1 }
    code = { placement = [[1], []], k = 1 }
    code = { placement = "fano", k = 0 }
    format = 2
    seed = -1
    data = { size = 1, path = "Cargo.toml" }
    data.size = -1
    data.size = "16 Kb"
    data.size = "1,5 MB"
    data.represents = "large"
    cluster.bandwidth = 1000
    cluster.bandwidth = "1 GB"
    cluster.bandwidth = "1 Gb/s"
    cluster.bandwidth = "0 MB/s"
    cluster.bandwidth = "unlimited"
    cluster.uplink = "1 Gbit/s"
    cluster.racks = [[1, 2, 3, 4, 5, 6, 7], []]
    cluster.slow = { node = 1 }
    cluster = { nodes = 21, layout = "copysets:scatter=0" }
    cluster.groups = 99999999999
    durability.burst = "0%"
    durability.burst = "150%"
    repair.delay = "5m"
    repair.delay = "15"
    repair.delay = "-1h"
    repair.scrub = "0s"
    repair.duration = "6h"
    failures.lifetime = "exponential:mean=25"
    failures.lifetime = "exponential:mean=0y"
    failures.lifetime = "exponental:mean=25y"
    failures.lifetime = "weibull:shape=2"
    failures.lifetime = "afr:rate=0.02"
    failures.lifetime = "fixed:time=0s"
    failures.rack_lifetime = "afr:rate=2%"
    failures.outage = { every = "afr:rate=2%" }
    failures.trace = { path = "../../scenarios/traces/synthetic.csv", unit = "m" }
    failures.trace = { path = "../../scenarios/traces/synthetic.csv", time = 0 }
    failures.trace = { path = "../../scenarios/traces/synthetic.csv", event = 3, kind = "fail" }
    durability = { lifetimes = 10, relative_error = 0.1 }
    durability.horizon = 0
    sweep."repair.dealy" = ["1h"]
    sweep.repair.dealy = ["1h"]
    sweep."repair.delay" = []
    sweep."repair.delay" = ["soon"]
    sweep."repair.delay" = { from = 1, to = 2 }
    sweep.seed = { from = 1 }
    sweep.format = [1]
    step = [{}]
    step = [{ at = "1h" }]
    step = [{ fial = [1] }]
    step = [{ fail = [1], read = "any-k" }]
    step = [{ fail = [] }]
    step = [{ fail = [1, 1] }]
    step = [{ fail = {} }]
    step = [{ fail = { random = 1, worst = 1 } }]
    step = [{ fail = { rack = 1 } }]
    step = [{ fail = [1], repair_time = "1h" }]
    step = [{ fail = [1], group = 1 }]
    step = [{ batch = [] }]
    step = [{ read = "survivors", sample = 5 }]
    step = [{ simulate = "1y" }]
    step = [{ repair = "all", expect = { copeid = 1 } }]
    step = [{ repair = "all", expect = { copied = "six" } }]
    step = [{ repair = "all", expect = { copied = {} } }]
    step = [{ repair = "all", expect = { seconds = { max = "9 GB" } } }]
    step = [{ read = "any-k", expect = { copied = 1 } }]
"#;

#[test]
fn the_schema_and_the_loader_agree() {
    let validator = Validator::new();
    for text in scenarios(GOOD) {
        Loader::new().parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        validator.check(&text).unwrap_or_else(|error| panic!("{error}"));
    }
    for text in scenarios(BAD) {
        assert!(Loader::new().parse(&text).is_err(), "the loader accepts\n{text}");
        assert!(validator.check(&text).is_err(), "the schema accepts\n{text}");
    }
}

#[test]
fn every_shipped_scenario_validates() {
    let (validator, root) = (Validator::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    for folder in ["scenarios", "tests/stored", "crates/cli/assets"] {
        assert!(validator.check_folder(&root.join(folder)) > 0, "{folder}");
    }
}

#[test]
fn the_schema_knows_each_familys_parameters() {
    let validator = Validator::new();
    let placements = fr_core::families::FAMILIES.iter().map(|family| {
        let parameters = family.parameters().iter().map(|it| (it.name(), it.default()));
        (family.name(), parameters.collect_vec())
    });
    let other_codes = peer_codes::FAMILIES.iter().map(|family| {
        let parameters = family.parameters().iter().map(|it| (it.name(), it.default()));
        (family.name(), parameters.collect_vec())
    });
    for (family, parameters) in placements.chain(other_codes) {
        let accepts = |names: &[&str]| {
            let values = names.iter().map(|name| format!("{name}=2")).join(",");
            validator.check(&format!("code = {{ placement = '{family}:{values}', k = 1 }}")).is_ok()
        };
        let all = parameters.iter().map(|&(name, _)| name).collect_vec();
        assert!(accepts(&all), "{family}");
        assert!(!accepts(&[&all[..], &["other"]].concat()), "{family}");
        for (name, default) in parameters {
            let rest = all.iter().copied().filter(|&other| other != name).collect_vec();
            assert_eq!(accepts(&rest), default.is_some(), "{family} without {name}");
        }
    }
}
