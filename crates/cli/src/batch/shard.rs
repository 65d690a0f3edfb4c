//! Parts of a batch that run apart, and how their results come together again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, vec};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sim::units::Size;
use sim::{Error, FORMAT, Place};

use crate::render::words::named;

const MAX_RESULT_SIZE: Size = Size::from_bytes(2 << 30);
const MAX_SHARDS: usize = 1_000_000;

/// Part `index`, from 1, of `count`. It takes every `count`th point, because neighbouring points
/// cost much the same, and so the shards take about equally long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };

    pub(crate) fn new(index: usize, count: usize) -> Option<Self> {
        ((1..=count).contains(&index) && count <= MAX_SHARDS).then_some(Self { index, count })
    }

    /// The items that fall to this shard.
    pub(super) fn share<I: IntoIterator>(self, all: I) -> impl Iterator<Item = I::Item> + use<I> {
        all.into_iter().skip(self.index - 1).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse().ok();
        text.split_once('/')
            .and_then(|(index, count)| Self::new(number(index)?, number(count)?))
            .ok_or_else(|| format!("write it as in 2/8, with 1 ≤ I ≤ N ≤ {MAX_SHARDS}"))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The identity of a batch. Only shards with the same one can be merged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Work {
    pub(crate) command: String,
    #[serde(rename = "work")]
    pub(crate) digest: String,
    pub(crate) points: usize,
}

/// The `shard` field of a shard's JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Part {
    #[serde(flatten)]
    pub(crate) shard: Shard,
    #[serde(flatten)]
    pub(crate) work: Work,
}

/// A shard's JSON, checked to have one result for each of the shard's points.
#[derive(Debug)]
pub(crate) struct ShardFile {
    path: PathBuf,
    pub(crate) part: Part,
    results: Vec<Value>,
}

impl ShardFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Document {
            format: u32,
            shard: Option<Part>,
            #[serde(default)]
            results: Vec<Value>,
        }
        let text = sim::input::read_text(path, MAX_RESULT_SIZE)?;
        let document: Document =
            serde_json::from_str(&text).map_err(|error| damaged(path, error))?;
        if document.format != FORMAT {
            let cause =
                format!("it has format {}, and this program reads {FORMAT}", document.format);
            return Err(refusal(path, cause, "merge it with the dress that wrote it"));
        }
        let Some(part) = document.shard else {
            return Err(refusal(
                path,
                "it is no shard",
                "make shards with --shard I/N --format json",
            ));
        };
        let Part { shard: Shard { index, count }, work } = &part;
        let expected =
            Shard::new(*index, *count).map(|shard| shard.share(0..work.points).size_hint().0);
        if expected != Some(document.results.len()) {
            return Err(damaged(path, "its results are not those of its part"));
        }
        Ok(Self { path: path.to_owned(), part, results: document.results })
    }
}

/// The results of all shards of one work, in the order of the unsharded run.
pub(crate) fn merge<T: DeserializeOwned>(files: Vec<ShardFile>) -> Result<Vec<T>, Error> {
    let Some((first, Part { shard: Shard { count, .. }, work })) =
        files.first().map(|file| (file.path.clone(), file.part.clone()))
    else {
        return Ok(Vec::new());
    };
    let mut shards: BTreeMap<usize, (PathBuf, vec::IntoIter<Value>)> = BTreeMap::new();
    for ShardFile { path, part, results } in files {
        if part.work != work || part.shard.count != count {
            let cause = format!("it is a shard of other work than {}", first.display());
            return Err(refusal(&path, cause, "give each shard the same scenarios, options and N"));
        }
        if let Some((earlier, _)) = shards.get(&part.shard.index) {
            let cause =
                format!("shard {} is repeated: {} is it too", part.shard, earlier.display());
            return Err(refusal(&path, cause, "name each shard once"));
        }
        shards.insert(part.shard.index, (path, results.into_iter()));
    }
    let missing: Vec<usize> = (1..=count).filter(|index| !shards.contains_key(index)).collect();
    if let Some(index) = missing.first() {
        return Err(Error::input(
            format!("missing: {} of {count}", named("shard", &missing)),
            format!("run each, as with --shard {index}/{count}, and name its result too"),
        ));
    }
    let mut shards: Vec<_> = shards.into_values().collect();
    let result = |point: usize| {
        let (path, results) = &mut shards[point % count];
        serde_json::from_value(results.next().unwrap_or_default())
            .map_err(|error| damaged(path, error))
    };
    (0..work.points).map(result).collect()
}

fn damaged(path: &Path, cause: impl fmt::Display) -> Error {
    let cause = format!("it is not the whole JSON of a shard: {cause}");
    refusal(path, cause, "run the shard again, with --format json")
}

fn refusal(path: &Path, cause: impl Into<String>, remedy: &str) -> Error {
    Error::input(cause, remedy).at(Place::new(path.display()))
}
