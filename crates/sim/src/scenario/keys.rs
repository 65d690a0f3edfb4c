//! The keys that each table of a scenario may have. A test holds the JSON Schema against them.

pub(super) const TOP: &[&str] = &[
    "format",
    "name",
    "seed",
    "code",
    "data",
    "cluster",
    "repair",
    "failures",
    "durability",
    "sweep",
    "step",
];
pub(super) const CODE: &[&str] = &["placement", "k", "m"];
pub(super) const DATA: &[&str] = &["size", "path", "represents", "per_node"];
pub(super) const CLUSTER: &[&str] =
    &["checksums", "bandwidth", "disk", "racks", "uplink", "slow", "nodes", "groups", "layout"];
pub(super) const SLOW: &[&str] = &["node", "bandwidth", "disk"];
pub(super) const REPAIR: &[&str] = &[
    "helpers",
    "fallback",
    "delay",
    "timeout",
    "duration",
    "scrub",
    "threshold",
    "returning",
    "to",
    "order",
    "budget",
];
pub(super) const FAILURES: &[&str] =
    &["lifetime", "outage", "rack_lifetime", "rack_outage", "corruption", "trace", "burst"];
pub(super) const BURST: &[&str] = &["every", "nodes"];
pub(super) const OUTAGE: &[&str] = &["every", "lasts"];
pub(super) const DURABILITY: &[&str] = &["horizon", "relative_error", "lifetimes", "burst"];

/// The actions, then what may go with one.
pub(super) const STEP: &[&str] = &[
    "fail",
    "offline",
    "online",
    "corrupt",
    "repair",
    "scrub",
    "read",
    "batch",
    "every_failure",
    "simulate",
    "at",
    "expect",
    "sample",
    "repair_time",
    "group",
];
pub(super) const ACTIONS: &[&str] = STEP.split_at(10).0;
pub(super) const CHOICE: &[&str] = &["random", "worst", "rack"];
pub(super) const CORRUPT: &[&str] = &["node", "packet", "mode", "group"];
pub(super) const RANGE: &[&str] = &["min", "max"];
pub(super) const SWEEP_RANGE: &[&str] = &["from", "to"];

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn the_schema_has_the_keys_that_are_read() {
        let schema: serde_json::Value = serde_json::from_str(crate::SCHEMA).unwrap();
        let tables = [
            ("", TOP),
            ("/properties/code", CODE),
            ("/properties/data", DATA),
            ("/properties/cluster", CLUSTER),
            ("/properties/repair", REPAIR),
            ("/properties/failures", FAILURES),
            ("/properties/durability", DURABILITY),
            ("/definitions/slow", SLOW),
            ("/definitions/outage", OUTAGE),
            ("/definitions/burst", BURST),
            ("/definitions/trace", crate::scenario::trace_spec::KEYS),
            ("/definitions/step", STEP),
            ("/definitions/choice", CHOICE),
            ("/definitions/corrupt", CORRUPT),
            ("/definitions/range", RANGE),
            ("/definitions/sweepRange", SWEEP_RANGE),
        ];
        for (path, keys) in tables {
            let described = schema.pointer(path).unwrap()["properties"].as_object().unwrap();
            assert_eq!(
                described.keys().sorted().collect_vec(),
                keys.iter().sorted().collect_vec(),
                "{path}"
            );
        }
    }
}
