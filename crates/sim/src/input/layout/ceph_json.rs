//! What `ceph pg dump` and `ceph pg ls` print with `--format json`.

use fr_core::formats::text::excerpt;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Refusal;
use super::ceph::{ONLY_ACTING, PlacementGroup, pool_of};

const SAVE: &str = "save all that `ceph pg dump pgs_brief --format json` prints";

/// A group, or one of the records that releases of Ceph wrap the groups in.
#[derive(Deserialize)]
struct Record<'a> {
    pg_map: Option<Box<Record<'a>>>,
    #[serde(default)]
    pg_stats: Vec<Record<'a>>,
    pgid: Option<&'a str>,
    #[serde(borrow)]
    up: Option<&'a RawValue>,
    #[serde(borrow)]
    acting: Option<&'a RawValue>,
}

pub(super) fn recognizes(text: &str) -> bool {
    text.contains('{')
        && ["\"pgid\"", "\"pg_stats\"", "\"pg_ready\""].iter().any(|key| text.contains(key))
}

pub(super) fn read<'a>(
    text: &'a str,
    notices: &mut Vec<String>,
) -> Result<Vec<PlacementGroup<'a>>, Refusal> {
    let mut groups = Vec::new();
    records(text)?.into_iter().for_each(|record| record.unwrap_into(&mut groups));
    if groups.iter().any(|record| record.up.is_none()) {
        notices.push(ONLY_ACTING.into());
    }
    groups.iter().map(Record::placement_group).collect()
}

/// The outermost records: one, a list of them, or one after another as `jq` prints them.
fn records(text: &str) -> Result<Vec<Record<'_>>, Refusal> {
    // Ceph says what it has dumped on standard error, which often ends up in the file too.
    let is_aside = |line: &&str| !line.contains(['{', '}', '[', ']']);
    let start: usize = text.split_inclusive('\n').take_while(is_aside).map(str::len).sum();
    let rest = &text[start..];
    let json = &rest[..rest.rfind(['}', ']']).map_or(rest.len(), |last| last + 1)];
    let parsed = if json.trim_start().starts_with('[') {
        serde_json::from_str(json)
    } else {
        serde_json::Deserializer::from_str(json).into_iter().collect()
    };
    parsed.map_err(|error| {
        let line = text[..start].lines().count() + error.line();
        Refusal::new(
            format!("the dump is not the JSON that Ceph writes: {error}"),
            SAVE,
            Some(line),
        )
    })
}

impl<'a> Record<'a> {
    fn unwrap_into(self, groups: &mut Vec<Self>) {
        if self.pgid.is_some() {
            return groups.push(self);
        }
        let inner = self.pg_map.map(|map| *map).into_iter().chain(self.pg_stats);
        inner.for_each(|record| record.unwrap_into(groups));
    }

    fn placement_group(&self) -> Result<PlacementGroup<'a>, Refusal> {
        let name = self.pgid.unwrap_or_default();
        let refusal = |fault| Refusal::new(format!("group {} {fault}", excerpt(name)), SAVE, None);
        let pool = pool_of(name).ok_or_else(|| refusal("has no name of the form `1.2f`"))?;
        let list = self.up.or(self.acting).and_then(|list| list.get().strip_prefix('['));
        let list = list.and_then(|list| list.strip_suffix(']'));
        let list = list.ok_or_else(|| refusal("has no list of disks"))?;
        PlacementGroup::new(pool, name.into(), None, list)
    }
}
