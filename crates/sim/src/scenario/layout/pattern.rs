//! The layouts that are generated: `"random"`, `"partitioned"` and `"copysets:scatter=10"`.

use fr_core::Node;

use crate::Error;
use crate::model::{Dimensions, Layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pattern {
    Random,
    Partitioned,
    /// `scatter` is the number of nodes that each node is to share groups with.
    Copysets {
        scatter: u64,
    },
}

pub(super) const NAMES: [&str; 3] = ["random", "partitioned", "copysets"];

impl Pattern {
    /// The pattern that `text` names, with the seed that it gives. `None` if it names no pattern.
    pub(super) fn parse(text: &str) -> Result<Option<(Self, Option<u64>)>, Error> {
        let lower = text.to_lowercase();
        let (name, settings) = lower.split_once(':').unwrap_or((&lower, ""));
        let settings = settings.split(',').map(str::trim).filter(|setting| !setting.is_empty());
        let name = name.trim();
        let (keys, example): (&[&str], _) = match name {
            // With several parameters it is the family of codes of that name.
            "random" if settings.clone().count() < 2 => (&["seed"], "random:seed=7"),
            "partitioned" => (&["seed"], "partitioned:seed=7"),
            "copysets" => (&["seed", "scatter"], "copysets:scatter=10"),
            _ => return Ok(None),
        };
        let malformed =
            |cause: String| Error::input(cause, format!("write it as in \"{example}\""));
        let mut values = [None; 2];
        for setting in settings {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| malformed(format!("`{setting}` has no `=`")))?;
            let (key, value) = (key.trim(), value.trim());
            let slot = keys.iter().position(|&known| known == key);
            let slot =
                slot.ok_or_else(|| Error::unknown(&format!("`{name}` parameter"), key, keys))?;
            let value = value
                .parse()
                .map_err(|_| malformed(format!("`{key}` must be a whole number, not `{value}`")))?;
            if values[slot].replace(value).is_some() {
                return Err(malformed(format!("`{key}` is given twice")));
            }
        }
        let [seed, scatter] = values;
        let pattern = match (name, scatter) {
            ("random", _) => Self::Random,
            ("partitioned", _) => Self::Partitioned,
            (_, Some(scatter @ 1..)) => Self::Copysets { scatter },
            _ => return Err(malformed("`copysets` needs a `scatter` of at least 1".into())),
        };
        Ok(Some((pattern, seed)))
    }

    /// How many sets it has, unless each group draws its own.
    pub(super) fn sets(self, n: usize, nodes: usize) -> Result<Option<usize>, Error> {
        match self {
            Self::Random => Ok(None),
            Self::Partitioned => Ok(Some(nodes / n)),
            Self::Copysets { .. } if n == 1 => Err(Error::input(
                "copysets need a code of at least 2 nodes",
                "use layout = \"partitioned\"",
            )),
            Self::Copysets { scatter } => {
                Ok(Some(partitions(scatter, n).saturating_mul(nodes / n)))
            }
        }
    }

    pub(super) fn build(self, size: Dimensions, racks: &[Vec<Node>], seed: u64) -> Layout {
        match self {
            Self::Random => Layout::random(size, racks, seed),
            Self::Partitioned => Layout::partitioned(size, racks, seed),
            Self::Copysets { scatter } => {
                Layout::copysets(size, partitions(scatter, size.n), racks, seed)
            }
        }
    }

    /// Its name in a scenario, with the seed that makes it the same layout under any other.
    pub(super) fn name(self, seed: u64) -> String {
        match self {
            Self::Random => format!("random:seed={seed}"),
            Self::Partitioned => format!("partitioned:seed={seed}"),
            Self::Copysets { scatter } => format!("copysets:scatter={scatter},seed={seed}"),
        }
    }
}

fn partitions(scatter: u64, n: usize) -> usize {
    scatter.div_ceil(n as u64 - 1).try_into().unwrap_or(usize::MAX)
}
