//! What tells the results of one sweep apart.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The swept keys of one sweep point, with their values. It serializes as a table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters(Vec<(String, serde_json::Value)>);

impl Parameters {
    /// Whether the scenario has no sweep.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each key, such as `code.k`, with its value as text.
    pub fn iter(&self) -> impl Iterator<Item = (&str, String)> {
        self.0.iter().map(|(key, value)| {
            (key.as_str(), value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        })
    }

    /// Gives the key this value, in place of any earlier one.
    pub(crate) fn set(&mut self, key: String, value: serde_json::Value) {
        self.0.retain(|(earlier, _)| *earlier != key);
        self.0.push((key, value));
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().format_with(" ", |(key, value), f| f(&format_args!("{key}={value}"))).fmt(f)
    }
}

impl Serialize for Parameters {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Parameters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_json::Map::deserialize(deserializer).map(|table| Self(table.into_iter().collect()))
    }
}
